"""Tables, formulas and drawings that methods hand to pages and reports, free of any markup."""

from dataclasses import dataclass, field, replace
from typing import Literal

from calc.text import Text

Cell = Text | str | float | int | bool | None


@dataclass(frozen=True)
class Column:
    """Neighbours with one `group` share a header above theirs. `merge` joins equal cells downward.

    A float shows with `decimals` places, rounded half up, or as it was entered if that is None.
    A bool is a verdict: True complies.
    """

    label: Text
    unit: str = ""
    decimals: int | None = None
    group: Text | None = None
    merge: bool = False


@dataclass(frozen=True)
class Plot:
    """Draws columns `y` against column `x`, one series for each value of column `by` if given.

    A `fit` draws the first of `y` as points and the second as a line.
    """

    x: int
    y: tuple[int, ...]
    by: int | None = None
    style: Literal["lines", "bars", "points", "fit"] = "lines"
    log_x: bool = False


@dataclass(frozen=True)
class Table:
    """`role` says where in the chapter it belongs; `key` stays the same from run to run."""

    key: str
    title: Text
    columns: list[Column]
    rows: list[list[Cell]]
    role: Literal["survey", "conditions", "results", "measures", "evaluation"] = "results"
    notes: list[Text] = field(default_factory=list)
    plot: Plot | None = None
    vibration: bool = False
    site: str = ""
    scenario: str = "base"

    def without_empty_columns(self) -> "Table":
        """For a table with no plot, whose column numbers nothing relies on."""
        kept = [
            index for index in range(len(self.columns)) if any(row[index] is not None for row in self.rows)
        ]
        rows = [[row[index] for index in kept] for row in self.rows]
        return replace(self, columns=[self.columns[index] for index in kept], rows=rows)


@dataclass(frozen=True)
class Symbol:
    latex: str
    meaning: Text
    unit: str = ""


@dataclass(frozen=True)
class Formula:
    """Display lines of LaTeX, with no Japanese in them. A `substitute` is ours, not the official method's."""

    key: str
    title: Text
    latex: tuple[str, ...]
    symbols: tuple[Symbol, ...] = ()
    citation: str = ""
    note: Text | None = None
    substitute: bool = False
    vibration: bool = False


@dataclass(frozen=True)
class Stroke:
    """A line through (distance, elevation) points in metres. `structure` and `building` are closed and filled."""

    style: Literal["ground", "pavement", "structure", "building", "barrier", "boundary", "guide"]
    points: list[tuple[float, float]]


@dataclass(frozen=True)
class Mark:
    style: Literal["source", "receiver", "label"]
    at: tuple[float, float]
    text: Text | None = None


@dataclass(frozen=True)
class Dimension:
    """A horizontal or vertical measure between two points, labelled with its length unless `text` is given."""

    start: tuple[float, float]
    end: tuple[float, float]
    text: Text | None = None


@dataclass(frozen=True)
class Drawing:
    """A cross-section to scale."""

    title: Text
    strokes: list[Stroke] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
