"""A method's propagation law, as data that the kernel reads. Corrections are added, so attenuation is negative."""

import math
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    """A diffraction chart in the form that ASJ and METI share, over x = scale x path difference.

    `deep - 10 lg x` for x >= 1; `grazing -+ slope asinh(|x|^exponent)` below, at most 0; 0 below `cutoff`.
    """

    deep: float
    grazing: float
    slope: float
    exponent: float
    cutoff: float = -1.0

    def __call__(self, x: float) -> float:
        if x >= 1:
            return self.deep - 10 * math.log10(x)
        if x < self.cutoff:
            return 0.0
        return min(0.0, self.grazing - math.copysign(self.slope * math.asinh(abs(x) ** self.exponent), x))


@dataclass(frozen=True)
class GroundEffect:
    """-K lg(r / r_c) over ground that is not paved.

    `excess(surface, mean_height_m, height_ratio)` gives (K, r_c), for surface "hard", "grass" or "soft",
    a mean height of `lowest_height` or more, and Z from 0 to 1; the kernel tabulates it.
    With `by_section`, each surface crossed adds its own term over its own length, as from 2003 on.
    Without, as in 1998, the surface nearest the receiver counts over the whole distance, r_c is at least
    the paved length, and the last diffraction point stands for the source.
    """

    excess: Callable[[str, float, float], tuple[float, float]]
    by_section: bool = True
    lowest_height: float = 0.6
    floor_db: float = -math.inf


@dataclass(frozen=True)
class Law:
    """`thin` is the chart for barriers, and `wedge` that for buildings and shoulders, if it differs.

    `bands` holds (scale, share of the energy): ((c_spec, 1),) for ASJ, ((2 f / c, share), ...) for Fresnel numbers.
    `air` is (a, b, c) in a x + b x² + c x³ with x in km. `absorptive` is (k, m) in -k lg(1 + m δ), for
    barriers marked so. With `less_base`, every barrier's effect is reduced by that of a wall of no height.
    """

    thin: Curve
    wedge: Curve | None = None
    bands: tuple[tuple[float, float], ...] = ((1.0, 1.0),)
    air: tuple[float, float, float] | None = None
    ground: GroundEffect | None = None
    absorptive: tuple[float, float] | None = None
    less_base: bool = False
