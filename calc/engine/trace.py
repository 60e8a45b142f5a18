"""Follows a receiver's levels back to each path and term."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from calc.decibels import decibels, energy_sum
from calc.engine.context import Context
from calc.engine.preparation import corrected, faults_placed, prepared
from calc.engine.rows import receiver_rows
from calc.errors import InputError, Problem
from calc.propagation.kernel import records
from calc.propagation.kernel.records import Record
from calc.propagation.laws import Law
from calc.propagation.radiators import Mirror, Radiator
from calc.propagation.running import paths_of
from calc.propagation.scene import Spots
from calc.quantities import Quantity
from calc.results import BACKGROUND, Row
from calc.schema.project import BASE, Project
from calc.sources.base import Contribution, Term
from calc.text import Text

Point = tuple[float, float, float]
EDGE_KINDS = {
    records.BARRIER: "barrier",
    records.BUILDING: "building",
    records.SHOULDER: "shoulder",
    records.SLOPE: "slope",
    records.DECK: "deck",
}
LABELS = {
    "weight": Text("区間の長さ・重み", "Length or weight"),
    "distance": Text("距離減衰 −20 lg r", "Spreading, -20 lg r"),
    "diffraction": Text("回折", "Diffraction"),
    "ground": Text("地表面効果", "Ground"),
    "air": Text("空気吸収", "Air"),
    "directivity": Text("指向性", "Directivity"),
    "reflection": Text("反射面の幅", "Width of the reflector"),
    "portal": Text("坑口での回折", "Diffraction at the portal"),
    "correction": Text("実測値による補正", "Correction to a measurement"),
    "combination": Text("同時稼働の条件", "Sources working together"),
    "revision": Text("現況値への上乗せ等", "Added to the present level, or the like"),
}


@dataclass(frozen=True)
class EdgeTrace:
    """`point` is where the path meets the edge in plan. A second edge's path difference is as seen from the first."""

    obstacle: str
    kind: str
    point: Point
    path_difference: float


@dataclass(frozen=True)
class PathTrace:
    """`level` is the sum of these terms and those of the part. The governing edge comes first."""

    origin: Point | None
    distance: float | None
    path_difference: float | None
    edges: list[EdgeTrace]
    terms: list[Term]
    level: float


@dataclass(frozen=True)
class PartTrace:
    """One emission of a source. `level` is the energy sum of its paths. `law` is None for a closed form."""

    source: str
    group: str
    part: Text
    level: float
    terms: list[Term]
    paths: list[PathTrace]
    law: Law | None = None


@dataclass(frozen=True)
class QuantityTrace:
    """The parts add by energy, or by `rule`; then `background` adds by energy and `terms` in dB, to give `level`."""

    metric: str
    period: str
    level: float | None
    parts: list[PartTrace]
    rule: Text | None = None
    background: float | None = None
    terms: list[Term] = field(default_factory=list)


@dataclass(frozen=True)
class Trace:
    site: str
    scenario: str
    receiver: str
    position: Point
    quantities: list[QuantityTrace]

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON. The laws are left out: the results list their coefficients."""
        without_laws = {"quantities": {"__all__": {"parts": {"__all__": {"law"}}}}}
        return dict(TypeAdapter(Trace).dump_python(self, mode="json", exclude=without_laws))


def trace(project: Project, site: str, receiver: str, scenario: str = BASE) -> Trace:
    _require(scenario, [BASE, *(each.name for each in project.scenarios)], Text("比較ケース", "scenario"))
    variant = project.variant(scenario)
    _require(site, [each.name for each in variant.sites], Text("予測箇所", "site"))
    return trace_in(corrected(prepared(variant, site, scenario), project), [receiver])[0]


def trace_in(context: Context, receivers: list[str]) -> list[Trace]:
    """The traces of several receivers of one prepared site."""
    positions = {each.name: each.position for each in context.site.receivers}
    for name in receivers:
        _require(name, list(positions), Text("予測地点", "receiver"))
    with faults_placed(context):
        rows = receiver_rows(context, only=set(receivers))
        traces = []
        for name in receivers:
            spot, found = context.scene.spots(positions[name], [name]), dict[Radiator, list[PathTrace]]()
            quantities = [
                _quantity(context, spot, quantity, row, found)
                for each, quantity, row in rows
                if each.name == name
            ]
            traces.append(Trace(context.site.name, context.scenario, name, positions[name], quantities))
        return traces


def _require(name: str, names: list[str], what: Text) -> None:
    if name not in names:
        raise InputError(
            Problem(
                Text("{what}「{name}」がありません。", 'There is no {what} "{name}".').format(
                    what=what, name=name
                )
            )
        )


def _term(key: str, db: float) -> Term:
    return Term(key, LABELS[key], float(db))


def _quantity(
    context: Context, spot: Spots, quantity: Quantity, row: Row, found: dict[Radiator, list[PathTrace]]
) -> QuantityTrace:
    """`found` keeps each radiator's paths, before any strength is added, from one quantity to the next."""
    combined = context.field.combined(spot, [quantity])[quantity]
    parts = []
    for source, emission, terms in context.field.sounding(quantity):
        radiator = emission.radiator
        if radiator not in found:
            found[radiator] = list(_kernel_paths(context, radiator, spot))
        part = PartTrace(
            source.name, source.group or source.name, emission.part, 0.0, [], found[radiator], radiator.law
        )
        parts.append(_raised(part, terms))
    for source, contribution, terms in context.field.contributions(spot, quantity):
        paths = _closed_form_path(contribution, terms)
        parts.append(
            _raised(
                PartTrace(source.name, source.group or source.name, contribution.part, 0.0, [], paths), []
            )
        )
    parts = [part for part in parts if part.paths and combined.sources.get(part.source, [0])[0] > 0]

    correction = context.corrections.get((quantity.metric, quantity.period.key))
    for name, counted in combined.sources.items():
        own = [index for index, part in enumerate(parts) if part.source == name]
        scaled = (
            decibels(counted[0]) - energy_sum(parts[index].level for index in own)
            if own and combined.rule
            else 0
        )
        terms = [_term("combination", scaled)] * bool(abs(scaled) > 0.05) + [
            _term("correction", correction or 0)
        ] * bool(correction)
        for index in own if terms else ():
            parts[index] = _raised(parts[index], terms)

    background = row.details.get("background") if BACKGROUND in row.sources else None
    total = energy_sum(
        [decibels(combined.total[0]) + (correction or 0), -math.inf if background is None else background]
    )
    revision = 0.0 if row.level is None or not math.isfinite(total) else row.level - total
    revised = [_term("revision", revision)] * (abs(revision) > 1e-3)
    return QuantityTrace(
        quantity.metric, quantity.period.key, row.level, parts, combined.rule, background, revised
    )


