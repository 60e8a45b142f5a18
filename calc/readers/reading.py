"""What a reader gives back: the data, and all that it assumed, skipped or must ask."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from calc.decibels import Array
from calc.errors import InputError, Problem
from calc.readers import limits
from calc.text import Text

SKIP = "skip"
SKIP_ROW = (SKIP, Text("この行を読み込まない", "Leave this row out"))
Choice = tuple[str, Text]


@dataclass(frozen=True)
class Question:
    """Something that a reader will not guess.

    `option` names where the answer goes in `Options`: `section`, or `answers.F12` for one key of a mapping.
    """

    option: str
    message: Text
    place: Text | None = None
    choices: tuple[Choice, ...] = ()
    free: bool = False  # any typed value may be given, besides the choices
    row: tuple[str, ...] = ()  # the cells of the row in question
    column: int | None = None

    def problem(self, prompt: str = "") -> Problem:
        answers = " | ".join(
            [value for value, _ in self.choices[:8]] + ["…"] * (self.free or len(self.choices) > 8)
        )
        return Problem(self.message + f" [{prompt or self.option + ' = '}{answers}]", place=self.place)


@dataclass(frozen=True)
class Mapping:
    """A field, and the letters of the columns that it was read from."""

    key: str
    label: Text
    letters: tuple[str, ...]
    required: bool = False
    takes_value: bool = False


@dataclass
class Layout:
    """How a table was understood, for the preview and the column mapper."""

    sheets: list[str]
    sheet: str
    header_rows: list[int]
    headers: dict[str, str]
    fields: list[Mapping]
    sample: list[tuple[int, list[str]]]


@dataclass
class Reading:
    """`data` has the shape of the project file. It is complete only when there are no `questions`."""

    progress: Callable[[float], None] = lambda fraction: None
    ground: Callable[[Array], Array] = lambda xy: np.zeros(
        len(xy)
    )  # elevations of the site, for heights above it
    traffic_names: list[str] = field(default_factory=list)  # the project's counts, for roads to refer to
    data: dict[str, Any] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)  # assumptions that can change a result
    skipped: list[Text] = field(default_factory=list)
    skipped_count: int = 0
    questions: list[Question] = field(default_factory=list)
    layout: Layout | None = None
    choices: dict[str, list[Choice]] = field(default_factory=dict)  # what an option such as `layer` may be
    source_crs: str | None = None
    crs: str | None = None
    log: Any = None  # the LevelLog behind a summary of levels

    def note(self, ja: str, en: str) -> None:
        """State an assumption, once."""
        text = Text(ja, en)
        if len(self.notes) < limits.LISTED and text not in self.notes:
            self.notes.append(text)

    def warn(self, ja: str, en: str) -> None:
        if (text := Text(ja, en)) not in self.warnings:
            self.warnings.append(text)

    def skip(self, place: Text | str, reason: Text) -> None:
        self.skipped_count += 1
        if len(self.skipped) < limits.LISTED:
            self.skipped.append(Text.of(place) + ": " + reason)

    def ask(self, question: Question) -> None:
        if all(question.option != other.option for other in self.questions):
            self.questions.append(question)
        if len(self.questions) >= limits.QUESTIONS:
            self.note(
                f"確認事項が {limits.QUESTIONS} 件に達したため、そこで読み込みを止めました。列の対応を確かめてください",
                f"Reading stopped at {limits.QUESTIONS} questions; check which columns are read",
            )
            raise Unanswered

    def stop_if_unanswered(self) -> None:
        if self.questions:
            raise Unanswered

    def settled(self) -> "Reading":
        """This reading, or an `InputError` that lists its open questions."""
        if self.questions:
            raise InputError(*(question.problem() for question in self.questions))
        return self


class Unanswered(Exception):
    """The reader can go no further until its questions are answered."""


def listed(names: list[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (" …" if len(names) > most else "")
