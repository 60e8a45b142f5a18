"""A path's terms as Excel expressions. One is offered only where it gives what the engine found."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from calc.engine.trace import EdgeTrace, PathTrace
from calc.propagation.laws import Curve, Law
from calc.schema.obstacles import Barrier
from calc.sources.base import Term

AGREEMENT_DB = 0.01


@dataclass(frozen=True)
class Expression:
    """An Excel expression with its value, so that the two are built up together."""

    text: str
    value: float

    def __add__(self, other: "Expression") -> "Expression":
        return Expression(f"{self.text}+{other.text}", self.value + other.value)


def constant(value: float) -> Expression:
    return Expression(f"({value:.10g})" if value < 0 else f"{value:.10g}", value)


def energy_sum(parts: list[tuple[float, Expression]]) -> Expression:
    """10 lg of the weighted sum of energies."""
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1]
    text = "+".join(f"{weight:.8g}*" * (weight != 1) + f"10^(({part.text})/10)" for weight, part in parts)
    return Expression(
        f"10*LOG10({text})", 10 * math.log10(sum(w * 10 ** (part.value / 10) for w, part in parts))
    )


def _chart(curve: Curve, scale: float, delta: Expression) -> Expression:
    x = delta.text if scale == 1 else f"{scale:.8g}*{delta.text}"
    shallow = (
        f"MIN(0,{curve.grazing:g}-SIGN({delta.text})*{curve.slope:g}*ASINH(ABS({x})^{curve.exponent:g}))"
    )
    text = f"IF({x}>=1,{curve.deep:g}-10*LOG10({x}),IF({x}<{curve.cutoff:g},0,{shallow}))"
    return Expression(text, curve(scale * delta.value))


def _beyond_grazing(curve: Curve, scale: float, delta: Expression) -> Expression:
    chart = _chart(curve, scale, delta) + constant(-curve.grazing)
    return Expression(f"MIN(0,{chart.text})", min(0.0, chart.value))


def _with_properties(level: Expression, delta: Expression, barrier: Barrier | None, law: Law) -> Expression:
    if barrier is None:
        return level
    if barrier.top_correction:
        top = barrier.top_correction
        level += Expression(f"IF({delta.text}>0,{top:g},0)", top * (delta.value > 0))
    if barrier.absorptive and law.absorptive:
        k, m = law.absorptive
        level += Expression(
            f"-{k:g}*LOG10(1+{m:g}*MAX({delta.text},0))", -k * math.log10(1 + m * max(delta.value, 0))
        )
    if barrier.transmission_loss is None:
        return level
    leaking = energy_sum([(1, level), (1, constant(-barrier.transmission_loss))])
    return Expression(f"MIN(0,{leaking.text})", min(0.0, leaking.value))


@dataclass(frozen=True)
class PathCells:
    """The addresses of a path's distance and of its path differences."""

    distance: str
    differences: tuple[str, str]


def _diffraction(path: PathTrace, law: Law, cells: PathCells, barriers: Mapping[str, Barrier]) -> Expression:
    separate = [edge.kind for edge in path.edges] == ["barrier", "barrier"]

    def over(index: int, edge: EdgeTrace, scale: float) -> Expression:
        delta = Expression(cells.differences[index], edge.path_difference)
        chart: Callable[[Curve, float, Expression], Expression]
        chart = _beyond_grazing if edge.kind == "slope" or (index and not separate) else _chart
        thin = edge.kind == "barrier"
        level = chart(law.thin if thin else law.wedge or law.thin, scale, delta)
        return _with_properties(level, delta, barriers.get(edge.obstacle) if thin else None, law)

    bands = []
    for scale, share in law.bands:
        first, *further = (over(index, edge, scale) for index, edge in enumerate(path.edges))
        bands.append((share, sum(further, first)))
    return energy_sum(bands)


def expression(
    term: Term, path: PathTrace, law: Law | None, cells: PathCells, barriers: Mapping[str, Barrier]
) -> str | None:
    """None where the term can only be given as a value."""
    if law is None:
        needs = {"r": path.distance, "delta": path.path_difference}
        if not term.sheet or any(
            f"{{{name}}}" in term.sheet and value is None for name, value in needs.items()
        ):
            return None
        return term.sheet.format(r=cells.distance, delta=cells.differences[0])
    r = path.distance or math.nan
    if term.key == "distance":
        found = Expression(f"-20*LOG10({cells.distance})", -20 * math.log10(r))
    elif term.key == "air" and law.air:
        powers = list(enumerate(law.air, 1))
        text = "+".join(
            f"{constant(factor).text}*({cells.distance}/1000)^{power}" for power, factor in powers
        )
        found = Expression(text, sum(factor * (r / 1000) ** power for power, factor in powers))
    elif term.key == "diffraction" and path.edges:
        found = _diffraction(path, law, cells, barriers)
    else:
        return None
    return found.text if abs(found.value - term.db) <= AGREEMENT_DB else None
