"""The median, vibration and construction traffic over a day whose traffic varies."""

import math
from statistics import mean

import pytest

import calc
from calc.conformance.road_scenes import count, lane, road, road_project
from tests.road.reference import total
from tests.road.scenes import refusal, run, table, warnings

LG = math.log10
CARS = [200 + 60 * hour for hour in range(24)]
LORRIES = [150 - 4 * hour for hour in range(24)]
VARYING = {"name": "count", "hourly": {"small": CARS, "large": LORRIES}}
HAULS = [40 if 8 <= hour < 17 else 0 for hour in range(24)]
SHAKING = {"ground_frequency": 15, "roughness": 4, "soil": "clay"}
DAY = range(8, 19)


def row_of(results, metric, period="day", receiver="P"):
    return next(
        row for row in results.results if (row.metric, row.period, row.receiver) == (metric, period, receiver)
    )


def l10(cars, lorries, beyond_m, speed=60, heavy=13):
    traffic = 500 / 3600 * (cars + heavy * lorries) / 2
    reference = 47 * LG(LG(traffic)) + 12 * LG(speed) + 3.5 * LG(2) + 27.3 + 8.2 * LG(4) - 17.3 * LG(15)
    return reference - (0.068 * reference - 2.0) * math.log2(beyond_m / 5 + 1)


def test_the_median_adds_lanes_each_hour_and_then_averages_the_hours():
    def median(hour, distance):
        vehicles = CARS[hour] + LORRIES[hour]
        power = 87 + 0.2 * 60 + 10 * LG((CARS[hour] + 10 * LORRIES[hour]) / vehicles)
        ratio = math.pi * distance / (60_000 / vehicles)
        return power - 8 - 25 * LG(distance) + 10 * LG(ratio * math.tanh(2 * ratio))

    receivers = [{"name": "P", "position": [0, 10, 0], "area_type": "A", "roadside": "facing"}]
    source = road(lane(), lane(y=-30), model="asj-1975", l50={"ground": "soil"})
    results = run(source, None, counts=[VARYING], receivers=receivers, standards={"region": "hokkaido"})
    night = mean(total(median(hour, 10), median(hour, 40)) for hour in (22, 23, *range(6)))
    assert row_of(results, "LA50", "night").level == pytest.approx(night, abs=0.001)
    assert {row.period: row.limit for row in results.results} == {
        "morning": 50,
        "day": 55,
        "evening": 50,
        "night": 45,
    }


def test_the_snow_formula_takes_its_excess_over_spreading():
    fall = 24.91 * LG(30) + 45.70 * LG(315) - 9.37 * LG(315) ** 2 - 68.42
    levels = [
        row_of(run(road(model="asj-1975", l50=l50), (0, 30, 0)), "LA50").level
        for l50 in ({}, {"snow": {"frequency": 315, "sound": "white"}})
    ]
    assert levels[0] - levels[1] == pytest.approx(fall - 20 * LG(8), abs=0.001)


def test_an_hour_with_no_traffic_is_left_out_of_the_median():
    gappy = {"name": "count", "hourly": {"small": [0] * 3 + [1000] * 21}}
    results = run(road(model="asj-1975"), counts=[gappy])
    assert row_of(results, "LA50", "night").level == pytest.approx(row_of(results, "LA50").level)


def test_vibration_is_the_mean_of_its_hours_at_the_lowest_of_a_stack():
    receivers = [
        {"name": name, "position": [0, 21.75, z], "vibration_zone": 1}
        for name, z in (("up", 4.2), ("P", 1.2))
    ]
    results = run(road(vibration=SHAKING), None, counts=[VARYING], receivers=receivers)
    row = row_of(results, "Lv10")
    assert row.level == pytest.approx(mean(l10(CARS[hour], LORRIES[hour], 15) for hour in DAY), abs=0.001)
    assert (row.limit, row_of(results, "Lv10", "night").limit) == (65, 60)
    assert {each.receiver for each in results.results if each.metric == "Lv10"} == {"P"}


def test_above_100_kmh_a_lorry_counts_as_14_cars():
    results = run(
        road(lane(speed=110), vibration=SHAKING), (0, 6.75, 0), counts=[count(small=500, large=100)]
    )
    assert row_of(results, "Lv10").level == pytest.approx(l10(500, 100, 0, 110, 14), abs=0.001)


