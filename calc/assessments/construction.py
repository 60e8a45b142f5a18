"""Construction: LA5 and the vibration level during work, from the loudest combination of machines or month."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from calc.assessments.base import Assessment, Combined, Limit
from calc.construction import formulas, result_tables
from calc.construction.result_tables import StageLevels, effect_of
from calc.construction.stages import Stage, stage_energies, stages_of, unplanned
from calc.decibels import Array, energy, round_level
from calc.propagation.scene import Spots
from calc.quantities import WORK, Quantity
from calc.schema.receivers import Receiver
from calc.sources.machine import Machine
from calc.standards.boundary import BoundaryPeak, boundary_points, correction_gain, peak_tables
from calc.standards.rules import Standards
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row

LOUDEST_RULE = Text(
    "同時に稼働する建設機械をエネルギー合成し、地点ごとに、最も大きい工種又は月の値を予測値とする。",
    "Machines that work together add by energy, and the loudest kind of work or month sets the level.",
)


class Construction(Assessment):
    key = "construction"
    label = Text("建設作業", "Construction")
    subject = Text("建設機械の稼働", "Operation of construction machines")
    procedure = (
        Text(
            "工種ごとの建設機械と稼働台数の設定", "Set the machines and their numbers for each kind of work"
        ),
        Text("建設機械ごとの騒音パワーレベルの設定", "Set each machine's sound power"),
        Text(
            "建設機械、仮囲い及び予測地点の位置の設定", "Place the machines, the hoarding and the receivers"
        ),
        Text("建設機械ごとの距離減衰と回折減衰の計算", "Compute each machine's spreading and diffraction"),
        Text("同時に稼働する建設機械の合成", "Add the machines that work together"),
    )
    vibration_procedure = (
        Text(
            "工種ごとの建設機械と稼働台数の設定", "Set the machines and their numbers for each kind of work"
        ),
        Text("建設機械ごとの基準点振動レベルの設定", "Set each machine's level at its reference point"),
        Text(
            "振動源と予測地点の位置及び地盤の設定", "Place the machines and the receivers, and set the ground"
        ),
        Text("建設機械ごとの距離減衰の計算", "Compute each machine's decay with distance"),
        Text("同時に稼働する建設機械の合成", "Add the machines that work together"),
    )

    def quantities(self, context: "Context") -> list[Quantity]:
        shakes = any(
            isinstance(source, Machine) and source.rating(context).decay for source in context.site.sources
        )
        return [Quantity("LA5", WORK), *[Quantity("Lv", WORK)] * shakes]

    def combine(self, context: "Context", quantity: Quantity, energies: dict[str, Array]) -> Combined | None:
        stages = _stages(context)
        if not stages or not energies:
            return None
        totals = stage_energies(stages, energies, len(next(iter(energies.values()))))
        loudest = np.argmax(totals, axis=0)
        sources, groups = {}, dict[str, Array]()
        for source in context.site.sources:
            if source.name in energies:
                shares = np.array([stage.shares.get(source.name, 0.0) for stage in stages])
                sources[source.name] = shares[loudest] * energies[source.name]
                group = source.group or source.name
                groups[group] = groups.get(group, 0.0) + sources[source.name]
        return Combined(totals.max(axis=0), groups, sources, LOUDEST_RULE)

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        """Where kinds of work differ in their limits: that of one which exceeds its own, or else of the loudest."""
        if receiver.role != "boundary":
            return None
        standards, stages = Standards.of(context), _stages(context)
        limits = [standards.construction(effect_of(quantity), stage.work_class) for stage in stages]
        if len(set(limits)) < 2:
            return limits[0] if limits else standards.construction(effect_of(quantity))
        levels = _at_receivers(context)[quantity].levels[:, context.site.receivers.index(receiver)]
        ranked = sorted(zip(levels, limits, strict=True), key=lambda pair: -pair[0])
        exceeded = (
            limit
            for level, limit in ranked
            if limit and level > 0 and round_level(level, 0, context.project.rounding) > limit.value
        )
        return next(exceeded, ranked[0][1])

    def tables(self, context: "Context", rows: "list[Row]") -> list[Table]:
        site, stages = context.site, _stages(context)
        context.use(formulas.together(LOUDEST_RULE if stages else None))
        if stages:
            for name in unplanned(site):
                context.warn("filled-gap", Text(
                    "組合せにも稼働計画にもないため、常に稼働するものとしています。",
                    "No combination or month names it, so it is taken to work throughout.",
                ), name)  # fmt: skip
        tables = list(result_tables.schedule_table(context))
        if stages and site.receivers:
            for found in _at_receivers(context).values():
                tables += result_tables.work_tables(found)
                if not site.boundary:
                    tables += result_tables.month_table(found, Text("予測地点", "the receivers"))
        return tables + (_boundary_tables(context, rows) if site.boundary and site.sources else [])


def _stages(context: "Context") -> list[Stage]:
    if "works-stages" not in context.shared:
        context.shared["works-stages"] = stages_of(context.site)
    return context.shared["works-stages"]  # type: ignore[no-any-return]


def _energies(context: "Context", spots: Spots) -> Iterator[tuple[Quantity, dict[str, Array]]]:
    """Each source's own energy, with any correction to a measurement."""
    factors = context.field.factors(spots, context.quantities)
    for quantity in context.quantities:
        gain = correction_gain(context, quantity)
        yield (
            quantity,
            {name: gain * each for name, each in context.field.energies(spots, quantity, factors).items()},
        )


def _at_receivers(context: "Context") -> dict[Quantity, StageLevels]:
    if "works-levels" not in context.shared:
        site = context.site
        context.shared["works-levels"] = {
            quantity: StageLevels(
                context, quantity, _stages(context), energies,
                [context.given([*each.background, *site.background], quantity) for each in site.receivers],
            )
            for quantity, energies in _energies(context, context.receiver_spots)
        }  # fmt: skip
    return context.shared["works-levels"]  # type: ignore[no-any-return]


def _boundary_tables(context: "Context", rows: "list[Row]") -> list[Table]:
    stages = _stages(context) or [Stage(Text.of(""), {source.name: 1.0 for source in context.site.sources})]

    def at(points: Array) -> list[StageLevels]:
        return [
            StageLevels(
                context,
                quantity,
                stages,
                energies,
                [context.given(context.site.background, quantity)] * len(points),
            )
            for quantity, energies in _energies(context, context.scene.spots(points))
        ]

    points = np.concatenate(
        boundary_points(context, lambda points: [energy(found.levels.max(axis=0)) for found in at(points)])
    )
    tables, peaks = list[Table](), list[BoundaryPeak]()
    for found in at(points) if len(points) else []:
        tables += result_tables.month_table(found, Text("敷地境界", "the boundary"))
        peaks += result_tables.boundary_peaks(found, points)
    return tables + peak_tables(context, peaks, rows)
