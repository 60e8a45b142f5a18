"""A worksheet written row by row. A string is always stored as text; only a `Calculated` is a formula."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from calc.text import Text
from reports.tree.inlines import printable

STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 12},
    "heading": {"bold": True, "bg_color": "#ECECEC", "border": 1, "text_wrap": True, "align": "center"},
    "given": {"font_color": "#0B4F9E"},
    "level": {"num_format": "0.00"},
    "given level": {"num_format": "0.00", "font_color": "#0B4F9E"},
    "length": {"num_format": "0.000"},
    "given length": {"num_format": "0.000", "font_color": "#0B4F9E"},
}


@dataclass(frozen=True)
class Calculated:
    """`value` is the engine's, and shows until the formula is recalculated."""

    formula: str
    value: float | str
    style: str = "level"


@dataclass(frozen=True)
class Styled:
    value: Text | float | str | None
    style: str


Entry = Calculated | Styled | Text | str | float | bool | None


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        base = {"font_name": "ＭＳ Ｐゴシック", "font_size": 10, "valign": "vcenter"}
        self.formats = {name: workbook.add_format(base | style) for name, style in STYLES.items()}


class Sheet:
    """With `columns` (headings and widths), the first row is a frozen header."""

    def __init__(self, book: Book, name: str, columns: Mapping[str, float] | None = None) -> None:
        self.name, self.formats, self.native = (
            name,
            book.formats,
            book.workbook.add_worksheet(name),
        )
        self.letters = {heading: xl_col_to_name(index) for index, heading in enumerate(columns or {})}
        self.written = 0
        self.native.set_landscape()
        self.native.set_paper(9)
        self.native.fit_to_pages(1, 0)
        if columns:
            for index, width in enumerate(columns.values()):
                self.native.set_column(index, index, width)
            self.native.set_row(0, 40)
            self.add([Styled(heading, "heading") for heading in columns])
            self.native.freeze_panes(1, 0)
            self.native.repeat_rows(0)

    def here(self, heading: str) -> str:
        """That column's cell in the row that is added next."""
        return f"{self.letters[heading]}{self.written + 1}"

    def cells(self, heading: str, first: int, last: int | None = None) -> str:
        """Rows of one column, by their numbers in Excel, as another sheet refers to them."""
        letter = self.letters[heading]
        return f"'{self.name}'!{letter}{first}" + (f":{letter}{last}" if last else "")

    def add(self, entries: Sequence[Entry] = ()) -> int:
        """Returns the row's number in Excel."""
        for column, entry in enumerate(entries):
            self._write(column, entry)
        self.written += 1
        return self.written

    def _write(self, column: int, entry: Entry) -> None:
        if isinstance(entry, Calculated):
            self.native.write_formula(
                self.written, column, entry.formula, self.formats[entry.style], entry.value
            )
            return
        value, style = (entry.value, entry.style) if isinstance(entry, Styled) else (entry, "plain")
        if isinstance(value, bool):
            value = "満たす" if value else "上回る"
        if isinstance(value, Text | str):
            self.native.write_string(self.written, column, printable(Text.of(value).ja), self.formats[style])
        elif value is not None and math.isfinite(value):
            self.native.write_number(self.written, column, value, self.formats[style])