@pytest.mark.parametrize(
    ("structure", "term", "beta"),
    [("cut", -0.7 * 4 - 3.5, (0.187, -5.8)), ("trench", -4.1 * 4 + 6.6, (0.035, -0.5))],
)
def test_a_sunken_road_has_its_own_term_and_decay(structure, term, beta):
    sunken = SHAKING | {"soil": None, "structure": structure, "height": 4, "reference_distance": 13.25}
    reference = l10(500, 100, 0) + term
    results = run(road(vibration=sunken), (0, 20, 0), counts=[count(small=500, large=100)])
    assert row_of(results, "Lv10").level == pytest.approx(
        reference - beta[0] * reference - beta[1], abs=0.001
    )


def test_zones_with_different_time_bands_each_get_their_own():
    receivers = [{"name": f"{zone}", "position": [zone, 6.75, 0], "vibration_zone": zone} for zone in (1, 2)]
    results = run(
        road(vibration=SHAKING), None, counts=[VARYING], receivers=receivers, standards={"region": "tokyo"}
    )
    for zone, hours in (("1", range(8, 19)), ("2", range(8, 20))):
        expected = mean(l10(CARS[hour], LORRIES[hour], 0) for hour in hours)
        assert row_of(results, "Lv10", receiver=zone).level == pytest.approx(expected, abs=0.001)


def works(*measured, present=VARYING):
    receiver = {
        "name": "P",
        "position": [0, 6.75, 1.2],
        "area_type": "B",
        "roadside": "proximate",
        "measured": measured,
    }
    return {
        "source": road(lane(construction_traffic="hauls"), vibration=SHAKING),
        "at": None,
        "counts": [present, {"name": "hauls", "hourly": {"large": HAULS}}],
        "assessment": "construction-traffic",
        "receivers": [receiver],
    }


def test_construction_traffic_adds_its_increase_to_the_measured_level():
    scene = works({"period": "day", "level": 69.9}, {"metric": "Lv10", "period": "day", "level": 27})
    results = run(**scene)
    lorry = 10**0.74
    increase = 10 * LG(1 + lorry * sum(HAULS) / (sum(CARS[6:22]) + lorry * sum(LORRIES[6:22])))
    shaking = mean(l10(CARS[h], LORRIES[h] + HAULS[h], 0) - l10(CARS[h], LORRIES[h], 0) for h in DAY)
    noise = row_of(results, "LAeq")
    assert (noise.level, noise.sources["road"]) == pytest.approx((69.9 + increase,) * 2, abs=0.001)
    assert row_of(results, "Lv10").level == pytest.approx(30 + shaking, abs=0.001)
    assert {row.period for row in results.results} == {"day"}
    assert table(results, "construction-traffic-LAeq").rows[0][5:] == pytest.approx(
        [increase, noise.level, 70, True], abs=0.001
    )
    traced = calc.trace(road_project(**scene, coefficients=[]), "site", "P").to_dict()["quantities"][0]
    assert traced["level"] == pytest.approx(noise.level, abs=0.001)


def test_without_a_measurement_the_computed_level_stands_with_a_warning():
    results = run(**works())
    assert row_of(results, "LAeq").level == row_of(run(**works() | {"assessment": "road"}), "LAeq").level
    assert "not measured" in warnings(results, "filled-gap")


@pytest.mark.parametrize(
    ("scene", "reason"),
    [
        (works() | {"source": road()}, "no construction vehicles"),
        (works() | {"background": [{"period": "day", "level": 50}]}, "present levels"),
        (works({"period": "day", "level": 50}, present=count(small=0)), "no present traffic"),
    ],
)
def test_construction_traffic_refuses_what_it_cannot_increase(scene, reason):
    assert reason in refusal(**scene)[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", [{"model": "asj-1975"}, {"integration": "hand"}])
def test_a_map_that_crosses_the_lane_agrees_with_a_receiver_in_every_metric(method):
    grid = {"name": "map", "bounds": [0, -20, 10, 20], "spacing": 10, "height": 0}
    results = run(road(vibration=SHAKING, **method), (0, 20, 0), counts=[VARYING], grids=[grid])
    mapped = {(each.metric, each.period): each.levels[-1, 0] for each in results.grids}
    assert mapped == pytest.approx(
        {(row.metric, row.period): row.level for row in results.results}, abs=0.001
    )


def test_road_vibration_does_not_cite_the_factory_standard_for_its_time_bands():
    receivers = [{"name": "P", "position": [0, 10, 0], "vibration_zone": 2}]
    results = run(road(vibration=SHAKING), None, receivers=receivers)
    limits = {each.id for each in results.coefficients if "vibration" in each.id and "limits" in each.id}
    assert "limits.road-vibration-2" in limits
    assert not any("national" in id for id in limits)
