"""Bad input, reported with its place and its cause."""

from dataclasses import dataclass

from calc.text import Text

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One fault in the input.

    `path` leads to the field in the project file, as in ("sites", 0, "sources", 2, "level").
    `place` says the same to a person: the object's name and the field's label, or a file's row.
    """

    message: Text
    path: Path = ()
    place: Text | None = None

    @property
    def field(self) -> str:
        """The path as `sites[0].sources[2].level`."""
        return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path).lstrip(".")

    def under(self, *prefix: str | int) -> "Problem":
        """The same problem, seen from an enclosing object."""
        return Problem(self.message, (*prefix, *self.path), self.place)

    def __str__(self) -> str:
        if self.place and self.path:
            return f"{self.place} ({self.field}): {self.message}"
        where = self.place or self.field
        return f"{where}: {self.message}" if where else str(self.message)


class InputError(ValueError):
    """The input cannot be used. Commands exit 2 on it, the API answers 400, forms show it in place."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
