"""Dates, clock times, hours and durations as meters and people write them. All times are local."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from calc.readers.cells import CellError, clean, parse_number
from calc.text import Text

HOUR = 3600.0
DAY = 86400.0
EPOCH = datetime(1970, 1, 1)
_EXCEL_EPOCH_DAYS = 25569
_JAPAN_OFFSET = 9 * HOUR

_ERAS = {"令和": 2018, "令": 2018, "r": 2018, "平成": 1988, "平": 1988, "h": 1988, "昭和": 1925, "s": 1925}
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_WEEKDAY = re.compile(r"\((?:[月火水木金土日](?:曜日?)?|[a-z]{3})\)")
_YEAR_FIRST = re.compile(
    rf"(?:({'|'.join(_ERAS)})\.? ?(\d{{1,2}}|元)|(\d{{4}})) ?[-/.年] ?(\d{{1,2}}) ?[-/.月] ?(\d{{1,2}})(?: ?日|(?!\d))"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?![\d.])")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})(?!\d)")
_NAMED_MONTH = re.compile(
    r"(?:(\d{1,2})[- ]([a-z]{3})[a-z]*|([a-z]{3})[a-z]*\.? (\d{1,2})),?[- ](\d{4})(?!\d)"
)
_CLOCK = re.compile(
    r"(翌|午前|午後)? ?(\d{1,2})(?: ?[:時] ?(?:(\d{1,2})(?: ?[:分] ?(?:(\d{1,2}(?:\.\d+)?)秒?)?)?)?)?台? ?(am|pm)?"
)
_ZONE = re.compile(r"(?<=:\d\d)(\.\d+)? ?(?:(z|utc)|jst|([-+])(\d\d):?(\d\d))$")
_DURATION = re.compile(r"(?:(\d{1,3})d ?)?(\d{1,4}):(\d\d):(\d\d(?:\.\d+)?)")


class Moment(NamedTuple):
    """What a time cell says, in seconds. A part that it does not give is None."""

    day: float | None  # midnight, from 1970
    clock: float | None  # from midnight; 24:00 is 86400
    length: float | None = None  # of a span such as 7:00～8:00 or 7時台


def to_datetime(seconds: float) -> datetime:
    return EPOCH + timedelta(seconds=round(seconds, 3))


def to_seconds(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - EPOCH).total_seconds() + (
        0.0 if (offset := moment.utcoffset()) is None else _JAPAN_OFFSET - offset.total_seconds()
    )


def parse_moment(text: str) -> Moment:
    """A date, a time or both: `令和6年11月19日 7時`, `R6.11.19`, `7:00～8:00`, or an Excel serial."""
    shown = " ".join(_WEEKDAY.sub(" ", clean(text).lower()).split())
    if re.fullmatch(r"(?:[2-6]\d{4})(?:\.\d+)?", shown):
        day, clock = divmod(round((float(shown) - _EXCEL_EPOCH_DAYS) * DAY, 2), DAY)
        return Moment(day * DAY, clock if "." in shown else None)
    if re.fullmatch(r"0\.\d*[1-9]\d*", shown):
        return Moment(None, round(float(shown) * DAY, 1))
    midnight, rest = _split_date(re.sub(r"^(\d\d?)\.0+$", r"\1", shown))
    rest = rest.lstrip(" t_,")
    if midnight is not None and not rest:
        return Moment(midnight, None)
    # After a date, only a time with seconds can carry an offset: 7:00-08:00 is a span.
    zone = _ZONE.search(rest) if midnight is not None else None
    if zone and (zone[3] != "-" or rest[: zone.start()].count(":") == 2):
        return Moment(midnight, _clock(rest[: zone.start()] + (zone[1] or ""), text) + _to_japan(zone))
    first, _, last = rest.replace("-", "~").partition("~")
    start = _clock(first, text)
    if last.strip():
        return Moment(midnight, start, (_clock(last, text) - start) % DAY or DAY)
    return Moment(midnight, start, HOUR if rest.endswith("台") else None)


def parse_hour(text: str) -> int:
    """The hour of the day, 0 to 23, that a row covers: `7`, `7時台`, `7:00～8:00`, `24:00`."""
    _, clock, length = parse_moment(text)
    if clock is None or clock % HOUR or not HOUR - 60 <= (length or HOUR) <= HOUR:
        raise CellError(
            Text(
                f"「{clean(text)}」は正時から始まる 1 時間ではありません",
                f"'{clean(text)}' is not one hour that starts on the hour",
            )
        )
    return int(clock // HOUR) % 24


def parse_duration(text: str, column_unit: str = "") -> float | None:
    """Seconds, from `00d 00:10:00.0`, `10分` or a plain number of seconds."""
    if found := _DURATION.fullmatch(clean(text).lower()):
        return int(found[1] or 0) * DAY + int(found[2]) * HOUR + int(found[3]) * 60 + float(found[4])
    if found := re.fullmatch(r"(\d+):(\d\d)", clean(text)):
        raise CellError(
            Text(
                f"「{found[0]}」が「時:分」か「分:秒」か分かりません",
                f"'{found[0]}' may be hours and minutes, or minutes and seconds",
            ),
            f"{found[0]}:00",
            f"0:{int(found[1]):02}:{found[2]}",
        )
    return parse_number(text, "s", column_unit)


def _split_date(shown: str) -> tuple[float | None, str]:
    if found := _YEAR_FIRST.match(shown):
        year = int(found[3]) if found[3] else _ERAS[found[1]] + int(found[2].replace("元", "1"))
        parts = year, int(found[4]), int(found[5])
    elif found := _COMPACT.match(shown):
        parts = int(found[1]), int(found[2]), int(found[3])
    elif (found := _NAMED_MONTH.match(shown)) and (found[2] or found[3]) in _MONTHS:
        parts = int(found[5]), _MONTHS.index(found[2] or found[3]) + 1, int(found[1] or found[4])
    elif found := _YEAR_LAST.match(shown):
        parts = _year_last(found)
    else:
        return None, shown
    try:
        if not 1950 <= parts[0] <= 2200:
            raise ValueError
        return (date(*parts) - EPOCH.date()).days * DAY, shown[found.end() :]
    except ValueError:
        raise CellError(
            Text(f"「{found[0]}」という日付はありません", f"There is no date '{found[0]}'")
        ) from None


def _year_last(found: re.Match[str]) -> tuple[int, int, int]:
    first, second, year = map(int, found.groups())
    if first != second and max(first, second) <= 12:
        raise CellError(
            Text(
                f"「{found[0]}」は月と日の順序が分かりません。年/月/日の順にしてください",
                f"'{found[0]}' does not show which is the month; write year/month/day",
            )
        )
    return year, min(first, second), max(first, second)


def _clock(part: str, text: str) -> float:
    found = _CLOCK.fullmatch(part.strip())
    if found is None or int(found[2]) > 47 or int(found[3] or 0) > 59 or float(found[4] or 0) >= 60:
        shown = clean(text)[:40]
        raise CellError(
            Text(
                f"「{shown}」を日時として読めません（例: 2024/11/19 7:00、7時台）",
                f"'{shown}' is not a date or a time such as 2024/11/19 7:00",
            )
        )
    hour = int(found[2])
    if found[5]:
        hour = hour % 12 + (12 if found[5] == "pm" else 0)
    elif found[1] == "午後":
        hour = hour % 12 + 12
    elif found[1] == "午前":
        hour %= 12
    return hour * HOUR + int(found[3] or 0) * 60 + float(found[4] or 0)


def _to_japan(zone: re.Match[str]) -> float:
    if zone[3]:
        return _JAPAN_OFFSET - int(zone[3] + "1") * (int(zone[4]) * HOUR + int(zone[5]) * 60)
    return _JAPAN_OFFSET if zone[2] else 0.0
