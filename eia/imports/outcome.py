"""What one reading of an import found, as it is stored for the preview and the API."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from calc.errors import Problem
from calc.readers.reading import Choice, Layout, Question
from calc.tables import Table
from calc.text import Text
from eia.jobs import files


@dataclass
class Outcome:
    """`changes` say what applying will do. While there are `problems` or `questions`, it cannot be applied."""

    changes: list[Text] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    skipped: list[Text] = field(default_factory=list)
    skipped_count: int = 0
    tables: list[Table] = field(default_factory=list)
    layout: Layout | None = None
    choices: dict[str, list[Choice]] = field(default_factory=dict)
    source_crs: str | None = None
    crs: str | None = None
    has_map: bool = False
    basis: str = ""

    def to_dict(self) -> dict[str, Any]:
        return dict(_adapter().dump_python(self, mode="json"))

    def save(self, path: Path) -> None:
        files.write(path, _adapter().dump_json(self))

    @staticmethod
    def load(path: Path) -> "Outcome | None":
        try:
            return _adapter().validate_json(path.read_bytes())
        except FileNotFoundError:
            return None


@cache
def _adapter() -> TypeAdapter[Outcome]:
    return TypeAdapter(Outcome)
