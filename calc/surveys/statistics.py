"""The arithmetic that Japanese standards prescribe for measured levels."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from calc.decibels import decibels, energy, energy_mean
from calc.text import Text

Way = Literal["steady", "constant-peaks", "irregular", "varying-peaks"]
WAYS: dict[Way, Text] = {
    "steady": Text("変動が少ない（指示値）", "Steady (the indicated value)"),
    "constant-peaks": Text(
        "周期的・間欠的で最大値がおおむね一定（最大値の平均値）", "Even peaks (their mean)"
    ),
    "irregular": Text(
        "不規則かつ大幅に変動（90％レンジ、振動は80％レンジの上端値）", "Irregular (L5; L10 for vibration)"
    ),
    "varying-peaks": Text(
        "周期的・間欠的で最大値が一定でない（最大値の90％レンジの上端値）", "Uneven peaks (their L5)"
    ),
}
SHINKANSEN_TRAINS = 20
NEGLIGIBLE_BACKGROUND_DB = 10.0
LEAST_ABOVE_BACKGROUND_DB = 3.0


def exceeded(levels_db: ArrayLike, percent: float) -> float:
    """The level that `percent` of the values exceed: L5 for 5."""
    return float(np.percentile(np.asarray(levels_db, dtype=float), 100 - percent))


def exposure_level(levels_db: ArrayLike, seconds: ArrayLike) -> float:
    """LAE of levels that each last `seconds`, re 1 s."""
    return float(decibels((energy(levels_db) * np.asarray(seconds)).sum()))


def without_background(level_db: float, background_db: float) -> float | None:
    """The source's own level. None when it is less than 3 dB above the background, which then hides it."""
    margin = round(level_db - background_db, 9)
    if margin >= NEGLIGIBLE_BACKGROUND_DB:
        return level_db
    if margin < LEAST_ABOVE_BACKGROUND_DB:
        return None
    return float(decibels(energy(level_db) - energy(background_db)))


def upper_half(levels_db: Sequence[float]) -> list[float]:
    """The louder half, with the middle one of an odd number."""
    return sorted(levels_db, reverse=True)[: math.ceil(len(levels_db) / 2)]


def shinkansen_level(peaks_db: Sequence[float]) -> float:
    """Energy mean of the louder half of the first 20 trains (昭和50年環境庁告示第46号)."""
    return energy_mean(upper_half(peaks_db[:SHINKANSEN_TRAINS]))


def level_of_passes(exposure_level_db: float, passes: float, seconds: float) -> float:
    """LAeq of `passes` events of one LAE in a period."""
    return exposure_level_db + 10 * math.log10(passes / seconds)
