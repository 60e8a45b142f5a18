"""The receivers' levels of one site under trial changes, from the same engine as a run."""

import math
from collections.abc import Sequence

from calc.decibels import energy_sum, round_level
from calc.design.changes import changed
from calc.design.comparison import RowKey, key_of
from calc.design.schema import Change
from calc.engine.context import Context
from calc.engine.preparation import corrected, faults_placed, prepared
from calc.engine.rows import receiver_rows
from calc.errors import InputError, Problem
from calc.quantities import METRICS
from calc.results import BACKGROUND, Row
from calc.schema.project import BASE, Project
from calc.text import Text

Rows = dict[RowKey, Row]


class Probe:
    """A correction to a measurement stays as it is for the site as entered, whatever is tried."""

    def __init__(self, project: Project, site: str, scenario: str = BASE) -> None:
        self.variant = project.variant(scenario)
        if all(each.name != site for each in self.variant.sites):
            message = Text("予測箇所「{name}」がありません。", 'There is no site "{name}".')
            raise InputError(Problem(message.format(name=site), ("site",)))
        self.context = corrected(prepared(self.variant, site, scenario), project)
        self.site = self.context.entered
        self.periods = {each.period.key: each.period.label for each in self.context.quantities}

    def rows(self, changes: Sequence[Change] = (), gain_db: float = 0.0) -> Rows:
        """With the changes made, and with every source, generated ones too, louder by `gain_db`."""
        variant = changed(self.variant, changes) if changes else self.variant
        context = Context(variant, variant.site(self.site.name), self.context.scenario)
        context.corrections = self.context.corrections
        if gain_db:
            sources = [
                source.model_copy(update={"adjustment": source.adjustment + gain_db})
                for source in context.site.sources
            ]
            context.site = context.site.model_copy(update={"sources": sources})
        with faults_placed(context):
            return {key_of(row): row for _, _, row in receiver_rows(context)}

    def meets(self, level: float | None, limit: float) -> bool:
        return level is None or round_level(level, 0, self.variant.rounding) <= limit

    def loudest_allowed(self, limit: float) -> float:
        """The greatest level, to the 0.0001 dB of the results, that still rounds to the limit or less."""
        return math.floor(limit) + (0.4999 if self.variant.rounding == "half-up" else 0) + 1e-6

    def judged_noise(self, rows: Rows) -> Rows:
        """The rows of noise that have a verdict; a study needs at least one."""
        judged = {
            key: row
            for key, row in rows.items()
            if row.complies is not None and not METRICS[row.metric].vibration
        }
        if not judged:
            message = Text(
                "騒音の基準値のある予測地点がありません。予測地点に地域の類型、区域、又は個別の基準を設定してください。",
                "No receiver has a noise limit. Give the receivers an area type, a zone or a limit of their own.",
            )
            raise InputError(Problem(message, place=Text.of(self.site.name)))
        return judged

    def summed_sets(self, row: Row) -> list[list[str]]:
        """The sets of sources whose energies add; the loudest set gives the row's level."""
        names = [name for name in row.sources if name != BACKGROUND]
        if row.level is None or abs(energy_sum(row.sources.values()) - row.level) < 0.001:
            return [names]
        sets: dict[tuple[bool, str], list[str]] = {}
        for source in self.context.site.sources:
            if source.name in row.sources:
                joins = bool(source.group) and getattr(source, "character", None) == "steady"
                sets.setdefault((joins, str(source.group) if joins else source.name), []).append(source.name)
        return list(sets.values())
