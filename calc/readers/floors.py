"""Receivers listed by side, building and floor, with merged cells that a paste has often put out of line."""

import re
from collections.abc import Iterator

from calc.readers.cells import clean
from calc.readers.records import Record
from calc.readers.table import Table

_FLOOR = re.compile(r"\d{1,3} ?(f|階)", re.IGNORECASE)
_SIDE = re.compile(r".*[東西南北]側?|.*側|(north|south|east|west).*", re.IGNORECASE)


def records_by_floor(table: Table) -> Iterator[Record]:
    """The table's rows, each with its side, name and floor in their own columns."""
    side, name, floor = map(table.index, ("side", "name", "floor"))
    above: dict[int, str] = {}
    for record in table.records():
        if name is not None and floor is not None:
            _move(record, [index for index in (name, side) if index is not None], floor, _FLOOR, True)
            if side is not None:
                _move(record, [side], name, _SIDE, False)
            for index in (index for index in (side, name) if index is not None):
                above[index] = record.cells[index] = record.text(index) or above.get(index, "")
            table.reading.note(
                "方向と名称の空欄は、上のセルの続きとして読みました",
                "Empty sides and names continue the cell above",
            )
        yield record


def _move(record: Record, sources: list[int], target: int, pattern: re.Pattern[str], matching: bool) -> None:
    for source in sources:
        text = clean(record.text(source))
        if text and not record.text(target) and bool(pattern.fullmatch(text)) == matching:
            record.cells[target], record.cells[source] = record.cells[source], ""
            place, title = record.table.place(record.number), record.table.header.title(target)
            record.table.reading.note(
                f"{place.ja}: 「{text}」を「{title}」として読みました",
                f"{place.en}: '{text}' was read as '{title}'",
            )
