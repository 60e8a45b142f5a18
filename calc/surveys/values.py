"""The levels of a survey point: as measured, from its pass-bys, and less the background."""

from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from calc.decibels import energy_mean
from calc.surveys.metrics import PERCENTILES, STATISTICS, metric_key
from calc.surveys.statistics import level_of_passes, shinkansen_level, upper_half, without_background

if TYPE_CHECKING:
    from calc.surveys.schema import Survey

PASS_BY = "pass-by"


@dataclass(frozen=True)
class Value:
    """`level` is `measured` less `background`; None when the background hides the source."""

    metric: str
    period: str
    measured: float
    level: float | None
    background: float | None = None
    below: bool = False


def values(survey: "Survey") -> list[Value]:
    """Levels that were typed in win over those of the pass-bys. Those of a log, which holds every sound, do not."""
    of_trains = pass_by_levels(survey)
    superseded = {metric for metric, _ in of_trains} if survey.log else set()
    measured = {key: (level, False) for key, level in of_trains.items()}
    measured |= {
        (entry.metric, entry.period): (entry.level, entry.below)
        for entry in survey.levels
        if entry.metric not in superseded
    }
    backgrounds = {(entry.metric, entry.period): entry.level for entry in survey.background}
    found = []
    for key, (level_db, below) in measured.items():
        background = backgrounds.get(key)
        own = level_db if background is None else without_background(level_db, background)
        found.append(Value(*key, level_db, own, background, below))
    return found


def level(survey: "Survey", metric: str, period: str) -> float | None:
    """Statistics of pass-bys belong to no period, and so answer for any."""
    levels = {(value.metric, value.period): value.level for value in values(survey)}
    for key in ((metric, period), (metric, PASS_BY)):
        if key in levels:
            return levels[key]
    return _hourly_level(survey, metric, period)


def at_several_distances(survey: "Survey") -> bool:
    """Whether one track's trains were measured at more than one distance, as they are for a fit."""
    places = {(each.track, each.distance) for each in survey.pass_bys if each.distance is not None}
    return len(places) > len({track for track, _ in places})


def pass_by_levels(survey: "Survey") -> dict[tuple[str, str], float]:
    """Pass-bys at several distances give no level of the point: their mean would hold nowhere."""
    if at_several_distances(survey):
        return {}
    exposures = [each.exposure_level for each in survey.pass_bys if each.exposure_level is not None]
    peaks = [each.max_level for each in survey.pass_bys if each.max_level is not None]
    vibrations = [each.vibration_level for each in survey.pass_bys if each.vibration_level is not None]
    levels = {}
    if exposures:
        levels["LAE", PASS_BY] = energy_mean(exposures)
        for period in survey.periods():
            if passes := getattr(survey.passes, period.key, 0):
                levels["LAeq", period.key] = level_of_passes(levels["LAE", PASS_BY], passes, period.seconds)
    if peaks:
        shinkansen = survey.category == "shinkansen"
        levels["LAmax", PASS_BY] = shinkansen_level(peaks) if shinkansen else energy_mean(upper_half(peaks))
    if vibrations:
        levels["Lv", PASS_BY] = fmean(upper_half(vibrations))
    return levels


def _hourly_level(survey: "Survey", metric: str, period: str) -> float | None:
    """The level of one hour of the clock, over all the days that were measured."""
    statistic = next((each for each in STATISTICS if metric_key(survey.quantity, each) == metric), None)
    if statistic is None:
        return None
    hours = [getattr(hour, statistic) for hour in survey.hours if f"h{hour.hour:02d}" == period]
    if not (levels := [each for each in hours if each is not None]):
        return None
    return (
        fmean(levels)
        if statistic in PERCENTILES
        else max(levels)
        if statistic == "lmax"
        else energy_mean(levels)
    )
