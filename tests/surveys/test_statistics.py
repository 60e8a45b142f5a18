import math
from datetime import datetime, timedelta

import pytest

import calc
from calc.errors import InputError
from calc.quantities import DAY, NIGHT, WORK
from calc.surveys.plot import trace
from calc.surveys.schema import Analysis, Survey
from calc.surveys.statistics import without_background
from calc.surveys.summary import summarise
from tests.readers.support import START, reading, rion, samples_log


def log_of(content, **options):
    return reading("levels", content, options).settled().log


def stretch(first_s, last_s, **more):
    return {"start": START + timedelta(seconds=first_s), "end": START + timedelta(seconds=last_s), **more}


def levels(log, periods=(WORK,), **analysis):
    found = summarise(log, periods, calc.validate(Analysis, analysis))
    return {each.metric: each.level for each in found.levels}


def test_an_excluded_sound_leaves_the_levels_and_stays_in_the_log():
    log = log_of(samples_log([50] * 20 + [95] * 5 + [50] * 20))
    assert set(levels(log, exclusions=[stretch(20, 25, reason="サイレン")]).values()) == {50}
    assert levels(log)["LAmax"] == 95


def test_an_exclusion_takes_the_whole_record_that_it_touches():
    assert levels(log_of(rion([60, 90, 60])), exclusions=[stretch(700, 710, reason="犬")])["LAeq"] == 60


def test_overloads_can_be_left_out():
    assert levels(log_of(rion([60, 90, 60], over=[1])), overloads="exclude")["LAeq"] == 60


def test_an_overload_that_was_excluded_is_not_said_to_be_kept():
    analysis = calc.validate(Analysis, {"exclusions": [stretch(600, 1200, reason="風")]})
    (note,) = summarise(log_of(rion([60, 90, 60], over=[1])), [WORK], analysis).notes
    assert note.en.endswith("They are left out.")


def test_hours_can_count_alike():
    log = log_of(rion([60] * 6 + [70]))
    assert levels(log, (DAY, NIGHT), averaging="hour")["LAeq"] == pytest.approx(
        10 * math.log10(5.5e6), abs=1e-4
    )


def test_the_exposure_level_of_a_marked_event():
    log = log_of(samples_log([40] * 50 + [80] * 100 + [40] * 50, 0.1))
    assert levels(log, events=[stretch(5, 15)])["LAE"] == pytest.approx(90, abs=1e-3)


def test_a_detected_event_runs_to_10_db_below_its_peak():
    log = log_of(samples_log([40, 69, 71, 80, 71, 69, 40]))
    (event,) = summarise(log, [WORK], Analysis(threshold=75)).events
    assert ((event.start - START).seconds, (event.end - START).seconds, event.max_level) == (2, 5, 80)
    assert event.exposure_level == pytest.approx(10 * math.log10(2 * 10**7.1 + 10**8), abs=1e-3)


def test_the_four_legal_readings():
    peaks = range(70, 91)
    strikes = log_of(samples_log([level for peak in peaks for level in (50, peak, 50)]))
    assert levels(strikes, way="constant-peaks", threshold=60)["LA"] == 80
    assert levels(strikes, way="varying-peaks", threshold=60)["LA"] == 89
    assert levels(log_of(samples_log(range(20, 121))), way="irregular")["LA"] == 115
    assert levels(log_of(samples_log([61, 62, 62, 62, 63])), way="steady")["LA"] == 62


def test_irregular_vibration_is_read_as_l10():
    assert levels(log_of(samples_log(range(20, 121)), quantity="vibration"), way="irregular")["Lv"] == 110


def test_a_reading_that_the_log_cannot_give_is_refused():
    with pytest.raises(InputError, match="事象"):
        levels(log_of(samples_log([50] * 3)), way="constant-peaks")
    with pytest.raises(InputError, match="瞬時値"):
        levels(log_of(rion([60] * 3)), threshold=50)


# The table in the Vibration Regulation Act's notices: the margin over the background, and what is taken off.
@pytest.mark.parametrize(("margin", "correction"), [(3, 3), (4, 2), (5, 2), (6, 1), (9, 1), (10, 0)])
def test_background_correction_agrees_with_the_legal_table(margin, correction):
    assert round(60 - without_background(60, 60 - margin)) == correction


def test_a_source_under_3_db_above_the_background_has_no_level():
    assert without_background(60, 57.1) is None


def survey(**fields):
    return calc.validate(Survey, {"name": "R-1", **fields})


def test_shinkansen_takes_the_louder_half_of_the_first_20():
    peaks = [60, 70] * 9 + [60, 80] + [99]
    point = survey(category="shinkansen", pass_bys=[{"max_level": peak} for peak in peaks])
    assert point.level("LAmax", "day") == pytest.approx(10 * math.log10((9e7 + 1e8) / 10))


def test_pass_bys_of_one_track_at_several_distances_give_no_single_level():
    def level(*places):
        trains = [{"track": track, "distance": distance, "vibration_level": 60} for track, distance in places]
        return survey(quantity="vibration", pass_bys=trains).level("Lv", "day")

    assert level(("up", 12.5), ("down", 16.5)) == 60
    assert level(("up", 12.5), ("up", 25)) is None


def test_conventional_line_laeq_from_exposure_levels():
    point = survey(
        category="rail",
        pass_bys=[{"exposure_level": 80}, {"exposure_level": 90}],
        passes={"day": 270, "night": 0},
    )
    assert point.level("LAeq", "day") == pytest.approx(10 * math.log10(5.5e8 * 270 / 54_000))
    assert point.level("LAeq", "night") is None


def test_rail_vibration_is_the_mean_of_the_upper_half():
    point = survey(quantity="vibration", pass_bys=[{"vibration_level": level} for level in (50, 58, 54, 62)])
    assert point.level("Lv", "day") == 60


def test_one_hour_of_the_clock_can_be_looked_up():
    assert survey(hours=[{"hour": 7, "leq": 66}, {"hour": 8, "leq": 60}]).level(
        "LAeq", "h07"
    ) == pytest.approx(66)


def test_a_thinned_plot_keeps_a_peak_of_one_sample_and_a_gap():
    values = [50.0] * 9000
    values[4321], values[6000:6100] = 99.0, ["-.-"] * 100
    shown = trace(log_of(samples_log(values)))
    assert len(shown.times) < 2100 and max(filter(None, shown.highest)) == 99
    gaps = [
        datetime.fromisoformat(time)
        for time, level in zip(shown.times, shown.highest, strict=True)
        if level is None
    ]
    assert (gaps[0] - START).seconds == pytest.approx(6000, abs=5)


def test_a_level_that_wavers_about_the_threshold_is_one_event():
    log = log_of(samples_log([50, 71, 69, 71, 80, 71, 68, 71, 50, 82, 50]))
    assert [event.max_level for event in summarise(log, [WORK], Analysis(threshold=70)).events] == [80, 82]


def test_trains_come_before_a_log_that_holds_other_sounds_too():
    fields = {
        "levels": [{"period": "day", "level": 70}],
        "pass_bys": [{"exposure_level": 80}],
        "passes": {"day": 54, "night": 0},
    }
    assert survey(category="rail", log="x", **fields).level("LAeq", "day") == pytest.approx(50)
    assert survey(category="rail", **fields).level("LAeq", "day") == 70
