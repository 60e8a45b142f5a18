"""Widgets for objects: a model's fields, and a choice among models."""

from typing import Any

from django.utils.safestring import SafeString

from calc.schema.description import FieldSpec
from calc.text import Text
from eia.pages.forms.markup import hidden, join, tag, unit_text
from eia.pages.forms.scalars import Scalar
from eia.pages.forms.widget import BLANK, Cursor, Entry, Leaf, Widget, parts_of, text_of

SWITCH = "_on"
MOST_INLINE = 3


def labelled(widget: Widget, entry: Entry | None, at: Cursor) -> SafeString:
    """The widget with its label, its help and its errors."""
    spec = widget.spec
    control = widget.render(entry, at)
    errors = at.take_errors()
    help = spec.help and tag("p", spec.help, class_="help")
    marked = "required" if spec.required else None
    if isinstance(widget, Group) and widget.switched:
        on = text_of(parts_of(entry).get(SWITCH)) == "1" if entry is not None else widget.default is not None
        name = at.branch(SWITCH).name
        box = tag("input", type="checkbox", name=name, value="1", checked=on, data_switch=True)
        legend = tag("legend", hidden(name, "0"), tag("label", box, spec.label))
        body = tag("div", control, hidden=not on)
        return tag("fieldset", legend, help, errors, body, class_="group", data_field=at.name)
    if widget.block:
        legend = tag("legend", spec.label, class_=marked)
        return tag("fieldset", legend, help, errors, control, class_="group", data_field=at.name)
    body = tag("div", control, errors, help, class_="control")
    if isinstance(widget, Scalar):
        label = tag("label", spec.label, for_=at.id, class_=marked)
        return tag("div", label, body, class_="field", data_field=at.name)
    label = tag("span", spec.label, class_=marked)
    return tag(
        "div", label, body, class_="field", role="group", aria_label=str(spec.label), data_field=at.name
    )


class Group(Widget):
    """A model's fields. A small optional one is absent when it is empty; a larger one has a switch."""

    def __init__(self, spec: FieldSpec, fields: dict[str, Widget], kind: str | None = None) -> None:
        super().__init__(spec)
        self.fields, self.kind = fields, kind
        self.needs_input = any(widget.spec.required for widget in fields.values())
        plain = all(isinstance(widget, Scalar) and not widget.spec.help for widget in fields.values())
        self.inline = plain and self.needs_input and len(fields) <= MOST_INLINE
        self.block = not self.inline
        self.switched = spec.nullable and not self.inline

    def entry(self, value: Any) -> Entry:
        if value is None:
            return {SWITCH: "0"}
        entries = {key: widget.entry(value.get(key, widget.default)) for key, widget in self.fields.items()}
        return {**entries, SWITCH: "1"}

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        entries = parts_of(entry)
        if self.switched and entries.get(SWITCH) != "1":
            return BLANK
        given = {key: widget.given(entries.get(key), at.into(key)) for key, widget in self.fields.items()}
        value = {key: each for key, each in given.items() if each is not BLANK}
        if not value and self.needs_input and not self.switched:
            return BLANK
        return {"kind": self.kind, **value} if self.kind else value

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        entries = parts_of(self.entry(self.default) if entry is None else entry)
        return self._side_by_side(entries, at) if self.inline else self.render_fields(entries, at)

    def _side_by_side(self, entries: dict[str, Entry], at: Cursor) -> SafeString:
        cells = []
        for key, widget in self.fields.items():
            at.state.captions[at.branch(key).name] = str(widget.spec.label)
            control = widget.render(entries.get(key), at.branch(key))
            cells.append(tag("label", tag("span", widget.spec.label), control))
        unit = tag("span", " ", unit_text(self.spec.unit), class_="unit")
        return join(tag("div", *cells, class_="series short", data_series=True), unit)

    def render_fields(self, entries: dict[str, Entry], at: Cursor) -> SafeString:
        """Advanced fields are folded away until they hold a value or a mistake."""
        shown: list[SafeString] = []
        folded: list[SafeString] = []
        for key, widget in self.fields.items():
            inner, entry = at.branch(key), entries.get(key)
            idle = widget.spec.advanced and not inner.faults and widget.given(entry, inner.scratch()) is BLANK
            (folded if idle else shown).append(labelled(widget, entry, inner))
        summary = tag("summary", Text("詳細設定", "More settings"))
        return join(*shown, folded and tag("details", summary, *folded, class_="advanced"))

    def leaves(self) -> list[Leaf] | None:
        found = {key: widget.leaves() for key, widget in self.fields.items()}
        if self.switched or None in found.values():
            return None
        return [leaf.under(key, self.fields[key].spec.label) for key in found for leaf in found[key] or []]


class Variant(Widget):
    """One of several models. The entries of the others stay on the page, hidden."""

    block = True

    def __init__(self, spec: FieldSpec, groups: dict[str, Group]) -> None:
        super().__init__(spec)
        self.groups = groups

    def entry(self, value: Any) -> Entry:
        kind = value.get("kind") if value else None
        return {"kind": kind, kind: self.groups[kind].entry(value)} if kind in self.groups else {"kind": ""}

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        kind = text_of(parts_of(entry).get("kind"))
        if kind not in self.groups:
            return BLANK
        value = self.groups[kind].parse(parts_of(entry).get(kind), at.branch(kind))
        return {"kind": kind} if value is BLANK else value

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        entries = parts_of(self.entry(self.default) if entry is None else entry)
        chosen = text_of(entries.get("kind"))
        labels = {"": Text("（選択）", "(choose)")} | {
            kind: each.spec.label for kind, each in self.groups.items()
        }
        options = (
            tag("option", label, value=kind, selected=kind == chosen) for kind, label in labels.items()
        )
        inner = at.branch("kind")
        select = tag("select", *options, name=inner.name, id=inner.id, data_variant=True)
        label = tag("label", Text("種類", "Kind"), for_=inner.id)
        panes = (
            tag("div", group.render_fields(parts_of(entries.get(kind)), at.branch(kind)),
                data_kind=kind, hidden=kind != chosen)
            for kind, group in self.groups.items()
        )  # fmt: skip
        return tag("div", tag("div", label, tag("div", select, class_="control"), class_="field"), *panes)
