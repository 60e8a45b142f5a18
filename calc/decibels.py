"""Arithmetic on levels."""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Rounding = Literal["half-up", "up"]


def energy(level_db: ArrayLike) -> Any:
    """10^(L/10)."""
    return 10.0 ** (np.asarray(level_db, dtype=float) / 10.0)


def decibels(ratio: ArrayLike) -> Any:
    """10 lg of an energy ratio; minus infinity for no energy."""
    with np.errstate(divide="ignore"):
        return 10.0 * np.log10(ratio)


def energy_sum(levels_db: Iterable[float]) -> float:
    return float(decibels(energy(list(levels_db)).sum()))


def energy_mean(levels_db: Iterable[float]) -> float:
    return float(decibels(energy(list(levels_db)).mean()))


def round_level(level_db: float, decimals: int = 0, rounding: Rounding = "half-up") -> float:
    """Round as assessments do: a half goes up, never to the even neighbour."""
    scaled = round(level_db * 10**decimals, 9)
    whole = math.ceil(scaled) if rounding == "up" else math.floor(scaled + 0.5)
    return whole / 10**decimals
