import math
from datetime import timedelta

import pytest

from tests.readers.support import (
    START,
    as_xlsx,
    as_zip,
    data,
    questions,
    reading,
    refusal,
    rion,
    said,
    samples_log,
    summary,
)

# From noon: 10 hours of day, 8 of night, 6 of day.
WHOLE_DAY = [70.0] * 60 + [55.0] * 48 + [60.0] * 36
DAY_LEQ = 10 * math.log10((10 * 10**7 + 6 * 10**6) / 16)
HOURS = [(12 + step) % 24 for step in range(24)]


def test_ten_minute_records_give_period_and_hourly_levels():
    found = data("levels", rion(WHOLE_DAY))
    levels = {(each["metric"], each["period"]): each["level"] for each in found["summary"]}
    assert levels["LAeq", "day"] == pytest.approx(DAY_LEQ, abs=1e-4)
    night = {"LAeq": 55, "LA5": 60, "LA10": 58, "LA50": 53, "LA90": 49, "LA95": 47, "LAmax": 67}
    assert {metric: level for (metric, period), level in levels.items() if period == "night"} == night
    assert (levels["LA50", "day"], levels["LAmax", "day"]) == ((10 * 68 + 6 * 58) / 16, 82)
    assert [hour["hour"] for hour in found["hours"]] == HOURS
    assert (found["start"], found["end"], found["gaps"]) == ("2024-11-19T12:00:00", "2024-11-20T12:00:00", [])


def test_a_missing_record_is_a_gap_and_not_zero():
    found = reading("levels", rion([60, None, None, 60, 60, 60]))
    assert found.data["summary"][0]["level"] == 60
    assert found.data["gaps"] == [{"start": "2024-11-19 12:10:00", "end": "2024-11-19 12:30:00"}]
    assert "Night: nothing was measured" in said(found) and "20 min" in said(found)
    assert all(each["period"] == "day" for each in found.data["summary"])


def test_a_short_last_record_weighs_what_it_lasted():
    expected = 10 * math.log10((3600 * 10**6 + 36 * 10**8) / 3636)
    found = reading("levels", rion([60] * 6 + [80], last="00d 00:00:36.0"))
    assert found.data["summary"][0]["level"] == pytest.approx(expected, abs=1e-4)
    assert "with every hour alike" in said(found)


def test_a_record_across_22_o_clock_is_shared_between_the_periods():
    levels = summary(rion([60, 70], START.replace(hour=21, minute=45)))
    assert levels["LAeq", "day"] == pytest.approx(10 * math.log10((2 * 10**6 + 10**7) / 3), abs=1e-4)
    assert levels["LAeq", "night"] == 70


def test_overloads_are_reported():
    found = reading("levels", rion([60, 90, 60], over=[1]))
    assert found.data["overloads"] == 1 and "Overloaded rows: 1 (2024-11-19 12:10:00" in said(found)


def test_percentiles_of_instantaneous_levels():
    values = [40 + (37 * number % 1001) / 20 for number in range(1001)]  # 40 to 90, each step once
    levels = summary(samples_log(values, 0.1))
    assert [levels[metric, "day"] for metric in ("LA5", "LA10", "LA50", "LA90", "LA95", "LAmax")] == [
        87.5,
        85,
        65,
        45,
        42.5,
        90,
    ]
    assert levels["LAeq", "day"] == pytest.approx(
        10 * math.log10(sum(10 ** (v / 10) for v in values) / 1001), abs=1e-3
    )


def test_a_bad_cell_deep_in_a_log_is_found():
    assert "row 152, column C Lp: '5O.1'" in refusal(
        "levels", samples_log([50.0] * 150 + ["5O.1"] + [50.0] * 9)
    )
    assert "row 152" in refusal(
        "levels", samples_log([50.0] * 150 + ["50,5"] + [50.0] * 9).replace(",50.0\n", ",50\n")
    )


@pytest.mark.parametrize("sentinel", ["0", "-99", "999.9"])
def test_a_sentinel_is_asked_and_can_be_called_missing(sentinel):
    log = samples_log([50, sentinel, 50, sentinel])
    assert set(questions("levels", log)) == {"answers.C3", "answers.C5"}
    assert summary(log, {"answers": {f"C:{sentinel}": "-"}})["LAeq", "day"] == 50


