"""A widget turns a value into entries, entries into HTML, and entries back into a value.

Entries are what the user typed: a tree of strings, which the browser sends under dotted names.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from django.utils.safestring import SafeString
from pydantic_core import to_jsonable_python

from calc.errors import Path
from calc.schema.description import FieldSpec
from calc.text import Text
from eia.pages.forms.markup import join, tag

if TYPE_CHECKING:
    from eia.pages.forms.scalars import Scalar

Entry = str | dict[str, "Entry"]
Names = Iterable[str] | Callable[[], Iterable[str]]
"""The names that a field may refer to. A mapping, from each name to a summary, only suggests them."""
BLANK: Any = type("Blank", (), {})()
"""What a widget that was left empty parses to."""
REQUIRED = Text("入力が必要です。", "Is required.")
DEEPEST = 30


def text_of(entry: Entry | None) -> str:
    return entry if isinstance(entry, str) else ""


def parts_of(entry: Entry | None) -> dict[str, Entry]:
    return entry if isinstance(entry, dict) else {}


def put(entries: dict[str, Entry], keys: Iterable[str], entry: Entry) -> None:
    *branches, last = keys
    for key in branches:
        entries[key] = branch = parts_of(entries.get(key))
        entries = branch
    entries[last] = entry


def get(entry: Entry | None, keys: Iterable[str]) -> Entry | None:
    for key in keys:
        entry = parts_of(entry).get(key)
    return entry


def unflatten(data: Mapping[str, Any]) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for name, text in data.items():
        put(entries, name.split(".", DEEPEST), str(text))
    return entries


@dataclass
class State:
    """What the widgets of one form share. `errors` goes by control name; `names` has each path's."""

    references: Mapping[str, Names] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=dict)
    names: dict[Path, str] = field(default_factory=dict)
    captions: dict[str, str] = field(default_factory=dict)
    known: dict[str, Iterable[str]] = field(default_factory=dict)
    sheets: bool = False

    def referable(self, key: str | None) -> Iterable[str] | None:
        if key is None or key not in self.references:
            return None
        if key not in self.known:
            names = self.references[key]
            found = names() if callable(names) else names
            self.known[key] = found if isinstance(found, Mapping) else list(found)
        return self.known[key]

    def referables(self) -> Mapping[str, Names]:
        """`references`, without looking up again what is known."""
        return {**self.references, **self.known}

    def suggestions(self, spec: FieldSpec) -> Mapping[str, Text]:
        names = self.referable(spec.refers)
        return names if isinstance(names, Mapping) else {}

    def name_at(self, path: Path) -> str | None:
        """The control for a path, or the nearest one around it."""
        return next((self.names[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.names), None)


@dataclass(frozen=True)
class Cursor:
    """A widget's place: the name of its control, and the path of its value."""

    state: State
    name: str = ""
    path: Path = ()

    def into(self, key: str, step: str | int | None = None) -> "Cursor":
        path = (*self.path, key if step is None else step)
        inner = Cursor(self.state, self.branch(key).name, path)
        self.state.names[path] = inner.name
        return inner

    def branch(self, key: str) -> "Cursor":
        """A further control for the same value."""
        return replace(self, name=f"{self.name}.{key}" if self.name else key)

    def scratch(self) -> "Cursor":
        """The same place in a form that nobody sees."""
        return replace(self, state=State(self.state.references, known=self.state.known))

    def fail(self, message: Text) -> None:
        self.state.errors.setdefault(self.name, []).append(str(message))

    @property
    def id(self) -> str:
        return f"id_{self.name}"

    @property
    def faults(self) -> list[str]:
        """The names of the controls in error, here and further in."""
        return [name for name in self.state.errors if f"{name}.".startswith(f"{self.name}.")]

    def take_errors(self) -> SafeString:
        """The messages that no field further in has shown."""
        captions = self.state.captions
        return join(*(
            tag("p", f"{captions[name]}: " if name in captions else "", message, class_="error-text")
            for name in self.faults
            for message in self.state.errors.pop(name)
        ))  # fmt: skip


@dataclass(frozen=True)
class Leaf:
    """One column of a table: the keys that lead to it in a row's entries, and its heading."""

    keys: tuple[str, ...]
    labels: tuple[Text, ...]
    widget: "Scalar"

    def under(self, key: str, label: Text) -> "Leaf":
        return Leaf((key, *self.keys), (label, *self.labels), self.widget)


class Widget:
    block = False
    """Whether it takes the whole width under a heading, not the space beside a label."""

    def __init__(self, spec: FieldSpec) -> None:
        self.spec = spec
        self.default = to_jsonable_python(spec.default)

    def entry(self, value: Any) -> Entry:
        raise NotImplementedError

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        """The value as the project file holds it, or BLANK. What cannot be read is reported through `at`."""
        raise NotImplementedError

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        raise NotImplementedError

    def leaves(self) -> list[Leaf] | None:
        """Its columns, if all of it fits in one row of a table."""
        return None

    def given(self, entry: Entry | None, at: Cursor) -> Any:
        """Like `parse`, but BLANK wherever leaving the key out means the same."""
        if entry is None:
            return BLANK
        value = self.parse(entry, at)
        if value is BLANK and self.default not in (None, [], {}):
            value = None if self.spec.nullable else [] if self.spec.type == "list" else BLANK
        return BLANK if not self.spec.required and value == self.default else value
