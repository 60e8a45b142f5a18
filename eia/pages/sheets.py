"""Objects as the rows of a spreadsheet. A row is read by the same form as the object's own page."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from pydantic import BaseModel, Field, ValidationError

from calc.schema.fields import Model
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.pages.forms.build import model_widget
from eia.pages.forms.groups import SWITCH, Group
from eia.pages.forms.markup import with_unit
from eia.pages.forms.rows import Rows
from eia.pages.forms.scalars import YES_NO, Checkbox, Number, Scalar
from eia.pages.forms.series import Series, Ticks
from eia.pages.forms.widget import Cursor, Entry, Leaf, Names, State, Widget, get, parts_of, put, text_of
from eia.projects.rows import Data

CLASH = Text(
    "ほかの人が「{text}」に変更しました。もう一度保存すると、あなたの入力で置き換えます。",
    'Someone else changed this to "{text}". Saving again replaces it with your entry.',
)
MOST_PACKED = 3
MOST_ROWS = 10_000
UNREADABLE = Text(
    f"送られた表を読めません。一度に保存できるのは {MOST_ROWS:,} 行までです。",
    f"Cannot read the table that was sent. At most {MOST_ROWS:,} rows can be saved at once.",
)


class SentRow(BaseModel):
    """A row that changed: its new cells, and what they held when the page was made."""

    row: int
    id: UUID | None = None
    version: int | None = None
    deleted: bool = False
    cells: dict[str, str] = {}
    seen: dict[str, str] = {}


class Sent(BaseModel):
    rows: list[SentRow] = Field(max_length=MOST_ROWS)


@dataclass(frozen=True)
class Column:
    """`keys` lead to its entry. A short list, such as a line's vertices, is packed into one cell."""

    keys: tuple[str, ...]
    labels: tuple[Text, ...]
    widget: Widget
    advanced: bool

    @property
    def name(self) -> str:
        return ".".join(self.keys)

    def options(self, state: State) -> Mapping[Any, Text]:
        if isinstance(self.widget, Checkbox):
            return {"1": YES_NO[True], "0": YES_NO[False] if self.widget.default else Text.of("")}
        if not isinstance(self.widget, Scalar):
            return {}
        return self.widget.options(state) or {
            name: Text.of(name) for name in state.suggestions(self.widget.spec)
        }

    def show(self, entries: Entry, state: State) -> str:
        if any(get(entries, (*self.keys[:depth], SWITCH)) == "0" for depth in range(1, len(self.keys))):
            return ""
        entry = get(entries, self.keys)
        if isinstance(self.widget, Rows | Ticks):
            leaves, at = self._packed_leaves(), Cursor(state).scratch()
            rows = self.widget.rows(entry, at) if isinstance(self.widget, Rows) else parts_of(entry)
            lines = ([text_of(get(row, leaf.keys)) for leaf in leaves] for row in rows.values())
            return "; ".join(", ".join(cells) for cells in lines if any(cells))
        labels = {str(value): str(label) for value, label in self.options(state).items()}
        return labels.get(text_of(entry), text_of(entry))

    def read(self, text: str) -> Entry:
        if not isinstance(self.widget, Rows | Ticks):
            return text
        leaves = self._packed_leaves()
        rows: dict[str, Entry] = {"_": ""}
        for number, line in enumerate(filter(str.strip, re.split(r"[;；\n]", text))):
            marks = r"\s*[,，、～〜~]\s*" if re.search("[,，、～〜~]", line) else r"\s+"
            cells = re.split(marks, line.strip(), maxsplit=len(leaves) - 1) if leaves[1:] else [line]
            for leaf, cell in zip(leaves, cells, strict=False):
                # A comma left over is a value too many, never a thousands separator.
                put(rows, (str(number), *leaf.keys), cell.replace(",", ", ") if leaves[1:] else cell)
        return rows

    def _packed_leaves(self) -> list[Leaf]:
        assert isinstance(self.widget, Rows | Ticks)
        return self.widget.item.leaves() or []

    def heading(self, state: State) -> dict[str, Any]:
        spec = self.widget.spec
        *group, label = map(str, self.labels)
        title = with_unit(label, spec.unit)
        if isinstance(self.widget, Rows | Ticks):
            pattern = ", ".join(str(leaf.labels[-1]) for leaf in self._packed_leaves() if leaf.labels)
            title += f" [{pattern or '…'}; …]"
        return {
            "title": title,
            "group": " ".join(group),
            "help": str(spec.help or ""),
            "number": isinstance(self.widget, Number),
            "wide": isinstance(self.widget, Rows | Ticks) or self.name == "name",
            "options": [str(label) for label in self.options(state).values() if str(label)][:1000],
        }


