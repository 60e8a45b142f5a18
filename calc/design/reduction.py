"""How much quieter each source of a store or a factory must be for every limit to be met."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

from calc.decibels import decibels, energy
from calc.design.comparison import LIMIT, ROW_COLUMNS, VERDICT, RowKey, row_heading
from calc.design.probe import Probe, Rows
from calc.design.schema import Change
from calc.errors import InputError, Problem
from calc.results import BACKGROUND, Row
from calc.schema import describe
from calc.schema.fields import Model, field
from calc.schema.project import BASE, Project
from calc.sources.base import Source
from calc.tables import Cell, Column, Table
from calc.text import Text

MOST_ROUNDS = 30
RULE = Text(
    "基準を超える予測値ごとに、合成値が基準値になるまで、寄与の大きい音源から同じ寄与レベルにそろえて下げる。"
    "各音源の必要低減量は、そのうち最も大きいものを 0.1 dB 単位に切り上げた値である。",
    "At each level over its limit, the loudest sources are brought down to one common level until the total "
    "equals the limit. A source needs the greatest of these reductions, rounded up to 0.1 dB.",
)
OUT_OF_REACH = Text(
    "「{receiver}」（{metric}、{period}）は暗騒音だけで基準を超えるため、音源の対策では満たせない。",
    'At "{receiver}" ({metric}, {period}) the background alone exceeds the limit, so no reduction can meet it.',
)


class ReductionRequest(Model):
    title: ClassVar[Text] = Text("必要低減量の条件", "Reduction needed")
    margin: float = field("基準に対する余裕", "Margin to the limit", unit="dB", default=0, ge=0, le=20)


@dataclass(frozen=True)
class Need:
    """A source's `reduction` in dB, and the row that asks for it, in which it now gives `level`."""

    source: str
    reduction: float
    receiver: str
    metric: str
    period: str
    level: float


@dataclass(frozen=True)
class Reductions:
    needs: list[Need]
    changes: list[Change]
    tables: list[Table]


def common_ceiling(energies: list[float], allowed: float) -> float:
    """The energy to which the greatest must be held for the sum to equal `allowed`; infinite if it is less."""
    for count, least in enumerate(sorted(energies)):
        share = allowed / (len(energies) - count)
        if least > share:
            return share
        allowed -= least
    return math.inf


def needed_reductions(
    project: Project, site: str, request: ReductionRequest | None = None, scenario: str = BASE
) -> Reductions:
    """Once the loudest stage of some works is quietened another may exceed, so the search is repeated."""
    margin = request.margin if request else 0.0
    probe = Probe(project, site, scenario)
    rows = before = probe.judged_noise(probe.rows())
    needs: dict[str, Need] = {}
    for _ in range(MOST_ROUNDS):
        if not (further := _greatest_needs(probe, rows, margin)):
            break
        for name, need in further.items():
            done = needs[name].reduction if name in needs else 0.0
            needs[name] = replace(need, reduction=round(need.reduction + done, 1), level=need.level + done)
        rows = probe.judged_noise(probe.rows(list(_changes(probe, needs.values()))))
    ranked = sorted(needs.values(), key=lambda need: -need.reduction)
    notes = [
        OUT_OF_REACH.format(receiver=row.receiver, metric=row.metric, period=probe.periods[row.period])
        for row in before.values()
        if row.limit is not None and _room(probe, row, margin) is None
    ]
    tables = [_needs_table(probe, ranked), _levels_table(probe, before, rows, notes)]
    return Reductions(ranked, list(_changes(probe, ranked)), tables)


def _room(probe: Probe, row: Row, margin_db: float) -> float | None:
    """The energy left for the sources: up to the limit or, if the background fills that, to what rounds to it."""
    limit, background = row.limit or 0, energy(row.sources.get(BACKGROUND, -math.inf))
    rooms = (
        energy(target - margin_db) - background
        for target in (math.floor(limit), probe.loudest_allowed(limit))
    )
    return next((float(room) for room in rooms if room > 0), None)


def _greatest_needs(probe: Probe, rows: Rows, margin_db: float) -> dict[str, Need]:
    needs = [
        need
        for row in rows.values()
        if row.level is not None and not probe.meets(row.level + margin_db, row.limit or 0)
        if (room := _room(probe, row, margin_db))
        for need in _needs(probe, row, room)
    ]
    return {need.source: need for need in sorted(needs, key=lambda need: need.reduction)}


def _needs(probe: Probe, row: Row, room: float) -> Iterator[Need]:
    for names in probe.summed_sets(row):
        ceiling = decibels(common_ceiling([float(energy(row.sources[name])) for name in names], room))
        for name in names:
            if (excess := row.sources[name] - ceiling) > 0:
                reduction = math.ceil(round(excess * 10, 6)) / 10
                yield Need(name, reduction, row.receiver, row.metric, row.period, row.sources[name])


def _changes(probe: Probe, needs: Iterable[Need]) -> Iterator[Change]:
    entered = {source.name: source.adjustment for source in probe.site.sources}
    lowest = describe(Source)["adjustment"].minimum or 0
    for need in needs:
        if need.source not in entered:
            message = Text(
                "予測断面から作られた音源です。予測断面の値を変えるか、「低騒音型の機械の採用」を計算してください。",
                "A cross-section makes this source. Change its entries, or compute the measure Quieter machine.",
            )
            raise InputError(Problem(message, place=Text.of(need.source)))
        target: list[str | int] = ["sites", probe.site.name, "sources", need.source, "adjustment"]
        yield Change(action="shift", target=target, value=max(-need.reduction, lowest - entered[need.source]))


def _needs_table(probe: Probe, needs: list[Need]) -> Table:
    decided = Text("必要低減量を決めた予測値", "Decided by")
    columns = [
        Column(Text("音源", "Source")),
        Column(Text("必要低減量", "Reduction needed"), "dB", 1),
        *(Column(column.label, group=decided) for column in ROW_COLUMNS),
        Column(Text("現在の寄与", "Contribution now"), "dB", 1, decided),
    ]
    rows: list[list[Cell]] = [
        [
            need.source,
            need.reduction,
            *row_heading((need.receiver, need.metric, need.period), probe.periods),
            need.level,
        ]
        for need in needs
    ]
    title = Text("音源ごとの必要低減量", "Reduction needed by source")
    return Table("needed-reductions", title, columns, rows, "measures", [RULE], site=probe.site.name)


def _levels_table(probe: Probe, before: Rows, after: Rows, notes: list[Text]) -> Table:
    columns = [*ROW_COLUMNS, LIMIT]
    for group in (Text("現在", "Now"), Text("低減後", "Reduced")):
        columns += [Column(Text("予測値", "Level"), "dB", 1, group), Column(VERDICT, group=group)]

    def line(key: RowKey, row: Row) -> list[Cell]:
        return [
            *row_heading(key, probe.periods),
            row.limit,
            row.level,
            row.complies,
            after[key].level,
            after[key].complies,
        ]

    title = Text("低減の前後の予測値", "Levels before and after")
    rows = [line(*item) for item in before.items()]
    return Table("reduced-levels", title, columns, rows, "measures", notes, site=probe.site.name)
