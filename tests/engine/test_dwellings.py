"""Dwelling counts (面的評価) beside an endless road, whose level has a closed form."""

import math

import pytest

import calc
from benchmarks.scenes import road_project
from tests.engine.scenes import block, wall

SECTION = {"name": "区間1", "line": [[-300, 0], [300, 0]], "width": 10, "lane_count": 2, "area_type": "B"}


def counted(buildings, sections=(SECTION,), scenarios=(), **site):
    document = road_project(
        [[(-3000, 0, 0), (3000, 0, 0)]], buildings=buildings, dwelling_sections=list(sections), **site
    )
    return calc.predict(calc.load_project({**document, "scenarios": list(scenarios)}))


def home(x, y, name, height=6, **fields):
    return block(x, y, x + 8, y + 8, height, name, **{"dwellings": 1, "floors": 2, **fields})


def table(results, key="dwellings"):
    (found,) = (each for each in results.tables if each.key == key)
    return [[str(cell) for cell in row[:2]] + row[2:] for row in found.rows]


def test_each_floor_is_judged_before_the_facade_that_faces_the_road():
    (flats,) = counted([home(0, 11, "flats", 9, floors=3, dwellings=7)]).dwellings
    assert [(floor.floor, floor.dwellings, floor.position) for floor in flats.floors] == [
        (1, 3, (4, 10, 1.2)), (2, 2, (4, 10, 4.2)), (3, 2, (4, 10, 7.2)),
    ]  # fmt: skip
    power = 10 * math.log10(900 * 10**4.58 + 150 * 10**5.32) + 30 * math.log10(60)
    for floor in flats.floors:
        in_still_air = power - 10 * math.log10(math.hypot(10, floor.position[2]) * 60) - 33
        assert floor.levels["day"] == pytest.approx(in_still_air - 0.2, abs=0.1)  # the air takes about 0.2 dB


def test_buildings_fall_into_the_near_space_or_beyond_and_are_counted_by_outcome():
    buildings = [
        home(-200, 6, "kerb", floors=1), home(-100, 20, "near", dwellings=4), home(0, 20.1, "beyond"),
        home(100, 55, "last"), home(200, 55.1, "too far"), home(250, 8, "shop", dwellings=0), home(400, 8, "past the end"),
    ]  # fmt: skip
    results = counted(buildings)
    assert {each.building: (each.space, each.limits["day"], each.verdict) for each in results.dwellings} == {
        "kerb": ("proximate", 70, "neither"),
        "near": ("proximate", 70, "both"),
        "beyond": ("beyond", 65, "neither"),
        "last": ("beyond", 65, "both"),
    }
    assert table(results) == [
        ["区間1", "近接空間", 5, 4, 80, 0, 0, 0, 0, 1, 20],
        ["区間1", "非近接空間", 2, 1, 50, 0, 0, 0, 0, 1, 50],
        ["区間1", "全体", 7, 5, pytest.approx(500 / 7), 0, 0, 0, 0, 2, pytest.approx(200 / 7)],
    ]


def test_a_house_is_judged_by_its_loudest_floor():
    (house,) = counted([home(0, 11, "house")], barriers=[wall(5, 2.5, x=(-3000, 3000))]).dwellings
    lower, upper = house.floors
    assert upper.levels["day"] > lower.levels["day"] + 3
    assert (lower.dwellings, upper.dwellings) == (0, 1)


def test_a_building_on_the_border_of_two_sections_counts_once_and_assumptions_are_said():
    sections = [
        {**SECTION, "name": "西", "line": [[-300, 0], [0, 0]]},
        {**SECTION, "name": "東", "line": [[0, 0], [300, 0]]},
    ]
    results = counted([block(-4, 30, 4, 38, 9.5)], sections)
    assert table(results)[-1][:3] == ["合計", "全体", 1]
    assert len(results.dwellings[0].floors) == 3
    assert sum(each.code == "filled-gap" for each in results.warnings) == 2


def test_counts_before_and_after_a_barrier_stand_side_by_side():
    change = {"action": "add", "target": ["sites", "site", "barriers"], "value": wall(5, 5, x=(-3000, 3000))}
    rows = table(
        counted([home(0, 6, "kerb")], scenarios=[{"name": "遮音壁", "changes": [change]}]),
        "dwellings-by-scenario",
    )
    assert [(row[0], row[3], row[9]) for row in rows if row[1] == "全体"] == [
        ("基本ケース", 0, 1),
        ("遮音壁", 1, 0),
    ]