def _columns(
    widget: Widget, keys: tuple[str, ...], labels: tuple[Text, ...], advanced: bool
) -> Iterator[Column]:
    if isinstance(widget, Group):
        for key, inner in widget.fields.items():
            yield from _columns(
                inner, (*keys, key), (*labels, inner.spec.label), advanced or inner.spec.advanced
            )
    elif isinstance(widget, Series):
        for leaf in widget.leaves():
            yield Column((*keys, *leaf.keys), (*labels, *leaf.labels), leaf.widget, advanced)
    elif _fits(widget):
        yield Column(keys, labels, widget, advanced)


def _fits(widget: Widget) -> bool:
    """Whether cells can hold all of it."""
    if isinstance(widget, Group):
        return all(map(_fits, widget.fields.values()))
    if isinstance(widget, Rows):
        return 0 < len(widget.columns) <= MOST_PACKED
    return isinstance(widget, Scalar | Series | Ticks)


def flattened(entry: Entry, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(entry, str):
        yield name, entry
    else:
        for key, inner in entry.items():
            yield from flattened(inner, f"{name}.{key}")


@dataclass
class ReadRow:
    """`clashes` has what is stored now, for each cell that someone else changed too."""

    form: SchemaForm
    clashes: dict[str, str] = field(default_factory=dict)

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each message, with the name of the control that it is about."""
        yield from ((name, str(CLASH.format(text=text))) for name, text in self.clashes.items())
        yield from ((name, message) for name, messages in self.form.errors.items() for message in messages)
        yield from (("", f"{problem.place or ''}: {problem.message}") for problem in self.form.problems)


class Sheet:
    def __init__(
        self, model: type[Model], references: Mapping[str, Names], exclude: Collection[str] = ()
    ) -> None:
        self.model = model
        whole = model_widget(model)
        self.widget = Group(
            whole.spec, {key: each for key, each in whole.fields.items() if key not in exclude}
        )
        columns = sorted(_columns(self.widget, (), (), False), key=lambda column: column.advanced)
        self.columns = {column.name: column for column in columns}
        self.state = State(references)

    def left_out(self) -> list[Text]:
        """The fields that only the object's own form can edit."""
        return [widget.spec.label for key, widget in self.widget.fields.items() if not self.is_whole(key)]

    def is_whole(self, key: str) -> bool:
        return _fits(self.widget.fields[key])

    def cells(self, data: Data) -> dict[str, str]:
        return self.shown(self.widget.entry(data))

    def shown(self, entries: Entry) -> dict[str, str]:
        return {name: column.show(entries, self.state) for name, column in self.columns.items()}

    def sent_rows(self, body: str | bytes) -> list[SentRow] | None:
        """None if the body is not changes to this table."""
        try:
            rows = Sent.model_validate_json(body).rows
        except ValidationError:
            return None
        return None if any(row.cells.keys() - self.columns.keys() for row in rows) else rows

    def enter(self, entries: dict[str, Entry], typed: Mapping[str, str], now: Mapping[str, str]) -> None:
        """Put the `typed` cells into the entries of a row whose cells are `now`."""
        for name, text in typed.items():
            put(entries, self.columns[name].keys, self.columns[name].read(text))
        for name in typed:
            self._set_switches(entries, self.columns[name].keys, {**now, **typed})

    def read(self, stored: Data, typed: Mapping[str, str], seen: Mapping[str, str]) -> ReadRow:
        """The object with the `typed` cells changed. `seen` is what those cells held when the page was made."""
        now = self.cells(stored) if stored else {}
        typed = {name: text for name, text in typed.items() if text != now.get(name)}
        clashes = {
            name: now[name] for name, text in typed.items() if now and now[name] not in (text, seen.get(name))
        }
        entries = parts_of(self.widget.entry(stored))
        self.enter(entries, typed, now)
        changed = {self.columns[name].keys[0] for name in typed}
        data = dict(pair for key in changed for pair in flattened(entries[key], key))
        form = SchemaForm(
            self.model, stored, data, references=self.state.referables(), only=self.widget.fields
        )
        return ReadRow(form, clashes)

    def _set_switches(
        self, entries: dict[str, Entry], keys: tuple[str, ...], cells: Mapping[str, str]
    ) -> None:
        """An optional part is there while it holds something, in a cell or out of the table's sight."""
        for depth in range(1, len(keys)):
            part, prefix = parts_of(get(entries, keys[:depth])), ".".join(keys[:depth])
            texts = (
                cells.get(name, text) for name, text in flattened(part, prefix) if not name.endswith(SWITCH)
            )
            part[SWITCH] = "1" if any(texts) else "0"

    def columns_at(self, name: str) -> list[str]:
        """The columns that show a control, or all that lie within it."""
        return [
            each for each in self.columns if f"{each}.".startswith(f"{name}.") or name.startswith(f"{each}.")
        ]
