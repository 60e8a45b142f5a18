"""A works site's tables: each kind of work, each month, and the loudest point of the boundary."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from calc.construction.condition_tables import short_name
from calc.construction.stages import Stage, stage_energies
from calc.decibels import Array, decibels, energy, energy_sum
from calc.quantities import METRICS, Quantity
from calc.sources.machine import Machine
from calc.standards.boundary import VERDICT_COLUMNS, VERDICT_NOTE, BoundaryPeak, verdict
from calc.standards.rules import Effect, Standards
from calc.tables import Cell, Column, Plot, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

_WORK = Column(Text("工種", "Work"), merge=True)
_MACHINE = Column(Text("建設機械・ユニット", "Machine or unit"))
_RECEIVER = Column(Text("予測地点", "Receiver"), merge=True)
WORKS_SIDE_BY_SIDE = 8
_NAMES = {"noise": Text("騒音レベル", "Noise"), "vibration": Text("振動レベル", "Vibration")}


def effect_of(quantity: Quantity) -> Effect:
    return "vibration" if METRICS[quantity.metric].vibration else "noise"


def _cell(level: float) -> float | None:
    return float(level) if np.isfinite(level) else None


@dataclass(frozen=True)
class StageLevels:
    """Each stage's level at some points. `energies` are the sources' own, and `background` is in dB or None for each point."""

    context: "Context"
    quantity: Quantity
    stages: list[Stage]
    energies: dict[str, Array]
    background: list[float | None]

    @property
    def levels(self) -> Array:
        """A row for each stage. A point with no valid level counts as silent."""
        floor = energy([-np.inf if level is None else level for level in self.background])
        return decibels(np.nan_to_num(stage_energies(self.stages, self.energies, len(floor))) + floor)  # type: ignore[no-any-return]

    def table(
        self,
        key: str,
        title: Text,
        columns: list[Column],
        rows: list[list[Cell]],
        notes: list[Text],
        plot: Plot | None = None,
    ) -> Table:
        effect = effect_of(self.quantity)
        if any(level is not None for level in self.background):
            notes = [*notes, Text("合成値は暗騒音・暗振動を含む。", "The totals include the background.")]
        return Table(
            f"{key}-{effect}",
            title.format(effect=_NAMES[effect]),
            columns,
            rows,
            notes=notes,
            plot=plot,
            vibration=effect == "vibration",
        )


@dataclass(frozen=True)
class _Work:
    """`receiver` is the index of the one at which it is judged."""

    stage: Stage
    levels: Array
    receiver: int

    @property
    def level(self) -> float:
        return float(self.levels[self.receiver])


def work_tables(found: StageLevels) -> Iterator[Table]:
    """`found` is at the site's receivers. Each kind of work is judged at its loudest receiver on the boundary."""
    receivers = found.context.site.receivers
    on_boundary = [index for index, receiver in enumerate(receivers) if receiver.role == "boundary"]
    candidates = on_boundary or list(range(len(receivers)))
    works = [
        _Work(stage, levels, candidates[int(np.argmax(levels[candidates]))])
        for stage, levels in zip(found.stages, found.levels, strict=True)
        if stage.month is None
    ]
    if not works:
        return
    if len(candidates) == 1:
        note = Text("予測地点「{name}」における値である。", 'At the receiver "{name}".').format(
            name=receivers[candidates[0]].name
        )
    else:
        note = Text(
            "工種ごとに、値が最も大きい地点を示す。", "Each kind of work is shown at its loudest receiver."
        )
    names = [receivers[work.receiver].name if len(candidates) > 1 else None for work in works]
    yield _by_machine(found, works, names, note)
    if len(receivers) > 1:
        yield _by_receiver(found, works)
    if on_boundary:
        yield _verdicts(found, works, names, note)


def _working(found: StageLevels, work: _Work) -> Iterator[tuple[str, int | None, float | None]]:
    """Each source's name, its number of units, and its level at the work's loudest receiver."""
    for source in found.context.site.sources:
        if source.name in work.stage.shares and source.name in found.energies:
            level = _cell(decibels(found.energies[source.name][work.receiver]))
            yield short_name(source.name, source.group), getattr(source, "count", None), level


def _by_machine(found: StageLevels, works: list[_Work], places: list[str | None], note: Text) -> Table:
    level = Text("予測値", "Level")
    columns = [
        _WORK, _RECEIVER, _MACHINE, Column(Text("台数", "Units")), Column(Text("1 台", "One unit"), "dB", 1, level),
        Column(Text("全台", "All units"), "dB", 1, level), Column(Text("同時稼働", "Together"), "dB", 1, level, merge=True),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [
            work.stage.label,
            place,
            name,
            count,
            None if own is None else own - float(decibels(count or 1)),
            own,
            _cell(work.level),
        ]
        for work, place in zip(works, places, strict=True)
        for name, count, own in _working(found, work)
    ]
    title = Text("建設機械別及び工種別の{effect}", "{effect} by machine and kind of work")
    return found.table("works-by-machine", title, columns, rows, [note]).without_empty_columns()


