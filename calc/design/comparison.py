"""Scenarios side by side: tables, and the difference between two maps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.decibels import round_level
from calc.design.schema import ROLES
from calc.errors import InputError, Problem
from calc.quantities import METRICS
from calc.results import GridResult, Results, Row
from calc.schema.project import BASE, Project
from calc.tables import Cell, Column, Table
from calc.text import Text

RowKey = tuple[str, str, str]
ROW_COLUMNS = [
    Column(Text("予測地点", "Receiver"), merge=True),
    Column(Text("評価量", "Metric"), merge=True),
    Column(Text("時間区分", "Period")),
]
LIMIT = Column(Text("基準値", "Limit"), "dB")
VERDICT = Text("適否", "Verdict")


def scenario_label(project: Project, name: str) -> Text:
    if name != BASE:
        return Text.of(name)
    role = project.design.base_role if project.design else None
    return ROLES[role] if role else Text("基本ケース", "Base case")


def key_of(row: Row) -> RowKey:
    return row.receiver, row.metric, row.period


def rows_of(results: Results, site: str, scenario: str) -> dict[RowKey, Row]:
    return {key_of(row): row for row in results.results if (row.site, row.scenario) == (site, scenario)}


def period_labels(results: Results) -> dict[str, Text]:
    return {each.period.key: each.period.label for summary in results.sites for each in summary.quantities}


def row_heading(key: RowKey, periods: dict[str, Text]) -> list[Cell]:
    receiver, metric, period = key
    return [receiver, metric, periods.get(period, period)]


def level_change(before: Row | None, after: Row | None) -> float | None:
    """The difference of the levels as printed to 0.1 dB, so that a reader's subtraction agrees."""
    if before is None or after is None or before.level is None or after.level is None:
        return None
    return round(round_level(after.level, 1) - round_level(before.level, 1), 1) + 0.0


def comparison_tables(
    project: Project, results: Results, scenarios: Sequence[str] | None = None
) -> list[Table]:
    """For each site, noise and vibration apart: every scenario's level, and its change from the first named.

    By default all scenarios are set against the base case, leaving out at each site those that alter nothing.
    """
    names = list(scenarios or [BASE, *(scenario.name for scenario in project.scenarios)])
    tables = []
    for site in dict.fromkeys(row.site for row in results.results):
        cases = {name: rows for name in names if (rows := rows_of(results, site, name))}
        if scenarios is None and BASE in cases:
            base = cases[BASE]
            cases = {name: rows for name, rows in cases.items() if name == BASE or _differ(base, rows)}
        if len(cases) > 1:
            labelled = [(scenario_label(project, name), rows) for name, rows in cases.items()]
            title = Text("ケース別の予測結果の比較", "Scenarios compared")
            tables += _side_by_side(Table("comparison", title, [], [], site=site), labelled, results)
    return tables


def measure_tables(project: Project, results: Results) -> list[Table]:
    """Levels before and after, for each scenario that holds measures and each site at which it changes a level."""
    computed = {measure.scenario for measure in project.measures}
    title = Text("環境保全措置の効果（{name}）", "Effect of the measures ({name})")
    tables = []
    for scenario in project.scenarios:
        if scenario.role != "with-measures" and scenario.name not in computed:
            continue
        for site in dict.fromkeys(row.site for row in results.results):
            before, after = (rows_of(results, site, name) for name in (scenario.before, scenario.name))
            if before and after and _differ(before, after):
                blank = Table(
                    "measure-effect", title.format(name=scenario.name), [], [], "measures",
                    site=site, scenario=scenario.name,
                )  # fmt: skip
                cases = [(Text("措置前", "Before"), before), (Text("措置後", "After"), after)]
                tables += _side_by_side(blank, cases, results, only_changed=True)
    return tables


def _differ(first: dict[RowKey, Row], second: dict[RowKey, Row]) -> bool:
    def outcome(rows: dict[RowKey, Row]) -> dict[RowKey, tuple[float | None, float | None]]:
        return {key: (row.level, row.limit) for key, row in rows.items()}

    return outcome(first) != outcome(second)


def _side_by_side(
    blank: Table, cases: list[tuple[Text, dict[RowKey, Row]]], results: Results, only_changed: bool = False
) -> list[Table]:
    tables = []
    for vibration in (False, True):
        part = [
            (label, {key: row for key, row in rows.items() if METRICS[row.metric].vibration == vibration})
            for label, rows in cases
        ]
        if any(rows for _, rows in part) and (not only_changed or _differ(part[0][1], part[1][1])):
            key = blank.key + "-vibration" * vibration
            tables.append(_filled(replace(blank, key=key, vibration=vibration), part, period_labels(results)))
    return tables


def _filled(blank: Table, cases: list[tuple[Text, dict[RowKey, Row]]], periods: dict[str, Text]) -> Table:
    keys = list(dict.fromkeys(key for _, rows in cases for key in rows))
    limits = [{rows[key].limit for _, rows in cases if key in rows} for key in keys]
    one_limit = all(len(found) == 1 for found in limits)
    columns = [*ROW_COLUMNS, *([LIMIT] if one_limit else [])]
    lines = [
        [*row_heading(key, periods), *(found if one_limit else [])]
        for key, found in zip(keys, limits, strict=True)
    ]
    first_label, first = cases[0]
    for number, (label, rows) in enumerate(cases):
        columns.append(Column(Text("予測値", "Level"), "dB", 1, label))
        columns += [Column(Text("増減", "Change"), "dB", 1, label)] if number else []
        columns += [] if one_limit else [replace(LIMIT, group=label)]
        columns.append(Column(VERDICT, group=label))
        for line, key in zip(lines, keys, strict=True):
            row = rows.get(key)
            line.append(row.level if row else None)
            line += [level_change(first.get(key), row)] if number else []
            line += [] if one_limit else [row.limit if row else None]
            line.append(row.complies if row else None)
    note = Text("増減は「{name}」の予測値との差を示す。", 'Changes are from "{name}".').format(
        name=first_label
    )
    return replace(blank, columns=columns, rows=lines, notes=[note]).without_empty_columns()


def difference_grid(before: GridResult, after: GridResult) -> GridResult:
    """After less before, in dB; NaN where either has no level."""
    if (before.x, before.y) != (after.x, after.y):
        message = Text(
            "2 つのケースで分布図の範囲か格子間隔が違うため、差を求められません。",
            "The map has other bounds or spacing in the two scenarios, so there is no difference to show.",
        )
        raise InputError(Problem(message, place=Text.of(after.name)))
    with np.errstate(invalid="ignore"):
        return replace(after, levels=np.asarray(after.levels) - np.asarray(before.levels))
