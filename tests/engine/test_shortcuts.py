"""Look-up tables, bounds and adaptive splitting, against the plain evaluation in seeded random scenes."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.scenes import corridor
from calc.propagation.kernel.polylines import MANY_EDGES
from calc.propagation.radiators import Portal, Radiator
from calc.propagation.running import transfer_factors
from tests.engine import plain
from tests.engine.scenes import (
    ASJ,
    block,
    house,
    in_the_open,
    line_levels,
    predict,
    route,
    row,
    scene_of,
    summed,
    town,
    wall,
)

WITH_AIR = replace(ASJ, air=(-5.4, 0.52, -0.022))


@pytest.mark.parametrize("seed", range(4))
def test_point_sources_agree_at_every_point_of_a_dense_grid(seed):
    site = town(seed)
    scene, edges = scene_of(**site), plain.edges_of(site)
    x, y = np.meshgrid(np.arange(-40.13, 40, 1.1), np.arange(5.07, 70, 1.1))
    points = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, 1.2 + 3 * (seed % 2))])
    walls = shapely.union_all(scene.footprints)
    points = points[~shapely.dwithin(walls, shapely.points(points[:, :2]), 0.001)]
    for source in [np.array([3.3, -4.1, 0.3]), in_the_open(site, 1, seed)[0]]:
        far = points[np.linalg.norm(points - source, axis=1) > 0.5]
        got = 10 * np.log10(transfer_factors([Radiator.points(source, ASJ)], scene.spots(far))[0])
        # The rules are the same in both directions, so the plain code can take the many points as its sources.
        expected = plain.diffraction(far, source, edges, plain.knife, plain.right_wedge)
        assert got == pytest.approx(expected - 20 * np.log10(np.linalg.norm(far - source, axis=1)), abs=0.02)


BENT = [(-300, -20, 0), (-40, 0, 0), (10, 1, 0.5), (30, -2, 1), (200, 2, 0)]


def test_a_line_is_integrated_to_within_0_05_db():
    site = town(1)
    receivers, edges = in_the_open(site, 12, 1), plain.edges_of(site)
    expected = [
        plain.line_factor(BENT, each, edges, plain.knife, plain.right_wedge, 3e-4) for each in receivers
    ]
    assert line_levels(BENT, receivers, site) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_a_line_equals_a_source_every_centimetre(seed):
    site, line = town(seed), BENT if seed % 2 else [(-300, 0, 0), (200, 0, 0)]
    receivers = in_the_open(site, 64, seed)
    expected = summed(line, 50_000, receivers, scene_of(**site))
    assert line_levels(line, receivers, site) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("gap", [0.01, 0.1, 1])
def test_the_sound_through_a_narrow_gap_is_found(gap):
    site = {"buildings": [block(-900, 10, 0.3, 20, 30), block(0.3 + gap, 10, 900, 20, 30)]}
    line, receiver = [(-500, 0, 0), (500, 0, 0)], (0.3 + gap / 2, 40, 1.2)
    through = 2 * math.atan(gap / 2 / 30) / 40
    rest = 10 ** (line_levels(line, [receiver], {"buildings": [block(-900, 10, 900, 20, 30)]})[0] / 10)
    assert through > 2 * rest
    assert line_levels(line, [receiver], site)[0] == pytest.approx(10 * math.log10(through + rest), abs=0.1)


def test_among_thousands_of_buildings_distant_sampling_stays_within_0_1_db():
    site = {"buildings": corridor(2000)["sites"][0]["buildings"][1::2]}
    line = [(x, 4.5 - 3 * math.sin(x / 150), 0) for x in range(0, 2001, 250)]
    receivers = in_the_open(site, 6, 5, reach=(150, 200)) + np.array([200, 0, 0])
    receivers = receivers[scene_of(**site).building_around(receivers) < 0]
    expected = [
        plain.line_factor(line, each, plain.edges_of(site), plain.knife, plain.right_wedge, 1e-3, air=True)
        for each in receivers
    ]
    assert len(receivers) >= 3
    assert line_levels(line, receivers, site, WITH_AIR) == pytest.approx(expected, abs=0.1)


def crowded(seed, share, heights):
    """A bending road through 2 km of houses, some of them left out and the rest of mixed heights."""
    random = np.random.default_rng(seed)
    line = [(x, 90 * math.sin(x / 260), 0) for x in range(0, 2001, 40)]
    road = shapely.LineString(line).buffer(8)
    buildings = [
        each | {"height": float(random.choice(heights))}
        for each in corridor(2000, seed)["sites"][0]["buildings"]
        if random.random() < share and not road.intersects(shapely.Polygon(each["footprint"]))
    ]
    return line, {"buildings": buildings}


@pytest.mark.parametrize(
    ("seed", "share", "heights"), [(1, 1, [4, 7, 7, 7, 10, 30]), (2, 0.25, [3, 7, 12, 45])]
)
def test_a_bending_road_among_thousands_of_edges_equals_a_source_every_centimetre(seed, share, heights):
    line, site = crowded(seed, share, heights)
    scene, random = scene_of(**site), np.random.default_rng(seed)
    receivers = np.column_stack(
        [random.uniform((0, -200), (2000, 200), (60, 2)), random.choice([1.2, 7.2], 60)]
    )
    receivers = receivers[scene.building_around(receivers) < 0]
    receivers = receivers[~shapely.dwithin(shapely.LineString(line), shapely.points(receivers), 3)]
    expected = summed(line, 200_000, receivers, scene, WITH_AIR)
    assert len(scene.world.edges) > MANY_EDGES
    assert line_levels(line, receivers, site, WITH_AIR) == pytest.approx(expected, abs=0.05)


def test_a_line_over_hills_equals_a_source_every_centimetre():
    x, y = np.meshgrid(np.arange(-320, 221, 10), np.arange(-40, 121, 10))
    heights = 4 * np.sin(x / 37) * np.sin(y / 23) * np.clip(np.abs(y) / 30, 0, 1)
    site = {
        "elevation_grids": [
            {"name": "hills", "origin": [-320, -40], "spacing": 10, "elevations": heights.tolist()}
        ]
    }
    scene, line = scene_of(**site), [(-300, 0, 0.3), (200, 0, 0.3)]
    receivers = np.random.default_rng(1).uniform((-250, 20, 0.5), (150, 110, 3), (40, 3))
    receivers[:, 2] += scene.ground(receivers)
    expected = summed(line, 50_000, receivers, scene)
    assert np.ptp(expected - line_levels(line, receivers, {})) > 5
    assert line_levels(line, receivers, site) == pytest.approx(expected, abs=0.05)


def test_a_far_gap_in_the_second_row_of_obstacles_is_found():
    """The screen by the receiver hides the whole road; much of what is heard comes through a gap 1 km off."""
    sheds = [block(x, -60, x + 2, -58, 2) for x in range(0, 1600, 3)]
    rows = [block(-100, 10, 1000, 10.5, 120), block(1030, 10, 2100, 10.5, 120)]
    site = {"buildings": [*sheds, *rows, block(-100, 190, 2100, 191, 5)]}
    line, receiver = [(0, 0, 0), (2000, 0, 0)], (0, 200, 1.2)
    expected = plain.line_factor(line, receiver, plain.edges_of(site), plain.knife, plain.right_wedge, 3e-4)
    closed = {"buildings": [*site["buildings"], block(1000, 10, 1030, 10.5, 120)]}
    assert expected - line_levels(line, [receiver], closed)[0] > 1
    assert line_levels(line, [receiver], site)[0] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_a_path_searched_alone_passes_over_no_edge_that_governs(seed):
    site = town(seed)
    site["buildings"] += crowded(seed, 0.1, [3, 7, 12, 45])[1]["buildings"][60:]
    scene, random = scene_of(**site), np.random.default_rng(seed)
    receiver = in_the_open(site, 1, seed)[0]
    sources = random.uniform((-300, -300, 0), (2300, 300, 20), (1500, 3))
    sources[:500, :2] /= 10
    sources = sources[scene.building_around(sources) < 0]
    got = scene.spots(np.tile(receiver, (len(sources), 1))).cuts(sources, ASJ).diffraction_db
    expected = plain.diffraction(sources, receiver, plain.edges_of(site), plain.knife, plain.right_wedge)
    assert got == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("receiver", [(0, 0.2, 0), (30, 7, 1.2), (400, 150, 4), (10, 0, 3), (250, 0, 0)])
def test_an_open_line_meets_its_closed_form(receiver):
    x, offset = receiver[0], math.hypot(*receiver[1:])
    exact = (
        (math.atan((100 - x) / offset) + math.atan((100 + x) / offset)) / offset
        if offset
        else 1 / 150 - 1 / 350
    )
    assert line_levels([(-100, 0, 0), (100, 0, 0)], [receiver], {})[0] == pytest.approx(
        10 * math.log10(exact), abs=0.005
    )


def test_a_receiver_in_line_with_a_route_or_on_a_barrier_is_still_shielded():
    site = {"barriers": [{"name": "end", "top": [[110, -9, 3], [110, 9, 3]]}, wall(6, 3, x=(-40, 40))]}
    line = [(-100, 0, 0), (100, 0, 0)]
    for receiver, nudged in [((120, 0, 1), (120, 0, 1)), ((0, 6, 1), (0, 6 + 1e-7, 1))]:
        expected = plain.line_factor(line, nudged, plain.edges_of(site), plain.knife, plain.right_wedge)
        assert line_levels(line, [receiver], site)[0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("ahead", [30, 2, 0.01, -0.01, -2])
def test_a_wall_beside_a_portal_shields_the_sound_that_bends_round_its_rim(ahead):
    source, jamb, receiver = np.array([(10, 0, 1), (0, -5, 1), (-ahead, -60, 1)], float)
    site = {"barriers": [wall(-10, 4, x=(-100, 1))]}
    radiator = Radiator.points(source, ASJ, gate=Portal((0, 0, 0), (-1, 0), 5, 50, False))
    way = math.dist(source, jamb) + math.dist(jamb, receiver)
    unfolded = receiver + (jamb - receiver) * way / math.dist(jamb, receiver)
    expected = (
        plain.right_wedge(way - math.dist(source, receiver))
        + plain.knife(plain.detour(unfolded, receiver, *np.array(site["barriers"][0]["top"], float)))
        - 20 * math.log10(math.dist(source, receiver))
    )
    got = transfer_factors([radiator], scene_of(**site).spots(receiver))[0, 0]
    assert 10 * math.log10(got) == pytest.approx(expected, abs=0.02)


def test_the_maximum_of_a_route_is_found_at_the_edge_of_a_shadow():
    results = predict(
        sources=[route(line=[(-50, 0, 0), (50, 0, 0)])],
        barriers=[wall(5, 6, x=(-50, 4))],
        receivers=[house(position=(0, 10, 0), role="boundary")],
    )
    assert row(results, period="night", metric="LAmax").level == pytest.approx(
        82 - 8 - 20 * math.log10(math.hypot(8, 10)), abs=0.03
    )
