"""Tables with merged cells, made from plain rows, and their fit on the page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from reports.tree.blocks import Cell, Page, Row, Table, text_area_mm
from reports.tree.inlines import Inline, Rich, plain, rich, typeset, width_em

Content = Cell | Inline | Rich
# A column's heading from the top row down, as in ("予測結果", "昼間").
Heading = str | tuple[str | Rich, ...]

LONGEST_GROUP = 16
MM_PER_POINT = 25.4 / 72
PADDING_EM = 0.9
UNBROKEN_EM = 6.0


def cell(content: Content) -> Cell:
    return content if isinstance(content, Cell) else Cell(rich(content))


def left(*parts: Inline | Rich) -> Cell:
    return Cell(rich(*parts), align="left")


def header(headings: Sequence[Heading]) -> list[Row]:
    """Neighbours that begin alike share a cell, and a short heading reaches down to the body."""
    paths = [(heading,) if isinstance(heading, str) else heading for heading in headings]
    depth = max(map(len, paths))
    rows: list[Row] = [[None] * len(paths) for _ in range(depth)]
    for level in range(depth):
        start = 0
        for (prefix, last), run in groupby((path[: level + 1], len(path) == level + 1) for path in paths):
            count = len(list(run))
            if len(prefix) > level:
                label = prefix[level]
                content = typeset(label) if isinstance(label, str) else label
                rows[level][start] = Cell(content, rows=depth - level if last else 1, columns=count)
            start += count
    return rows


def body(rows: Sequence[Sequence[Content]], keys: int = 0, shared: Sequence[int] = ()) -> list[list[Row]]:
    """Row groups in which equal cells are merged downward.

    The first `keys` columns name the row: each merges within the run of the column before it.
    The `shared` columns, such as a limit, merge within the run of the last key.
    """
    cells = [[cell(content) for content in row] for row in rows]
    return [_merged(group, keys, shared) for group in _groups(cells, keys, 1)]


def _groups(rows: list[list[Cell]], keys: int, depth: int) -> list[list[list[Cell]]]:
    """Cut the rows by their first key, and again by further keys where a group is too long for a page."""
    if not keys:
        return [[row] for row in rows]
    if depth > keys:
        size = math.ceil(len(rows) / math.ceil(len(rows) / LONGEST_GROUP))
        return [rows[start : start + size] for start in range(0, len(rows), size)]
    groups: list[list[list[Cell]]] = []
    for _, run in groupby(rows, lambda row: row[:depth]):
        group = list(run)
        groups += [group] if len(group) <= LONGEST_GROUP else _packed(_groups(group, keys, depth + 1))
    return groups


def _packed(parts: list[list[list[Cell]]]) -> list[list[list[Cell]]]:
    packed = [parts[0]]
    for part in parts[1:]:
        if len(packed[-1]) + len(part) <= LONGEST_GROUP:
            packed[-1] = packed[-1] + part
        else:
            packed.append(part)
    return packed


def _merged(group: list[list[Cell]], keys: int, shared: Sequence[int]) -> list[Row]:
    merged: list[Row] = [list(row) for row in group]
    for column in (*range(keys), *shared):
        start = 0
        for (_, first), run in groupby((row[: min(column, keys)], row[column]) for row in group):
            count = len(list(run))
            merged[start][column] = replace(first, rows=count)
            for covered in merged[start + 1 : start + count]:
                covered[column] = None
            start += count
    return merged


@dataclass(frozen=True)
class Fit:
    page: Page
    font_pt: float
    widths_mm: list[float]


def fit(table: Table) -> Fit:
    """The largest type, upright if possible, at which no number or short name has to be broken."""
    least, wanted = _column_widths_em(table)
    choices: list[tuple[Page, float]] = [("portrait", 9), ("portrait", 8), ("portrait", 7.5)]
    choices += [("landscape", 8), ("landscape", 7), ("a3", 7)]
    for page, font_pt in choices:
        room_em = text_area_mm(page)[0] / (font_pt * MM_PER_POINT)
        cramped = font_pt == 9 and room_em < sum(wanted)
        if sum(least) <= room_em and not cramped:
            break
    widths_em = _share(room_em, least, wanted)
    return Fit(page, font_pt, [width * font_pt * MM_PER_POINT for width in widths_em])


def _column_widths_em(table: Table) -> tuple[list[float], list[float]]:
    """What each column needs at least, and what it would take with no line broken."""
    count = len(table.header[0])
    least, wanted = [2.0] * count, [2.0] * count
    for group in (table.header, *table.groups):
        unbroken_em = 3.6 if group is table.header else UNBROKEN_EM
        for row in group:
            for column, entry in enumerate(row):
                if entry and entry.columns == 1:
                    width = width_em(plain(entry.content))
                    least[column] = max(least[column], min(width, max(unbroken_em, min(width / 4, 12))))
                    wanted[column] = max(wanted[column], min(width, 36))
    return [width + PADDING_EM for width in least], [width + PADDING_EM for width in wanted]


def _share(room: float, least: list[float], wanted: list[float]) -> list[float]:
    if sum(wanted) <= room:
        spare = min((room - sum(wanted)) / len(wanted), 4.0)
        return [width + spare for width in wanted]
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    # Columns that lack little get all they want, which leaves the breaking of lines to long text.
    widths, spare = list(least), room - sum(least)
    order = sorted(range(len(least)), key=lambda column: wanted[column] - least[column])
    for done, column in enumerate(order):
        extra = min(wanted[column] - least[column], spare / (len(order) - done))
        widths[column] += extra
        spare -= extra
    return widths
