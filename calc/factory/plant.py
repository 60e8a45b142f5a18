"""The sound power of steady plant, by octave band or at one dominant frequency."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from calc.coefficients.book import CoefficientBook
from calc.decibels import Array, energy_sum
from calc.schema.fields import Level, field, refuse
from calc.sources.fresnel import OCTAVES_HELP, OCTAVES_HZ, Octaves
from calc.sources.running import Running
from calc.tables import Column
from calc.text import Text

BAND_COLUMNS = tuple(
    Column(Text.of(str(hz)), "", 1, Text("オクターブバンド中心周波数（Hz）", "Octave band (Hz)"))
    for hz in OCTAVES_HZ
)


class Plant(Running):
    power_level: Level | None = field(
        "A 特性音響パワーレベル", "Sound power level", unit="dB", default=None,
        help=Text("オクターブバンド別の値も入力したときは、それを周波数特性としてだけ用います。", "With octave bands too, those only shape the spectrum."),
    )  # fmt: skip
    frequency: float | None = field(
        "卓越周波数", "Dominant frequency", unit="Hz", default=None, ge=45, le=11_200
    )
    octave_levels: Octaves | None = field(
        "オクターブバンド別のパワーレベル",
        "Octave-band power levels",
        unit="dB",
        default=None,
        help=OCTAVES_HELP,
    )
    weighting: Literal["A", "Z"] = field(
        "オクターブバンド別の値の周波数重み付け", "Weighting of the octave bands", default="A",
        choices={"A": Text("A 特性", "A-weighted"), "Z": Text("平たん特性（A 特性に直して用いる）", "Unweighted (A-weighting is added)")},
    )  # fmt: skip
    insertion_loss: float = field(
        "防音カバー等の減音量", "Insertion loss", unit="dB", default=0, ge=0, le=80, advanced=True
    )

    @model_validator(mode="after")
    def _has_one_spectrum(self) -> Self:
        if (self.frequency is None) == (self.octave_levels is None):
            refuse(
                "卓越周波数かオクターブバンド別のパワーレベルのどちらか一方を入力してください。",
                "Give either a dominant frequency or octave-band levels.",
                "frequency",
            )
        if self.octave_levels is None and self.power_level is None:
            refuse("パワーレベルを入力してください。", "Give a power level.", "power_level")
        if self.octave_levels is None and self.weighting != "A":
            refuse(
                "オクターブバンド別の値があるときにだけ選べます。",
                "Applies to octave-band levels only.",
                "weighting",
            )
        return self

    def spectrum(self, book: CoefficientBook) -> dict[float, float]:
        """A-weighted power levels by frequency, before the insertion loss."""
        if self.octave_levels is None:
            return {self.frequency or 0.0: self.power_level or 0.0}
        levels = np.array(self.octave_levels)
        if self.weighting == "Z":
            levels += [book["factory.a-weighting"][f"hz{hz}"] for hz in OCTAVES_HZ]
        if self.power_level is not None:
            levels += self.power_level - energy_sum(levels)
        return dict(zip(OCTAVES_HZ, levels.tolist(), strict=True))

    def bands(self, book: CoefficientBook) -> Array:
        """The spectrum as eight octave bands. A dominant frequency puts all of the power in its band."""
        levels = np.full(len(OCTAVES_HZ), -math.inf)
        for hz, level in self.spectrum(book).items():
            levels[np.argmin(np.abs(np.log(np.divide(OCTAVES_HZ, hz))))] = level
        return levels
