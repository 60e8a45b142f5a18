"""Single paths, against closed forms worked out here."""

import math

import numpy as np
import pytest

from calc.propagation.laws import Curve, Law
from tests.engine import plain
from tests.engine.scenes import ASJ, block, house, level, predict, row, scene_of, shielding, unit, wall


def over(*points):
    """The path difference in a plane, from the first point to the last by way of the middle one."""
    return math.dist(*points[:2]) + math.dist(*points[1:]) - math.dist(points[0], points[2])


def close(value):
    return pytest.approx(float(value), abs=0.005)


@pytest.mark.parametrize(
    ("x", "expected"), [(-0.01, -2.49), (0, -5), (0.1, -11.39), (0.5, -16.78), (1, -20), (10, -30)]
)
def test_the_knife_edge_chart_has_its_published_values(x, expected):
    half = 50 + abs(x) / 2
    height = math.copysign(math.sqrt(half**2 - 50**2), x)
    assert shielding((0, 0, 30), (0, 100, 30), barriers=[wall(50, 30 + height)]) == pytest.approx(
        expected, abs=0.02
    )


def test_two_barriers_add_the_second_as_seen_from_the_first():
    s, x, y, p = (0, 0), (5, 4), (25, 4.5), (40, 1.2)
    assert over(s, x, p) > over(s, y, p)
    expected = plain.knife(over(s, x, p)) + plain.knife(over(x, y, p))
    site = {"barriers": [wall(*y), wall(*x)]}
    assert shielding((0, *s), (0, *p), **site) == close(expected)
    assert shielding((0, *p), (0, *s), **site) == close(expected)


def test_a_barrier_drawn_twice_or_crossed_at_a_joint_counts_once():
    once = shielding((0, 0, 0), (0, 20, 1), barriers=[wall(5, 3)])
    assert shielding((0, 0, 0), (0, 20, 1), barriers=[wall(5, 3), wall(5, 3, "again")]) == close(once)
    assert shielding(
        (0, 0, 0), (0, 20, 1), barriers=[wall(5, 3, "a", (-9, 0)), wall(5, 3, "b", (0, 9))]
    ) == close(once)


@pytest.mark.parametrize(
    ("law", "chart", "plus"), [(ASJ, plain.right_wedge, 2.5), (Law(ASJ.thin), plain.knife, 5)]
)
def test_a_building_diffracts_at_both_corners(law, chart, plus):
    s, x, y, p = (0, 0.5), (6, 7), (16, 7), (30, 1.2)
    expected = chart(over(s, x, p)) + chart(over(x, y, p)) + plus
    assert shielding((0, *s), (0, *p), law, buildings=[block(-50, 6, 50, 16, 7)]) == close(expected)


def test_a_barrier_level_with_a_roof_edge_adds_nothing_to_the_building():
    site = {"buildings": [block(-50, 6, 50, 16, 7)]}
    alone = shielding((0, 0, 0.5), (3, 30, 1.2), **site)
    for y in (6, 16):
        assert shielding((0, 0, 0.5), (3, 30, 1.2), barriers=[wall(y, 7)], **site) == close(alone)


def test_the_far_corner_does_not_count_where_the_receiver_sees_the_near_one():
    s, x, p = (0, 0.5), (6, 7), (30, 12)
    assert shielding((0, *s), (0, *p), buildings=[block(-50, 6, 50, 16, 7)]) == close(
        plain.right_wedge(over(s, x, p))
    )


def test_a_source_or_a_receiver_on_a_roof_is_shielded_by_its_edge_only():
    roof, edge, street = (10, 7.5), (16, 7), (20, 1.2)
    site = {"buildings": [block(-50, 6, 50, 16, 7)]}
    assert shielding((0, *roof), (0, *street), **site) == close(plain.right_wedge(over(roof, edge, street)))
    assert shielding((0, *street), (0, *roof), **site) == close(plain.right_wedge(over(roof, edge, street)))
    assert shielding((0, 8, 7), (9, 14, 7), **site) == 0


