"""Measured levels against the limits of the place."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from calc.assessments.base import Limit
from calc.decibels import round_level
from calc.quantities import Period
from calc.standards.rules import Standards
from calc.surveys.periods import standard_periods
from calc.surveys.schema import Survey
from calc.surveys.statistics import SHINKANSEN_TRAINS
from calc.surveys.values import PASS_BY, Value, values
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.project import Project

Warn = Callable[[Text], None]
_OWN = Text("個別の基準", "Own limit")
_SHINKANSEN_TYPES = {"shinkansen-1": 1, "shinkansen-2": 2}


@dataclass(frozen=True)
class Verdict:
    """`level` is `measured` less `background`, and None where the background hides the source."""

    metric: str
    period: str
    level: float | None
    limit: float | None
    standard: Text | None
    complies: bool | None
    measured: float
    background: float | None
    below: bool
    zone: Text | None = None


def periods_of(project: "Project", survey: Survey) -> list[Period]:
    """The periods that the survey's standard prescribes now."""
    return standard_periods(
        _standards(project, survey, lambda _: None), survey.quantity, survey.category, survey.zone
    )


def verdicts(project: "Project", survey: Survey, warn: Warn = lambda message: None) -> list[Verdict]:
    """The levels by which such a survey is judged, and any other that has a limit or a background of its own."""
    standards, found = _standards(project, survey, warn), values(survey)
    judged = _judged_metrics(survey, found)
    own = {
        (each.metric, each.period): Limit(each.limit, Text.of(each.basis or _OWN)) for each in survey.limits
    }
    if reason := outdated(project, survey):
        warn(reason)
    rows = []
    for value in found:
        key = value.metric, value.period
        if value.metric in judged or key in own or value.background is not None:
            legal = (
                _limit(standards, survey, value, warn)
                if value.metric == judged[0] and not reason and key not in own
                else None
            )
            rows.append(_verdict(project, value, own.get(key, legal), warn))
    return rows


def _standards(project: "Project", survey: Survey, warn: Warn) -> Standards:
    return Standards.chosen(project, survey.standards, lambda code, message: warn(message))


def _judged_metrics(survey: Survey, found: list[Value]) -> list[str]:
    """The metric that the standard limits, then those that are usually reported beside it."""
    present = {value.metric for value in found}
    if survey.quantity == "vibration":
        wanted = ["Lv10"] if survey.category in ("general", "road") else ["Lv" if "Lv" in present else "Lv10"]
    elif survey.category in ("factory", "construction"):
        wanted = ["LA" if "LA" in present else "LA5"]
    else:
        wanted = {"rail": ["LAeq", "LAE", "LAmax"], "shinkansen": ["LAmax"]}.get(survey.category, ["LAeq"])
    return wanted if present & set(wanted) else [*wanted, *sorted(present)]


def outdated(project: "Project", survey: Survey) -> Text | None:
    """Why the levels no longer fit the point's settings, if they do not."""

    def hours(periods: list[Period]) -> set[tuple[str, frozenset[int]]]:
        return {(period.key, frozenset(period.hours)) for period in periods}

    if survey.bands and hours(survey.periods()) != hours(periods_of(project, survey)):
        return Text(
            "測定値の時間区分が基準の時間区分と異なるため、基準とは比較していない。",
            "The levels were summarised over other periods than the standard's, so they are not compared with it.",
        )
    if survey.analysed not in (None, survey.analysis_digest):
        return Text(
            "除外音又は集計方法の変更が測定値に反映されていないため、基準とは比較していない。",
            "The levels predate a change to the exclusions or the analysis, so they are not compared with a limit.",
        )
    return None


def _limit(standards: Standards, survey: Survey, value: Value, warn: Warn) -> Limit | None:
    if survey.category == "construction":
        return standards.construction(survey.quantity)
    if survey.category == "factory":
        return standards.factory(survey.quantity, survey.zone, value.period, survey.near_school)
    if survey.quantity == "vibration":
        return standards.road_vibration(survey.zone, value.period) if survey.category == "road" else None
    if survey.category == "shinkansen":
        return _shinkansen_limit(standards, survey, value, warn)
    if survey.category == "rail" and survey.log and not (survey.pass_bys and survey.passes):
        warn(
            Text(
                "等価騒音レベルは、列車以外の音を含む測定記録から求めた。",
                "LAeq is that of the whole log, with sounds other than trains.",
            )
        )
    if survey.category == "rail":  # the guideline is for new lines, so it applies only when chosen
        return (
            standards.new_rail_line(value.period)
            if survey.standards and standards.choice.rail == "new-line"
            else None
        )
    if survey.roadside == "facing" and survey.lane_count is None and survey.area_type in ("A", "B"):
        warn(
            Text(
                "車線数が未入力のため、一般地域の基準と比べている。",
                "With no number of lanes, the limit for general areas is used.",
            )
        )
    return standards.environmental(survey.area_type, survey.roadside, survey.lane_count or 1, value.period)


def _shinkansen_limit(standards: Standards, survey: Survey, value: Value, warn: Warn) -> Limit | None:
    if (survey.pass_bys or survey.log) and value.period != PASS_BY:
        return None
    trains = sum(each.max_level is not None for each in survey.pass_bys)
    if trains not in (0, SHINKANSEN_TRAINS):
        note = Text(
            "測定した列車は {n} 本である。基準は連続する 20 本の上位半数で評価するため、最初の {used} 本を用いた。",
            "{n} trains were measured. The standard takes the louder half of 20 in a row, so the first {used} are used.",
        )
        warn(note.format(n=trains, used=min(trains, SHINKANSEN_TRAINS)))
    area_type = _SHINKANSEN_TYPES.get(standards.choice.rail)
    return standards.shinkansen(area_type) if area_type else None


def _verdict(project: "Project", value: Value, limit: Limit | None, warn: Warn) -> Verdict:
    if value.level is None:
        warn(Text(
            "暗騒音・暗振動との差が 3 dB 未満のため、対象だけのレベルは求められない。",
            "The level is under 3 dB above the background, so that of the source alone cannot be found.",
        ))  # fmt: skip
    complies = None
    # Whatever the source alone gives, it is no more than was measured.
    level = round_level(value.measured if value.level is None else value.level, 0, project.rounding)
    if limit and (level <= limit.value or not (value.level is None or value.below)):
        complies = level <= limit.value
    return Verdict(
        metric=value.metric,
        period=value.period,
        level=value.level,
        limit=limit.value if limit else None,
        standard=limit.standard if limit else None,
        complies=complies,
        measured=value.measured,
        background=value.background,
        below=value.below,
        zone=limit.zone if limit else None,
    )
