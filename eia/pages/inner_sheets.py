"""A list inside an object, as a spreadsheet. It edits what was typed into the object's form, and stores nothing."""

from collections.abc import Iterator, Mapping
from typing import Any

from calc.schema.fields import Model
from eia.pages.forms.build import model_widget
from eia.pages.forms.groups import Group, Variant
from eia.pages.forms.rows import Rows
from eia.pages.forms.widget import BLANK, Cursor, Entry, Names, Widget, get, parts_of, unflatten
from eia.pages.sheets import SentRow, Sheet, flattened


def _inside(widget: Widget, key: str) -> Widget:
    if isinstance(widget, Group):
        return widget.fields[key]
    if isinstance(widget, Variant):
        return widget.groups[key]
    if isinstance(widget, Rows):
        return widget.item
    raise KeyError(key)


class InnerSheet:
    """`name` is the list's control in the form that sent `posted`. KeyError if it is no list of objects."""

    def __init__(
        self, model: type[Model], name: str, posted: Mapping[str, Any], references: Mapping[str, Names]
    ) -> None:
        self.name, self._posted = name, posted
        self.places: list[str] = []
        """The way to the list from its object: labels, and the names of the items between."""
        entry: Entry | None = unflatten(posted)
        widget: Widget = model_widget(model)
        for key in name.split("."):
            entry, widget = get(entry, [key]), _inside(widget, key)
            self.places.append(str(get(entry, ["name"]) or widget.spec.label))
        if not isinstance(widget, Rows) or widget.item.spec.model is None:
            raise KeyError(name)
        self.sheet: Sheet = Sheet(widget.item.spec.model, references)
        rows = widget.rows(entry, Cursor(self.sheet.state).scratch()).values()
        self._rows: list[dict[str, Entry]] = [parts_of(row) for row in rows if not self._is_blank(row)]

    def _is_blank(self, row: Entry) -> bool:
        at = Cursor(self.sheet.state).scratch()
        return self.sheet.widget.parse(row, at) is BLANK and not at.state.errors

    def cells(self) -> list[dict[str, str]]:
        return [self.sheet.shown(row) for row in self._rows]

    def entries(self, changes: list[SentRow]) -> dict[str, Any]:
        """What the form would send after these changes. Each row goes under its number in the spreadsheet."""
        rows = dict(enumerate(self._rows))
        for change in changes:
            if change.deleted:
                rows.pop(change.row, None)
                continue
            now = self.sheet.shown(rows[change.row]) if change.row in rows else {}
            row = rows.setdefault(change.row, parts_of(self.sheet.widget.entry({})))
            self.sheet.enter(row, change.cells, now)
        listed: dict[str, Entry] = {"_": "", **{str(number): rows[number] for number in sorted(rows)}}
        others = {name: text for name, text in self._posted.items() if not name.startswith(f"{self.name}.")}
        return others | dict(flattened(listed, self.name))

    def faults(self, errors: Mapping[str, list[str]]) -> Iterator[dict[str, Any]]:
        """Those of the form's errors that lie in a cell. The form shows the others."""
        for name, messages in errors.items():
            row, _, inner = name.removeprefix(f"{self.name}.").partition(".")
            if name.startswith(f"{self.name}.") and row.isdecimal() and self.sheet.columns_at(inner):
                for message in messages:
                    yield {"row": int(row), "columns": self.sheet.columns_at(inner), "message": message}