def test_a_point_on_a_facade_is_outside_its_building():
    site = {"buildings": [block(-50, 6, 50, 16, 7)]}
    assert shielding((0, 6, 2), (0, -10, 2), **site) == shielding((0, -10, 2), (0, 6, 2), **site) == 0
    assert shielding((0, 6, 2), (0, 30, 2), **site) < -25
    assert shielding((0, 30, 2), (0, 6, 2), **site) < -25


def test_a_receiver_on_a_barrier_is_behind_it_from_either_side():
    for y in (0, 10):
        assert shielding((0, y, 1), (0, 5, 1), barriers=[wall(5, 3)]) == close(
            plain.knife(over((0, 1), (5, 3), (5, 1)))
        )


def test_no_path_slips_along_a_shared_wall_or_between_touching_corners():
    whole = shielding((0, 0, 1), (0, 30, 1), buildings=[block(-9, 6, 9, 16, 7)])
    assert shielding(
        (0, 0, 1), (0, 30, 1), buildings=[block(-9, 6, 0, 16, 7), block(0, 6, 9, 16, 7)]
    ) == close(whole)
    assert shielding((-9, -9, 1), (9, 9, 1), buildings=[block(-5, 0, 0, 5, 7), block(0, -5, 5, 0, 7)]) < -15


def test_a_courtyard_is_open_air():
    ring = block(0, 0, 30, 30, 9, holes=[[[10, 10], [20, 10], [20, 20], [10, 20]]])
    scene = scene_of(buildings=[ring])
    assert scene.building_around(np.array([(15, 15, 1), (5, 5, 1), (5, 5, 9)], float)).tolist() == [-1, 0, -1]
    assert shielding((12, 15, 1), (18, 15, 1), buildings=[ring]) == 0


def test_sound_through_a_barrier_adds_to_that_over_it():
    diffracted = plain.knife(over((0, 1), (5, 4), (20, 1)))
    expected = 10 * math.log10(10 ** (diffracted / 10) + 10**-1.5)
    assert shielding((0, 0, 1), (0, 20, 1), barriers=[wall(5, 4, transmission_loss=15)]) == close(expected)


def test_each_octave_band_is_diffracted_at_its_own_frequency():
    bands, hertz = (
        np.array([64, 65, 73, 73, 80, 74, 68, 62]),
        np.array([63, 125, 250, 500, 1000, 2000, 4000, 8000]),
    )
    each = bands - 20 + plain.fresnel(2 * over((0, 1), (5, 2), (10, 1)) * hertz / 340)
    source = unit(level=None, frequency=None, octave_levels=bands.tolist())
    assert level(sources=[source], barriers=[wall(5, 2)], receivers=[house()]) == close(
        10 * np.log10((10 ** (each / 10)).sum())
    )


def test_a_barrier_shields_only_the_receivers_it_names():
    results = predict(
        sources=[unit()], barriers=[wall(5, 4, shields=["house"])], receivers=[house(), house("other")],
        grids=[{"name": "map", "bounds": [0, 10, 0, 10], "spacing": 1, "height": 1}],
    )  # fmt: skip
    assert row(results, "other").level == close(60) == results.grids[0].levels[0][0]
    assert row(results).level < 40
    assert any(each.code == "not-applied" and each.subject == "wall 5" for each in results.warnings)


def slope(*profile):
    return [{"name": f"{y}", "line": [[-300, y, z], [300, y, z]]} for y, z in profile]


def test_a_bank_shields_as_a_building_of_its_outline_would():
    s, x, y, p = (0, 0.5), (10, 4), (14, 4), (40, 1.2)
    expected = plain.right_wedge(over(s, x, p)) + plain.right_wedge(over(x, y, p)) + 2.5
    assert shielding((0, *s), (0, *p), break_lines=slope((4, 0), x, y, (20, 0))) == close(expected)