def _raised(part: PartTrace, terms: list[Term]) -> PartTrace:
    """The part with more terms that hold for all its paths."""
    gain = float(sum(term.db for term in terms))
    paths = [
        replace(path, level=path.level + gain) for path in part.paths if math.isfinite(path.level + gain)
    ]
    plain = [replace(term, db=float(term.db)) for term in terms]
    return replace(
        part, terms=part.terms + plain, paths=paths, level=energy_sum(path.level for path in paths)
    )


def _closed_form_path(contribution: Contribution, terms: list[Term]) -> list[PathTrace]:
    def first(values: Any) -> float | None:
        value = math.nan if values is None else float(np.ravel(values)[0])
        return value if math.isfinite(value) else None

    plain = [replace(term, db=float(np.ravel(term.db)[0])) for term in terms]
    origin = None if contribution.origin is None else _point(np.ravel(contribution.origin))
    level = sum(term.db for term in plain)
    return [
        PathTrace(origin, first(contribution.distance), first(contribution.path_difference), [], plain, level)
    ]


def _point(values: Any) -> Point:
    return float(values[0]), float(values[1]), float(values[2])


def _kernel_paths(context: Context, radiator: Radiator, spot: Spots) -> Iterator[PathTrace]:
    samples, paths = paths_of(radiator, spot)
    factors = {"distance": paths["distance"] ** -2.0, "diffraction": paths["diffraction"]}
    if not radiator.peak and (samples["weight"] != 1).any():
        factors = {"weight": samples["weight"], **factors}
    optional = {
        "ground": radiator.law.ground,
        "air": radiator.law.air,
        "directivity": radiator.directivity,
        "reflection" if isinstance(radiator.gate, Mirror) else "portal": radiator.gate,
    }
    factors |= {
        key: paths[key if key in paths.dtype.names else "gate"] for key, used in optional.items() if used
    }
    terms = {key: decibels(factor) for key, factor in factors.items()}
    levels = np.sum(list(terms.values()), axis=0)
    for index in [int(np.argmax(levels))] if radiator.peak else np.nonzero(np.isfinite(levels))[0].tolist():
        origin, path = _point(samples[index]), paths[index]
        edges = list(_edges(context, origin, spot, path))
        own = [_term(key, values[index]) for key, values in terms.items()]
        difference = edges[0].path_difference if edges else None
        yield PathTrace(origin, float(path["distance"]), difference, edges, own, float(levels[index]))


def _edges(context: Context, origin: Point, spot: Spots, path: Record) -> Iterator[EdgeTrace]:
    for prefix in ("", "second_"):
        if (number := path[prefix + "edge"]) >= 0:
            edge = context.scene.world.edges[number]
            x, y, _ = origin + path[prefix + "t"] * (spot.xyz[0] - origin)
            point = _point((x, y, path[prefix + "z"]))
            yield EdgeTrace(
                context.scene.names[edge["owner"]],
                EDGE_KINDS[edge["kind"]],
                point,
                float(path[prefix + "delta"]),
            )
