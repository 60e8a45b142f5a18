"""Lays out a `calc.tables.Table` and its plot for the browser."""

from dataclasses import dataclass
from itertools import groupby
from math import isfinite
from typing import Any

from calc.decibels import round_level
from calc.tables import Cell, Column, Plot, Table

NOTHING = "—"


@dataclass
class ShownCell:
    text: str
    unit: str = ""
    rowspan: int = 1
    colspan: int = 1
    number: bool = False
    verdict: bool | None = None


def number_text(value: float | None, decimals: int | None = None) -> str:
    """Rounded half up to `decimals` places, or as it was entered."""
    if value is None or not isfinite(value):
        return NOTHING
    return f"{value:.10g}" if decimals is None else f"{round_level(value, decimals):.{decimals}f}"


def header_rows(columns: list[Column]) -> list[list[ShownCell]]:
    depth = 2 if any(column.group for column in columns) else 1
    top: list[ShownCell] = []
    below: list[ShownCell] = []
    for group, members in groupby(columns, lambda column: column.group):
        cells = [ShownCell(str(column.label), column.unit, 1 if group else depth) for column in members]
        top += [ShownCell(str(group), colspan=len(cells))] if group else cells
        below += cells if group else []
    return [top, below][:depth]


def body_rows(table: Table) -> list[list[ShownCell]]:
    """A merged cell ends where a merged cell to its left ends."""
    rows: list[list[ShownCell]] = []
    above: dict[int, tuple[Cell, ShownCell]] = {}
    for row in table.rows:
        rows.append([])
        joined = True
        for index, (column, value) in enumerate(zip(table.columns, row, strict=True)):
            if column.merge:
                joined = joined and index in above and above[index][0] == value
                if joined:
                    above[index][1].rowspan += 1
                    continue
            above[index] = (value, _shown(value, column))
            rows[-1].append(above[index][1])
    return rows


def _shown(value: Cell, column: Column) -> ShownCell:
    if isinstance(value, bool):
        return ShownCell("", verdict=value)
    if value is None or isinstance(value, float):
        return ShownCell(number_text(value, column.decimals), number=True)
    return ShownCell(str(value), number=isinstance(value, int))


def plot_data(table: Table, plot: Plot) -> dict[str, Any]:
    groups: dict[str, list[list[Cell]]] = {}
    for row in table.rows:
        group = "" if plot.by is None else _group_name(row[plot.by], table.columns[plot.by])
        groups.setdefault(group, []).append(row)
    series = [
        {
            "name": _series_name(group, table.columns[y], len(plot.y)),
            "x": [_plotted(row[plot.x]) for row in rows],
            "y": [_plotted(row[y]) for row in rows],
            **_look(plot, number, index),
        }
        for number, (group, rows) in enumerate(groups.items())
        for index, y in enumerate(plot.y)
    ]
    first = table.columns[plot.y[0]]
    named = any(isinstance(_plotted(row[plot.x]), str) for row in table.rows)
    return {
        "series": series,
        "x_title": _axis_title(table.columns[plot.x]),
        "y_title": _axis_title(first) if len(plot.y) == 1 else first.unit,
        "x_type": "category" if named else "log" if plot.log_x else "linear",
    }


def _look(plot: Plot, group: int, column: int) -> dict[str, Any]:
    """A fit draws its first column as points and the others as curves, all in the group's colour."""
    if plot.style == "fit":
        return {"style": "curve" if column else "points", "colour": group}
    return {"style": plot.style, "colour": group * len(plot.y) + column}


def _group_name(value: Cell, column: Column) -> str:
    return f"{number_text(value)} {column.unit}".rstrip() if isinstance(value, int | float) else str(value)


def _series_name(group: str, column: Column, columns: int) -> str:
    if group and columns == 1:
        return group
    return " ".join(str(part) for part in (group, column.group, column.label) if part)


def _plotted(value: Cell) -> float | str | None:
    if isinstance(value, int | float):
        return round(value, 3) if isfinite(value) else None
    return None if value is None else str(value)


def _axis_title(column: Column) -> str:
    return f"{column.label} ({column.unit})" if column.unit else str(column.label)
