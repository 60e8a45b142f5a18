"""From levels to rows: timing, maxima, limits, background and correction."""

import io
import json
import math

import pytest

import calc
from tests.engine.scenes import block, document, house, level, predict, route, row, unit, wall

BOUNDARY = house(role="boundary", noise_zone=3)


def close(value):
    return pytest.approx(value, abs=1e-3)


def at_ten_metres(period="day", **fields):
    return level(period, sources=[unit(**fields)], receivers=[house()])


def test_a_level_may_be_given_at_any_distance_or_as_a_power_level():
    assert at_ten_metres(reference_distance=5) == close(80 - 20 * math.log10(2))
    assert at_ten_metres(level=None, reference_distance=None, power_level=90) == close(90 - 8 - 20)
    assert at_ten_metres(count=2, insertion_loss=4, adjustment=-1) == close(60 + 10 * math.log10(2) - 5)


def test_operating_hours_are_shared_out_between_day_and_night():
    timing = {
        "duration": None,
        "hours": [{"start": "20:00", "end": "2:00"}, {"start": "5:30", "end": "8:00"}],
    }
    assert at_ten_metres("day", **timing) == close(60 + 10 * math.log10(4 / 16))
    assert at_ten_metres("night", **timing) == close(60 + 10 * math.log10(4.5 / 8))


def test_impacts_count_by_their_exposure_level():
    impacts = {"character": "impulsive", "duration": None, "events": {"day": 576, "night": 0}}
    assert at_ten_metres(**impacts) == close(60 - 20)


def test_silence_is_null_with_a_reason_and_meets_the_limit():
    results = predict(sources=[unit(duration={"day": 60, "night": 0})], receivers=[house(area_type="A")])
    night = json.loads(results.to_json())["results"][1]
    assert (night["period"], night["level"], night["sources"], night["complies"]) == ("night", None, {}, True)
    assert "No source" in night["reason"]["en"]


def test_at_the_boundary_steady_sources_of_a_group_add_and_the_loudest_sets_the_level():
    sources = [
        unit("a", group="plant"), unit("b", group="plant"), unit("c", group="other", level=82),
        unit("bang", group="plant", character="fluctuating", level=70, max_level=82.5),
        unit("by day", level=99, duration={"day": 60, "night": 0}),
        route("lorry", [(-5, 0, 1), (5, 0, 1)], power_level=90, divisions=2),
    ]  # fmt: skip
    (found,) = predict(sources=sources, receivers=[BOUNDARY]).results
    assert (found.metric, found.period, found.level) == ("LAmax", "night", close(60 + 10 * math.log10(2)))
    assert found.groups == close({"plant": 63.0103, "other": 62, "lorry": 82 - 10 * math.log10(100 + 2.5**2)})
    assert (found.sources["bang"], found.limit, found.complies) == (close(62.5), 50, False)


def test_a_night_source_with_no_maximum_is_refused_rather_than_taken_as_steady():
    with pytest.raises(calc.InputError, match=r"「door」.*max_level"):
        predict(sources=[unit("door", character="fluctuating")], receivers=[BOUNDARY])


@pytest.mark.parametrize(
    ("given", "rounding", "complies"),
    [(75.49, "half-up", True), (75.5, "half-up", False), (75, "up", True), (75.01, "up", False)],
)
def test_the_verdict_compares_the_rounded_level(given, rounding, complies):
    found = row(
        predict(sources=[unit(level=given)], receivers=[house(area_type="B")], project={"rounding": rounding})
    )
    assert (found.limit, found.complies) == (55, complies)


def test_a_receivers_own_limit_comes_first_and_one_that_matches_nothing_is_reported():
    limits = [{"period": "day", "limit": 61, "basis": "協定"}, {"period": "evening", "limit": 40}]
    results = predict(sources=[unit()], receivers=[house(area_type="A", limits=limits), house("free")])
    assert (row(results).limit, row(results).complies, row(results).standard.ja) == (61, True, "協定")
    assert (row(results, "free").limit, row(results, "free").complies) == (None, None)
    assert ["evening" in each.message.en for each in results.warnings] == [True]


def test_background_adds_by_energy_at_receivers_and_on_maps():
    results = predict(
        sources=[unit()], background=[{"period": "day", "level": 60}],
        receivers=[house(), house("own", background=[{"period": "day", "level": 70}])],
        grids=[{"name": "map", "bounds": [0, 10, 0, 10], "spacing": 1, "height": 1}],
    )  # fmt: skip
    assert row(results).level == close(63.0103) == results.grids[0].levels[0][0]
    assert row(results, "own").level == close(10 * math.log10(1e6 + 1e7))
    assert row(results, period="night").level == close(60)


