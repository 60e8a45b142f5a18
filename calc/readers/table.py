"""The table reader that every kind of import shares.

It picks the sheet, finds the header and the columns, sets titles, notes and totals aside, and turns each cell
that cannot be read into a question that names its row and column.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing

from calc.errors import InputError, Problem
from calc.readers import limits
from calc.readers.answers import KEEP, SHIFT, Answers, replacements, shifted
from calc.readers.cells import clean, is_nothing
from calc.readers.files import InputFile, has_more_lines
from calc.readers.headers import Column, header_key, letter
from calc.readers.options import Options
from calc.readers.reading import SKIP, SKIP_ROW, Layout, Mapping, Question, Reading, Unanswered, listed
from calc.readers.records import TOTAL, Record
from calc.readers.rows import Row, sheets
from calc.readers.worksheets import choose_sheet
from calc.text import Text

_SAMPLE_ROWS = 6
_TOTAL = re.compile(
    r".*(合計|小計|総計).{0,8}|(昼間?|夜間?|昼夜|全?日|終日|上り|下り|上下|断面)?(\d+(時間|h))?(計|平均値?)"
    r"|(grand|sub)?totals?|sum|average|mean"
)
_NOTE = re.compile(
    r"(注|※|\*|#|備考|出典|資料|単位|[表図] ?\d|notes?\b|source:|table \d|[(\[]注|\(\d+\) ).*|\D*",
    re.IGNORECASE,
)
_ROW_CHOICES = (
    (SHIFT, Text("1 列左にずらして読む", "Read it shifted one column to the left")),
    (KEEP, Text("はみ出した値を無視する", "Ignore the extra value")),
    SKIP_ROW,
)


class Table:
    """A sheet whose header has been found. `prefix` tells its cells from those of other files in one import."""

    def __init__(
        self, file: InputFile, columns: Sequence[Column], options: Options, reading: Reading, prefix: str = ""
    ) -> None:
        self.file, self.options, self.reading = file, options, reading
        self.columns = {column.key: column for column in columns}
        every = sheets(file, options.encoding, reading.progress)
        self.sheet, self.top, self.header = choose_sheet(file, every, columns, options, reading)
        body = [row for row in self.top if row[0] > self.header.end]
        self.width = max((i + 1 for i, parts in enumerate(self.header.parts) if parts), default=0)
        self._widest = max([self.width, *(len(cells) for _, cells in body)])
        self.found = {**self.header.matches, **self._chosen_columns()}
        self.answers = Answers(options.answers, prefix, self._widest)
        self._merged = [column.key for column in columns if column.merged]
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
        filled = {
            i
            for number, cells in self.top
            if number > self.header.end
            for i, cell in enumerate(cells)
            if clean(cell)
        }
        if unused := [
            self.title(index)
            for index in sorted(filled - self._used())
            if index < (self.width or self._widest)
        ]:
            self.reading.note(
                f"読み込まない列: {listed(unused, 30)}", f"Columns not read: {listed(unused, 30)}"
            )

    def rows(self, limit: int) -> Iterator[Row]:
        """The rows under the header as they stand, for readers that must be quick. See `record`."""
        end = self.header.end
        too_long = self.file.error(
            f"行数が上限の {limit:,} 行を超えています", f"The table has more than the limit of {limit:,} rows"
        )
        if self.sheet.separator and has_more_lines(self.file, end + limit):
            raise too_long
        with closing(self.sheet.rows()) as rows:
            for row in rows:
                if row[0] > end + limit and any(row[1]):
                    raise too_long
                if row[0] > end:
                    yield row

    def records(self) -> Iterator[Record]:
        count = 0
        for row in self.rows(limits.TABLE_ROWS):
            if record := self.record(*row):
                count += 1
                yield record
        if not count and not self.reading.questions:
            raise self.file.error(
                "見出しの下にデータの行がありません", "There are no rows of data under the header"
            )

    def record(self, number: int, cells: list[str]) -> Record | None:
        """The row with the user's answers put in, or None if it holds no data."""
        if not any(map(clean, cells)):
            return None
        record = self._answered(number, cells)
        if reason := self._aside(record):
            record.set_aside(reason)
            return None
        if record.answers.get(None) != KEEP and self._overflows(record.cells):
            message = Text(
                "見出しのない列に値があります。列がずれているか、数値のカンマで分かれた可能性があります",
                "A value lies beyond the header: the row may be shifted, or a comma has split a number",
            )
            moved = shifted(record.cells, self.width)
            record.offer(None, message, _ROW_CHOICES[0 if moved and not self._overflows(moved) else 1 :])
            return None
        self._continue_merged(record)
        if self._is_total(record.cells):  # under a merged 合計
            record.set_aside(TOTAL)
            return None
        return record

    def title(self, index: int) -> str:
        return f"{letter(index)} {self.header.title(index)[:60]}".strip()

    def place(self, number: int | None = None, index: int | None = None) -> Text:
        place = Text.of(f"{self.file.name} [{self.sheet.name}]" if self.sheet.name else self.file.name)
        if number is not None:
            place += Text(f" {number} 行目", f", row {number}")
        if index is not None:
            place += Text(f" 列 {self.title(index)}", f", column {self.title(index)}")
        return place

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
            unit = (
                Text("秒。「16時間」のようにも書けます", "s, or as '16 h'")
                if column.unit == "s"
                else column.unit
            )
            message += Text(
                "。全行に共通の値{unit}を入れるか、列を指定してください",
                "; give one value for all rows{unit}, or its column",
            ).format(unit=Text("（{u}）", " ({u})").format(u=unit) if unit else "")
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

    def _answered(self, number: int, cells: list[str]) -> Record:
        cells = [*cells, *[""] * (self._widest - len(cells))]
        if self.answers.by_row.get(number, {}).get(None) == SHIFT:
            cells = shifted(cells, self.width) or cells
        answers = self.answers.of(number, cells)
        for index, answer in replacements(answers).items():
            place = self.place(None, index)
            change = "→".join(f"「{text}」" for text in dict.fromkeys((clean(cells[index])[:40], answer)))
            self.reading.note(f"{place.ja}: 回答により {change}", f"{place.en}: as answered, {change}")
            cells[index] = answer
        return Record(self, number, cells, answers)

    def _aside(self, record: Record) -> Text | None:
        filled = [text for cell in record.cells if (text := clean(cell))]
        if SKIP in record.answers.values():
            return Text("指定により除外", "left out as asked")
        if self.header.is_repeated_by(record.cells):
            return Text("見出しの繰り返し", "the header again")
        if len(filled) == 1 and _NOTE.fullmatch(filled[0]) and not is_nothing(filled[0]):
            return Text("注記", "a note")
        if self._is_total(record.cells):
            self._continue_merged(record)
            return TOTAL
        return None

    def _overflows(self, cells: list[str]) -> bool:
        beyond = cells[max(self.width, max(self._used(), default=0) + 1) :] if self.width else []
        return any(re.search(r"\d", cell) for cell in beyond)

    def _continue_merged(self, record: Record) -> None:
        """Fill the empty cells of merged columns from above. A new label ends the labels to its right."""
        for index in sorted(i for key in self._merged for i in self.found.get(key, [])):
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

    def _is_total(self, cells: list[str]) -> bool:
        """By its first cell, or by one of the next two that is read."""
        first = next((index for index, cell in enumerate(cells) if clean(cell)), 0)
        labels = [
            index
            for index in range(first, first + 3)
            if _TOTAL.fullmatch(header_key("".join(cells[index : index + 1])))
        ]
        return any(index == first or index in self._used() for index in labels)

    def _used(self) -> set[int]:
        return {index for found in self.found.values() for index in found}
