"""The cross-section form: its scene, its receivers, its drawing and its own results."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calc
from calc.conformance.road_scenes import count, road_project, section
from calc.layouts.road import RoadSection
from tests.road.scenes import refusal, run, table

WALLS = {"barriers": [{"height": 3, "overhang": 1, "overhang_rise": 0.5}, {"height": 2, "place": "boundary"}]}
TUNNEL = {"distance": 30, "length": 200, "width": 12, "height": 6}
SECTIONS = [
    section(left=WALLS),
    section("fill", 4, right={"ground_rise": 7}, gradient=3),
    section("cut", 5, tunnel=TUNNEL),
    section("trench", 5, trench={"walls": "panels"}),
    section(
        "viaduct", 9, viaduct={"bridge": "concrete", "lower_road": {"traffic": "count", "lane_count": 4}}
    ),
    section("viaduct", 9, viaduct={"underside": "ribbed", "lower_road": {"traffic": "count"}}, left=WALLS),
]


def built(layout, **site):
    return road_project(layout, None, **site).sites[0].built()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"model": "asj-1975"}, {0: ("facing", 55), 15: ("facing", 55)}),
        ({"lane_count": 2}, {0: ("proximate", 70), 15: ("facing", 60)}),
        ({"lane_count": 4, "area_type": "B"}, {0: ("proximate", 70), 20: ("facing", 65)}),
        (
            {"lane_count": 4, "distances": [19, 50], "road_class": "municipal"},
            {19: ("proximate", 70), 50: ("facing", 60)},
        ),
        ({"lane_count": 2, "road_class": "municipal"}, {0: ("facing", 60), 15: ("facing", 60)}),
        ({"lane_count": 1, "road_class": "municipal"}, {0: ("facing", 55), 15: ("facing", 55)}),
    ],
)
def test_the_class_and_the_lanes_set_the_near_space_and_the_limit(options, expected):
    layout = section(area_type="A") | options
    limits = {row.receiver: row.limit for row in run(layout, None).results if row.period == "day"}
    assert {each.distance: (each.roadside, limits[each.name]) for each in built(layout).receivers} == expected


def test_receivers_stand_on_both_sides_by_floor():
    receivers = built(section("fill", 2, slope=1.5, floors=3, distances=[10], ground_level=100)).receivers
    assert [(each.side, each.floor, each.position) for each in receivers] == [
        (side, floor, (0, y, z))
        for side, y in (("北側", 21), ("南側", -21))
        for floor, z in ((3, 107.2), (2, 104.2), (1, 101.2))
    ]


def test_traffic_keeps_to_the_left_and_is_shared_among_the_lanes():
    layout = section(lane_count=4, median=2, each_lane=True, right_traffic="other", length=100)
    lanes = built(layout, counts=[count(small=1), count("other", small=2)]).sources[0].lanes
    assert [(lane.line[0][:2], lane.traffic, lane.share) for lane in lanes] == [
        ((-50, 6.25), "count", 50), ((-50, 2.75), "count", 50), ((50, -6.25), "other", 50), ((50, -2.75), "other", 50),
    ]  # fmt: skip


@pytest.mark.parametrize("layout", SECTIONS)
@settings(max_examples=2)
@given(azimuth=st.floats(0, 360), lift=st.floats(-50, 900), east=st.floats(-1e5, 1e5))
def test_moving_turning_and_lifting_a_section_changes_nothing(layout, azimuth, lift, east):
    def levels(**place):
        results = run(
            layout | {"length": 600} | place, None, counts=[count(small=500, large=90)], ground="grass"
        )
        return [row.level for row in results.results]

    assert levels(azimuth=azimuth, ground_level=lift, origin=[east, 7]) == pytest.approx(levels(), abs=0.03)


@pytest.mark.parametrize("layout", SECTIONS)
def test_the_drawing_shows_the_scene_that_is_computed(layout):
    layout = layout | {"ground_level": 30}
    drawing, site = calc.validate(RoadSection, layout).drawing(), built(layout)

    def marks(style):
        return sorted(
            (round(mark.at[0], 6), round(mark.at[1], 6)) for mark in drawing.marks if mark.style == style
        )

    lanes = [np.mean(lane.line, axis=0) for road in site.sources for lane in road.lanes]
    assert marks("source") == sorted((round(-y, 6), round(z, 6)) for _, y, z in lanes)
    assert marks("receiver") == sorted((-each.position[1], each.position[2]) for each in site.receivers)
    tops = sorted(stroke.points[1] for stroke in drawing.strokes if stroke.style == "barrier")
    assert tops == sorted((-each.top[0][1], each.top[0][2]) for each in site.barriers)


def test_the_map_and_the_decay_table_agree_with_a_receiver_at_the_same_spot():
    layout = section(
        "cut", 2, slope=1, distances=[20], heights=[4], map_reach=20, map_spacing=2, decay_reach=30
    )
    results = run(layout, None)
    level, grid = results.results[0].level, results.section_grids[0]
    assert grid.levels[grid.y.index(4), grid.x.index(-30)] == pytest.approx(level, abs=0.001)
    decay = table(results, "road-decay-LAeq-1")
    assert [row[0] for row in decay.rows] == [0, 5, 10, 15, 20, 30]
    assert decay.rows[4][1] == pytest.approx(level, abs=0.001)
    assert np.isnan(grid.levels[0, 0])


def test_a_measured_level_belongs_to_the_nearest_and_lowest_receiver():
    receivers = built(section(left={"measured": [{"period": "day", "level": 66}]})).receivers
    assert [each.position for each in receivers if each.measured] == [(0, 8, 1.2)]


def test_a_new_form_already_draws():
    drawing = calc.validate(RoadSection, {"name": "new", "kind": "road-section"}).drawing()
    assert {stroke.style for stroke in drawing.strokes} == {"ground", "pavement", "boundary"}


@pytest.mark.parametrize(
    ("layout", "field"),
    [
        (section(traffic=None), ".traffic"),
        (section(traffic="missing"), ".traffic"),
        (section("flat", 3), ".height"),
        (section("trench", 0), ".height"),
        (section("viaduct", 1.5), ".height"),
        (section("viaduct", 9, viaduct={"lower_road": {}}), ".viaduct.lower_road.traffic"),
        (section("fill", 3, viaduct={}), ".viaduct"),
        (section("trench", 5, trench={"overhang": 4}), ".trench.overhang"),
        (section("viaduct", 9, left={"ground_rise": 2}), ".left.ground_rise"),
        (section(tunnel=TUNNEL, length=300), ".length"),
        (section(vibration={"ground_frequency": 15, "roughness": 4}), ".vibration.soil"),
        (section(left={"name": "南側"}), ".right.name"),
        (section("fill", 50, ground_level=9999), ""),
        (section(model="asj-1998", pavement="porous"), ""),
    ],
)
def test_a_section_that_cannot_be_built_names_its_field(layout, field):
    assert refusal(layout, None)[0] == f"layouts[0]{field}"


@pytest.mark.parametrize(("left", "tables"), [({}, 1), (WALLS, 2)])
def test_sides_that_differ_get_a_decay_table_each(left, tables):
    results = run(section(left=left, decay_reach=50), None)
    assert sum(each.key.startswith("road-decay") for each in results.tables) == tables
