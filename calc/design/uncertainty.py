"""How far the levels move over the given ranges of traffic, speed and power level (予測の不確実性)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from calc.design.comparison import LIMIT, ROW_COLUMNS, VERDICT, row_heading, scenario_label
from calc.design.inputs import scaled_traffic, shifted_speeds
from calc.design.probe import Probe, Rows
from calc.design.schema import Ranges
from calc.design.targets import Place
from calc.errors import InputError, Problem
from calc.quantities import METRICS
from calc.results import Results
from calc.schema import describe
from calc.schema.project import BASE, Project
from calc.tables import Cell, Column, Table
from calc.text import Text

FACTORS = ("traffic", "speed", "power")
Setting = tuple[float, float, float]
"""Traffic in per cent, speed in km/h and power level in dB, each from what was entered."""


@dataclass(frozen=True)
class Spread:
    """`low` and `high` are the levels with all ranges at their quietest and their loudest together.

    `by_factor` has the least and the greatest change, in dB, that each range makes alone.
    """

    site: str
    scenario: str
    receiver: str
    metric: str
    period: str
    period_label: Text
    level: float
    low: float
    high: float
    limit: float | None
    complies: bool | None
    could_flip: bool
    by_factor: dict[str, tuple[float, float]]


def uncertainty(
    project: Project, results: Results | None = None, progress: Callable[[float], None] | None = None
) -> list[Spread]:
    """Empty if the project gives no ranges. A scenario is left out at the sites that it does not alter.

    With `results`, only the sites and scenarios that have rows there are looked at.
    """
    ranges = project.design.uncertainty if project.design else None
    if ranges is None or not any(getattr(ranges, factor) for factor in FACTORS):
        return []
    cases = list(_cases(project))
    if results is not None:
        wanted = {(row.site, row.scenario) for row in results.results}
        cases = [case for case in cases if case in wanted]
    spreads: list[Spread] = []
    for number, (site, scenario) in enumerate(cases):

        def tick(number: int = number) -> None:
            if progress:
                progress(number / len(cases))

        spreads += _spreads(Probe(project, site, scenario), ranges, tick)
    return spreads


def _cases(project: Project) -> Iterator[tuple[str, str]]:
    yield from ((site.name, BASE) for site in project.sites)
    for scenario in project.scenarios:
        before, after = project.variant(scenario.before), project.variant(scenario.name)
        rest_is_same = all(change.target[0] == "sites" for change in scenario.changes)
        yield from (
            (site.name, scenario.name) for site in after.sites if not (rest_is_same and site in before.sites)
        )


def _settings(ranges: Ranges) -> tuple[dict[str, list[Setting]], list[Setting]]:
    """Each range alone, and all together. More speed is louder on a road but quieter on an on-site route."""
    traffic, speed, power = (
        (given.low, given.high) if (given := getattr(ranges, factor)) else (0.0, 0.0) for factor in FACTORS
    )
    alone: dict[str, list[Setting]] = {
        "traffic": [(end, 0, 0) for end in traffic],
        "speed": [(0, end, 0) for end in speed],
        "power": [(0, 0, end) for end in power],
    }
    together = [(traffic[end], shift, power[end]) for end in (0, 1) for shift in (*speed, 0)]
    return {factor: ends for factor, ends in alone.items() if getattr(ranges, factor)}, together


def _spreads(probe: Probe, ranges: Ranges, tick: Callable[[], None]) -> Iterator[Spread]:
    site, scenario = probe.site.name, probe.context.scenario

    @cache
    def rows(setting: Setting) -> Rows:
        tick()
        traffic, speed, power = setting
        changes = [
            *(scaled_traffic(probe.variant, site, 1 + traffic / 100) if traffic else ()),
            *(shifted_speeds(probe.variant, site, speed) if speed else ()),
        ]
        try:
            return probe.rows(changes, power)
        except InputError as error:
            raise InputError(*(_at_range(problem) for problem in error.problems)) from None

    alone, together = _settings(ranges)
    for key, row in rows((0, 0, 0)).items():
        if (level := row.level) is None:
            continue

        def extremes(settings: list[Setting], key: tuple[str, str, str] = key) -> tuple[float, float]:
            levels = [
                found for each in [(0, 0, 0), *settings] if (found := rows(each)[key].level) is not None
            ]
            return min(levels), max(levels)

        low, high = extremes([*together, *(setting for ends in alone.values() for setting in ends)])
        flips = row.limit is not None and probe.meets(low, row.limit) != probe.meets(high, row.limit)
        by_factor = {}
        for factor, ends in alone.items():
            least, greatest = extremes(ends)
            by_factor[factor] = round(least - level, 4), round(greatest - level, 4)
        yield Spread(
            site,
            scenario,
            *key,
            probe.periods[row.period],
            level,
            low,
            high,
            row.limit,
            row.complies,
            flips,
            by_factor,
        )


def _at_range(problem: Problem) -> Problem:
    message = Text("変動の幅の端では計算できません。", "Cannot be computed at an end of the ranges. ")
    place = Ranges.title + (Text.of(" › ") + problem.place if problem.place else "")
    return Problem(message + problem.message, ("design", "uncertainty"), place)


def uncertainty_tables(project: Project, spreads: list[Spread]) -> list[Table]:
    """One table for each site and scenario, noise and vibration apart."""
    if not spreads or not project.design or not project.design.uncertainty:
        return []

    def case(spread: Spread) -> tuple[str, str]:
        return spread.site, spread.scenario

    periods, tables = {spread.period: spread.period_label for spread in spreads}, []
    for (_, scenario), together in groupby(spreads, case):
        title = Text("予測条件の変動による予測値の幅", "Spread of the levels over the ranges")
        if project.scenarios:
            title += Text("（{name}）", " ({name})").format(name=scenario_label(project, scenario))
        listed = list(together)
        for vibration in (False, True):
            if part := [spread for spread in listed if METRICS[spread.metric].vibration == vibration]:
                tables.append(_table(title, part, project.design.uncertainty, periods, vibration))
    return tables


def _table(
    title: Text, spreads: list[Spread], ranges: Ranges, periods: dict[str, Text], vibration: bool
) -> Table:
    labels = {factor: describe(Ranges)[factor].label for factor in spreads[0].by_factor}
    factors = [factor for factor in labels if any(any(each.by_factor[factor]) for each in spreads)]
    ends, together = (Text("下側", "Down"), Text("上側", "Up")), Text("重なった場合", "All together")
    columns = [
        *ROW_COLUMNS,
        Column(Text("予測値", "Level"), "dB", 1),
        *(Column(end, "dB", 1, labels[factor]) for factor in factors for end in ends),
        Column(Text("最小", "Lowest"), "dB", 1, together),
        Column(Text("最大", "Highest"), "dB", 1, together),
        LIMIT,
        Column(VERDICT),
        Column(Text("適否が変わる可能性", "Verdict could flip")),
    ]
    rows: list[list[Cell]] = [
        [
            *row_heading((each.receiver, each.metric, each.period), periods), each.level,
            *(change for factor in factors for change in each.by_factor[factor]), each.low, each.high,
            each.limit, each.complies,
            None if each.limit is None else Text("あり", "Yes") if each.could_flip else Text("なし", "No"),
        ]
        for each in spreads
    ]  # fmt: skip
    notes = [_range_note(ranges, factor, factor in factors) for factor in labels]
    if factors:
        notes.append(
            Text(
                "下側・上側は、その条件だけを変えたときの予測値の増減を示す。",
                "Down and Up are the changes that one range makes alone.",
            )
        )
    key = "uncertainty-vibration" if vibration else "uncertainty"
    table = Table(
        key, title, columns, rows, "results", notes, None, vibration, spreads[0].site, spreads[0].scenario
    )
    return table.without_empty_columns()


def _range_note(ranges: Ranges, factor: str, has_effect: bool) -> Text:
    given = getattr(ranges, factor)
    note = (
        Text(
            "{label}は {low:+g}～{high:+g} {unit} の幅で変動させた。",
            "{label} varies from {low:+g} to {high:+g} {unit}.",
        )
        if has_effect
        else Text("{label}の変動は、この表の予測値に反映されない。", "{label} does not enter these levels.")
    )
    place = Place(describe(Ranges)[factor], given)
    return note.format(
        label=place.spec.label, unit=place.child("low").spec.unit, low=given.low, high=given.high
    )
