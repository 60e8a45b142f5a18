"""Which lists of the project file are stored as rows. It all follows from the schema."""

from functools import cache
from typing import Any

import calc
from calc.schema import FieldSpec, describe
from calc.schema.fields import Model
from calc.text import Text

PROJECT = "project"
SITES = "sites"


def item_models(spec: FieldSpec) -> list[type[Model]]:
    """The models that the objects of a list may have."""
    if spec.type != "list" or spec.item is None:
        return []
    return [spec.item.model] if spec.item.model else list(spec.item.variants.values())


@cache
def lists_of(key: str) -> dict[str, FieldSpec]:
    """The lists of named objects that a part of the list `key` holds. Only the project and sites have any."""
    owner = {PROJECT: calc.Project, SITES: calc.Site}.get(key)
    return {
        name: spec
        for name, spec in (describe(owner) if owner else {}).items()
        if any({"name", "id"} & model.model_fields.keys() for model in item_models(spec))
    }


def list_spec(key: str, in_site: bool) -> FieldSpec:
    return lists_of(SITES if in_site else PROJECT)[key]


def model_of(key: str, in_site: bool, data: dict[str, Any]) -> type[Model]:
    """The model of an object of the list. KeyError if its `kind` is not one of the list's."""
    if key == PROJECT:
        return calc.Project
    item = list_spec(key, in_site).item
    assert item
    return item.model or item.variants[str(data.get("kind"))]


def label_of(key: str, in_site: bool) -> Text:
    """What a person calls one object of the list."""
    if key == PROJECT:
        return calc.Project.title
    spec = list_spec(key, in_site)
    models = item_models(spec)
    return models[0].title if len(models) == 1 and models[0].title.ja else spec.label


def name_of(data: dict[str, Any]) -> str:
    """What tells the object from the others of its list."""
    name = data.get("name", data.get("id"))
    return name if isinstance(name, str) else ""
