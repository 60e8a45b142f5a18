"""The flow chart of a prediction."""

from collections.abc import Sequence

from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from reports.figures.furniture import POINTS_PER_MM, frame
from reports.tree.inlines import width_em

FONT_PT = 9
BOX_MM, GAP_MM, EDGE_MM = 8.0, 5.0, 1.0


def flow_size_mm(steps: Sequence[str]) -> tuple[float, float]:
    width = max(map(width_em, steps)) * FONT_PT / POINTS_PER_MM + 14
    return min(max(width, 80), 166), len(steps) * (BOX_MM + GAP_MM) - GAP_MM + 2 * EDGE_MM


def draw_flow(steps: Sequence[str], canvas: Canvas) -> None:
    width, height = flow_size_mm(steps)
    axes = frame(canvas, 0, 0, width, height)
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    middle = width / 2
    for index, step in enumerate(steps):
        top, last = EDGE_MM + index * (BOX_MM + GAP_MM), index == len(steps) - 1
        style = {"facecolor": "#ececec" if last else "white", "linewidth": 1.1 if last else 0.7}
        axes.add_patch(Rectangle((EDGE_MM, top), width - 2 * EDGE_MM, BOX_MM, edgecolor="black", **style))
        size_pt = min(FONT_PT, (width - 6) * POINTS_PER_MM / width_em(step))
        axes.text(middle, top + BOX_MM / 2, step, ha="center", va="center", fontsize=size_pt)
        if index:
            axes.plot([middle, middle], [top - GAP_MM, top - 1], color="black", linewidth=0.7)
            axes.fill(
                [middle - 0.9, middle + 0.9, middle], [top - 2, top - 2, top], color="black", linewidth=0
            )
