"""What forms, grids, import columns and condition tables need to know of a model's fields."""

import datetime
import types
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from calc.schema.fields import Model
from calc.schema.geometry import Shape
from calc.text import Text

FieldType = Literal[
    "text", "number", "integer", "boolean", "choice", "date", "datetime", "time",
    "point", "line", "polygon", "object", "variant", "list", "mapping", "any",
]  # fmt: skip

_SCALARS: dict[Any, FieldType] = {
    str: "text",
    float: "number",
    int: "integer",
    bool: "boolean",
    datetime.date: "date",
    datetime.datetime: "datetime",
    datetime.time: "time",
}


@dataclass(frozen=True)
class FieldSpec:
    """One field. An `object` has `model`; a `variant` has `variants` by kind; a `list` or `mapping` has `item`."""

    name: str
    label: Text
    type: FieldType = "any"
    unit: str = ""
    help: Text | None = None
    required: bool = False
    nullable: bool = False
    advanced: bool = False
    default: Any = None
    minimum: float | None = None
    maximum: float | None = None
    min_length: int | None = None
    max_length: int | None = None
    dimensions: int = 0
    choices: dict[Any, Text] = field(default_factory=dict)
    refers: str | None = None
    item: "FieldSpec | None" = None
    model: "type[Model] | None" = None  # type: ignore[valid-type]
    variants: "dict[str, type[Model]]" = field(default_factory=dict)  # type: ignore[valid-type]


@cache
def describe(model: type[Model]) -> dict[str, FieldSpec]:
    """The model's fields by key, in order. Defaults are as the project file would hold them."""
    return {name: _field(name, info) for name, info in model.model_fields.items()}


def _field(name: str, info: FieldInfo) -> FieldSpec:
    extra: Any = info.json_schema_extra or {}
    default = None if info.is_required() else info.get_default(call_default_factory=True)
    spec = FieldSpec(
        name=name,
        label=Text(*extra.get("x-label", (name, name))),
        unit=extra.get("x-unit", ""),
        help=Text(*extra["x-help"]) if "x-help" in extra else None,
        required=info.is_required(),
        advanced=extra.get("x-advanced", False),
        default=default.model_dump(mode="json") if isinstance(default, BaseModel) else default,
        choices={value: Text(ja, en) for value, ja, en in extra.get("x-choices", ())},
        refers=extra.get("x-refers"),
    )
    return _typed(spec, info.annotation, list(info.metadata))


def _typed(spec: FieldSpec, annotation: Any, metadata: list[Any]) -> FieldSpec:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _typed(spec, arguments[0], [*arguments[1:], *metadata])
    if origin in (Union, types.UnionType):
        members = [member for member in arguments if member is not type(None)]
        spec = replace(spec, nullable=spec.nullable or len(members) < len(arguments))
        if len(members) == 1:
            return _typed(spec, members[0], metadata)
        if all(isinstance(member, type) and issubclass(member, Model) for member in members):
            return replace(spec, type="variant", variants={kind_of(member): member for member in members})
        return spec
    spec = _constrained(spec, metadata)
    if shape := next((mark for mark in metadata if isinstance(mark, Shape)), None):
        return replace(spec, type=shape.name, dimensions=shape.dimensions)
    if origin is Literal:
        choices = {value: spec.choices.get(value, Text.of(str(value))) for value in arguments}
        return replace(spec, type="choice", choices=choices)
    if origin in (list, tuple, dict):
        return _container(spec, origin, arguments)
    if isinstance(annotation, type) and issubclass(annotation, Model):
        return replace(spec, type="object", model=annotation)
    return replace(spec, type=_SCALARS.get(annotation, "any"))


def _container(spec: FieldSpec, origin: Any, arguments: tuple[Any, ...]) -> FieldSpec:
    blank = FieldSpec(spec.name, spec.label, unit=spec.unit, choices=spec.choices, refers=spec.refers)
    item = _typed(replace(blank, required=True), arguments[-1] if origin is dict else arguments[0], [])
    if origin is tuple and Ellipsis not in arguments:
        spec = replace(spec, min_length=len(arguments), max_length=len(arguments))
    return replace(spec, type="mapping" if origin is dict else "list", item=item)


def _constrained(spec: FieldSpec, metadata: list[Any]) -> FieldSpec:
    names = {"ge": "minimum", "gt": "minimum", "le": "maximum", "lt": "maximum"}
    names |= {"min_length": "min_length", "max_length": "max_length"}
    for mark in metadata:
        if isinstance(mark, FieldInfo):
            spec = _constrained(spec, mark.metadata)
        for attribute, name in names.items():
            if (bound := getattr(mark, attribute, None)) is not None:
                spec = replace(spec, **{name: bound})
    return spec


def kind_of(model: type[Model]) -> str:
    """The value of `kind` that selects this model."""
    return str(get_args(model.model_fields["kind"].annotation)[0])
