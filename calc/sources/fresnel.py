"""Spectra of fixed sources, and diffraction by the Fresnel number."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from calc.decibels import energy
from calc.propagation.laws import Curve, Law
from calc.tables import Formula, Symbol
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

OCTAVES_HZ = (63, 125, 250, 500, 1000, 2000, 4000, 8000)
OCTAVES_HELP = Text("63 Hz から 8 kHz までの 8 個の値です。", "Eight values, from 63 Hz to 8 kHz.")
Octaves = Annotated[list[Annotated[float, Field(ge=-50, le=200)]], Field(min_length=8, max_length=8)]
METI = "経済産業省「騒音の予測に係るケーススタディ」（平成13年2月）"


def chart_latex(curve: Curve, x: str, name: str = r"\Delta L_{d}") -> tuple[str, ...]:
    """A diffraction chart as display lines, with the coefficients in force."""
    bend = rf"{curve.slope:g} \sinh^{{-1}} \left( \left| {x} \right|^{{{curve.exponent:g}}} \right)"
    return (
        rf"{name} = {curve.deep:g} - 10 \log_{{10}} {x} \qquad \left( {x} \geq 1 \right)",
        rf"{name} = {curve.grazing:g} - {bend} \qquad \left( 0 \leq {x} < 1 \right)",
        rf"{name} = {curve.grazing:g} + {bend} \qquad \left( {curve.cutoff:g} \leq {x} < 0 \right)",
        rf"{name} = 0 \qquad \left( {x} < {curve.cutoff:g} \right)",
    )


def fresnel_law(context: "Context", levels_by_hz: dict[float, float]) -> Law:
    """The law for a source with these A-weighted band levels, or one dominant frequency at any level."""
    curve = Curve(**context.coefficients["store.fresnel"])
    speed = context.coefficients["store.sound-speed"]["speed"]
    if context.scene.has_edges:
        context.use(
            Formula(
                "store.fresnel",
                Text("回折に伴う減衰に関する補正量（フレネル数による）", "Diffraction, by the Fresnel number"),
                (*chart_latex(curve, "N"), rf"N = \frac{{2 \delta f}}{{{speed:g}}}"),
                (
                    Symbol("N", Text("フレネル数", "Fresnel number")),
                    Symbol(r"\delta", Text("行路差（音源を見通せるときは負）", "Path difference, negative if the source is visible"), "m"),
                    Symbol("f", Text("卓越周波数又はオクターブバンド中心周波数", "Dominant or octave-band frequency"), "Hz"),
                ),
                METI,
            )
        )  # fmt: skip
    total = sum(energy(level) for level in levels_by_hz.values())
    return Law(
        curve,
        bands=tuple((2 * hz / speed, float(energy(level) / total)) for hz, level in levels_by_hz.items()),
    )
