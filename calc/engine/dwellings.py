"""Counts the dwellings along a road that meet the environmental standard (面的評価)."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import numpy as np

from calc.engine.cache import kept, paths_key
from calc.engine.context import Context
from calc.engine.facades import Counted, counted_buildings, facade_points
from calc.engine.rows import complies
from calc.errors import InputError, Problem
from calc.propagation.running import Progress, transfer_factors
from calc.quantities import DAY, NIGHT, Quantity
from calc.results import DECIMALS, DwellingFloor, DwellingResult
from calc.schema.project import BASE, Project
from calc.standards.limits import environmental_limit
from calc.tables import Cell, Column, Table
from calc.text import Text

QUANTITIES = [Quantity("LAeq", DAY), Quantity("LAeq", NIGHT)]
SPACES = {"proximate": Text("近接空間", "Near space"), "beyond": Text("非近接空間", "Beyond")}
OUTCOMES = {
    (True, True): Text("昼夜とも基準値以下", "Both met"),
    (True, False): Text("昼のみ基準値以下", "Day only"),
    (False, True): Text("夜のみ基準値以下", "Night only"),
    (False, False): Text("昼夜とも基準値超過", "Neither"),
}
ALL = Text("全体", "All")
Loudest = dict[int, tuple[tuple[float, float, float], dict[str, float | None]]]
"""By floor from 0: the most exposed point and the levels."""


def count_dwellings(context: Context, cache: Path | None, progress: Progress) -> list[DwellingResult]:
    if not context.site.dwelling_sections:
        return []
    if context.site.assessment != "road":
        message = Text(
            "面的評価は、道路交通騒音の予測箇所でだけ行えます。", "Dwellings are counted only at a road site."
        )
        raise InputError(Problem(message, ("dwelling_sections",)))
    counted = counted_buildings(context.scene)
    _warn_of_assumptions(context, counted)
    if not counted:
        return []
    results = []
    for each, floors in zip(counted, _most_exposed(context, counted, cache, progress), strict=True):
        if floors:
            results.append(_judged(context, each, floors))
        else:
            _warn_left_out(context, each)
    context.tables.append(_section_table(context, results))
    return results


def _most_exposed(
    context: Context, counted: list[Counted], cache: Path | None, progress: Progress
) -> list[Loudest]:
    """Each period takes the loudest point of the floor; the position given is that of the day."""
    points, owners, floors = facade_points(context.scene, counted)
    spots, radiators = context.scene.spots(points), context.field.radiators(QUANTITIES)
    factors = kept(
        cache,
        lambda: paths_key(context, radiators) + points.tobytes(),
        lambda: transfer_factors(radiators, spots, progress, context.threads),
    )
    levels = context.field.levels(spots, QUANTITIES, factors).round(DECIMALS)
    found: list[Loudest] = [{} for _ in counted]
    for index in np.argsort(-levels[0], kind="stable").tolist():
        if np.isnan(levels[:, index]).any():
            continue
        x, y, z = points[index].round(3).tolist()
        _, loudest = found[owners[index]].setdefault(
            int(floors[index]), ((x, y, z), {DAY.key: None, NIGHT.key: None})
        )
        for (key, so_far), level in zip(list(loudest.items()), levels[:, index].tolist(), strict=True):
            if level > (-np.inf if so_far is None else so_far):
                loudest[key] = level
    return found


def _judged(context: Context, counted: Counted, loudest: Loudest) -> DwellingResult:
    building, section = context.site.buildings[counted.building], counted.section
    widths = context.coefficients["dwellings.near-space"]
    near = section.trunk and counted.distance <= widths["narrow" if section.lane_count <= 2 else "wide"]
    limits = {}
    for period in (DAY, NIGHT):
        area_type, roadside = building.area_type or section.area_type, "proximate" if near else "facing"
        limit = environmental_limit(context, area_type, roadside, section.lane_count, period.key)
        assert limit is not None  # every area type has one
        limits[period.key] = limit.value
    dwellings = _dwellings_by_floor(1 if building.dwellings is None else building.dwellings, loudest)
    floors = [
        DwellingFloor(
            floor + 1,
            dwellings[floor],
            position,
            levels,
            {key: complies(context, levels[key], limits[key]) for key in limits},
        )
        for floor, (position, levels) in sorted(loudest.items())
    ]
    space: Literal["proximate", "beyond"] = "proximate" if near else "beyond"
    return DwellingResult(
        context.site.name, context.scenario, section.name, building.name, space, limits, floors
    )


def _dwellings_by_floor(dwellings: int, loudest: Loudest) -> Counter[int]:
    """Flats are spread evenly, lower floors first. A dwelling of several floors is judged by its loudest."""
    floors = sorted(loudest)
    if dwellings >= len(floors):
        return Counter(floors[unit % len(floors)] for unit in range(dwellings))
    shares = np.array_split(floors, dwellings)
    return Counter(
        max(share.tolist(), key=lambda floor: loudest[floor][1][DAY.key] or -np.inf) for share in shares
    )


def _warn_of_assumptions(context: Context, counted: list[Counted]) -> None:
    buildings = [context.site.buildings[each.building] for each in counted]
    assumptions = {
        Text("住戸数のない建物 {n:,} 棟は、1 棟 1 戸として数えました。", "{n:,} buildings with no number of dwellings count as one each."):
            sum(building.dwellings is None for building in buildings),
        Text("階数のない建物 {n:,} 棟は、高さと階高から階数を求めました。", "The floors of {n:,} buildings were taken from their height."):
            sum(building.floors is None for building in buildings),
    }  # fmt: skip
    for message, count in assumptions.items():
        if count:
            context.warn("filled-gap", message.format(n=count))
    reached = {each.section.name for each in counted}
    for section in context.site.dwelling_sections:
        if section.name not in reached:
            context.warn(
                "input",
                Text("評価範囲に住居がありません。", "No dwelling lies within its reach."),
                section.name,
            )


def _warn_left_out(context: Context, counted: Counted) -> None:
    message = Text(
        "ほかの建物に囲まれていて屋外に面する外壁がないため、面的評価に含めていません。",
        "Has no façade in the open, so the dwelling count leaves it out.",
    )
    context.warn("not-applied", message, context.site.buildings[counted.building].name)


def _count_columns() -> list[Column]:
    columns = [Column(Text("評価対象戸数", "Dwellings"), "戸")]
    for label in OUTCOMES.values():
        columns += [
            Column(Text("戸数", "Count"), "戸", group=label),
            Column(Text("割合", "Share"), "%", 1, label),
        ]
    return columns


def _counts(results: Iterable[DwellingResult]) -> list[Cell]:
    counts: Counter[tuple[bool, bool]] = Counter()
    for floor in (floor for result in results for floor in result.floors):
        counts[floor.complies[DAY.key], floor.complies[NIGHT.key]] += floor.dwellings
    total = counts.total()
    return [
        total,
        *(cell for key in OUTCOMES for cell in (counts[key], 100 * counts[key] / total if total else None)),
    ]


def _by_space(label: Cell, results: list[DwellingResult]) -> list[list[Cell]]:
    rows = [
        [label, name, *_counts(each for each in results if each.space == space)]
        for space, name in SPACES.items()
    ]
    return [*rows, [label, ALL, *_counts(results)]]


def _section_table(context: Context, results: list[DwellingResult]) -> Table:
    sections = context.site.dwelling_sections
    rows = [
        row
        for section in sections
        for row in _by_space(section.name, [each for each in results if each.section == section.name])
    ]
    rows += _by_space(Text("合計", "Total"), results) if len(sections) > 1 else []
    notes = [
        Text(
            "各建物の階ごとに、騒音の影響を最も受けやすい面の等価騒音レベルを環境基準と比べた。",
            "Each floor of each building is judged at its most exposed façade.",
        ),
        Text(
            "集合住宅の住戸は各階に均等に配分し、複数の階にわたる住戸は最も大きい階の値による。"
            "一部でも近接空間にかかる建物は近接空間に含めた。",
            "Flats are spread evenly over the floors, and a dwelling of several floors is judged by its loudest. "
            "A building that reaches into the near space belongs to it.",
        ),
    ]
    columns = [
        Column(Text("評価区間", "Section"), merge=True),
        Column(Text("区分", "Space")),
        *_count_columns(),
    ]
    return Table("dwellings", Text("面的評価の結果", "Dwelling count"), columns, rows, "evaluation", notes)


def comparison_table(project: Project, results: list[DwellingResult]) -> list[Table]:
    """For each site that was counted in several scenarios, the counts side by side."""
    tables = []
    for site in dict.fromkeys(result.site for result in results):
        rows = []
        for scenario in (BASE, *(each.name for each in project.scenarios)):
            if own := [each for each in results if (each.site, each.scenario) == (site, scenario)]:
                rows += _by_space(Text("基本ケース", "Base case") if scenario == BASE else scenario, own)
        if len(rows) > len(SPACES) + 1:
            columns = [
                Column(Text("ケース", "Scenario"), merge=True),
                Column(Text("区分", "Space")),
                *_count_columns(),
            ]
            title = Text("面的評価のケース別比較", "Dwelling count by scenario")
            tables.append(Table("dwellings-by-scenario", title, columns, rows, "measures", site=site))
    return tables