def test_an_even_slope_shields_nothing_and_a_gentle_hill_shields_only_what_it_hides():
    assert shielding((0, 0, 0), (0, 90, 10.2), break_lines=slope((-10, -1), (50, 5), (100, 10))) == 0
    hill = slope((-10, 0), (50, 2), (110, 0))
    assert shielding((0, 0, 2.1), (0, 100, 2.1), break_lines=hill) == 0
    expected = plain.right_wedge(over((0, 1), (50, 2), (100, 1))) + 2.5
    assert shielding((0, 0, 1), (0, 100, 1), break_lines=hill) == close(expected)


def test_a_break_line_is_kept_as_an_edge_where_plain_triangles_would_cut_it():
    ridge = {"name": "ridge", "line": [[-100, 0, 5], [100, 0, 5]]}
    toes = [{"name": f"toe {y}", "line": [[x, y, 0] for x in range(-120, 121, 10)]} for y in (-8, 8)]
    scene = scene_of(break_lines=[ridge, *toes])
    assert scene.ground([(0, 0), (33, 0), (5, 4), (0, 50)]) == pytest.approx([5, 5, 2.5, 0], abs=1e-3)
    expected = plain.right_wedge(over((-20, 1), (0, 5), (20, 1)))
    assert scene.spots((3, 20, 1)).cuts((3, -20, 1), ASJ).diffraction_db[0] == pytest.approx(
        expected, abs=0.05
    )


def test_an_elevation_grid_is_interpolated_across_its_gaps_and_carries_buildings_and_maps():
    elevations = [[10 + 0.1 * x for x in range(0, 60, 10)] for _ in range(6)]
    elevations[2][2] = None
    site = {"elevation_grids": [{"name": "dem", "origin": [0, 0], "spacing": 10, "elevations": elevations}]}
    scene = scene_of(buildings=[block(30, 30, 40, 40, 6)], **site)
    assert scene.ground([(20, 20), (25, 7), (90, 20)]) == pytest.approx([12, 12.5, 15])
    assert scene.roofs == pytest.approx([19])
    grid = {"name": "map", "bounds": [20, 5, 20, 5], "spacing": 1, "height": 1.5}
    assert predict(sources=[unit(position=(10, 5, 13.5))], grids=[grid], **site).grids[0].levels[0][
        0
    ] == close(60)


def test_a_deck_shields_what_is_on_it_from_below_and_lets_other_sound_pass_under():
    site = {"decks": [{"name": "deck", "line": [[-200, 0, 10], [200, 0, 10]], "width": 12, "depth": 2}]}
    on, edge = (2, 10), (6, 10)
    assert shielding((0, *on), (0, 20, 1), **site) == close(plain.right_wedge(over(on, edge, (20, 1))))
    assert shielding((0, *on), (0, 3, 1), **site) == close(plain.right_wedge(over(on, edge, (3, 1))))
    assert shielding((0, -30, 0), (0, 30, 1), **site) == 0


@pytest.mark.parametrize(
    ("line", "source"),
    [
        ([[-50, 0, 10], [60, 0, 10], [160, 10, 10]], (140, 8, 10)),
        ([[-50, 0, 10], [60, 0, 10], [160, 0, 5]], (140, 0, 6)),
    ],
)
def test_a_deck_that_bends_or_dips_still_shields_a_spot_beneath_it(line, source):
    """The source is on the centre line, but beside the spot's own segment or below it. No side is crossed in plan."""
    site, spot = {"decks": [{"name": "deck", "line": line, "width": 12, "depth": 2}]}, (0, 0, 1)
    round_the_side, r = 6 + math.hypot(6, 9), math.dist(source, spot)
    delta = math.sqrt(round_the_side**2 + r**2 - 9**2) - r
    assert shielding(source, spot, **site) == pytest.approx(plain.right_wedge(delta), abs=0.05)


def test_an_overridden_chart_reaches_the_kernel():
    steeper = Law(Curve(-23, -5, 17, 0.415))
    assert shielding((0, 0, 0), (0, 9, 0), steeper, barriers=[wall(4, 4)]) == close(
        plain.knife(over((0, 0), (4, 4), (9, 0))) - 3
    )
