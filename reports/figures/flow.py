"""The flow chart of a prediction."""

from collections.abc import Sequence

from matplotlib.figure import Figure as Canvas

from reports.figures.furniture import POINTS_PER_MM, Paper
from reports.tree.inlines import width_em

FONT_PT = 9
BOX_MM, GAP_MM, EDGE_MM = 8.0, 5.0, 1.0


def flow_size_mm(steps: Sequence[str]) -> tuple[float, float]:
    width = max(map(width_em, steps)) * FONT_PT / POINTS_PER_MM + 14
    return min(max(width, 80), 166), len(steps) * (BOX_MM + GAP_MM) - GAP_MM + 2 * EDGE_MM


def draw_flow(steps: Sequence[str], canvas: Canvas) -> None:
    paper, (width, height) = Paper(canvas), flow_size_mm(steps)
    middle = width / 2
    for index, step in enumerate(steps):
        top, last = height - EDGE_MM - index * (BOX_MM + GAP_MM), index == len(steps) - 1
        paper.box(
            EDGE_MM,
            top - BOX_MM,
            width - 2 * EDGE_MM,
            BOX_MM,
            "#ececec" if last else "white",
            1.1 if last else 0.7,
        )
        paper.text(middle, top - BOX_MM / 2, step, min(FONT_PT, (width - 6) * POINTS_PER_MM / width_em(step)))
        if index:
            paper.shape([(middle, top + GAP_MM), (middle, top + 1)], "black", 0.7)
            paper.shape([(middle - 0.8, top + 2), (middle + 0.8, top + 2), (middle, top + 0.2)], "black")
