"""What line, area, wall and box sources share: a power that is given in all, or for each metre or square metre."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from calc.decibels import energy_sum
from calc.factory import formulas
from calc.factory.plant import BAND_COLUMNS, Plant
from calc.propagation.laws import Law
from calc.propagation.radiators import Radiator
from calc.quantities import Quantity
from calc.schema.description import kind_of
from calc.schema.fields import field
from calc.sources.base import ClosedForm, Emission, Source, Term
from calc.sources.fresnel import OCTAVES_HZ, fresnel_law
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

SPACES = {
    1: Text("自由空間（Q = 1）", "Free space (Q = 1)"),
    2: Text("半自由空間（Q = 2）", "Half space (Q = 2)"),
    4: Text("1/4 自由空間（Q = 4）", "Quarter space (Q = 4)"),
    8: Text("1/8 自由空間（Q = 8）", "Eighth of a space (Q = 8)"),
}


def half_space_term(context: "Context", over_area: bool) -> Term:
    constant = context.coefficients["factory.half-space"]["constant"]
    context.use(formulas.spread_source(over_area, constant))
    return Term("spreading", Text("半自由空間", "Half space"), constant)


class OutdoorSource(Plant, Source):
    assessments: ClassVar[tuple[str, ...]] = ("factory",)
    extent_unit: ClassVar[str] = "m²"

    basis: Literal["unit", "total"] = field(
        "パワーレベルの与え方", "The power level is",
        choices={"unit": Text("単位長さ・単位面積当たり", "Per metre or square metre"), "total": Text("音源全体", "That of the whole source")},
    )  # fmt: skip

    def extent(self) -> float:
        """Its length or area, in `extent_unit`."""
        raise NotImplementedError

    def law(self, context: "Context") -> Law:
        return fresnel_law(context, self.spectrum(context.coefficients))

    def strength(self, context: "Context", quantity: Quantity) -> list[Term] | None:
        """Terms that add up to the power per unit of its extent."""
        if (time := self.time_terms(quantity)) is None:
            return None
        terms = [
            Term(
                "level",
                Text("パワーレベル", "Power level"),
                energy_sum(self.spectrum(context.coefficients).values()),
            )
        ]
        if self.basis == "total":
            terms.append(
                Term(
                    "extent",
                    Text("単位長さ・単位面積当たりへの換算", "To one metre or square metre"),
                    -10 * math.log10(self.extent()),
                )
            )
        if self.insertion_loss:
            terms.append(
                Term("insertion_loss", Text("防音カバー等の減音量", "Insertion loss"), -self.insertion_loss)
            )
        return terms + time

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        power = Text("A 特性パワーレベル", "A-weighted power level")
        columns = [
            Column(Text("区分", "Group"), merge=True), Column(Text("音源", "Source")),
            Column(Text("長さ", "Length") if cls.extent_unit == "m" else Text("面積", "Area"), cls.extent_unit, 1),
            Column(Text("全体", "Total"), "dB", 1, power), Column(Text("1 {unit} 当たり", "Per {unit}").format(unit=cls.extent_unit), "dB", 1, power),
            Column(Text("卓越周波数", "Frequency"), "Hz"), Column(Text("指向係数", "Q")), Column(Text("減音量", "Insertion loss"), "dB"),
            Column(Text("稼働時間帯", "Hours")),
        ]  # fmt: skip
        rows, spectra = list[list[Cell]](), list[list[Cell]]()
        for source in sources:
            spectrum, size_db = source.spectrum(context.coefficients), 10 * math.log10(source.extent())
            total = energy_sum(spectrum.values()) + size_db * (source.basis == "unit")
            rows.append([
                source.group, source.name, source.extent(), total, total - size_db, source.frequency,
                getattr(source, "directivity", None), source.insertion_loss or None, source.hours_text(),
            ])  # fmt: skip
            if len(spectrum) == len(OCTAVES_HZ):
                spectra.append(
                    [
                        source.name,
                        *(level + size_db * (source.basis == "unit") for level in spectrum.values()),
                    ]
                )
        key = f"{kind_of(cls)}-sources"
        tables = [
            Table(key, cls.title + Text("の条件", "s"), columns, rows, "conditions").without_empty_columns(),
            Table(f"{key}-octaves", cls.title + Text("の帯域別 A 特性パワーレベル（dB）", "s: A-weighted power by band (dB)"), [columns[1], *BAND_COLUMNS], spectra, "conditions"),
        ]  # fmt: skip
        return [table for table in tables if table.rows]


class SpreadSource(OutdoorSource):
    """A line or a surface, integrated as point sources."""

    directivity: Literal[1, 2, 4, 8] = field(
        "指向係数", "Directivity factor", default=2, choices=SPACES, advanced=True
    )

    def radiator(self, law: Law, context: "Context") -> Radiator:
        """Its weights add up to the `extent`."""
        raise NotImplementedError

    def emissions(self, context: "Context") -> Sequence[Emission | ClosedForm]:
        space = [half_space_term(context, self.extent_unit != "m")]
        if self.directivity != 2:
            space.append(
                Term(
                    "directivity",
                    Text("指向係数 10 lg(Q/2)", "Directivity, 10 lg(Q/2)"),
                    10 * math.log10(self.directivity / 2),
                )
            )

        def strength(quantity: Quantity) -> list[Term] | None:
            terms = self.strength(context, quantity)
            return None if terms is None else terms + space

        return [Emission(self.title, self.radiator(self.law(context), context), strength)]
