"""CSV that Japanese Excel opens correctly: UTF-8 with a byte-order mark, and no cell that runs as a formula."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from calc.results import GridResult, Results, Row
from calc.text import Text

_KEYS = [
    Text("予測箇所", "Site"),
    Text("ケース", "Scenario"),
    Text("予測地点", "Receiver"),
    Text("評価量", "Metric"),
    Text("時間区分", "Period"),
]
_LEVEL = Text("レベル (dB)", "Level (dB)")
_VERDICTS = {True: Text("適合", "Complies"), False: Text("超過", "Exceeds"), None: None}


def as_text(text: str) -> str:
    """With a leading apostrophe if a spreadsheet would take it for a formula."""
    first = unicodedata.normalize("NFKC", text.lstrip()[:1])
    return "'" + text if first in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_text(str(cell)) if isinstance(cell, str | Text) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def results_csv(results: Results) -> bytes:
    header = [
        *_KEYS,
        _LEVEL,
        Text("基準値 (dB)", "Limit (dB)"),
        Text("適否", "Verdict"),
        Text("基準", "Standard"),
        Text("備考", "Note"),
    ]
    rows = (
        [*_key(row), row.level, row.limit, _VERDICTS[row.complies], row.standard, row.reason]
        for row in results.results
    )
    return to_csv([header, *rows])


def contributions_csv(results: Results) -> bytes:
    def rows() -> Iterator[list[object]]:
        yield [*_KEYS, Text("内訳の区分", "Part"), Text("名称", "Name"), _LEVEL]
        for row in results.results:
            for part, levels in (
                (Text("グループ", "Group"), row.groups),
                (Text("発生源", "Source"), row.sources),
            ):
                yield from ([*_key(row), part, name, level] for name, level in levels.items())

    return to_csv(rows())


def grid_csv(grid: GridResult) -> bytes:
    """A matrix as on a map: north at the top, x across. A point with no level is empty."""
    levels = np.round(np.asarray(grid.levels, dtype=float), 2)
    cells = np.where(np.isfinite(levels), levels, None).tolist()  # type: ignore[call-overload]
    return to_csv(
        [["y \\ x", *grid.x], *([y, *row] for y, row in zip(grid.y[::-1], cells[::-1], strict=True))]
    )


def _key(row: Row) -> list[str]:
    return [row.site, row.scenario, row.receiver, row.metric, row.period]
