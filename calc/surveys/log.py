"""A meter's raw record, as it is stored and plotted."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from calc.decibels import Array
from calc.surveys.metrics import Measured

Flags = NDArray[np.bool_]
_INSTANT_S = 1.0
_TOUCH_S = 1e-3


@dataclass(frozen=True)
class LevelLog:
    """Rows in order of time that do not overlap.

    `starts` are local seconds from 1970; a log that is not `dated` starts on that first day. `levels` has `level`
    for instantaneous levels, and `leq`, `l5` ... `lmax` for what the meter worked out. NaN is missing.
    """

    quantity: Measured
    dated: bool
    starts: Array
    seconds: NDArray[np.float32]
    levels: dict[str, NDArray[np.float32]]
    over: Flags
    under: Flags

    @cached_property
    def ends(self) -> Array:
        return self.starts + self.seconds

    @cached_property
    def samples(self) -> str | None:
        """The column that follows the level from moment to moment, if there is one."""
        if self._holds("level"):
            return "level"
        return "leq" if self._holds("leq") and np.median(self.seconds) <= _INSTANT_S else None

    @cached_property
    def main(self) -> str:
        """The column that a plot shows, and whose gaps are the log's."""
        order = ("level", "leq", "l10") if self.quantity == "noise" else ("level", "l10", "leq")
        return next((key for key in (*order, *self.levels) if self._holds(key)), next(iter(self.levels)))

    def column_for(self, statistic: str) -> str | None:
        """The meter's own value where it recorded one, else the samples to work it out from."""
        return statistic if self._holds(statistic) else self.samples

    def _holds(self, key: str) -> bool:
        return key in self._filled

    @cached_property
    def _filled(self) -> set[str]:
        return {key for key, column in self.levels.items() if not np.isnan(column).all()}

    def between(self, start: float, end: float) -> slice:
        """The rows that overlap a stretch of time."""
        return slice(
            int(np.searchsorted(self.ends, start + _TOUCH_S, "right")),
            int(np.searchsorted(self.starts, end - _TOUCH_S, "left")),
        )

    def overlap(self, rows: slice, start: float, end: float) -> Array:
        """Seconds of each row that lie in a stretch."""
        return np.minimum(self.ends[rows], end) - np.maximum(self.starts[rows], start)

    def touched(self, stretches: Iterable[tuple[float, float]]) -> Flags:
        marked = np.zeros(len(self.starts), bool)
        for start, end in stretches:
            marked[self.between(start, end)] = True
        return marked

    def decibels(self, key: str, rows: slice) -> Array:
        """Levels as they were written, free of the noise of single precision."""
        return np.round(self.levels[key][rows].astype(float), 4)

    def save(self, file: Path | IO[bytes]) -> None:
        facts = np.array([self.quantity == "vibration", self.dated])
        arrays = {"starts": self.starts, "seconds": self.seconds, "over": self.over, "under": self.under}
        np.savez(file, facts=facts, **arrays, **self.levels)  # type: ignore[arg-type]

    @staticmethod
    def load(file: Path | IO[bytes]) -> "LevelLog":
        with np.load(file) as stored:
            arrays = dict(stored)
        vibration, dated = arrays.pop("facts")
        starts, seconds, over, under = (arrays.pop(key) for key in ("starts", "seconds", "over", "under"))
        return LevelLog(
            "vibration" if vibration else "noise", bool(dated), starts, seconds, arrays, over, under
        )


def runs(marked: Flags) -> list[tuple[int, int]]:
    """The first and one past the last index of each run of true values."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
