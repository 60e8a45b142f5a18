"""The plot that a method asks for beside one of its tables."""

from typing import Any

from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from calc.tables import Cell, Column, Plot, Table
from calc.text import Text
from reports.figures.furniture import frame
from reports.tree.inlines import width_em

PLOT_MM = (150.0, 62.0)
DASHES = ("-", "--", "-.", ":")
COLOURS = ("#0b4f9e", "#c2410c", "#1b7f5c", "#6b21a8", "#555555", "#a16207")


def _name(value: Cell) -> str:
    return value.ja if isinstance(value, Text) else f"{value:g}" if isinstance(value, float) else str(value)


def _heading(column: Column) -> str:
    return f"{column.group.ja} {column.label.ja}" if column.group else column.label.ja


def _series(table: Table, plot: Plot, index: int) -> dict[str, list[tuple[Any, float]]]:
    """The points of one column, by the value of the column that divides them."""
    series: dict[str, list[tuple[Any, float]]] = {}
    for row in table.rows:
        x, y = row[plot.x], row[index]
        if x is not None and isinstance(y, int | float):
            name = "" if plot.by is None else f"{_name(row[plot.by])} {table.columns[plot.by].unit}".strip()
            series.setdefault(name, []).append((x if isinstance(x, int | float) else _name(x), y))
    return series


def _lines(table: Table, plot: Plot) -> dict[str, tuple[list[tuple[Any, float]], dict[str, Any]]]:
    """Each legend entry's points and look. A fit is its measured points and its line, in one colour."""
    lines: dict[str, tuple[list[tuple[Any, float]], dict[str, Any]]] = {}
    for index in plot.y:
        for number, (part, points) in enumerate(_series(table, plot, index).items()):
            turn = number if plot.style == "fit" else len(lines)
            look = {
                "color": COLOURS[turn % len(COLOURS)],
                "marker": "os^Dv"[turn % 5],
                "linestyle": DASHES[turn % 4],
            }
            if plot.style == "points" or (plot.style == "fit" and index == plot.y[0]):
                look["linestyle"] = "none"
            elif plot.style == "fit":
                look["marker"], points = "", sorted(points)
            column = _heading(table.columns[index]) if len(plot.y) > 1 or not part else ""
            lines[f"{part} {column}".strip()] = points, look
    return lines


def draw_plot(table: Table, plot: Plot, canvas: Canvas) -> None:
    series = _lines(table, plot)
    legend_mm = min(max(map(width_em, series)) * 2.7 + 12, 70) if len(series) > 1 else 0
    axes = frame(canvas, 14, 11, PLOT_MM[0] - 17 - legend_mm, PLOT_MM[1] - 13)
    handles: list[Any] = []
    for points, look in series.values():
        x, y = zip(*points, strict=True)
        if plot.style == "bars" and len(series) == 1:
            axes.bar(x, y, color="#9db7d9", edgecolor="black")
            axes.set_ylim(bottom=0 if table.columns[plot.y[0]].unit != "dB" else min(y) // 10 * 10 - 10)
        else:
            handles += axes.plot(x, y, markersize=3, **look)
    if plot.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif len(axes.get_xticks()) > 12:
        axes.xaxis.set_major_locator(MaxNLocator(9, integer=True))
    across, up = table.columns[plot.x], table.columns[plot.y[0]]
    name = up.label.ja if len(plot.y) == 1 else "レベル" if up.unit == "dB" else ""
    axes.set(xlabel=_with_unit(across.label.ja, across.unit), ylabel=_with_unit(name, up.unit))
    axes.grid(color="#bbbbbb")
    axes.set_axisbelow(True)
    if len(series) > 1:
        axes.legend(
            handles,
            list(series),
            loc="upper left",
            bbox_to_anchor=(1, 1),
            fontsize=min(7.5, 90 / len(series)),
        )


def _with_unit(label: str, unit: str) -> str:
    return f"{label}（{unit}）" if unit else label
