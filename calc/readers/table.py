"""The table reader that every kind of import shares.

It picks the sheet, finds the header and the columns, sets titles, notes and totals aside, and turns each cell
that cannot be read into a question that names its row and column.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from calc.errors import InputError, Problem
from calc.readers import limits
from calc.readers.cells import CellError, clean, is_nothing, parse_number
from calc.readers.files import InputFile
from calc.readers.headers import Column, Header, find_header, header_key, letter
from calc.readers.options import Options
from calc.readers.reading import (
    SKIP,
    SKIP_ROW,
    Choice,
    Layout,
    Mapping,
    Question,
    Reading,
    Unanswered,
    listed,
)
from calc.readers.rows import Row, Sheet, sheets
from calc.text import Text

T = TypeVar("T")

_TOP_ROWS = 80
_SAMPLE_ROWS = 6
_TOTAL = re.compile(
    r".*(合計|小計|総計).{0,8}|(昼間?|夜間?|昼夜|全?日|終日|上り|下り|上下|断面)?(\d+(時間|h))?(計|平均値?)"
    r"|(grand|sub)?totals?|sum|average|mean"
)
_NOTE = re.compile(
    r"(注|※|\*|#|備考|出典|資料|単位|[表図] ?\d|notes?\b|source:|table \d|[(\[]注).*|\D*", re.IGNORECASE
)
_SUMMARY = re.compile(
    r"(昼間?|夜間?|朝|夕|全日|終日|day(time)?|night(time)?)(\D.*)?|(最[大小高低]|max|min|ピーク).*|.*(計|平均値?|率|比|基準値?|限度)"
)
_ROW_CHOICES = (
    ("shift", Text("1 列左にずらして読む", "Read it shifted one column to the left")),
    ("keep", Text("はみ出した値を無視する", "Ignore the extra value")),
    SKIP_ROW,
)


@dataclass
class Record:
    """One row of data. `ok` turns false when one of its cells is put to the user."""

    table: "Table"
    number: int
    cells: list[str]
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
        try:
            return parse(text)
        except CellError as fault:
            self.ask(field, fault.message, *fault.suggestions)
            return None

    def number_in(self, field: str | int, unit: str | None = None, required: bool = False) -> float | None:
        column_unit = self.unit(field)
        if self.table.sheet.separator == ";" and re.fullmatch(
            r"[1-9]\d?\d?\.\d{3}", text := self.text(field)
        ):
            doubt = Text(
                f"「{text}」の点は小数点ですか、桁区切りですか", f"Is the point in '{text}' a decimal point?"
            )
            self.ask(field, doubt, text + "0", text.replace(".", ""))
        return self.read(field, lambda text: parse_number(text, unit, column_unit), required)

    def is_summary(self, field: str) -> bool:
        """In a table by time: a row such as 昼間 or 最大値 that sums up the others. It is set aside."""
        label = self.text(field) or next((cell for cell in self.cells if clean(cell)), "")
        if found := _SUMMARY.fullmatch(clean(label).lower()):
            self.table.set_aside(self, Text("集計の行", "a total"))
        return found is not None

    def is_answered(self, field: str | int) -> bool:
        """The user has given or confirmed this cell."""
        return self.table.reference(self.number, self.index(field)) in self.table.options.answers

    def ask(self, field: str | int | None, message: Text, *suggestions: str) -> None:
        self.ok = False
        table, index = self.table, None if field is None else self.index(field)
        if isinstance(field, str) and index is None:
            label = table.columns[field].label
            table.reading.ask(Question(f"values.{field}", message, table.place() + ", " + label, free=True))
            return
        choices = (*((value, Text.of(value)) for value in suggestions), SKIP_ROW)
        table.ask_row(self, index, message, choices)


class Table:
    """A sheet whose header has been found. `prefix` tells its cells from those of other files in one import."""

    def __init__(
        self, file: InputFile, columns: Sequence[Column], options: Options, reading: Reading, prefix: str = ""
    ) -> None:
        self.file, self.options, self.reading, self.prefix = file, options, reading, prefix
        self.columns = {column.key: column for column in columns}
        every = sheets(file, options.encoding, reading.progress)
        self.sheet, self.top, self.header = self._choose_sheet(every)
        body = [row for row in self.top if row[0] > self.header.end]
        self.width = max((i + 1 for i, parts in enumerate(self.header.parts) if parts), default=0)
        self._widest = max([self.width, *(len(cells) for _, cells in body)])
        self.found = {**self.header.matches, **self._chosen_columns()}
        self._header_keys = [self._keys(cells) for _, cells in self.header.rows]
        self._answers = self._answers_by_row()
        self._above: dict[int, str] = {}
        reading.layout = reading.layout or self._layout([sheet.name for sheet in every], body)
        reading.note(f"形式: {self.sheet.format.ja}", f"Format: {self.sheet.format.en}")

    def index(self, key: str) -> int | None:
        return next(iter(self.found.get(key, ())), None)

    def has(self, key: str) -> bool:
        return bool(self.found.get(key)) or key in self.options.values

    def unit(self, index: int | None) -> str:
        return "" if index is None else self.header.unit(index)

    def headers(self) -> dict[str, str]:
        """Each column's header by its letter."""
        count = min(self.width or self._widest, 100)
        return {letter(index): self.header.title(index) for index in range(count)}

    def preamble(self) -> list[list[str]]:
        """The rows above the header."""
        first = self.header.rows[0][0] if self.header.rows else 0
        return [cells for number, cells in self.top if number < first]

    def check_columns(self, *also_required: str) -> None:
        """Ask about each required field that has no column, and each field that two columns claim."""
        for column in self.columns.values():
            found = self.found.get(column.key, [])
            if len(found) > 1 and not column.repeats:
                message = Text(
                    "「{f}」に当たる列が複数あります。どれを使いますか",
                    "Several columns may be '{f}'. Which?",
                )
                self._ask_column(column, message, found)
            elif (column.required or column.key in also_required) and not self.has(column.key):
                message = Text("「{f}」の列が見つかりません", "No column was found for '{f}'")
                self._ask_column(column, message, range(len(self.headers())))
        if any(question.option.startswith("columns.") for question in self.reading.questions):
            raise Unanswered
        used = {index for found in self.found.values() for index in found}
        if unused := [self.title(i) for i in range(self.width) if i not in used and self.header.parts[i]]:
            self.reading.note(
                f"読み込まない列: {listed(unused, 30)}", f"Columns not read: {listed(unused, 30)}"
            )

    def rows(self, limit: int = limits.TABLE_ROWS) -> Iterator[Row]:
        """The rows under the header as they stand, for readers that must be quick. See `record`."""
        end = self.header.end
        with closing(self.sheet.rows()) as rows:
            for row in rows:
                if row[0] > end + limit and any(row[1]):
                    raise self.file.error(
                        f"行数が上限の {limit:,} 行を超えています",
                        f"The table has more than the limit of {limit:,} rows",
                    )
                if row[0] > end:
                    yield row

    def records(self) -> Iterator[Record]:
        count = 0
        for row in self.rows():
            if record := self.record(*row):
                count += 1
                yield record
        if not count and not self.reading.questions:
            raise self.file.error(
                "見出しの下にデータの行がありません", "There are no rows of data under the header"
            )

    def record(self, number: int, cells: list[str]) -> Record | None:
        """The row with the user's answers put in, or None if it holds no data."""
        filled = [cell for cell in cells if clean(cell)]
        if not filled:
            return None
        answers = self._answers.get(number, {})
        record = Record(self, number, self._answered(cells, answers))
        reason = (
            Text("指定により除外", "left out as asked")
            if SKIP in answers.values()
            else self._aside(cells, filled)
        )
        if reason is None and self._continue_merged(record):
            reason = Text("集計の行", "a total")
        if reason:
            self.set_aside(record, reason)
            return None
        if self.width and None not in answers and self.overflows(record.cells):
            message = Text(
                "見出しのない列に値があります。列がずれているか、数値のカンマで分かれた可能性があります",
                "A value lies beyond the header: the row may be shifted, or a comma has split a number",
            )
            shiftable = not all(map(clean, record.cells[: self.width]))
            self.ask_row(record, None, message, _ROW_CHOICES[0 if shiftable else 1 :])
            return None
        return record

    def overflows(self, cells: list[str]) -> bool:
        mapped = max((index + 1 for found in self.found.values() for index in found), default=0)
        return any(re.search(r"\d", cell) for cell in cells[max(self.width, mapped) :])

    def is_answered(self, number: int) -> bool:
        return number in self._answers

    def set_aside(self, record: Record, reason: Text) -> None:
        shown = " ".join(" ".join(record.cells).split())[:40]
        self.reading.skip(self.place(record.number), reason + f" ({shown})")

    def ask_row(self, record: Record, index: int | None, message: Text, choices: tuple[Choice, ...]) -> None:
        option = f"answers.{self.reference(record.number, index)}"
        place = self.place(record.number, index)
        self.reading.ask(
            Question(option, message, place, choices, index is not None, tuple(record.cells[:40]))
        )

    def reference(self, number: int, index: int | None) -> str:
        return f"{self.prefix}{'' if index is None else letter(index)}{number}"

    def title(self, index: int) -> str:
        return f"{letter(index)} {self.header.title(index)[:60]}".strip()

    def place(self, number: int | None = None, index: int | None = None) -> Text:
        place = Text.of(f"{self.file.name} [{self.sheet.name}]" if self.sheet.name else self.file.name)
        if number is not None:
            place += Text(f" {number} 行目", f", row {number}")
        if index is not None:
            place += Text(f" 列 {self.title(index)}", f", column {self.title(index)}")
        return place

    def _choose_sheet(self, every: list[Sheet]) -> tuple[Sheet, list[Row], Header]:
        named = [sheet for sheet in every if not sheet.name or self.options.sheet in (None, sheet.name)]
        tried = []
        for sheet in named:
            with closing(sheet.rows()) as rows:
                filled = (row for row in islice(rows, 2000) if any(map(clean, row[1])))
                top = list(islice(filled, _TOP_ROWS + (self.options.header_row or 0)))
            if top:
                tried.append(
                    (sheet, top, find_header(top, list(self.columns.values()), self.options.header_row))
                )
        if named and not tried:
            raise self.file.error("表が空です", "The table is empty")
        best = max((len(header.matches) for _, _, header in tried), default=0)
        likely = [entry for entry in tried if len(entry[2].matches) >= min(best, 2)]
        if len(likely) != 1:
            choices = tuple((sheet.name, Text.of(sheet.name)) for sheet in every)
            message = Text("どのシートを読み込みますか", "Which sheet is to be read?")
            self.reading.ask(Question("sheet", message, Text.of(self.file.name), choices))
            raise Unanswered
        if self.options.header_row and not likely[0][2].rows:
            row = self.options.header_row
            raise self.file.error(
                f"見出しに指定した {row} 行目は空です", f"Row {row}, given as the header, is empty"
            )
        if others := [sheet.name for sheet, _, _ in tried if sheet is not likely[0][0]]:
            self.reading.note(f"読み込まないシート: {listed(others)}", f"Sheets not read: {listed(others)}")
        return likely[0]

    def _chosen_columns(self) -> dict[str, list[int]]:
        letters = {letter(index): index for index in range(self._widest)}
        for group in ("columns", "values"):
            for key in getattr(self.options, group).keys() - self.columns.keys():
                known = ", ".join(self.columns)
                message = Text(
                    f"そのような項目はありません。項目: {known}", f"No such field; the fields are {known}"
                )
                raise InputError(Problem(message, ("options", group, key)))
        chosen = {}
        for key, value in self.options.columns.items():
            names = [] if value == "-" else clean(value).upper().replace(" ", "").split(",")
            if not letters.keys() >= set(names):
                message = Text(f"列「{value}」はありません", f"There is no column '{value}'")
                raise InputError(Problem(message, ("options", "columns", key)))
            chosen[key] = [letters[name] for name in names]
        taken = {index for found in chosen.values() for index in found}
        return {
            key: [i for i in found if i not in taken] for key, found in self.header.matches.items()
        } | chosen

    def _ask_column(self, column: Column, message: Text, indexes: Sequence[int]) -> None:
        message = message.format(f=column.label)
        if column.takes_value and not self.found.get(column.key):
            message += Text(
                "。全行に共通の値を入れるか、列を指定してください",
                "; give one value for all rows, or its column",
            )
            self.reading.ask(Question(f"values.{column.key}", message, self.place(), free=True))
            return
        choices = tuple((letter(index), Text.of(self.title(index))) for index in indexes)
        self.reading.ask(Question(f"columns.{column.key}", message, self.place(), choices))

    def _layout(self, names: list[str], body: list[Row]) -> Layout:
        shown = self.headers()
        fields = [
            Mapping(c.key, c.label, tuple(map(letter, self.found.get(c.key, []))), c.required, c.takes_value)
            for c in self.columns.values()
        ]
        sample = [
            (number, [*cells, *[""] * len(shown)][: len(shown)]) for number, cells in body[:_SAMPLE_ROWS]
        ]
        return Layout(
            names, self.sheet.name, [number for number, _ in self.header.rows], shown, fields, sample
        )

    def _answers_by_row(self) -> dict[int, dict[int | None, str]]:
        indexes = {letter(index): index for index in range(self._widest)}
        answers: dict[int, dict[int | None, str]] = {}
        for reference, answer in self.options.answers.items():
            found = re.fullmatch(re.escape(self.prefix) + r"([A-Z]*)([0-9]{1,9})", reference)
            if found and (not found[1] or found[1] in indexes):
                answers.setdefault(int(found[2]), {})[indexes.get(found[1])] = answer
        return answers

    def _answered(self, cells: list[str], answers: dict[int | None, str]) -> list[str]:
        cells = [*cells, *[""] * (self._widest - len(cells))]
        blanks = [index for index, cell in enumerate(cells[: self.width]) if not clean(cell)]
        if answers.get(None) == "shift" and blanks:
            cells = [*cells[: blanks[-1]], *cells[blanks[-1] + 1 :], ""]
        for index, answer in answers.items():
            if index is not None and answer != SKIP:
                place = self.place(None, index)
                change = (
                    f"「{clean(cells[index])}」→「{answer}」"
                    if clean(cells[index]) != answer
                    else f"「{answer}」"
                )
                self.reading.note(f"{place.ja}: 回答により {change}", f"{place.en}: as answered, {change}")
                cells[index] = answer
        return cells

    def _aside(self, cells: list[str], filled: list[str]) -> Text | None:
        if self._keys(cells) in self._header_keys:
            return Text("見出しの繰り返し", "the header again")
        if len(filled) == 1 and _NOTE.fullmatch(clean(filled[0])) and not is_nothing(filled[0]):
            return Text("注記", "a note")
        return None

    def _continue_merged(self, record: Record) -> bool:
        """Fill the empty cells of merged columns from above. True if the row turns out to be a total."""
        merged = sorted(
            i for key, column in self.columns.items() if column.merged for i in self.found.get(key, [])
        )
        for index in merged:
            if clean(record.cells[index]):
                if self._above.get(index) != record.cells[index]:
                    self._above = {i: text for i, text in self._above.items() if i < index}
                self._above[index] = record.cells[index]
            elif index in self._above:
                record.cells[index] = self._above[index]
                title = self.title(index)
                self.reading.note(
                    f"列 {title} の空欄は、上のセルの続きとして読みました",
                    f"Empty cells of column {title} were read as continuing the cell above",
                )
        first = next((index for index, cell in enumerate(record.cells) if clean(cell)), 0)
        labels = [
            record.cells[i]
            for i in range(first, min(first + 3, len(record.cells)))
            if i == first or self._is_read(i)
        ]
        return any(_TOTAL.fullmatch(header_key(cell)) for cell in labels)

    def _is_read(self, index: int) -> bool:
        return any(index in found for found in self.found.values())

    @staticmethod
    def _keys(cells: list[str]) -> str:
        return "\t".join(clean(cell).lower() for cell in cells).rstrip("\t")
