"""The terms of Ishii 1980 and Moritoh 1996, in dB. A train is a line source of its own length on a straight track."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calc.decibels import decibels, energy

SPEED_STEP_KMH = 5


def finite_line(length_m: ArrayLike, distance_m: ArrayLike) -> Any:
    """10 lg(K / (1 + K²) + atan K) with K = l / 2r: the middle of a line that radiates as cos²."""
    ratio = np.divide(length_m, np.multiply(2, distance_m))
    return decibels(ratio / (1 + ratio**2) + np.arctan(ratio))


def slab_radiation(length_m: ArrayLike, distance_m: ArrayLike, drop_m: ArrayLike) -> Any:
    """Ishii's 10 lg(cos θ atan(l / 2r)) at `drop_m` below the slab. Level with it or above, silence."""
    cosine = np.maximum(np.divide(drop_m, distance_m), 0.0)
    return decibels(cosine * np.arctan(np.divide(length_m, np.multiply(2, distance_m))))


def passing_time(length_m: float, speed_kmh: float) -> float:
    """10 lg(l / v), from LAmax to LAE."""
    return 10 * math.log10(length_m / (speed_kmh / 3.6))


def whole_pass(length_m: float, speed_kmh: float) -> float:
    """Moritoh's 10 lg(π l / 2v): `finite_line` integrated over the time of the pass."""
    return passing_time(length_m, speed_kmh) + 10 * math.log10(math.pi / 2)


def structure_directivity(horizontal_m: ArrayLike, onset_m: ArrayLike) -> Any:
    """Moritoh's ΔLc: -10 lg(r / 4h) beyond `onset_m` = 4h."""
    return -decibels(np.maximum(np.divide(horizontal_m, onset_m), 1.0))


def fan_power(
    speed_kmh: float, gear_ratio: float, motor_share: float, slope: float, constant: float
) -> float:
    return slope * math.log10(gear_ratio * speed_kmh / 100) + 10 * math.log10(motor_share) + constant


def many_source_barrier(fresnel_number: ArrayLike, curve: Mapping[str, float]) -> Any:
    """The correction, 0 or less, by the Public Works Research Institute's formula for many sources."""
    number = np.asarray(fresnel_number, dtype=float)
    log = np.log10(np.maximum(number, 1e-9))
    attenuation = np.select(
        [number < curve["middle_from"], number < curve["deep_from"]],
        [curve["grazing"] + curve["grazing_slope"] * number, curve["middle"] + curve["middle_slope"] * log],
        curve["deep"] + curve["deep_slope"] * log,
    )
    return -np.maximum(attenuation, 0.0)


def with_transmission(correction_db: ArrayLike, transmission_loss_db: ArrayLike) -> Any:
    return np.minimum(decibels(energy(correction_db) + energy(np.negative(transmission_loss_db))), 0.0)


def prediction_speed(speeds_kmh: Sequence[float]) -> float:
    """The mean, rounded up to 5 km/h."""
    return float(SPEED_STEP_KMH * math.ceil(round(sum(speeds_kmh) / len(speeds_kmh) / SPEED_STEP_KMH, 9)))
