"""The geometry that radiates: weighted points or lines, perhaps directional, mirrored or inside a tunnel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calc.decibels import Array
from calc.propagation.laws import Law

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class CosinePower:
    """Intensity in proportion to cos^n of the angle from `axis`, and none behind. It is not normalised."""

    axis: Vector
    exponent: float


@dataclass(frozen=True)
class VehicleDirectivity:
    """(a + b cos φ + c cos 2φ) cos θ in dB for φ below `widest_deg`, with θ held at `steepest_deg`.

    φ is the angle in plan from the direction of the line, and θ the angle from the horizontal.
    """

    a: float
    b: float
    c: float
    widest_deg: float
    steepest_deg: float


@dataclass(frozen=True)
class Slit:
    """The share that a half-plane reflects: `deep - 10 lg x` for x >= 1, else `grazing - slope asinh(x^exponent)`."""

    deep: float
    grazing: float
    slope: float
    exponent: float


@dataclass(frozen=True)
class Mirror:
    """A flat strip that the radiator, already an image, is seen through. Only obstacles beyond it count.

    Its long edges run from `start` to `end` and from `start + across` to `end + across`. A path whose mirror
    point is beyond its ends brings nothing. Across it, `slit` gives the share; without, it is all or nothing.
    """

    start: Vector
    end: Vector
    across: Vector
    slit: Slit | None = None


@dataclass(frozen=True)
class Portal:
    """A tunnel mouth that the radiator lies behind. Its rim diffracts as a wedge; only obstacles outside count.

    `centre` is the middle of its floor and `outward` the direction in plan. A round one is half an ellipse.
    """

    centre: Vector
    outward: tuple[float, float]
    half_width: float
    height: float
    round: bool


@dataclass(frozen=True, eq=False)
class Radiator:
    """Its transfer factor to a point is the sum of weight x attenuation / r² over its points or along its line.

    `vertices` are separate points with a weight each or, if `is_line`, a polyline with a weight per metre for
    each segment. With `peak`, the greatest attenuation / r² is taken in place of the sum, and weights are not used.
    `ignores` names a barrier, building or deck (with the barriers on it) that does not shield it.
    """

    vertices: Array
    weights: Array
    is_line: bool
    law: Law
    peak: bool = False
    directivity: CosinePower | VehicleDirectivity | None = None
    gate: Mirror | Portal | None = None
    ignores: str | None = None

    @classmethod
    def points(cls, positions: ArrayLike, law: Law, weights: ArrayLike = 1.0, **options: Any) -> "Radiator":
        vertices = np.array(positions, dtype=float).reshape(-1, 3)
        return cls(vertices, np.full(len(vertices), 1.0) * weights, False, law, **options)

    @classmethod
    def line(cls, polyline: ArrayLike, law: Law, weights: ArrayLike = 1.0, **options: Any) -> "Radiator":
        vertices = np.array(polyline, dtype=float).reshape(-1, 3)
        return cls(vertices, np.full(len(vertices) - 1, 1.0) * weights, True, law, **options)


def divide(polyline: ArrayLike, count: int) -> tuple[Array, float]:
    """The middles of `count` equal parts of a line, and the length of one part."""
    vertices = np.asarray(polyline, dtype=float)
    chainage = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(vertices, axis=0), axis=1))])
    step = chainage[-1] / count
    middles = (np.arange(count) + 0.5) * step
    return np.column_stack([np.interp(middles, chainage, axis) for axis in vertices.T]), float(step)
