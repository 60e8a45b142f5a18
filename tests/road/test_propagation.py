"""Whole lanes through the engine, against the plain-Python evaluation."""

import math

import pytest

from calc.conformance.road_scenes import lane, road, section
from tests.road import reference as ref
from tests.road.reference import difference, knife, line_level, wedge
from tests.road.scenes import along, level, terrain, wall

LANE = road(lane(300))
RECEIVERS = [(0, 20, 1.2), (40, 35, 7.2)]


def close(expected, tolerance=0.05):
    return pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("at", RECEIVERS)
@pytest.mark.parametrize(
    ("barrier", "chart"),
    [
        ({}, knife),
        ({"absorptive": True}, lambda x: knife(x) - 0.5 * math.log10(1 + 20 * max(x, 0))),
        ({"top_correction": -2.5}, lambda x: knife(x) - 2.5 * (x > 0)),
        ({"transmission_loss": 15}, lambda x: min(ref.total(knife(x), -15), 0)),
    ],
)
def test_a_barrier(at, barrier, chart):
    expected = line_level(0, 0, at, lambda source: chart(difference(source, (6, 3), at)))
    assert level(LANE, at, barriers=[wall(6, 3, **barrier)]) == close(expected)


@pytest.mark.parametrize("at", RECEIVERS)
def test_two_barriers(at):
    expected = line_level(0, 0, at, lambda source: ref.two_edges(source, (5, 3), (15, 4), at))
    assert level(LANE, at, barriers=[wall(5, 3), wall(15, 4)]) == close(expected)


def test_a_finite_barrier_shields_only_the_stretch_behind_it():
    at = (10, 24, 1.2)

    def shielding(source):
        return knife(difference(source, (6, 4), at)) * (abs(ref.on_edge(source, (6, 4), at)[0]) < 40)

    assert level(LANE, at, barriers=[{"name": "short", "top": along(6, 4, 40)}]) == close(
        line_level(0, 0, at, shielding)
    )


def test_a_low_barrier_counts_against_a_wall_of_no_height():
    at = (0, 12, 1.2)

    def shielding(source):
        return knife(difference(source, (4, 1), at)) - knife(difference(source, (4, 0), at))

    assert level(LANE, at, barriers=[wall(4, 1, low=True)]) == close(line_level(0, 0, at, shielding))


def test_a_building_diffracts_at_both_corners():
    at, house = (
        (0, 30, 1.2),
        {"name": "row", "footprint": [[-900, 10], [900, 10], [900, 20], [-900, 20]], "height": 6},
    )
    expected = line_level(
        0, 0, at, lambda source: ref.two_edges(source, (10, 6), (20, 6), at, (wedge, wedge), 2.5)
    )
    assert level(LANE, at, buildings=[house]) == close(expected)


@pytest.mark.parametrize("at", RECEIVERS)
def test_the_shoulder_of_a_fill_is_a_right_wedge(at):
    expected = line_level(0, 5, at, lambda source: wedge(difference(source, (6, 5), at)))
    fill = terrain((-15, 0), (-6, 5), (6, 5), (15, 0))
    assert level(road(lane(300, z=5)), at, break_lines=fill) == close(expected)


def test_an_elevation_grid_shields_as_its_break_lines_do():
    rows = [[min(max(y - 10, 0) / 2, 5.0)] * 81 for y in range(-20, 61, 10)]
    grid, at = {"name": "mesh", "origin": [-400, -20], "spacing": 10, "elevations": rows}, (3, 45, 6.2)
    expected = line_level(0, 0, at, lambda source: wedge(difference(source, (20, 5), at)))
    assert level(LANE, at, elevation_grids=[grid]) == close(expected)


