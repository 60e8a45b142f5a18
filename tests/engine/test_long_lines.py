"""The sampling of long lines among many edges, and the search for the edges of paths that lie apart."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import calc
from benchmarks import long_roads
from calc.engine.context import Context
from calc.propagation import workspace
from calc.propagation.kernel.polylines import MANY_EDGES
from calc.propagation.radiators import Radiator, divide
from calc.propagation.running import paths_between, paths_of, transfer_factors
from tests.engine import plain
from tests.engine.scenes import ASJ, block, line_levels, scene_of, summed

LENGTH_M = 2400
SHEDS = [block(x, -60, x + 2, -58, 2) for x in range(0, 1600, 3)]


def road_in(surroundings, points, seed=3):
    project = calc.load_project(surroundings(LENGTH_M, seed))
    context, random = Context(project, project.sites[0]), np.random.default_rng(seed)
    (road,) = (each for each in context.field.radiators(context.quantities) if each.gate is None)
    scene = context.scene
    spots = random.uniform((0, -200, 0), (LENGTH_M, 200, 0), (3 * points, 3))
    spots[:, 2] = scene.ground(spots) + random.choice([1.2, 7.2, 16.2], len(spots))
    clear = ~shapely.dwithin(shapely.LineString(road.vertices), shapely.points(spots), 2)
    assert len(scene.world.edges) > MANY_EDGES
    return road, scene, spots[clear & (scene.building_around(spots) < 0)][:points]


def summed_forward(road, scene, spots, step=0.05):
    """For scenes with a deck or soft ground, whose rules differ between source and receiver."""
    count = round(shapely.LineString(road.vertices).length / step)
    sources, step = divide(road.vertices, count)
    totals = []
    for spot in spots:
        paths = paths_between(road, sources, scene.spots(np.tile(spot, (count, 1))))
        totals.append((paths["diffraction"] * paths["ground"] * paths["air"] / paths["distance"] ** 2).sum())
    return 10 * np.log10(np.array(totals) * road.weights[0] * step)


@pytest.mark.parametrize("name", ["rows", "loop", "over_roofs", "turned", "sparse", "terraces"])
def test_a_long_road_equals_a_source_every_two_centimetres(name):
    road, scene, spots = road_in(getattr(long_roads, name), 16)
    parts = round(shapely.LineString(road.vertices).length / 0.02)
    expected = summed(road.vertices, parts, spots, scene, road.law) + 10 * np.log10(road.weights[0])
    assert 10 * np.log10(transfer_factors([road], scene.spots(spots))[0]) == pytest.approx(expected, abs=0.07)


@pytest.mark.parametrize("name", ["viaduct", "hills"])
def test_a_long_road_on_a_viaduct_or_among_hills_equals_a_source_every_five_centimetres(name):
    road, scene, spots = road_in(getattr(long_roads, name), 12)
    if name == "viaduct":  # beneath the deck and just beside it
        spots = np.vstack(
            [spots, road.vertices[[10, 25, 31]] + [(7, 2, -8.8), (-9, -4, -8.8), (3, 11, -8.8)]]
        )
    got = 10 * np.log10(transfer_factors([road], scene.spots(spots))[0])
    assert got == pytest.approx(summed_forward(road, scene, spots), abs=0.07)


def test_a_short_line_above_a_spot_on_a_bending_deck_equals_a_source_every_centimetre():
    line = [(x, x * x / 900, 10) for x in range(-120, 121, 20)]
    scene = scene_of(decks=[{"name": "deck", "line": line, "width": 14, "depth": 2}])
    road, spots = Radiator.line(line, ASJ), np.array([(3, 0, 1.2), (-50, 6, 1.2), (30, -9, 1.2)])
    got = 10 * np.log10(transfer_factors([road], scene.spots(spots))[0])
    assert got == pytest.approx(summed_forward(road, scene, spots, 0.01), abs=0.03)


@pytest.mark.parametrize(("gap", "height"), [(0.02, 500), (0.3, 120), (3, 120)])
def test_a_narrow_gap_far_along_a_long_line_is_found(gap, height):
    site = {
        "buildings": [
            *SHEDS,
            block(-900, 10, 200, 10.001, height),
            block(200 + gap, 10, 2900, 10.001, height),
        ]
    }
    line, receiver = [(-800, 0, 0), (2800, 0, 0)], (0, 110, 1.2)
    closed = {"buildings": [*SHEDS, block(-900, 10, 2900, 10.001, height)]}
    rest = 10 ** (
        plain.line_factor(line, receiver, plain.edges_of(closed), plain.knife, plain.right_wedge) / 10
    )
    through = 1.1 * (gap - 0.002) / (220**2 + 110**2)
    assert through > 0.05 * rest
    assert line_levels(line, [receiver], site)[0] == pytest.approx(10 * np.log10(rest + through), abs=0.05)


def test_a_silent_part_of_a_long_line_brings_nothing():
    line, spot = [(0, 0, 0), (300, 0, 0), (900, 0, 0), (1600, 0, 0)], (500, 40, 0)
    got = transfer_factors([Radiator.line(line, ASJ, [1, 0, 3])], scene_of(buildings=SHEDS).spots(spot))[0, 0]
    angles = np.diff(np.arctan((np.array([0, 300, 900, 1600]) - 500) / 40))
    assert got == pytest.approx(angles @ [1, 0, 3] / 40, rel=1e-3)


@pytest.mark.parametrize("nodes", [3, 40, workspace.MOST_NODES])
def test_the_trace_adds_up_and_a_line_that_needs_too_many_nodes_is_swept(monkeypatch, nodes):
    monkeypatch.setattr(workspace, "MOST_NODES", nodes)
    road, scene, spots = road_in(long_roads.terraces, 3)
    expected = summed(road.vertices, 120_000, spots, scene, road.law) + 10 * np.log10(road.weights[0])
    for spot, level in zip(spots, expected, strict=True):
        samples, paths = paths_of(road, scene.spots(spot))
        traced = (samples["weight"] * paths["diffraction"] * paths["air"] / paths["distance"] ** 2).sum()
        assert traced == pytest.approx(transfer_factors([road], scene.spots(spot))[0, 0], rel=1e-5)
        assert 10 * np.log10(traced) == pytest.approx(level, abs=0.07)


@pytest.mark.parametrize("name", ["turned", "viaduct", "hills"])
def test_both_searches_find_the_same_edges(name):
    road, scene, spots = road_in(getattr(long_roads, name), 1500)
    for source in [*road.vertices[[0, -1]], (700, 33, 25), (-9000, 14_000, 300)]:
        point = Radiator.points(source, replace(road.law, air=None))
        paths = paths_between(point, np.tile(source, (len(spots), 1)), scene.spots(spots))
        apart = paths["diffraction"] * paths["ground"] / paths["distance"] ** 2
        assert apart == pytest.approx(transfer_factors([point], scene.spots(spots))[0], rel=1e-4)


@pytest.mark.parametrize("origin", [(0, 0, 0), (-180_000, 250_000, 1500)])
def test_paths_along_the_axes_and_diagonals_miss_no_edge_however_far_the_origin(origin):
    """The tower's many edges overfill their cells."""
    x, y, z = origin
    random, turns = np.random.default_rng(1), np.linspace(0, 2 * np.pi, 300, endpoint=False)
    tower = np.column_stack([x + 95 + 4 * np.cos(turns), y + 95.3 + 4 * np.sin(turns)]).tolist()
    buildings = [{"name": "tower", "footprint": tower, "height": z + 30}] + [
        block(x + a, y + b, x + a + 7, y + b + 5.5, z + random.uniform(3, 12))
        for a in range(3, 200, 20)
        for b in range(3, 200, 20)
    ]
    site = {"buildings": [each | {"height": each["height"] - z} for each in buildings]}
    ground = {"name": "flat", "origin": [x - 500, y - 500], "spacing": 1000, "elevations": [[z, z], [z, z]]}
    receiver = np.array([x + 74.1, y + 74.3, z + 1.2])
    ways = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (0, 0)]
    sources = receiver + [(a * far, b * far, up) for a, b in ways for far in (20, 60, 400) for up in (-1, 40)]
    got = (
        scene_of(**site, elevation_grids=[ground])
        .spots(np.tile(receiver, (len(sources), 1)))
        .cuts(sources, ASJ)
    )
    edges = plain.edges_of({"buildings": buildings})
    expected = plain.diffraction(sources, receiver, edges, plain.knife, plain.right_wedge)
    assert got.diffraction_db == pytest.approx(expected, abs=0.02)
