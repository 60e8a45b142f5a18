"""Traffic counts for the project file: from a table or the census, with uncounted hours filled only on request."""

from typing import Any

from calc.errors import InputError, Problem
from calc.readers.census import Section, is_census, read_census, section_key
from calc.readers.files import InputFile
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, Unanswered, listed
from calc.readers.traffic import Hourly, read_traffic_table
from calc.schema.loading import validate
from calc.schema.traffic import TrafficCount
from calc.text import Text

ALL_SECTIONS = "*"
_DAYTIME = range(7, 19)


def read_traffic(file: InputFile, options: Options, reading: Reading) -> None:
    if options.fill_section and options.fill_ratio:
        raise _refusal(
            "fill_ratio", "補完の方法はどちらか一方にしてください", "Choose one way to fill the hours"
        )
    if is_census(file, options):
        counts = _census_counts(read_census(file, options, reading), options, reading)
    elif options.fill_section or options.section not in (None, ALL_SECTIONS):
        raise _refusal(
            "section",
            "区間を指定できるのは道路交通センサスのファイルだけです",
            "Only a census file has sections",
        )
    else:
        counts = [
            {"name": name, "hourly": hourly}
            for name, hourly in read_traffic_table(file, options, reading).items()
        ]
    reading.data["traffic_counts"] = counts
    reading.stop_if_unanswered()
    if not counts:
        raise file.error("交通量の行がありません", "There are no rows of traffic")
    for count in counts:
        if options.fill_ratio and _uncounted(count["hourly"]):
            count["filled"] = (
                f"未観測の時間帯（{_hours_text(count['hourly'])}）は、昼夜率（24時間交通量／昼間12時間交通量）を "
                f"{options.fill_ratio:g} として求めた交通量を、各時間に均等に配分して補完した。"
            )
            count["hourly"] = fill_by_ratio(count["hourly"], options.fill_ratio)
        validate(TrafficCount, count)
    _note_gaps(counts, reading)


def fill_by_pattern(hourly: Hourly, pattern: Hourly) -> Hourly:
    """Scale another count's hours, class by class, so that it agrees over the hours that were counted."""
    filled: Hourly = {}
    for key, hours in hourly.items():
        model = [count or 0.0 for count in pattern[key]]
        base = sum(model[hour] for hour, count in enumerate(hours) if count is not None)
        if not base:
            raise _refusal(
                "fill_section",
                "観測された時間帯に参照区間の交通量がないため、比を求められません",
                "The pattern has no traffic in the hours that were counted",
            )
        scale = sum(filter(None, hours)) / base
        filled[key] = [
            round(model[hour] * scale, 1) if count is None else count for hour, count in enumerate(hours)
        ]
    return filled


def fill_by_ratio(hourly: Hourly, ratio: float) -> Hourly:
    """Make the day's total `ratio` times that of 7:00-19:00 (昼夜率), evenly over the uncounted hours."""
    filled: Hourly = {}
    for key, hours in hourly.items():
        daytime = [hours[hour] for hour in _DAYTIME]
        rest = ratio * sum(filter(None, daytime)) - sum(filter(None, hours))
        if None in daytime or (rest < 0 and None in hours):
            raise _refusal(
                "fill_ratio",
                "昼夜率で補完するには、7～19時がすべて観測され、観測済みの合計がその比を超えていないことが必要です",
                "A day/night ratio needs every hour of 7:00-19:00, and counted hours that do not already exceed it",
            )
        filled[key] = [round(rest / hours.count(None), 1) if count is None else count for count in hours]
    return filled


def _census_counts(sections: dict[str, Section], options: Options, reading: Reading) -> list[dict[str, Any]]:
    reading.choices["section"] = [(key, section.label) for key, section in sections.items()]
    reading.choices["fill_section"] = [
        (key, each.label) for key, each in sections.items() if each.is_complete
    ]
    if options.section is None and len(sections) > 1:
        message = Text("読み込む区間を選んでください", "Choose the section to read")
        reading.ask(Question("section", message, choices=tuple(reading.choices["section"])))
        raise Unanswered
    wanted = options.section or ALL_SECTIONS
    keys = (
        list(sections) if wanted == ALL_SECTIONS else list(dict.fromkeys(map(section_key, wanted.split(","))))
    )
    chosen = [_find(sections, key, "section", reading) for key in keys]
    pattern = (
        _find(sections, section_key(options.fill_section), "fill_section", reading)
        if options.fill_section
        else None
    )
    if pattern and not pattern.is_complete:
        raise _refusal("fill_section", f"区間 {pattern.key} は 24 時間観測ではありません", f"Section {pattern.key} does not cover 24 hours")  # fmt: skip
    if estimated := [section.key for section in chosen if section.estimated]:
        reading.note(
            f"観測値ではなく推定値の区間: {listed(estimated)}",
            f"Estimated, not observed: {listed(estimated)}",
        )
    if one_way := [section.key for section in chosen if len(section.directions) == 1]:
        reading.note(f"片方向だけの区間: {listed(one_way)}", f"One direction only: {listed(one_way)}")
    return [_count(section, direction, pattern) for section in chosen for direction in section.directions]


def _count(section: Section, direction: str, pattern: Section | None) -> dict[str, Any]:
    hourly = section.directions[direction]
    count: dict[str, Any] = {"name": f"{section.key} {direction}", "hourly": hourly, "origin": section.origin}
    if pattern and _uncounted(hourly):
        like = direction if direction in pattern.directions else next(iter(pattern.directions))
        count["hourly"] = fill_by_pattern(hourly, pattern.directions[like])
        count["filled"] = (
            f"未観測の時間帯（{_hours_text(hourly)}）は、24時間の交通量がある区間 {pattern.key}（{pattern.road}、{like}）の"
            "車種別の時間変動を、観測された時間帯の交通量の比で拡大・縮小して補完した。"
        )
    return count


def _find(sections: dict[str, Section], key: str, option: str, reading: Reading) -> Section:
    if key not in sections:
        reading.stop_if_unanswered()
        known = listed(list(sections), 5)
        raise _refusal(
            option,
            f"区間「{key}」はありません（例: {known}）",
            f"There is no section '{key}' (it has {known})",
        )
    return sections[key]


def _uncounted(hourly: Hourly) -> list[int]:
    return [hour for hour in range(24) if any(hours[hour] is None for hours in hourly.values())]


def _hours_text(hourly: Hourly) -> str:
    """Such as `19～7時`."""
    missing = _uncounted(hourly)
    starts = [hour for hour in missing if (hour - 1) % 24 not in missing]
    ends = [next(h for h in range(start, start + 25) if h % 24 not in missing) % 24 for start in starts]
    return "、".join(f"{start}～{end}時" for start, end in zip(starts, ends, strict=True)) or "0～24時"


def _note_gaps(counts: list[dict[str, Any]], reading: Reading) -> None:
    if gaps := [
        f"{count['name']} ({_hours_text(count['hourly'])})" for count in counts if _uncounted(count["hourly"])
    ]:
        reading.warn(
            f"未観測の時間帯があります: {listed(gaps, 4)}。0 台とは扱わず、補完するまで予測には使えません",
            f"Some hours were not counted: {listed(gaps, 4)}. They are not zero, and a run needs them filled",
        )
    for filled in dict.fromkeys(count["filled"] for count in counts if "filled" in count):
        reading.note(filled, f"Uncounted hours were filled; the report will say: {filled}")


def _refusal(option: str, ja: str, en: str) -> InputError:
    return InputError(Problem(Text(ja, en), ("options", option)))