def test_a_correction_to_a_measurement_moves_every_level_and_a_barrier_keeps_its_effect():
    meter = house("meter", measured=[{"period": "day", "level": 62}])
    project = document(sources=[unit()], receivers=[meter])
    future = {"sources": [unit()], "barriers": [wall(5, 3)], "receivers": [house(position=(0, 20, 1))]}
    calibration = {"site": "site", "receiver": "meter"}
    project["sites"].append({"name": "future", "assessment": "store", "calibration": calibration, **future})
    results = calc.predict(calc.load_project(project))
    assert row(results).level == close(level(**future) + 2)
    assert row(results, period="night").level == close(level("night", **future))
    assert any(each.code == "not-applied" and "Night" in each.message.en for each in results.warnings)


def test_an_override_changes_the_level_and_is_listed_and_a_confirmation_lifts_the_warning():
    site = {
        "sources": [unit(level=None, reference_distance=None, power_level=90)],
        "receivers": [house()],
        "barriers": [wall(-5, 3)],
    }
    settings = [
        {"id": "store.half-space", "values": {"constant": -11}},
        {"id": "propagation.one-path", "confirmed": True},
    ]
    results = predict(project={"coefficients": settings}, **site)
    assert row(results).level == close(59)
    assert [each.subject for each in results.warnings] == ["store.half-space"]
    assert [each.subject for each in predict(**site).warnings] == ["propagation.one-path"]


def test_doubtful_positions_and_unused_inputs_are_warned_of():
    results = predict(
        sources=[unit("indoors", (25, 25, 1)), unit("sunk", (0, 0, -3))], receivers=[house()], ground="grass",
        buildings=[block(20, 20, 30, 30, 5)], barriers=[wall(5, 3, absorptive=True)],
    )  # fmt: skip
    warned = {(each.code, each.subject) for each in results.warnings if each.code != "coefficient"}
    assert warned == {("input", "indoors"), ("input", "sunk"), ("not-applied", ""), ("not-applied", "wall 5")}


def test_grids_are_null_inside_buildings_and_on_sources_and_include_both_ends():
    grid = {"name": "map", "bounds": [0, 0, 25, 10], "spacing": 10, "height": 1}
    results = predict(sources=[unit()], buildings=[block(5, 5, 15, 15, 4)], grids=[grid])
    day = json.loads(results.to_json())["grids"][0]
    assert (day["x"], day["y"], day["period"]) == ([0, 10, 20, 25], [0, 10], "day")
    assert day["levels"][0] == [None, 60, close(80 - 20 * math.log10(20)), close(80 - 20 * math.log10(25))]
    assert day["levels"][1][:2] == [60, None] and day["reason"]


def test_a_section_runs_by_distance_and_elevation():
    section = {
        "name": "cut",
        "line": [[0, 0], [6, 8]],
        "bottom": -1,
        "top": 3,
        "spacing": 2,
        "start_distance": 100,
    }
    day = predict(sources=[unit()], section_grids=[section]).section_grids[0]
    assert (day.x[-1], day.y, day.ground[0]) == (110, [-1, 1, 3], 0)
    assert math.isnan(day.levels[0][-1]) and day.levels[1][-1] == close(60)


def test_stored_results_come_back_whole():
    results = predict(
        sources=[unit()],
        receivers=[house(area_type="A")],
        grids=[{"name": "m", "bounds": [0, 0, 9, 9], "spacing": 3}],
    )
    file = io.BytesIO()
    results.save(file)
    loaded = calc.Results.load(file)
    assert loaded.results == results.results and loaded.tables == results.tables
    assert loaded.to_json() == results.to_json()


def test_contours_round_a_point_source_are_circles():
    grid = {"name": "map", "bounds": [-20.25, -20.25, 20.25, 20.25], "spacing": 0.5, "height": 1}
    (ring,) = calc.contours.contour_lines(predict(sources=[unit()], grids=[grid]).grids[0])[60]
    assert [math.hypot(*point) for point in ring] == pytest.approx([10] * len(ring), abs=0.02)


@pytest.mark.parametrize(("east_end", "warned"), [(0.3, True), (40, False)])
def test_shielding_claimed_at_the_very_end_of_a_wall_is_warned_of(east_end, warned):
    results = predict(
        sources=[unit()], barriers=[wall(5, 5, x=(-40, east_end))], receivers=[house(area_type="A")]
    )
    assert row(results).level < 35
    assert any(each.subject == "wall 5" and "house" in each.message.en for each in results.warnings) == warned
