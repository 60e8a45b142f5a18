from datetime import datetime

import pytest

from calc.readers.cells import CellError, parse_level, parse_number
from calc.readers.times import parse_duration, parse_hour, parse_moment, to_datetime


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("１，２５３", None, 1253), ("1,253", None, 1253), ("55dB", "dB", 55), ("55 dB(A)", "dB", 55),
        ("　６５．５ ", None, 65.5), ("−15.0", "m", -15), ("▲3", None, -3), ("－３", None, -3), ("2kHz", "Hz", 2000),
        ("1500mm", "m", 1.5), ("15分", "s", 900), ("1.2E+03", None, 1200), ("12台", "台", 12), (".5", None, 0.5),
        ("－", None, None), ("-.-", None, None), ("   ", None, None), ("欠測", None, None),
    ],
)  # fmt: skip
def test_numbers_as_people_write_them(text, unit, number):
    assert parse_number(text, unit) == number


@pytest.mark.parametrize(
    "text",
    [
        "不明",
        "81-82",
        "37.5 ~ 75",
        "<30",
        "1,25",
        "0,125",
        "1 253",
        "1_000",
        "inf",
        "1e999",
        "10²",
        "55Hz",
        "52(57)",
        "約55",
        "#DIV/0!",
    ],
)
def test_what_needs_a_guess_is_refused(text):
    with pytest.raises(CellError):
        parse_number(text, "dB")


def test_a_range_suggests_its_ends():
    with pytest.raises(CellError) as error:
        parse_number("37.5～75")
    assert error.value.suggestions == ("37.5", "75")


@pytest.mark.parametrize("text", ["<30", "＜３０", "30未満", "<30dB"])
def test_a_level_below_range_is_marked(text):
    assert parse_level(text) == (30, True)


@pytest.mark.parametrize(
    ("text", "hour"),
    [("7", 7), ("７時台", 7), ("7:00～8:00", 7), ("07:00-08:00", 7), ("7～8時", 7), ("24:00", 0), ("23:00~0:00", 23),
     ("7:00~7:59", 7), ("07:00:00", 7), ("0.291666666666667", 7), ("午後3時", 15), ("12:00 AM", 0), ("25時", 1)],
)  # fmt: skip
def test_hours(text, hour):
    assert parse_hour(text) == hour


@pytest.mark.parametrize("text", ["7:10", "7:00～9:00", "700", "昼"])
def test_what_is_not_one_hour(text):
    with pytest.raises(CellError):
        parse_hour(text)


@pytest.mark.parametrize(
    "text",
    ["2024/11/19 13:40:00", "2024-11-19T13:40", "令和6年11月19日(火) 13時40分", "R6.11.19 13:40", "２０２４年１１月１９日 １３：４０",
     "45615.5694444444", "19/11/2024 13:40", "11/19/2024 1:40 PM", "2024-11-19T04:40:00Z", "2024-11-19 13:40:00+09:00",
     "20241119 13:40", "19 Nov 2024 13:40"],
)  # fmt: skip
def test_dates(text):
    day, clock, _ = parse_moment(text)
    assert to_datetime(day + clock) == datetime(2024, 11, 19, 13, 40)


@pytest.mark.parametrize("text", ["01/02/2024 7:00", "2024/02/30", "24/11/19 7:00", "2024/11/19 7:61"])
def test_doubtful_dates_are_refused(text):
    with pytest.raises(CellError):
        parse_moment(text)


def test_durations():
    assert [parse_duration(text) for text in ("00d 00:10:00.0", "1d 00:00:01", "10分", "600")] == [
        600,
        86401,
        600,
        600,
    ]
    with pytest.raises(CellError, match="分:秒"):
        parse_duration("10:00")
