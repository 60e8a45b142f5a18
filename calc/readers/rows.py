"""Rows of text cells from CSV, TSV, xlsx or xls, streamed, with the row numbers that Excel would show."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from calc.errors import InputError
from calc.readers import limits
from calc.readers.files import InputFile, check_unpacked_size, detect_encoding, is_workbook, open_zip
from calc.text import Text

Row = tuple[int, list[str]]
Rows = Generator[Row, None, None]
Progress = Callable[[float], None]

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t,;|"
_PROGRESS_ROWS = 50_000


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a whole text file. `rows()` starts from the top each time."""

    name: str
    format: Text
    rows: Callable[[], Rows]
    separator: str = ""


def sheets(file: InputFile, encoding: str | None, progress: Progress) -> list[Sheet]:
    if is_workbook(file):
        return _xlsx_sheets(file, progress)
    if file.head(4) == _XLS_MARK:
        return _xls_sheets(file)
    encoding = detect_encoding(file, encoding)
    sample = file.head(64 * 1024).decode(encoding, "ignore")
    if re.match(r"\s*(<[?!a-zA-Z]+[ >]|%PDF|\{\s*\")", sample) or re.search("[\x01-\x08]", sample):
        raise file.error(
            "表のファイルではありません。CSV、TSV、xlsx、xls を読み込めます",
            "This is not a table; CSV, TSV, xlsx and xls can be read",
        )
    separator = _separator(sample)
    name = {"cp932": "Shift_JIS", "utf-8-sig": "UTF-8"}.get(encoding, encoding.upper())
    kind = Text(f"テキスト（{name}）", f"text ({name})")
    return [Sheet("", kind, partial(_text_rows, file, encoding, separator, progress), separator)]


def _separator(sample: str) -> str:
    """The separator that splits the most lines alike. A comma loses a tie, as it also occurs in numbers."""
    if declared := re.match(r'"?sep=([^\r\n"])', sample):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', "", sample).splitlines()[:300] if line.strip()]

    def score(separator: str) -> tuple[int, bool]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return counts.total() + max(counts.values(), default=0), separator != ","

    best = max(_SEPARATORS, key=score)
    if (
        "\t" in sample
        and sum("\t" in line for line in lines) * 2 > len(lines)
        and score(",")[0] < 2 * len(lines)
    ):
        return "\t"
    return best if score(best)[0] else "\t"


def _text_rows(file: InputFile, encoding: str, separator: str, progress: Progress) -> Rows:
    size = file.path.stat().st_size
    number = 0
    with file.path.open("rb") as raw, io.TextIOWrapper(raw, encoding, newline="") as text:
        reader = csv.reader(_lines(file, text), delimiter=separator, skipinitialspace=True)
        line = 0
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num - line > 1:
                    _check_quotes(file, number, cells, separator)
                line = reader.line_num
                if len(cells) > limits.COLUMNS:
                    cells = _trimmed(file, number, cells)
                if not number % _PROGRESS_ROWS:
                    progress(raw.tell() / size)
                yield number, cells
        except UnicodeError as fault:
            raise file.error(
                f"文字コード {encoding} では読めません", f"The file is not {encoding} text"
            ) from fault
        except csv.Error as fault:
            raise _open_quote(file, number + 1) from fault


def _lines(file: InputFile, text: io.TextIOWrapper) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, limits.LINE_CHARACTERS), ""), 1):
        if len(line) == limits.LINE_CHARACTERS:
            raise file.error(
                f"{number} 行目が上限の {limits.LINE_CHARACTERS:,} 文字を超えています",
                f"Line {number} is longer than the limit of {limits.LINE_CHARACTERS:,} characters",
            )
        yield line


def _check_quotes(file: InputFile, number: int, cells: list[str], separator: str) -> None:
    """A cell may hold line breaks, but a stray quotation mark must not swallow the rows after it."""
    for cell in cells:
        later = cell.splitlines()[1:]
        if any(line.count(separator) >= max(len(cells) - 1, 1) and re.search(r"\d", line) for line in later):
            raise _open_quote(file, number)


def _open_quote(file: InputFile, number: int) -> InputError:
    return file.error(
        f'{number} 行目の引用符（"）が閉じていません', f"A quotation mark in row {number} is not closed"
    )


def _trimmed(file: InputFile, number: int, cells: list[str]) -> list[str]:
    if any(cells[limits.COLUMNS :]):
        raise file.error(
            f"{number} 行目の列数が上限の {limits.COLUMNS:,} を超えています",
            f"Row {number} has more than the limit of {limits.COLUMNS:,} columns",
        )
    return cells[: limits.COLUMNS]


@contextmanager
def _workbook_faults(file: InputFile) -> Iterator[None]:
    """A damaged workbook makes its libraries raise anything, down to a Rust panic."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as fault:
        raise file.error(
            "Excel ブックが壊れているか、パスワードで保護されています",
            "The workbook is damaged or protected by a password",
        ) from fault


def _xlsx_sheets(file: InputFile, progress: Progress) -> list[Sheet]:
    from openpyxl import load_workbook

    file.check_size(limits.DOCUMENT_BYTES)
    with open_zip(file) as archive:
        members = archive.infolist()
        check_unpacked_size(file, sum(m.file_size for m in members), limits.WORKBOOK_UNPACKED_BYTES)
        for member in members:
            with archive.open(member) as part:
                if member.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in part.read(4096):
                    raise file.error("DTD を含むブックは読み込めません", "A workbook with a DTD is not read")
    with _workbook_faults(file):
        book = load_workbook(
            io.BytesIO(file.path.read_bytes()), read_only=True, data_only=True, keep_links=False
        )
        visible = [
            (sheet, sheet.max_row or 1 << 20) for sheet in book.worksheets if sheet.sheet_state == "visible"
        ]

    def rows(sheet: Any, height: int) -> Rows:
        sheet.reset_dimensions()  # the declared size is often wrong
        for row in _workbook_rows(file, sheet.iter_rows(values_only=True)):
            if not row[0] % _PROGRESS_ROWS:
                progress(min(row[0] / height, 1.0))
            yield row

    return [
        Sheet(sheet.title, Text.of("Excel (xlsx)"), partial(rows, sheet, height)) for sheet, height in visible
    ]


def _xls_sheets(file: InputFile) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    file.check_size(limits.DOCUMENT_BYTES)
    with _workbook_faults(file):
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.path.read_bytes()))
        values = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    return [
        Sheet(name, Text.of("Excel (xls)"), partial(_workbook_rows, file, rows))
        for name, rows in values.items()
    ]


def _workbook_rows(file: InputFile, values: Iterable[Iterable[object]]) -> Rows:
    source = iter(values)
    for number in range(1, (1 << 20) + 1):
        with _workbook_faults(file):
            row = next(source, None)
        if row is None:
            return
        yield number, _trimmed(file, number, [_as_text(value) for value in row])


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime) and value.year <= 1900:  # a clock time of 24:00 or later
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, datetime | time):
        return value.isoformat().replace("T", " ")
    return str(value)
