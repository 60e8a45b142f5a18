"""One row of a table, whose cells are read by field and queried where they cannot be."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from calc.readers.cells import CellError, clean, is_nothing, parse_number
from calc.readers.reading import SKIP_ROW, Choice, Question
from calc.text import Text

if TYPE_CHECKING:
    from calc.readers.table import Table

T = TypeVar("T")

TOTAL = Text("集計の行", "a total")
_SUMMARY = re.compile(
    r"(昼間?|夜間?|朝|夕|全日|終日|day(time)?|night(time)?)(\D.*)?|(最[大小高低]|max|min|ピーク).*|.*(計|平均値?|率|比|基準値?|限度)"
)


@dataclass
class Record:
    """One row of data. `ok` turns false when one of its cells is put to the user."""

    table: "Table"
    number: int
    cells: list[str]
    answers: dict[int | None, str]
    ok: bool = True

    def index(self, field: str | int) -> int | None:
        """A field is given by its key or, where several columns hold it, by the column's index."""
        return field if isinstance(field, int) else self.table.index(field)

    def text(self, field: str | int) -> str:
        index = self.index(field)
        cell = self.cells[index].strip() if index is not None and index < len(self.cells) else ""
        if isinstance(field, str) and field in self.table.options.values and is_nothing(cell):
            return self.table.options.values[field]
        return cell

    def unit(self, field: str | int) -> str:
        """The unit in the column's header. A value given for all rows is in the field's own unit."""
        index = self.index(field)
        return "" if index is None or is_nothing(self.text(index)) else self.table.unit(index)

    def read(self, field: str | int, parse: Callable[[str], T], required: bool = False) -> T | None:
        text = self.text(field)
        if is_nothing(text):
            if required:
                self.ask(field, Text("値がありません", "The value is missing"))
            return None
        if self.table.sheet.separator == ";" and self.index(field) is not None:
            self.query_point(field)
        try:
            return parse(text)
        except CellError as fault:
            self.ask(field, fault.message, *fault.suggestions)
            return None

    def number_in(self, field: str | int, unit: str | None = None, required: bool = False) -> float | None:
        column_unit = self.unit(field)
        return self.read(field, lambda text: parse_number(text, unit, column_unit), required)

    def query_point(self, field: str | int) -> None:
        """Ask about a cell such as 1.253, whose point may separate thousands."""
        if re.fullmatch(r"[1-9]\d?\d?\.\d{3}", text := self.text(field)) and not self.is_answered(field):
            doubt = Text(
                f"「{text}」の点は小数点ですか、桁区切りですか", f"Is the point in '{text}' a decimal point?"
            )
            self.ask(field, doubt, text, text.replace(".", ""))

    def warn_of_hour_24(self, field: str) -> None:
        """Some sheets number the hours by their ends, from 1 to 24."""
        if re.fullmatch("24時?", clean(self.text(field))):
            self.table.reading.warn(
                "時間帯は開始時刻として読みました（24 は 0 時台）。終了時刻で表した表なら、1 時間ずれます",
                "Hours were read by their starts, so 24 is 0:00-1:00. If the table numbers them by their ends, they are an hour late",
            )

    def is_summary(self, field: str) -> bool:
        """In a table by time: a row such as 昼間 or 最大値 that sums up the others. It is set aside."""
        label = self.text(field) or next((cell for cell in self.cells if clean(cell)), "")
        if found := _SUMMARY.fullmatch(clean(label).lower()):
            self.set_aside(TOTAL)
        return found is not None

    def is_answered(self, field: str | int) -> bool:
        """The user has given or confirmed this cell."""
        return self.index(field) in self.answers

    def ask(self, field: str | int | None, message: Text, *suggestions: str) -> None:
        self.ok = False
        table, index = self.table, None if field is None else self.index(field)
        if isinstance(field, str) and index is None:
            label = table.columns[field].label
            table.reading.ask(Question(f"values.{field}", message, table.place() + ", " + label, free=True))
            return
        self.offer(index, message, (*((value, Text.of(value)) for value in suggestions), SKIP_ROW))

    def offer(self, index: int | None, message: Text, choices: tuple[Choice, ...]) -> None:
        """Ask about one cell or, with no index, about the row."""
        table = self.table
        option, place = (
            f"answers.{table.answers.reference(self.number, index)}",
            table.place(self.number, index),
        )
        table.reading.ask(
            Question(option, message, place, choices, index is not None, tuple(self.cells[:40]), index)
        )

    def set_aside(self, reason: Text) -> None:
        shown = " ".join(" ".join(self.cells).split())[:40]
        self.table.reading.skip(self.table.place(self.number), reason + f" ({shown})")
