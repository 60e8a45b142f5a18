"""METI, 騒音の予測に係るケーススタディ (2001): its worked examples and result tables."""

import csv
from pathlib import Path

import pytest

import calc
from calc.decibels import energy_sum
from calc.stores import ReceiverStack, StoreTraffic
from tests.engine.scenes import document, house, level, route, unit, wall

CASES = Path(__file__).parent / "cases"
EXAMPLES = Path(__file__).parents[2] / "examples"
OPENING_HOURS = [{"start": "8:30", "end": "21:00"}]


def printed(value):
    return pytest.approx(value, abs=0.06)


def only_part(**site):
    traced = calc.trace(calc.load_project(document(**site)), "site", "house")
    return traced.quantities[0].parts[0], traced.quantities[0].level


def term(holder, key):
    return next(each.db for each in holder.terms if each.key == key)


def while_sounding(part, path):
    """The level with the terms for time and length left out."""
    timing = [each.db for each in (*part.terms, *path.terms) if each.key in ("time", "speed", "weight")]
    return path.level - sum(timing)


def test_522_values_of_case_b_are_met():
    results = calc.predict(calc.read_project(CASES / "store.json"))
    rows = {(row.site, row.receiver, row.metric, row.period): row for row in results.results}
    with (CASES / "store.expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    assert len(expected) == 522
    for want in expected:
        row = rows[want["site"], want["receiver"], want["metric"], want["period"]]
        kind, _, part = want["part"].partition(":")
        got = getattr(row, kind + "s")[part] if kind else row.level
        assert got == pytest.approx(float(want["level"]), abs=0.1), want
        if want["limit"]:
            assert (row.limit, row.complies) == (float(want["limit"]), want["complies"] == "true"), want


def test_3_2_4_car_park_route():
    cars = route(line=[(-15, 6, 0), (101, 6, 0)], divisions=10, passes={"day": 4237, "night": 0})
    part, total = only_part(sources=[cars], receivers=[house(position=(71.5, -15, 1.2))])
    assert part.paths[4].origin == pytest.approx((37.2, 6, 0))
    assert part.paths[4].distance == pytest.approx(40.236, abs=5e-4)
    pattern = [35.6, 36.8, 38.3, 39.9, 41.9, 44.2, 46.5, 47.5, 46.3, 44.0]
    assert [while_sounding(part, path) for path in part.paths] == printed(pattern)
    assert total - term(part, "time") == printed(56.9)
    assert total == printed(45.6)


def test_3_2_4_plant_in_the_open():
    fan = unit(position=(59.4, 14, 2.1), level=81, frequency=500, duration=None, hours=OPENING_HOURS)
    part, total = only_part(sources=[fan], receivers=[house(position=(71.5, -15, 1.2))])
    assert part.paths[0].distance == pytest.approx(31.436, abs=5e-4)
    assert while_sounding(part, part.paths[0]) == printed(51.1)
    assert total == printed(50.0)


def test_3_2_4_plant_behind_a_parapet():
    fan = unit(position=(87, 44.1, 10.75), level=72.5, duration=None, hours=OPENING_HOURS)
    part, total = only_part(
        sources=[fan], barriers=[wall(38.6, 10.25)], receivers=[house(position=(71.5, -15, 1.2))]
    )
    (path,) = part.paths
    assert path.distance == pytest.approx(61.841, abs=5e-4)
    assert path.path_difference == pytest.approx(0.015, abs=1.1e-3)  # printed from three rounded lengths
    assert term(path, "diffraction") == pytest.approx(-7.75, abs=0.1)
    assert total == pytest.approx(27.8, abs=0.15)


def test_3_2_4_loading_work():
    def work(name, position, given, seconds):
        return unit(
            name, position, character="fluctuating", level=given, duration={"day": seconds, "night": 0}
        )

    sources = [
        work("a", (115, 38.6, 0), 85, 1800),
        work("b", (115, 38.6, 0), 90, 1800),
        work("c", (127, 50.9, 0), 71, 14000),
    ]
    assert level(sources=sources, receivers=[house(position=(71.5, -15, 4.7))]) == printed(39.5)


def test_4_2_4_ramp():
    ramp = route(line=[(67.1, 8.9, 0), (67.1, 45.5, 5.2)], divisions=10, passes={"day": 1580, "night": 0})
    part, total = only_part(sources=[ramp], receivers=[house(position=(87, -28, 10.7))])
    assert part.paths[4].distance == pytest.approx(57.570, abs=1e-3)
    pattern = [41.0, 40.4, 39.8, 39.3, 38.8, 38.3, 37.8, 37.4, 37.0, 36.5]
    assert [while_sounding(part, path) for path in part.paths] == printed(pattern)
    assert total == pytest.approx(31.5, abs=0.1)  # printed with the ramp's length in plan


def test_4_2_4_plant_behind_the_north_wall():
    plant = unit(position=(10.1, 51.1, 0), level=50, frequency=300)
    part, total = only_part(
        sources=[plant], barriers=[wall(49.1, 6.2, x=(0, 70))], receivers=[house(position=(87, -28, 10.7))]
    )
    (path,) = part.paths
    assert (path.distance, path.path_difference) == pytest.approx((110.837, 2.860), abs=1e-3)
    assert term(path, "diffraction") == printed(-20.0)
    assert total == printed(-10.9)


def test_4_2_4_trolleys_at_night():
    trolleys = unit(
        position=(40.2, 50.3, 0), character="fluctuating", level=71, duration={"day": 0, "night": 1000}
    )
    assert level("night", sources=[trolleys], receivers=[house(position=(-25, 47, 1.2))]) == printed(20.1)


def test_tables_3_12_to_3_14_silencer():
    bands, losses = [64, 65, 73, 73, 80, 74, 68, 62], [3, 5, 7, 13, 12, 9, 8, 6]
    fan = unit(level=None, frequency=None, octave_levels=bands)
    silenced = {**fan, "octave_insertion_loss": losses}
    after = list(calc.validate(calc.SOURCE_KINDS["point"], silenced).spectrum().values())
    assert after == [61, 60, 66, 60, 68, 65, 60, 56]
    at_one_metre = [
        level(sources=[source], receivers=[house(position=(0, 1, 1))]) for source in (fan, silenced)
    ]
    assert at_one_metre == pytest.approx([82, 73], abs=0.6)  # printed in whole decibels
    assert at_one_metre[1] == pytest.approx(energy_sum(after), abs=1e-3)


@pytest.mark.parametrize(
    ("area", "cars", "visitors", "occupancy"), [(15298, 4728, 1000, 2.265), (2308, 1056, 1308, 2.0)]
)
def test_tables_3_1_and_4_1_cars_a_day(area, cars, visitors, occupancy):
    found = StoreTraffic(floor_area=area, population=500_000, car_share=70).cars_a_day()
    assert (found.cars, round(found.visitors), round(found.occupancy, 3)) == (cars, visitors, occupancy)
    assert {each.status for each in found.coefficients} == {"unconfirmed"}


def test_table_4_7_floors():
    stack = ReceiverStack(place="マンションA", position=(87, -28), floors=7, area_type="B").receivers()
    assert [each.position[2] for each in stack] == [19.7, 16.7, 13.7, 10.7, 7.7, 4.7, 1.2]
    assert (stack[0].name, stack[0].area_type) == ("マンションA 7F", "B")


def test_the_whole_example_agrees_with_tables_4_8_and_4_11_where_nothing_assumed_shields():
    results = calc.predict(calc.read_project(EXAMPLES / "store.json"), grids=False)
    rows = {(row.receiver, row.period): row for row in results.results}
    assert rows["東側住宅1 1F", "night"].level == printed(42.9)
    assert rows["マンションC 10F", "night"].level == printed(39.2)
    assert rows["マンションC 10F", "day"].groups["自動車走行"] == pytest.approx(33.3, abs=0.3)
    assert rows["境界 マンションC 1F", "night"].groups == printed(
        {"自動車走行": 54.0, "設備機器": 36.1, "荷さばき作業": 66.6}
    )
