"""Finding a table's header under its title, and its columns by their names."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import zip_longest

from calc.readers.cells import UNITS, clean, is_number
from calc.readers.rows import Row
from calc.text import Text

_BRACKETS = re.compile(r"[(\[〔【]((?:[^()\[\]〔〕【】]|\([aA]\))*)[)\]〕】]")
_UNIT_SUFFIX = re.compile(r"(?<=.)[ _/](db|dba|m|mm|cm|km|hz|khz|s|min|h)$")
_DATE_OR_TIME = re.compile(r"\d+[-/.:]\d+[-/.:]\d+|\d+:\d\d")
_DEEPEST = 3


@dataclass(frozen=True)
class Column:
    """A field that a table may hold. It is found by its key, its label, `names` or `pattern`."""

    key: str
    label: Text
    names: tuple[str, ...] = ()
    pattern: str = ""  # on the header as `header_key` writes it
    unit: str | None = None
    required: bool = False
    repeats: bool = False  # several columns may hold it
    merged: bool = False  # an empty cell continues the one above
    takes_value: bool = False  # one value may be given for all rows
    accepts: Callable[[list[str]], bool] | None = None  # a check on all the headers that matched

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(map(header_key, (self.key, self.label.ja, self.label.en, *self.names)))

    def weight(self, keys: list[str]) -> int:
        """How surely a header, given as the keys of its rows from the top, names this field."""
        whole = "".join(keys)
        if whole in self.spellings:
            return 5
        if len(keys) > 1 and "".join(keys[-2:]) in self.spellings:
            return 4
        if keys[-1] in self.spellings:
            return 3
        if self.pattern and re.fullmatch(self.pattern, whole):
            return 2
        return int(not self.repeats and keys[0] in self.spellings)


@dataclass
class Header:
    rows: list[Row] = field(default_factory=list)
    parts: list[list[str]] = field(default_factory=list)  # for each column, its cells from the top
    matches: dict[str, list[int]] = field(default_factory=dict)
    score: float = 0.0

    @property
    def end(self) -> int:
        return self.rows[-1][0] if self.rows else 0

    def title(self, index: int) -> str:
        return " ".join(self.parts[index]) if index < len(self.parts) else ""

    def is_repeated_by(self, cells: list[str]) -> bool:
        """Whether a row is one of the header's again, give or take a misprint. Columns in another order are not."""
        if not any(cell and cell in self._names for cell in map(header_key, cells[:8])):
            return False
        for _, own in self.rows:
            pairs = [(header_key(a), header_key(b)) for a, b in zip_longest(own, cells, fillvalue="")]
            others = [b for a, b in pairs if a != b]
            same = sum(a == b != "" for a, b in pairs)
            if same and len(others) * 4 <= same and not any(b in self._names or is_number(b) for b in others):
                return True
        return False

    @cached_property
    def _names(self) -> set[str]:
        return {key for _, cells in self.rows for cell in cells if (key := header_key(cell))}

    def unit(self, index: int) -> str:
        parts = self.parts[index] if index < len(self.parts) else []
        return next((unit for part in reversed(parts) if (unit := _split_unit(part)[1])), "")


def header_key(text: str) -> str:
    """A header without its unit, spaces, punctuation or capitals."""
    return _split_unit(text)[0]


@lru_cache(maxsize=4096)
def _split_unit(text: str) -> tuple[str, str]:
    name, unit = clean(text).lower(), ""
    for found in _BRACKETS.finditer(name):
        inside = found[1].replace(" ", "").removeprefix("単位:")
        if inside in UNITS:
            name, unit = name.replace(found[0], ""), inside
    if not unit and "km/h" not in name and (suffix := _UNIT_SUFFIX.search(name)):
        name, unit = name[: suffix.start()], suffix[1]
    if name.strip() in ("db", "db(a)", "hz", "km/h", "台", "台/時"):
        name, unit = "", name.strip()
    return re.sub(r"[\s_.,、・/()\[\]〔〕【】{}*※$]", "", name), unit


