"""What the barrier designer is asked, and the barriers that a choice of heights makes."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import ClassVar, Self

import numpy as np
import shapely
from pydantic import model_validator
from shapely.ops import substring

from calc.decibels import Array
from calc.schema.fields import Model, Name, field, refuse
from calc.schema.geometry import Elevation, Line2
from calc.schema.obstacles import Barrier
from calc.text import Text

MOST_SECTIONS = 60
MOST_HEIGHTS = 40


class BarrierRequest(Model):
    title: ClassVar[Text] = Text("遮音壁の設計条件", "Barrier design")
    name: Name = field("遮音壁の名称", "Name of the barrier", default="遮音壁", max_length=150)
    line: Line2 = field("設置する線", "Line", unit="m")
    section_length: float = field(
        "区間の長さ", "Section length", unit="m", default=20, ge=1, le=100_000,
        help=Text("線をこの長さ以下に等分し、区間ごとに高さを決めます。",
                  "The line is cut into equal sections no longer than this, each with its own height."),
    )  # fmt: skip
    height_step: float = field("高さの刻み", "Height step", unit="m", default=0.5, ge=0.05, le=10)
    max_height: float = field("高さの上限", "Greatest height", unit="m", default=5, ge=0.05, le=30)
    margin: float = field(
        "基準に対する余裕", "Margin to the limit", unit="dB", default=0, ge=0, le=20,
        help=Text("予測値にこの値を加えても基準を満たすようにします。",
                  "The limits must still be met with this added to the levels."),
    )  # fmt: skip
    min_height: float = field(
        "設置する区間の高さの下限", "Least height where there is a barrier", unit="m",
        default=0, ge=0, le=30, advanced=True,
    )  # fmt: skip
    foot: Elevation | None = field(
        "壁の足元の標高", "Elevation of the foot", unit="m", default=None, advanced=True,
        help=Text("高架や屋上に設置するときに入力します。空欄のときは地盤です。",
                  "For a barrier on a viaduct or a roof. If empty, the ground."),
    )  # fmt: skip
    transmission_loss: float | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, ge=0, le=100, advanced=True
    )
    absorptive: bool = field("吸音性（統一型）", "Absorptive standard barrier", default=False, advanced=True)

    @model_validator(mode="after")
    def _is_searchable(self) -> Self:
        if len(self.heights) < 2:
            refuse(
                "高さの上限が下限より低くなっています。",
                "The greatest height is below the least height.",
                "max_height",
            )
        if len(self.heights) > MOST_HEIGHTS + 1:
            refuse(
                f"高さの候補が {MOST_HEIGHTS} 通りを超えます。刻みを大きくしてください。",
                f"That makes more than {MOST_HEIGHTS} heights. Take a larger step.",
                "height_step",
            )
        if self.section_count > MOST_SECTIONS:
            least = math.ceil(self.length / MOST_SECTIONS)
            refuse(
                f"区間が {MOST_SECTIONS} を超えます。区間の長さを {least} m 以上にしてください。",
                f"That makes more than {MOST_SECTIONS} sections. Make them at least {least} m long.",
                "section_length",
            )
        return self

    @property
    def length(self) -> float:
        return float(shapely.LineString(self.line).length)

    @property
    def section_count(self) -> int:
        return max(1, math.ceil(self.length / self.section_length - 1e-6))

    @property
    def heights(self) -> list[float]:
        """No barrier, then each step up to the greatest height, which is a choice even between steps."""
        count = math.ceil(self.max_height / self.height_step - 1e-9)
        steps = [min(round(self.height_step * number, 6), self.max_height) for number in range(1, count + 1)]
        return [0.0, *(height for height in steps if height >= self.min_height)]

    def stretches(self, heights: Sequence[float]) -> list[tuple[float, float, float]]:
        """(from, to, height) along the line, with neighbouring sections of one height joined."""
        each, done, found = self.length / len(heights), 0, []
        for height, run in groupby(heights):
            start, done = done, done + len(list(run))
            found.append((start * each, done * each, height))
        return found

    def barriers(self, heights: Sequence[float], ground: Callable[[Array], Array]) -> list[Barrier]:
        """One barrier for each stretch. Its top follows the ground from section end to section end."""
        line, each = shapely.LineString(self.line), self.length / len(heights)
        built = [stretch for stretch in self.stretches(heights) if stretch[2] > 0]
        options = self.model_dump(include={"transmission_loss", "absorptive"}, exclude_defaults=True)
        barriers = []
        for number, (start, end, height) in enumerate(built, 1):
            ends = np.linspace(start, end, round((end - start) / each) + 1)
            pieces = [substring(line, *pair).coords for pair in pairwise(ends)]
            plan = np.array([pieces[0][0], *(point for piece in pieces for point in piece[1:])])
            foot = ground(plan) if self.foot is None else np.full(len(plan), self.foot)
            top = _without_needless_vertices(np.column_stack([plan, foot + height]))
            name = self.name if len(built) == 1 else f"{self.name}-{number}"
            barriers.append(Barrier.model_validate({"name": name, "top": top.round(4).tolist(), **options}))
        return barriers


def _without_needless_vertices(line: Array) -> Array:
    steps = np.diff(line, axis=0)
    directions = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-12)
    turns = np.linalg.norm(np.diff(directions, axis=0), axis=1) > 1e-6
    return line[np.concatenate([[True], turns, [True]])]