@pytest.mark.parametrize(
    ("shape", "road_z", "edge", "chart", "boundary"),
    [
        (section("fill", 4, slope=1.5), 4, (5, 4), wedge, 14),
        (section("cut", 4, slope=1.5), -4, (11, 0), wedge, 14),
        (section("viaduct", 8, viaduct={"parapet": 0}), 8, (5, 8), wedge, 8),
        (section("viaduct", 8), 8, (5, 9), knife, 8),
        (section("viaduct", 8, left={"barriers": [{"height": 3}]}), 8, (5, 11), knife, 8),
        (section("trench", 4, trench={"absorption": 1}), -4, (5, 0), wedge, 8),
        (section(left={"barriers": [{"height": 3, "place": "boundary"}]}), 0, (8, 3), knife, 8),
    ],
)
def test_each_structure_of_a_section(shape, road_z, edge, chart, boundary):
    at = (0, boundary + 15, 1.2)
    lanes = [
        line_level(y, road_z, at, lambda source: chart(difference(source, edge, at))) for y in (1.75, -1.75)
    ]
    layout = shape | {"length": 600, "distances": [15], "floors": 1}
    assert level(layout, None) == close(ref.total(*lanes) - 10 * math.log10(2))


def test_grass_counts_from_the_edge_of_the_pavement():
    at = (0, 63.5, 1.8)

    def ground(source):
        share = 1 - 3.5 / at[1]
        return ref.grass(math.dist(source, at) * share, at[2] * (1 - share), at[2])

    assert level(LANE, at, ground="grass") == close(line_level(0, 0, at, ground), 0.1)


def test_a_barrier_lifts_the_path_off_the_grass():
    at = (0, 80, 1.2)

    def both(source):
        return knife(difference(source, (3.5, 2), at)) + ref.grass(
            math.dist(source, at) * (1 - 3.5 / 80), 2, 1.2
        )

    assert level(LANE, at, ground="grass", barriers=[wall(3.5, 2)]) == close(line_level(0, 0, at, both), 0.1)


def test_directivity_of_a_lorry():
    at = (0, 15, 10)

    def beam(source):
        ahead, plan = at[0] - source[0], math.dist(source[:2], at[:2])
        phi = math.acos(ahead / plan)
        pattern = -2.6 - 1.1 * math.cos(phi) - 3.4 * math.cos(2 * phi)
        return pattern * plan / math.dist(source, at) if phi < math.radians(75) else 0

    expected = line_level(0, 0, at, beam, power=ref.LORRY + 30 * math.log10(60))
    assert level(road(lane(300), directivity="all"), at, "large") == close(expected)


@pytest.mark.parametrize("x", [-60, 0, 25])
def test_a_lorry_stopping_at_a_toll_gate_step_by_step_in_time(x):
    at, top, tick = (x, 10, 1.2), 60 / 3.6, 0.005

    def heard(place, power):
        r = math.dist((place, 0, 0), at)
        return ref.energy(power - 8 - 20 * math.log10(r) + ref.air(r))

    exposure = 6 * heard(0, 53.2 + 30)
    for direction, rate in ((-1, 0.8), (1, 1.2)):
        place = speed = 0.0
        while place < 300:
            speed = min(speed + rate * tick, top)
            place += speed * tick
            accelerating = direction > 0 and speed < top
            kmh = max(3.6 * speed, 1 if accelerating else 10)
            power = 91.3 + 10 * math.log10(kmh) if accelerating else 53.2 + 30 * math.log10(kmh)
            exposure += heard(direction * place, power) * tick
    gate = {"at": 300, "lane": "ordinary", "service": "entry"}
    assert level(road(lane(300, toll_gate=gate)), at, "large") == close(
        10 * math.log10(exposure * 1000 / 3600)
    )


def test_the_hand_rule_sums_41_sources_behind_a_barrier():
    at = (0, 20, 1.2)
    spacing = math.hypot(20, 1.2)
    sources = [(step * spacing, 0, 0) for step in range(-20, 21)]
    heard = [
        -20 * math.log10(math.dist(s, at)) + ref.air(math.dist(s, at)) + knife(difference(s, (6, 3), at))
        for s in sources
    ]
    expected = (
        ref.total(*heard) + 45.8 + 30 * math.log10(60) - 8 + 10 * math.log10(spacing / (60 / 3.6) / 3.6)
    )
    assert level(road(lane(1000), integration="hand"), at, barriers=[wall(6, 3)]) == close(expected, 0.01)
