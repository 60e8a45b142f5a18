"""Viaducts, cuttings and tunnels, against the plain-Python evaluation."""

import math

import pytest

from calc.conformance.road_scenes import lane, road, section
from tests.road import reference as ref
from tests.road.reference import difference, knife, line_level, total, wedge
from tests.road.scenes import along, level, wall

DECK = {"name": "deck", "line": along(0, 10), "width": 16, "depth": 2}
KEPT = 10 * math.log10(0.98)


def close(expected, tolerance=0.05):
    return pytest.approx(expected, abs=tolerance)


def less(whole, part):
    return 10 * math.log10(ref.energy(whole) - ref.energy(part))


@pytest.mark.parametrize("at", [(0, 25, 1.2), (0, 25, 14)])
def test_structure_noise_comes_directly_and_by_way_of_the_ground(at):
    def slab(source):
        return wedge(-0.6 * difference(source, (8, 8), at))

    girder = {"power": 40.5 + 30 * math.log10(60), "constant": -11, "absorption": ref.STRUCTURE_AIR}
    expected = total(line_level(3, 7.99, at, slab, **girder), line_level(3, -7.99, at, **girder))
    site = {"decks": [DECK], "barriers": [wall(8, 16)]}
    noisy, quiet = (
        level(road(lane(300, 3, 10), bridge=bridge), at, "large", **site)
        for bridge in ("steel-deck-box", None)
    )
    assert less(noisy, quiet) == close(expected, 0.1)


def test_cars_make_no_structure_noise():
    levels = [
        level(road(lane(300, 3, 10), bridge=bridge), (0, 25, 1.2), decks=[DECK])
        for bridge in ("steel-deck-box", None)
    ]
    assert levels[0] == levels[1]


@pytest.mark.parametrize("at", [(0, 12, 1.2), (0, 40, 4.2)])
def test_a_flat_underside_reflects_over_a_barrier(at):
    def over_the_wall(source):
        return knife(difference(source, (9, 3), at))

    expected = total(
        line_level(2, 0, at, over_the_wall),
        line_level(
            2, 16, at, lambda image: KEPT + ref.level_strip(image, at, -8, 8, 8) + over_the_wall(image)
        ),
        line_level(
            2, -16, at, lambda image: KEPT + ref.level_strip(image, at, -8, 8, -8) + over_the_wall(image)
        ),
    )
    assert level(road(lane(300, 2), directivity="none"), at, decks=[DECK], barriers=[wall(9, 3)]) == close(
        expected, 0.1
    )


def test_a_ribbed_underside_scatters_from_a_road_that_crosses_beneath():
    at, exposure = (30, 20, 1.2), 0.0
    for x, along_m in ref.pieces(-120, 120, 3):
        for y, across_m in ref.pieces(-8, 8, 2):
            falling = sum(
                8 * step / math.dist((0, s, 0), (x, y, 8)) ** 3 for s, step in ref.pieces(-100, 100, 2)
            )
            r = math.dist((x, y, 8), at)
            exposure += falling * (8 - 1.2) / r**3 * ref.energy(ref.air(r)) * along_m * across_m
    expected = 45.8 + 30 * math.log10(60) - 13 + KEPT + 10 * math.log10(exposure / (60 / 3.6) / 3.6)
    crossing = road(lane(line=[[0, -100, 0], [0, 100, 0]]))
    ribbed, bare = (
        level(crossing, at, decks=[DECK | {"underside": "ribbed", "absorption": a}]) for a in (None, 1)
    )
    assert less(ribbed, bare) == close(expected, 0.1)


def test_a_double_deck_adds_the_lower_road_and_its_reflections():
    def stacked(**viaduct):
        lower = {"traffic": "count", "deck": {"height": 8, "parapet": 3}}
        upper = section(
            "viaduct", 16, viaduct={"lower_road": lower, "parapet": 3} | viaduct, directivity="none"
        )
        return level(upper | {"length": 600, "distances": [20], "heights": [11]}, None)

    at = (0, 28, 11)
    direct = [
        line_level(y, z, at, lambda s: knife(difference(s, (5, s[2] + 3), at)))
        for y in (1.75, -1.75)
        for z in (8, 16)
    ]
    halved = -10 * math.log10(2)
    assert stacked(absorption=1) == close(total(*direct) + halved, 0.1)
    images = [
        line_level(
            y, 20, at, lambda s: KEPT + ref.level_strip(s, at, -5, 5, 14) + knife(difference(s, (5, 11), at))
        )
        for y in (1.75, -1.75)
    ]
    twice = [
        line_level(
            y, -4, at, lambda s: KEPT + ref.level_strip(s, at, -5, 5, 8) + knife(difference(s, (5, 11), at))
        )
        for y in (1.75, -1.75)
    ]
    assert stacked() == close(total(*direct, *images, *twice) + halved, 0.1)