def letter(index: int) -> str:
    """The name that Excel gives a column: A for 0."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def find_header(top: list[Row], columns: Sequence[Column], end: int | None = None) -> Header:
    """The run of rows that names the most columns. `top` has no empty rows; `end` fixes the last row."""
    best = Header()
    for last, (number, _) in enumerate(top):
        if end is not None and number != end:
            continue
        for first in range(last, max(last - _DEEPEST, -1), -1):
            rows = top[first : last + 1]
            if len(rows) > 1 and not any(cell.strip() for cell in rows[0][1][1:]):
                break  # a title
            header = _match(rows, columns)
            if header.score > best.score or (end is not None and not best.rows):
                best = header
    if end is not None:
        return best
    return _with_unit_row(best, top, columns) if best.score >= 1 else _above_numbers(top, columns)


def _match(rows: list[Row], columns: Sequence[Column]) -> Header:
    header = Header(rows, _stack([cells for _, cells in rows]))
    weights: dict[str, dict[int, int]] = defaultdict(dict)
    for index, parts in enumerate(header.parts):
        if keys := [key for part in parts if (key := header_key(part))]:
            weight, _, key = max(
                (column.weight(keys), -rank, column.key) for rank, column in enumerate(columns)
            )
            if weight:
                weights[key][index] = weight
    for column in columns:
        found = weights.get(column.key)
        if found and (column.accepts is None or column.accepts([header.parts[i][-1] for i in found])):
            strongest = max(found.values())
            header.matches[column.key] = [
                i for i, weight in found.items() if column.repeats or weight == strongest
            ]
            header.score += (2 if strongest > 1 else 1) + strongest / 100 + column.repeats * len(found) / 25
    named = {i for column in columns if column.accepts for i in header.matches.get(column.key, [])}
    numbers = [sum(_is_value(cell) for i, cell in enumerate(cells) if i not in named) for _, cells in rows]
    header.score -= min(numbers[-1], 3) * (0.5 if len(rows) == 1 else 100) + sum(numbers[:-1]) / 2
    header.score += _explained(header, columns)
    return header


def _explained(header: Header, columns: Sequence[Column]) -> float:
    """An upper row earns its place when it tells columns of one name apart, as 上り and 下り do."""
    titles = [header.title(i) for column in columns for i in header.matches.get(column.key, [])]
    return -0.1 * min(len(titles) - len(set(titles)), 5)


def _stack(rows: list[list[str]]) -> list[list[str]]:
    """Each column's header cells. An empty cell over a filled one is part of the merged cell to its left."""
    width = max(map(len, rows))
    grid = [[" ".join(cell.split()) for cell in row] + [""] * (width - len(row)) for row in rows]
    for index in range(1, width):
        for level, row in enumerate(grid[:-1]):
            same_parent = all(upper[index] == upper[index - 1] for upper in grid[:level])
            below = [lower for lower in grid[level + 1 :] if header_key(lower[index])]
            if not row[index] and same_parent and any(lower[index - 1] for lower in below):
                row[index] = row[index - 1]
    return [list(dict.fromkeys(row[index] for row in grid if row[index])) for index in range(width)]


def _with_unit_row(header: Header, top: list[Row], columns: Sequence[Column]) -> Header:
    following = next((row for row in top if row[0] > header.end), None)
    if following and not any(
        header_key(cell) and clean(cell).lower() not in (*UNITS, "-") for cell in following[1]
    ):
        units = [f"({cell})" if clean(cell).lower() in UNITS else cell.strip("-－") for cell in following[1]]
        extended = _match([*header.rows, (following[0], units)], columns)
        extended.rows[-1] = following
        return extended
    return header


def _above_numbers(top: list[Row], columns: Sequence[Column]) -> Header:
    """With no known name to go by, the header is the row above the first full row of numbers."""
    widths = [sum(bool(cell.strip()) for cell in cells) for _, cells in top]
    usual = max(set(widths), key=widths.count, default=0)
    for position, (_, cells) in enumerate(top):
        if widths[position] >= usual and sum(map(_is_value, cells)) * 2 >= widths[position]:
            return _match([top[position - 1]], columns) if position else Header()
    return _match(top[:1], columns) if top else Header()


@lru_cache(maxsize=4096)
def _is_value(cell: str) -> bool:
    return is_number(cell) or _DATE_OR_TIME.search(clean(cell)) is not None
