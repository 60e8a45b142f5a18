"""The plot that a method asks for beside one of its tables."""

from itertools import cycle
from typing import Any

from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from calc.tables import Cell, Column, Plot, Table
from calc.text import Text

PLOT_MM = (150.0, 72.0)
COLOURS = ("#0b4f9e", "#c2410c", "#1b7f5c", "#6b21a8", "#555555", "#a16207")


def _name(value: Cell) -> str:
    return value.ja if isinstance(value, Text) else f"{value:g}" if isinstance(value, float) else str(value)


def _heading(column: Column) -> str:
    return f"{column.group.ja} {column.label.ja}" if column.group else column.label.ja


def _series(table: Table, plot: Plot) -> dict[str, list[tuple[Any, float]]]:
    series: dict[str, list[tuple[Any, float]]] = {}
    for index in plot.y:
        for row in table.rows:
            x, y = row[plot.x], row[index]
            if x is not None and isinstance(y, int | float):
                names = [] if plot.by is None else [_name(row[plot.by])]
                names += [_heading(table.columns[index])] if len(plot.y) > 1 or not names else []
                series.setdefault(" ".join(names), []).append(
                    (x if isinstance(x, int | float) else _name(x), y)
                )
    return series


def draw_plot(table: Table, plot: Plot, canvas: Canvas) -> None:
    canvas.set_layout_engine("constrained")
    axes, series = canvas.subplots(), _series(table, plot)
    looks = zip(cycle(COLOURS), cycle("os^Dv"), cycle(("-", "--", "-.", ":")))
    handles: list[Any] = []
    for points, (colour, marker, dashes) in zip(series.values(), looks, strict=False):
        x, y = zip(*points, strict=True)
        if plot.style == "bars" and len(series) == 1:
            handles.append(axes.bar(x, y, color="#9db7d9", edgecolor="black"))
        else:
            line = "none" if plot.style == "points" else dashes
            handles += axes.plot(x, y, color=colour, marker=marker, markersize=3, linestyle=line)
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
        canvas.legend(
            handles, list(series), loc="outside right upper", fontsize=7 if len(series) > 10 else 7.5
        )


def _with_unit(label: str, unit: str) -> str:
    return f"{label}（{unit}）" if unit else label
