"""What maps and sections share: a frame measured in millimetres, a scale bar, a north arrow, labels."""

import math
from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from reports.figures.render import MM_PER_INCH
from reports.tree.inlines import width_em
from reports.wording import number

Window = tuple[float, float, float, float]
Point = tuple[float, float]

POINTS_PER_MM = 72 / MM_PER_INCH
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.8}
LONGEST_LABEL = 20


def size_mm(canvas: Canvas) -> Point:
    width, height = canvas.get_size_inches() * MM_PER_INCH
    return width, height


def frame(canvas: Canvas, left_mm: float, bottom_mm: float, width_mm: float, height_mm: float) -> Axes:
    across, up = size_mm(canvas)
    axes = canvas.add_axes((left_mm / across, bottom_mm / up, width_mm / across, height_mm / up))
    # Placing the labels by hand saves matplotlib measuring every tick for them.
    axes.xaxis.set_label_coords(0.5, -5.5 / height_mm)
    axes.yaxis.set_label_coords(-9 / width_mm, 0.5)
    return axes


class Paper:
    """Draws on the figure itself, in millimetres from its lower left corner."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.transform = Affine2D().scale(1 / MM_PER_INCH) + canvas.dpi_scale_trans

    def shape(self, corners: list[Point], fill: Any, linewidth: float = 0.5) -> None:
        look = {"facecolor": fill, "edgecolor": "black", "linewidth": linewidth}
        self.canvas.add_artist(Polygon(corners, transform=self.transform, **look))

    def box(
        self, left: float, bottom: float, width: float, height: float, fill: Any, linewidth: float = 0.5
    ) -> None:
        right, top = left + width, bottom + height
        self.shape([(left, bottom), (right, bottom), (right, top), (left, top)], fill, linewidth)

    def text(self, x: float, y: float, text: str, size_pt: float = 7, align: str = "center") -> None:
        self.canvas.text(x, y, text, transform=self.transform, fontsize=size_pt, ha=align, va="center")


def round_length(at_most: float) -> float:
    """1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(at_most))
    return max(step for step in (1, 2, 5) if step * decade <= at_most * 1.000001) * decade


def scale_bar(paper: Paper, right_mm: float, bottom_mm: float, mm_per_m: float) -> None:
    length_m = round_length(40 / mm_per_m)
    half = length_m * mm_per_m / 2
    paper.box(right_mm - 2 * half, bottom_mm, half, 1.3, "black")
    paper.box(right_mm - half, bottom_mm, half, 1.3, "white")
    for step, label in enumerate(("0", number(length_m / 2), f"{number(length_m)} m")):
        paper.text(right_mm + (step - 2) * half, bottom_mm - 2, label)


def north_arrow(paper: Paper, x: float, y: float) -> None:
    for side, fill in ((-2, "black"), (2, "white")):
        paper.shape([(x, y + 8), (x + side, y), (x, y + 2)], fill)
    paper.text(x, y + 10, "N", 8)


def legend(canvas: Canvas, handles: list[Any], left_mm: float, top_mm: float, columns: int) -> None:
    across, up = size_mm(canvas)
    place = (left_mm / across, top_mm / up)
    options = {"borderaxespad": 0, "borderpad": 0, "columnspacing": 1.2, "handletextpad": 0.5}
    canvas.legend(handles=handles, loc="upper left", bbox_to_anchor=place, ncols=columns, **options)


class Labels:
    """Puts each label where it covers no earlier one and stays in the frame, or leaves it out."""

    def __init__(self, axes: Axes, size_pt: float = 7) -> None:
        self.axes, self.size_pt = axes, size_pt
        self.points_per_pixel = 72 / axes.figure.dpi
        self.taken: list[Window] = []

    def _on_paper(self, at: Point) -> Point:
        x, y = self.axes.transData.transform(at) * self.points_per_pixel
        return x, y

    def avoid(self, markers: Iterable[Point]) -> None:
        self.taken += [(x - 2.5, y - 2.5, x + 2.5, y + 2.5) for x, y in map(self._on_paper, markers)]

    def add(self, text: str, at: Point, color: str = "black") -> None:
        text = text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
        x, y = self._on_paper(at)
        width, height = width_em(text) * self.size_pt + 2, (text.count("\n") + 1) * self.size_pt * 1.25 + 1
        for gap in (4, 12, 22):
            sides = (gap, -gap - width, -width / 2)
            spots = [(sides[0], -height / 2), (sides[1], -height / 2)]
            spots += [(dx, dy) for dy in (gap, -gap - height) for dx in reversed(sides)]
            for dx, dy in spots:
                if self._claim((x + dx, y + dy, x + dx + width, y + dy + height)):
                    self._write(text, at, (dx + width / 2, dy + height / 2), color, leader=gap > 4)
                    return

    def _claim(self, box: Window) -> bool:
        left, bottom, right, top = (edge * self.points_per_pixel for edge in self.axes.bbox.extents)
        inside = left <= box[0] and box[2] <= right and bottom <= box[1] and box[3] <= top
        if not inside or any(
            a < box[2] and box[0] < c and b < box[3] and box[1] < d for a, b, c, d in self.taken
        ):
            return False
        self.taken.append(box)
        return True

    def _write(self, text: str, at: Point, offset: Point, color: str, leader: bool) -> None:
        line = {"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0, "shrinkB": 2} if leader else None
        self.axes.annotate(
            text, at, offset, textcoords="offset points", ha="center", va="center", fontsize=self.size_pt,
            color=color, bbox=BACKING, arrowprops=line, zorder=9,
        )  # fmt: skip