@pytest.mark.parametrize("at", [(0, 25, 6.2), (0, 14, 9.2)])
def test_a_cutting_is_heard_through_its_image_sources(at):
    """By the 1998 model, which has one chart, whole mirrors and no air absorption."""

    def chart(source):
        x = difference(source, (10, 5), at)
        if x >= 1:
            return -20 - 10 * math.log10(x)
        return min(0, -5 - math.copysign(15 / math.asinh(1) * math.asinh(abs(x) ** 0.414), x))

    old = {"power": 46.7 + 30 * math.log10(60), "absorption": (0, 0, 0)}
    images = {3: 0, -23: 1, -37: 2, -63: 3}
    seen = {y: order for y, order in images.items() if at[2] * (-10 - y) / (at[1] - y) < 5}
    expected = total(
        *(line_level(y, 0, at, chart, **old) + order * 10 * math.log10(0.8) for y, order in seen.items())
    )
    cutting = {
        "name": "cutting",
        "line": along(0, 0),
        "width": 20,
        "depth": 5,
        "absorption": 0.2,
        "reflections": 3,
    }
    assert level(road(lane(300, 3), model="asj-1998", cuttings=[cutting]), at) == close(expected)


def test_runs_of_far_images_give_what_each_image_would():
    def heard(**walls):
        return level(section("trench", 5, trench={"absorption": 0.15} | walls, length=600, floors=1), None)

    assert heard() == close(heard(reflections=30))


@pytest.mark.parametrize(("absorptive", "share"), [(False, 0.98), (True, 0.25)])
def test_the_opposite_barrier_reflects_over_the_near_one(absorptive, share):
    at = (0, 30, 4.2)

    def near(source):
        return knife(difference(source, (6, 3), at))

    def image(source):
        return 10 * math.log10(share * ref.half_plane(difference(source, (-6, 5), at))) + near(source)

    expected = total(line_level(0, 0, at, near), line_level(-12, 0, at, image))
    barriers = [wall(6, 3), wall(-6, 5, absorptive=absorptive)]
    assert level(road(lane(300), reflecting_barriers=["wall -6"]), at, barriers=barriers) == close(expected)


def test_a_reflection_between_the_barriers_of_a_viaduct_cannot_pass_under_it():
    at = (0, 30, 1.2)

    def near(source):
        return knife(difference(source, (8, 13), at))

    expected = total(line_level(0, 10, at, near), line_level(-16, 10, at, lambda source: KEPT + near(source)))
    source = road(lane(300, z=10), reflecting_barriers=["wall -8"])
    assert level(source, at, decks=[DECK], barriers=[wall(8, 13), wall(-8, 13)]) == close(expected, 0.2)


def test_a_portal_is_a_point_source_drawn_outward_and_a_directional_area():
    at, exposure = (40, 12, 4.2), 0.0
    for x, step in ref.pieces(0, 400, 0.5):
        share = [(1 - s / math.hypot(6, s)) / 2 for s in (0.04 * x, x)]
        n, source = 1.6 * (1 - math.exp(-0.1 * x)), (-0.04 * x, 0, 0)
        rim = [
            (0, 6 * math.cos(turn / 60 * math.pi), 6 * math.sin(turn / 60 * math.pi)) for turn in range(61)
        ]
        r = math.dist(source, at)
        delta = min(math.dist(source, point) + math.dist(point, at) for point in rim) - r
        visible = math.hypot(at[1], at[2]) * -source[0] / (at[0] - source[0]) < 6
        to_portal = math.dist((0, 0, 8 / math.pi), at)
        area = (share[0] - share[1]) * (n + 1) * (at[0] / to_portal) ** n / to_portal**2
        exposure += (ref.energy(wedge(-delta if visible else delta)) / r**2 + area) * step
    expected = 45.8 + 30 * math.log10(60) - 8 + 10 * math.log10(exposure / (60 / 3.6) / 3.6)
    tunnel = {"name": "tunnel", "line": [[0, 0, 0], [-5000, 0, 0]], "width": 12, "height": 6}
    assert level(road(lane(line=[[-400, 0, 0], [0, 0, 0]]), tunnels=[tunnel]), at) == close(expected, 0.1)


def test_the_covered_road_does_not_radiate():
    at, tunnel = (0, 15, 1.2), {"name": "tunnel", "line": along(0, 0, 200), "width": 12, "height": 6}
    open_ends = total(*(line_level(0, 0, at, span=span) for span in ((-300, -200), (200, 300))))
    assert open_ends <= level(road(lane(300), tunnels=[tunnel]), at) < open_ends + 1
    assert open_ends + 15 < line_level(0, 0, at)


def test_a_lane_above_a_tunnel_stays_in_the_open():
    at, tunnel = (0, 15, 1.2), {"name": "tunnel", "line": along(0, -30, 200), "width": 12, "height": 6}
    both = road(lane(300), lane(200, z=-30, name="below", share=0.001), tunnels=[tunnel])
    assert level(both, at) == close(line_level(0, 0, at))