def test_hourly_files_join_in_any_order_and_an_overlap_counts_once():
    first, second = rion([60] * 7), rion([60] + [70] * 5, START + timedelta(hours=1))
    expected = 10 * math.log10((7 * 10**6 + 5 * 10**7) / 12)
    files = {"b.rnd": second, "a.rnd": first, "a.rnh": "settings"}
    for content in (files, {"logs.zip": as_zip(files)}):
        assert summary(content)["LAeq", "day"] == pytest.approx(expected, abs=1e-4)


def test_two_meters_at_one_time_are_refused():
    assert "other values" in refusal("levels", {"a.rnd": rion([60] * 3), "b.rnd": rion([61] * 3)})


SHEETS = {
    "no dates": [["時間帯", "LAeq(dB)"], *([f"{h}時台", level] for h, level in zip(HOURS, WHOLE_DAY[::6], strict=True))],
    "date once": [
        ["測定日", "時刻", "等価騒音レベル"],
        *(["令和6年11月19日" if not n else "", f"{h}:00～{h + 1}:00", f"{WHOLE_DAY[6 * n]}dB"] for n, h in enumerate(HOURS)),
        ["", "昼間", 99], ["", "夜間", 99], ["", "最大値", 99],
    ],
    "two-row header": [
        ["時間区分", "観測時間", "騒音レベル(dB)", ""], ["", "", "Leq", "L50"],
        *(["昼間" if h == 12 else "", h, WHOLE_DAY[6 * n], 40] for n, h in enumerate(HOURS)),
    ],
    "plain level": [["日時", "騒音レベル"], *([START + timedelta(hours=n), WHOLE_DAY[6 * n]] for n in range(24))],
    "newest first": [["日時", "Leq"], *([START + timedelta(hours=n), WHOLE_DAY[6 * n]] for n in reversed(range(24)))],
    "serials": [["Start Time", "Leq(Main)", "Leq(Sub)"], *([45615.5 + n / 144, level, 1] for n, level in enumerate(WHOLE_DAY))],
    "xlsx": as_xlsx(記録=[["日時", "LAeq"], *([START + timedelta(hours=n), WHOLE_DAY[6 * n]] for n in range(24))]),
}  # fmt: skip


@pytest.mark.parametrize("how", SHEETS)
def test_hourly_sheets(how):
    levels = summary(SHEETS[how])
    assert (levels["LAeq", "day"], levels["LAeq", "night"]) == pytest.approx((DAY_LEQ, 55), abs=1e-4)


def test_two_undated_days_or_two_points_are_not_averaged_unasked():
    assert "start" in questions("levels", SHEETS["no dates"] + SHEETS["no dates"][1:])
    rows = [["地点", "時刻", "LAeq"], ["A", 7, 60], ["", 8, 60], ["B", 7, 70], ["", 8, 70]]
    assert "section" in questions("levels", rows)
    assert summary(rows, {"section": "B"})["LAeq", "day"] == 70


def test_vibration_l10_is_the_arithmetic_mean_and_below_range_is_said():
    found = reading("levels", [["振動測定結果"], ["時間", "L10"], [8, 40], [9, 50], [20, "<25"], [21, "<25"]])
    assert found.data["summary"] == [
        {"metric": "Lv10", "period": "day", "level": 45},
        {"metric": "Lv10", "period": "night", "level": 25, "below": True},
    ]
    assert "below the meter's range: 2" in said(found)


def test_the_meters_settings_above_the_header_are_heeded():
    assert summary("LN1,50\nLN3,5\n" + rion([60] * 2))["LA50", "day"] == 65
    assert "C-weighted" in refusal("levels", "Frequency Weighting,C\n" + rion([60] * 2))


def test_another_makers_log_goes_through_the_mapper():
    rows = [["n", "ch1"], *([n, 50 + 10 * (n % 2)] for n in range(10))]
    assert "columns.leq" in questions("levels", rows)
    options = {"columns": {"level": "B"}, "start": "2024/11/19 21:59:55", "interval": 1}
    assert summary(rows, options)["LAeq", "night"] == pytest.approx(
        10 * math.log10((3 * 10**6 + 2 * 10**5) / 5), abs=1e-4
    )


def test_samples_stamped_to_the_second_are_spread():
    rows = [["日時", "Lp"], *([START + timedelta(seconds=n // 10), 50 + n % 7] for n in range(50))]
    assert data("levels", rows)["end"] == "2024-11-19T12:00:05"
