"""Picks the widget for each field of a model."""

from dataclasses import replace
from functools import cache

from calc.schema.description import FieldSpec, describe, kind_of
from calc.schema.fields import Model
from calc.sources.fresnel import OCTAVES_HZ
from calc.text import Text
from eia.pages.forms import scalars
from eia.pages.forms.groups import Group, Variant
from eia.pages.forms.rows import Pairs, Rows
from eia.pages.forms.series import HOURS, Block, Series, Ticks
from eia.pages.forms.suggestions import suggested
from eia.pages.forms.widget import Widget

LONGEST_LINE = 500
BOUNDS = [Text("x 最小", "x min"), Text("y 最小", "y min"), Text("x 最大", "x max"), Text("y 最大", "y max")]


@cache
def model_widget(model: type[Model]) -> Group:
    return _group(FieldSpec("", model.title, "object", required=True), model)


def widget_for(spec: FieldSpec) -> Widget:
    if spec.model:
        return _group(spec, spec.model)
    if spec.variants:
        return Variant(spec, {kind: model_widget(model) for kind, model in spec.variants.items()})
    if spec.type == "point":
        return _point(spec)
    if spec.type in ("line", "polygon"):
        return Rows(spec, _point(spec))
    if spec.item:
        return _pairs(spec, spec.item) if spec.type == "mapping" else _list(spec, spec.item)
    return _scalar(suggested(spec))


def _group(spec: FieldSpec, model: type[Model]) -> Group:
    specs = describe(model)
    tagged = "kind" in specs and len(specs["kind"].choices) == 1
    fields = {key: widget_for(each) for key, each in specs.items() if not (tagged and key == "kind")}
    return Group(spec, fields, kind_of(model) if tagged else None)


def _scalar(spec: FieldSpec) -> scalars.Scalar:
    if spec.type == "boolean":
        return scalars.Choice(spec) if spec.nullable else scalars.Checkbox(spec)
    if spec.type in ("number", "integer"):
        return scalars.Number(spec)
    if spec.choices or spec.refers:
        return scalars.Choice(spec)
    if spec.type == "any":
        return scalars.Anything(spec)
    if spec.type != "text" or (spec.name in ("start", "end") and spec.max_length is None):
        return scalars.Clock(spec)
    return scalars.Paragraph(spec) if (spec.max_length or 0) > LONGEST_LINE else scalars.Scalar(spec)


def _point(spec: FieldSpec) -> Series:
    axes = [Text.of(axis) for axis in "xyz"[: spec.dimensions]]
    return Series(spec, scalars.number(spec.label, spec.unit), axes)


def _list(spec: FieldSpec, item: FieldSpec) -> Widget:
    inner = widget_for(replace(item, label=item.model.title) if item.model and item.model.title.ja else item)
    if isinstance(inner, scalars.Scalar) and spec.max_length and spec.min_length == spec.max_length:
        return Series(spec, inner, _positions(spec.name, spec.max_length))
    if isinstance(inner, scalars.Choice):
        return Ticks(spec, inner)
    if isinstance(inner, Rows) and isinstance(inner.item, scalars.Number):
        return Block(spec, inner.item)
    return Rows(spec, inner)


def _positions(name: str, count: int) -> list[Text]:
    if count == HOURS:
        return [Text(f"{hour}時", f"{hour}:00") for hour in range(HOURS)]
    if count == len(OCTAVES_HZ):
        return [Text.of(f"{hz} Hz" if hz < 1000 else f"{hz // 1000} kHz") for hz in OCTAVES_HZ]
    if name == "bounds" and count == len(BOUNDS):
        return BOUNDS
    return [Text.of(str(number + 1)) for number in range(count)]


def _pairs(spec: FieldSpec, item: FieldSpec) -> Pairs:
    """A mapping's `choices` and `refers` are those of its keys."""
    key = FieldSpec(
        "key", Text("項目", "Item"), "text", required=True, choices=spec.choices, refers=spec.refers
    )
    value = replace(item, refers=None, choices=item.choices if item.type == "choice" else {})
    fields = {"key": _scalar(key), "value": widget_for(value)}
    return Pairs(spec, Group(FieldSpec("", spec.label, "object", required=True), fields))
