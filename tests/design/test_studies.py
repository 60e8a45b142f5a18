"""Reductions, uncertainty and comparisons. A unit of 80 dB at 1 m gives 60 dB at 10 m."""

import math

import numpy as np
import pytest

import calc
from calc.design.comparison import comparison_tables, difference_grid, measure_tables
from calc.design.reduction import ReductionRequest, needed_reductions
from calc.design.uncertainty import uncertainty, uncertainty_tables
from tests.design.scenes import change, house, road, route, scenario, shop, unit


def needs(document, **request):
    found = needed_reductions(calc.load_project(document), "店", ReductionRequest(**request))
    return {need.source: need.reduction for need in found.needs}, found


def test_the_loudest_sources_come_down_to_one_level_and_a_quiet_one_is_left():
    # 60, 57 and 40 dB against 50: the two loud ones share 10^5 - 10^4, which is 46.53 dB each.
    sources = [unit("大", 0, 0), unit("中", 20, 0, 77), unit("小", 10, 10, 60)]
    reductions, found = needs(shop(sources, [house("家", 10, 0, 50)]))
    assert reductions == {"大": 13.5, "中": 10.5}
    assert found.tables[1].rows[0][-2:] == [pytest.approx(49.97, abs=0.01), True]


def test_for_night_maxima_a_steady_group_shares_the_limit_and_other_sources_count_alone():
    sources = [unit("a", 0, 0, group="設備"), unit("b", 20, 0, group="設備"), unit("c", 10, 10, 75)]
    boundary = house(
        "境界", 10, 0, role="boundary", limits=[{"metric": "LAmax", "period": "night", "limit": 50}]
    )
    assert needs(shop(sources, [boundary]), margin=2)[0] == {"a": 15.1, "b": 15.1, "c": 7.0}


def test_background_takes_up_part_of_the_limit_or_all_of_it():
    def with_background(level):
        return shop(receivers=[house("家", 10, 0, 50, background=[{"period": "day", "level": level}])])

    assert needs(with_background(47))[0] == {"室外機": 13.1}
    reductions, found = needs(with_background(52))
    assert reductions == {}
    assert "暗騒音だけで基準を超える" in found.tables[1].notes[0].ja


def spreads(document, **ranges):
    given = {factor: {"low": low, "high": high} for factor, (low, high) in ranges.items()}
    return uncertainty(calc.load_project({**document, "design": {"uncertainty": given}}))


def test_a_route_is_louder_with_more_traffic_and_with_less_speed():
    document = shop([route("経路", [[-50, 0, 0], [50, 0, 0]])], [house("家", 0, 10)])
    [day] = spreads(document, traffic=(-50, 100), speed=(-10, 20), power=(-1, 2))
    double = 10 * math.log10(2)
    assert day.by_factor["traffic"] == day.by_factor["speed"] == pytest.approx((-double, double), abs=0.001)
    assert (day.low - day.level, day.high - day.level) == pytest.approx(
        (-2 * double - 1, 2 * double + 2), abs=0.001
    )


def test_a_road_in_steady_flow_rises_by_20_lg_of_the_speed():
    day, _ = spreads(road(), speed=(0, 30), traffic=(0, 20), power=(-2, 0))
    assert day.by_factor["speed"] == pytest.approx((0, 20 * math.log10(90 / 60)), abs=0.01)
    assert day.by_factor["traffic"] == pytest.approx((0, 10 * math.log10(1.2)), abs=0.001)
    assert day.by_factor["power"] == pytest.approx((-2, 0), abs=0.001)


@pytest.mark.parametrize(("limit", "flips"), [(58, False), (59, True), (61, True), (62, False)])
def test_a_verdict_could_flip_when_the_limit_lies_within_the_spread(limit, flips):
    assert spreads(shop(receivers=[house("家", 10, 0, limit)]), power=(-1, 2))[0].could_flip is flips


def test_background_does_not_vary_and_a_calibration_does_not_cancel_the_variation():
    receiver = house(
        "家", 10, 0, background=[{"period": "day", "level": 60}], measured=[{"period": "night", "level": 58}]
    )
    day, night = spreads(
        shop(receivers=[receiver], site={"calibration": {"site": "店", "receiver": "家"}}), power=(0, 10)
    )
    assert day.high == pytest.approx(10 * math.log10(10**7 + 10**6), abs=0.001)
    assert (night.level, night.high) == pytest.approx((58, 68), abs=0.001)


@pytest.fixture(scope="module")
def compared():
    grid = {"name": "面", "bounds": [2, 2, 6, 4], "spacing": 2}
    quieter = scenario(
        change("shift", "sources", "室外機", "level", value=-6), name="対策", role="with-measures"
    )
    design = {"uncertainty": {"power": {"low": -1, "high": 2}}}
    document = shop(site={"grids": [grid]}, scenarios=[quieter, scenario(name="同じ")], design=design)
    project = calc.load_project(document)
    return project, calc.predict(project)


def test_scenarios_stand_side_by_side_unless_they_alter_nothing(compared):
    [table] = comparison_tables(*compared)
    assert [str(column.group) for column in table.columns if column.group] == ["基本ケース"] * 2 + [
        "対策"
    ] * 3
    assert table.rows[0][3:] == [55, pytest.approx(60), False, pytest.approx(54), -6, True]


def test_a_scenario_with_measures_gets_a_table_of_before_and_after(compared):
    [table] = measure_tables(*compared)
    assert (table.site, table.scenario, table.role, table.rows[0][-2]) == ("店", "対策", "measures", -6)


def test_the_difference_map_is_after_less_before(compared):
    before, after = (
        next(grid for grid in compared[1].grids if grid.scenario == name) for name in ("base", "対策")
    )
    assert np.allclose(difference_grid(before, after).levels, -6, atol=0.001)


def test_uncertainty_tables_say_which_verdicts_could_flip(compared):
    tables = uncertainty_tables(compared[0], uncertainty(*compared))
    assert [(table.scenario, str(table.rows[0][-1])) for table in tables] == [
        ("base", "なし"),
        ("対策", "あり"),
    ]
    assert tables[0].notes[0].ja == "パワーレベルは -1～+2 dB の幅で変動させた。"


def test_every_stage_of_the_works_is_brought_within_the_limit():
    # 108 dB of power gives 108 - 8 - 20 = 80 dB at 10 m.
    machines = [
        {
            "name": name,
            "kind": "machine",
            "model": "point",
            "position": [0, 0, 1],
            "power_level": power,
            "frequency": 500,
        }
        for name, power in (("掘削", 108), ("打設", 105))
    ]
    works = {"combinations": [{"name": each["name"], "sources": [each["name"]]} for each in machines]}
    receiver = house("境界", 10, 0, limits=[{"metric": "LA5", "period": "work", "limit": 70}])
    assert needs(shop(machines, [receiver], {"assessment": "construction", "works": works}))[0] == {
        "掘削": 10,
        "打設": 7,
    }
