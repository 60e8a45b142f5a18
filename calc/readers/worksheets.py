"""Which sheet of a file holds the table, and where on it the table starts."""

from collections.abc import Sequence
from contextlib import closing
from itertools import islice

from calc.readers.cells import clean, is_number
from calc.readers.files import InputFile
from calc.readers.headers import Column, Header, find_header
from calc.readers.options import Options
from calc.readers.reading import Question, Reading, Unanswered, listed
from calc.readers.rows import Row, Sheet
from calc.text import Text

_TOP_ROWS = 80


def choose_sheet(
    file: InputFile, every: list[Sheet], columns: Sequence[Column], options: Options, reading: Reading
) -> tuple[Sheet, list[Row], Header]:
    """The sheet, its first rows that are not empty, and the header among them."""
    named = [sheet for sheet in every if not sheet.name or options.sheet in (None, sheet.name)]
    tried = []
    for sheet in named:
        with closing(sheet.rows()) as rows:
            filled = (row for row in islice(rows, 2000) if any(map(clean, row[1])))
            top = list(islice(filled, _TOP_ROWS + (options.header_row or 0)))
        if top:
            tried.append((sheet, top, find_header(top, columns, options.header_row)))
    if named and not tried:
        raise file.error("表が空です", "The table is empty")
    best = max((len(header.matches) for _, _, header in tried), default=0)
    likely = [entry for entry in tried if len(entry[2].matches) >= min(best, 2)]
    if len(likely) != 1:
        choices = tuple((sheet.name, Text.of(sheet.name)) for sheet in every)
        message = Text("どのシートを読み込みますか", "Which sheet is to be read?")
        reading.ask(Question("sheet", message, Text.of(file.name), choices))
        raise Unanswered
    if options.header_row and not likely[0][2].rows:
        row = options.header_row
        raise file.error(f"見出しに指定した {row} 行目は空です", f"Row {row}, given as the header, is empty")
    if others := [sheet.name for sheet, _, _ in tried if sheet is not likely[0][0]]:
        reading.note(f"読み込まないシート: {listed(others)}", f"Sheets not read: {listed(others)}")
    _check_above(file, *likely[0][1:], options, reading)
    return likely[0]


def _check_above(file: InputFile, top: list[Row], header: Header, options: Options, reading: Reading) -> None:
    """What lies above the header is left out, so it had better not be another table."""
    above = [cells for number, cells in top if header.rows and number < header.rows[0][0]]
    if not above:
        return
    if options.header_row is None and sum(sum(map(is_number, cells)) >= 2 for cells in above) >= 3:
        message = Text(
            f"見出しは {header.end} 行目のようですが、その上にも数値の行があります。見出しの最後の行の番号を確かめてください",
            f"The header seems to end in row {header.end}, but rows of numbers lie above it. Confirm its last row",
        )
        choice = (
            str(header.end),
            Text(f"{header.end} 行目（その上は読み込まない）", f"Row {header.end}; leave out what is above"),
        )
        reading.ask(Question("header_row", message, Text.of(file.name), (choice,), free=True))
    reading.note(
        f"見出しより上の {len(above)} 行は表題として読み飛ばしました",
        f"Rows above the header, taken as a title: {len(above)}",
    )