def _by_receiver(found: StageLevels, works: list[_Work]) -> Table:
    """The kinds of work stand side by side, or one below the other where they are too many for a page."""
    receivers = found.context.site.receivers
    by_distance = all(receiver.distance is not None for receiver in receivers)
    places: list[Cell] = [receiver.distance if by_distance else receiver.name for receiver in receivers]
    place = Column(Text("敷地境界からの距離", "From the boundary"), "m") if by_distance else _RECEIVER
    if len(works) <= WORKS_SIDE_BY_SIDE:
        columns = [place, *(Column(work.stage.label, "dB", 1) for work in works)]
        rows = [[each, *(_cell(work.levels[index]) for work in works)] for index, each in enumerate(places)]
        plot = Plot(0, tuple(range(1, len(columns))))
    else:
        columns = [_WORK, place, Column(Text("予測値", "Level"), "dB", 1)]
        rows = [
            [work.stage.label, each, _cell(level)]
            for work in works
            for each, level in zip(places, work.levels, strict=True)
        ]
        plot = Plot(1, (2,), by=0)
    title = Text("予測地点ごとの工種別の{effect}", "{effect} by receiver and kind of work")
    return found.table("works-by-receiver", title, columns, rows, [], plot if by_distance else None)


def _verdicts(found: StageLevels, works: list[_Work], places: list[str | None], note: Text) -> Table:
    context, rows = found.context, list[list[Cell]]()
    for work, place in zip(works, places, strict=True):
        limit = Standards.of(context).construction(effect_of(found.quantity), work.stage.work_class)
        machines = [
            name + (f" ×{count}" if (count or 1) > 1 else "") for name, count, _ in _working(found, work)
        ]
        if machines:
            names = Text("、".join(machines), ", ".join(machines))
            rows.append(
                [
                    work.stage.label,
                    names,
                    place,
                    _cell(work.level),
                    limit.zone if limit else None,
                    *verdict(context, work.level, limit),
                ]
            )
    columns = [
        _WORK,
        _MACHINE,
        _RECEIVER,
        Column(Text("予測値", "Level"), "dB", 1),
        Column(Text("区分", "Class"), merge=True),
        *VERDICT_COLUMNS,
    ]
    title = Text("工種別の{effect}と基準値", "{effect} by kind of work, against its limit")
    return replace(
        found.table("works", title, columns, rows, [note, VERDICT_NOTE]), role="evaluation"
    ).without_empty_columns()


def month_table(found: StageLevels, where: Text) -> Iterator[Table]:
    """`where` names the points over which the highest level is taken."""
    months = [
        (stage, float(levels.max()))
        for stage, levels in zip(found.stages, found.levels, strict=True)
        if stage.month
    ]
    if not months:
        return
    context, is_noise = found.context, effect_of(found.quantity) == "noise"
    loudest = max(level for _, level in months)
    columns = [
        Column(Text("着工からの月数", "Month")), Column(Text("{where}の最大値", "Highest at {where}").format(where=where), "dB", 1),
        Column(Text("稼働台数", "Units at work")),
        *[Column(Text("合成パワーレベル", "Total power level"), "dB", 1)] * is_noise,
    ]  # fmt: skip
    machines = {source.name: source for source in context.site.sources if isinstance(source, Machine)}
    rows: list[list[Cell]] = []
    for stage, level in months:
        units = {
            name: share * machines[name].count for name, share in stage.shares.items() if name in machines
        }
        powers = [
            noise.power_level + noise.peak_correction - machines[name].insertion_loss + decibels(count)
            for name, count in units.items()
            if (noise := machines[name].rating(context).noise)
        ]
        rows.append(
            [stage.month, _cell(level), round(sum(units.values())), *[_cell(energy_sum(powers))] * is_noise]
        )
    first, *others = [stage for stage, level in months if level >= loudest - 1e-6]
    note = Text("最大となるのは {month}である。", "The loudest is {month}.").format(month=first.label)
    if others:
        numbers = [str(stage.month) for stage in others]
        note += Text(f"{'、'.join(numbers)}か月目も同じ値となる。", f" Months {', '.join(numbers)} equal it.")
    yield found.table(
        "works-months", Text("月別の{effect}", "{effect} by month"), columns, rows, [note], Plot(0, (1,))
    )


def schedule_table(context: "Context") -> Iterator[Table]:
    plan = context.site.works
    if plan and plan.schedule:
        units = {source.name: getattr(source, "count", 1) for source in context.site.sources}
        columns = [
            Column(Text("建設機械・ユニット", "Machine or unit"), merge=True), Column(Text("開始", "From")),
            Column(Text("終了", "Until")), Column(Text("台数", "Units")),
        ]  # fmt: skip
        rows: list[list[Cell]] = [
            [
                row.source,
                plan.month_label(row.first_month),
                plan.month_label(row.last_month),
                row.count or units[row.source],
            ]
            for row in plan.schedule
        ]
        yield Table(
            "works-schedule",
            Text("建設機械の稼働計画", "Schedule of the machines"),
            columns,
            rows,
            "conditions",
        )


def boundary_peaks(found: StageLevels, points: Array) -> Iterator[BoundaryPeak]:
    """For each class of work, its loudest stage and point."""
    levels = found.levels
    for work_class in dict.fromkeys(stage.work_class for stage in found.stages):
        own = [index for index, stage in enumerate(found.stages) if stage.work_class == work_class]
        row, point = np.unravel_index(np.argmax(levels[own]), (len(own), len(points)))
        if np.isfinite(level := float(levels[own[row], point])):
            limit = Standards.of(found.context).construction(effect_of(found.quantity), work_class)
            label = found.stages[own[row]].label
            yield BoundaryPeak(found.quantity, points[point], level, limit, label if label.ja else None)
