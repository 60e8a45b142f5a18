"""The user's answers about a table's cells.

`F12` is a cell, `12` a row, and `F:不明` every cell of column F that holds that text.
"""

import re

from calc.readers.cells import clean
from calc.readers.headers import letter
from calc.readers.reading import SKIP

SHIFT = "shift"
KEEP = "keep"
RowAnswers = dict[int | None, str]  # by column; None is the row itself


class Answers:
    """`prefix` tells the cells of one file from those of others in the same import."""

    def __init__(self, given: dict[str, str], prefix: str, width: int) -> None:
        self.prefix = prefix
        self.by_row: dict[int, RowAnswers] = {}
        self._by_text: dict[int, dict[str, str]] = {}
        indexes = {letter(index): index for index in range(width)}
        for reference, answer in given.items():
            cell = re.fullmatch(re.escape(prefix) + r"([A-Z]*)([0-9]{1,9})", reference)
            column, colon, text = reference.partition(":")
            if cell and (not cell[1] or cell[1] in indexes):
                self.by_row.setdefault(int(cell[2]), {})[indexes.get(cell[1])] = answer
            elif colon and column in indexes:
                self._by_text.setdefault(indexes[column], {})[clean(text)] = answer

    def reference(self, number: int, index: int | None) -> str:
        return f"{self.prefix}{'' if index is None else letter(index)}{number}"

    def of(self, number: int, cells: list[str]) -> RowAnswers:
        alike: RowAnswers = {
            index: answers[text]
            for index, answers in self._by_text.items()
            if index < len(cells) and (text := clean(cells[index])) in answers
        }
        return alike | self.by_row.get(number, {})


def shifted(cells: list[str], width: int) -> list[str] | None:
    """The row without its last empty cell under the header; None if it has none."""
    blanks = [index for index, cell in enumerate(cells[:width]) if not clean(cell)]
    return [*cells[: blanks[-1]], *cells[blanks[-1] + 1 :], ""] if blanks else None


def replacements(answers: RowAnswers) -> dict[int, str]:
    return {index: answer for index, answer in answers.items() if index is not None and answer != SKIP}
