"""A works site's tables: each kind of work, each month, and the loudest point of the boundary."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calc.construction.condition_tables import short_name
from calc.construction.stages import Stage, stage_energies
from calc.decibels import Array, decibels, energy, energy_sum
from calc.quantities import METRICS, Quantity
from calc.sources.machine import Machine
from calc.standards.boundary import VERDICT_COLUMNS, BoundaryPeak, verdict
from calc.standards.rules import Effect, Standards
from calc.tables import Cell, Column, Plot, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

_WORK = Column(Text("工種", "Work"), merge=True)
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


def work_tables(found: StageLevels) -> Iterator[Table]:
    """`found` is at the site's receivers."""
    works = [
        (stage, levels)
        for stage, levels in zip(found.stages, found.levels, strict=True)
        if stage.month is None
    ]
    receivers = found.context.site.receivers
    if not works or not receivers:
        return
    yield _by_machine(found, works)
    if len(receivers) > 1:
        by_distance = all(receiver.distance is not None for receiver in receivers)
        place = (
            Column(Text("敷地境界からの距離", "From the boundary"), "m")
            if by_distance
            else Column(Text("予測地点", "Receiver"))
        )
        rows: list[list[Cell]] = [
            [stage.label, receiver.distance if by_distance else receiver.name, _cell(level)]
            for stage, levels in works
            for receiver, level in zip(receivers, levels, strict=True)
        ]
        title = Text("工種別・予測地点別の{effect}", "{effect} by kind of work and receiver")
        columns = [_WORK, place, Column(Text("予測値", "Level"), "dB", 1)]
        yield found.table(
            "works-by-receiver", title, columns, rows, [], Plot(1, (2,), by=0) if by_distance else None
        )


def _by_machine(found: StageLevels, works: list[tuple[Stage, Array]]) -> Table:
    context = found.context
    receivers, sources = context.site.receivers, {source.name: source for source in context.site.sources}
    on_boundary = [index for index, receiver in enumerate(receivers) if receiver.role == "boundary"]
    candidates = on_boundary or list(range(len(receivers)))
    level = Text("予測値", "Level")
    columns = [
        _WORK, Column(Text("建設機械・ユニット", "Machine or unit")), Column(Text("台数", "Units")),
        Column(Text("予測地点", "Receiver"), merge=True), Column(Text("機械別", "Machine"), "dB", 1, level),
        Column(Text("同時稼働", "Together"), "dB", 1, level), *VERDICT_COLUMNS,
    ]  # fmt: skip
    rows: list[list[Cell]] = []
    for stage, levels in works:
        index = candidates[int(np.argmax(levels[candidates]))]
        limit = (
            Standards.of(context).construction(effect_of(found.quantity), stage.work_class)
            if on_boundary
            else None
        )
        working = [sources[name] for name in stage.shares if name in found.energies]
        for number, source in enumerate(working):
            together = (
                [_cell(levels[index]), *verdict(context, levels[index], limit)] if number == 0 else [None] * 3
            )
            rows.append([
                stage.label, short_name(source.name, source.group), getattr(source, "count", None),
                receivers[index].name if len(candidates) > 1 else None,
                _cell(decibels(found.energies[source.name][index])), *together,
            ])  # fmt: skip
    notes = [
        Text("工種ごとに、値が最も大きい地点を示す。", "Each kind of work is shown at its loudest receiver.")
    ]
    if len(candidates) == 1:
        notes = [
            Text("予測地点「{name}」における値である。", 'At the receiver "{name}".').format(
                name=receivers[candidates[0]].name
            )
        ]
    title = Text("工種別の{effect}", "{effect} by kind of work")
    return found.table("works", title, columns, rows, notes).without_empty_columns()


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
