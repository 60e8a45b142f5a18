"""Joins a site's emissions with the paths: one pass over the paths serves every class, hour and period."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from calc.assessments.base import Combined
from calc.decibels import Array, decibels, energy
from calc.errors import InputError
from calc.propagation.kernel.records import Records
from calc.propagation.radiators import Radiator
from calc.propagation.running import Progress, transfer_factors
from calc.propagation.scene import Spots
from calc.quantities import METRICS, Quantity
from calc.sources.base import ClosedForm, Contribution, Emission, Source, Term
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

ADJUSTMENT = Text("発生源の補正量", "Level adjustment")
Factors = dict[Radiator, Records]
"""Each radiator's transfer factor to each spot."""


class SoundField:
    """Making one asks every source for its emissions, so it raises whatever would refuse the run."""

    def __init__(self, context: "Context") -> None:
        self.context = context
        self.emissions: list[tuple[Source, Emission]] = []
        self.closed_forms: list[tuple[Source, ClosedForm]] = []
        self._strengths: dict[tuple[int, Quantity], list[Term] | None] = {}
        problems = []
        for index, source in enumerate(context.site.sources):
            try:
                self._add(source)
            except InputError as error:
                problems += [problem.under("sources", index) for problem in error.problems]
        if problems:
            raise InputError(*problems)

    def _add(self, source: Source) -> None:
        for emission in source.emissions(self.context):
            if isinstance(emission, ClosedForm):
                self.closed_forms.append((source, emission))
            else:
                self.emissions.append((source, emission))
                for quantity in self.context.quantities:
                    self._strength(len(self.emissions) - 1, quantity)

    def _strength(self, number: int, quantity: Quantity) -> list[Term] | None:
        if (number, quantity) not in self._strengths:
            source, emission = self.emissions[number]
            terms = emission.strength(quantity)
            self._strengths[number, quantity] = (
                None if terms is None else terms + _adjustment(source, quantity)
            )
        return self._strengths[number, quantity]

    def sounding(self, quantity: Quantity) -> Iterator[tuple[Source, Emission, list[Term]]]:
        """The emissions that have a part in a quantity, with their strength."""
        for number, (source, emission) in enumerate(self.emissions):
            if (terms := self._strength(number, quantity)) is not None:
                yield source, emission, terms

    def contributions(
        self, spots: Spots, quantity: Quantity
    ) -> Iterator[tuple[Source, Contribution, list[Term]]]:
        """The closed forms' contributions, with all their terms."""
        for source, form in self.closed_forms:
            for contribution in form.contributions(spots, quantity):
                yield source, contribution, contribution.terms + _adjustment(source, quantity)

    def radiators(self, quantities: Sequence[Quantity]) -> list[Radiator]:
        """The radiators that any of the quantities needs, in a fixed order."""
        needed = {emission.radiator for quantity in quantities for _, emission, _ in self.sounding(quantity)}
        return [
            radiator
            for radiator in dict.fromkeys(each.radiator for _, each in self.emissions)
            if radiator in needed
        ]

    def factors(
        self, spots: Spots, quantities: Sequence[Quantity], progress: Progress | None = None
    ) -> Factors:
        radiators = self.radiators(quantities)
        return dict(
            zip(radiators, transfer_factors(radiators, spots, progress, self.context.threads), strict=True)
        )

    def combined(
        self, spots: Spots, quantities: Sequence[Quantity], factors: Factors | None = None
    ) -> dict[Quantity, Combined]:
        factors = self.factors(spots, quantities) if factors is None else factors
        return {quantity: self._combined(spots, quantity, factors) for quantity in quantities}

    def energies(self, spots: Spots, quantity: Quantity, factors: Factors) -> dict[str, Array]:
        """Each source's energy over the spots, before the assessment combines them."""
        sums: dict[str, Array] = {}
        for source, emission, terms in self.sounding(quantity):
            sums[source.name] = sums.get(source.name, 0.0) + _energy(terms) * factors[
                emission.radiator
            ].astype(float)
        for source, _, terms in self.contributions(spots, quantity):
            sums[source.name] = sums.get(source.name, 0.0) + np.broadcast_to(_energy(terms), len(spots))
        return {source.name: sums[source.name] for source in self.context.site.sources if source.name in sums}

    def _combined(self, spots: Spots, quantity: Quantity, factors: Factors) -> Combined:
        site, energies = self.context.site, self.energies(spots, quantity, factors)
        if combined := site.method.combine(self.context, quantity, energies):
            return combined
        groups: dict[str, Array] = {}
        for source in site.sources:
            if source.name in energies:
                group = source.group or source.name
                groups[group] = groups.get(group, 0.0) + energies[source.name]
        return Combined(sum(groups.values(), np.zeros(len(spots))), groups, energies)

    def levels(self, spots: Spots, quantities: Sequence[Quantity], factors: Records) -> Array:
        """Final levels, by quantity and spot, from the matrix of `radiators(quantities)`; minus infinity is silence."""
        context, radiators = self.context, self.radiators(quantities)
        rows = {radiator: row for row, radiator in enumerate(radiators)}
        levels = np.empty((len(quantities), len(spots)))
        for level, quantity in zip(levels, quantities, strict=True):
            if self._simply_adds(quantity):
                weights = np.zeros(len(radiators), np.float32)
                for _, emission, terms in self.sounding(quantity):
                    weights[rows[emission.radiator]] += _energy(terms)
                total = np.einsum("r,rs->s", weights, factors).astype(float)
                total += sum(_energy(terms) for _, _, terms in self.contributions(spots, quantity))
            else:
                total = self._combined(spots, quantity, dict(zip(radiators, factors, strict=True))).total
            total = total * energy(context.corrections.get((quantity.metric, quantity.period.key), 0.0))
            background = context.given(context.site.background, quantity)
            level[:] = decibels(total if background is None else total + energy(background))
        return levels

    def _simply_adds(self, quantity: Quantity) -> bool:
        probe = {source.name: np.ones(1) for source in self.context.site.sources}
        return self.context.site.method.combine(self.context, quantity, probe) is None


def _energy(terms: list[Term]) -> Array:
    return energy(sum(term.db for term in terms))  # type: ignore[no-any-return,unused-ignore]


def _adjustment(source: Source, quantity: Quantity) -> list[Term]:
    applies = source.adjustment and not METRICS[quantity.metric].vibration
    return [Term("adjustment", ADJUSTMENT, source.adjustment)] if applies else []
