"""Widgets for several plain values: a fixed row of numbers, a set of choices, and a block of numbers."""

from typing import Any

from django.utils.safestring import SafeString

from calc.schema.description import FieldSpec
from calc.text import Text
from eia.pages.forms.markup import hidden, join, tag, unit_text
from eia.pages.forms.scalars import Scalar
from eia.pages.forms.widget import BLANK, REQUIRED, Cursor, Entry, Leaf, Widget, parts_of, text_of

HOURS = 24


class Series(Widget):
    """A point, the octave bands or the hours of a day: one labelled cell for each value."""

    def __init__(self, spec: FieldSpec, item: Scalar, labels: list[Text]) -> None:
        super().__init__(spec)
        self.item, self.labels = item, labels

    def entry(self, value: Any) -> Entry:
        values = value or [None] * len(self.labels)
        return {str(index): self.item.entry(each) for index, each in enumerate(values)}

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        cells = [at.into(str(index), index) for index in range(len(self.labels))]
        values = [self.item.parse(parts_of(entry).get(str(n)), cell) for n, cell in enumerate(cells)]
        if all(value is BLANK for value in values):
            return BLANK
        for cell, value in zip(cells, values, strict=True):
            if value is BLANK and not self.item.spec.nullable:
                cell.fail(REQUIRED)
        return [None if value is BLANK else value for value in values]

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        entries = parts_of(self.entry(self.default) if entry is None else entry)
        cells = (
            tag(
                "label",
                tag("span", label),
                self.item.cell(entries.get(str(n)), at.branch(str(n)), str(label)),
            )
            for n, label in enumerate(self.labels)
        )
        size = "day" if len(self.labels) == HOURS else "long" if len(self.labels) > 4 else "short"
        total = tag("output") if size == "day" and self.spec.unit != "dB" else ""
        return join(
            tag("div", *cells, class_=f"series {size}", data_series=True),
            tag("span", total, " ", unit_text(self.spec.unit), class_="unit"),
        )

    def leaves(self) -> list[Leaf]:
        return [Leaf((str(index),), (label,), self.item) for index, label in enumerate(self.labels)]


class Ticks(Widget):
    """Any number of a field's choices."""

    def __init__(self, spec: FieldSpec, item: Scalar) -> None:
        super().__init__(spec)
        self.item = item

    def entry(self, value: Any) -> Entry:
        return {str(index): self.item.entry(each) for index, each in enumerate(value or [])}

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        values = [self.item.parse(each, at) for each in parts_of(entry).values()]
        return [value for value in values if value is not BLANK] or BLANK

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        entries = parts_of(self.entry(self.default) if entry is None else entry)
        ticked = [text for text in map(text_of, entries.values()) if text]
        labels = {str(value): str(label) for value, label in (self.item.options(at.state) or {}).items()}
        # The ticked ones come first, so that saving keeps their order.
        order = [*ticked, *(value for value in labels if value not in ticked)]
        boxes = [
            tag("label", _box(at.branch(str(index)), value, index < len(ticked)), labels.get(value, value))
            for index, value in enumerate(order)
        ]
        nothing = tag("span", Text("選べるものがまだありません。", "Nothing to choose yet."), class_="muted")
        return tag("div", hidden(at.branch("_").name), *(boxes or [nothing]), class_="ticks")


def _box(at: Cursor, value: str, ticked: bool) -> SafeString:
    return tag("input", type="checkbox", name=at.name, value=value, checked=ticked)


class Block(Widget):
    """Rows of numbers of any length, such as an elevation grid, as text with tabs between the cells."""

    def __init__(self, spec: FieldSpec, item: Scalar) -> None:
        super().__init__(spec)
        self.item = item

    def entry(self, value: Any) -> Entry:
        return "\n".join("\t".join(self.item.entry(each) or "-" for each in row) for row in value or [])

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        lines = [line for line in text_of(entry).splitlines() if line.strip()]
        rows = [line.split("\t") if "\t" in line else line.split() for line in lines]
        values = [[self.item.parse(cell, at) for cell in row] for row in rows]
        del at.state.errors.get(at.name, [])[5:]
        return [[None if value is BLANK else value for value in row] for row in values] or BLANK

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        return bulk_text(text_of(entry), at, self.spec.label)


def bulk_text(text: str, at: Cursor, label: Text) -> SafeString:
    area = tag("textarea", "\n", text, name=at.name, id=at.id, rows=10, wrap="off", aria_label=str(label))
    hint = Text("Excel の範囲をそのまま貼り付けられます。", "Paste a range from Excel as it is.")
    return join(area, tag("p", hint, class_="help"))
