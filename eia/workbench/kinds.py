"""The kinds of object that have a place on the plan, found from the schema so that new ones need no code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from calc.design.targets import Place
from calc.schema import FieldSpec, describe
from calc.schema.fields import Model
from calc.schema.site import Site
from calc.text import Text

BOUNDS = "bounds"
SHOWN_ONLY = ("elevation_grids",)
ORDER = ("sources", "layouts", "receivers", "barriers", "buildings", "boundary")


@dataclass(frozen=True)
class ShapeField:
    """Where geometry lies in an object. None in `path` stands for every item of a list."""

    path: tuple[str | None, ...]
    shape: str
    dimensions: int
    most: int | None
    required: bool


@dataclass(frozen=True)
class Kind:
    """The objects of one model in the site's field `list`, which is a lone value if `single`."""

    key: str
    list: str
    title: Text
    spec: FieldSpec
    model: type[Model] | None
    single: bool
    shapes: tuple[ShapeField, ...]

    @property
    def drawn(self) -> ShapeField | None:
        """The shape that is drawn to make a new one."""
        optional = self.shapes[:1] if self.list == "layouts" or self.list == "sources" else ()
        return next(iter([*(shape for shape in self.shapes if shape.required), *optional]), None)

    def suits(self, assessment: str) -> bool:
        return assessment in getattr(self.model, "assessments", (assessment,))


@cache
def kinds() -> dict[str, Kind]:
    found = []
    for name, spec in describe(Site).items():
        if name in SHOWN_ONLY:
            continue
        if Place(spec, None).holds_named and (item := spec.item):
            for tag, model in (item.variants or {"": item.model}).items():
                assert model
                key = f"{name}/{tag}" if tag else name
                found.append(
                    Kind(key, name, model.title, item, model, False, tuple(_inside(model, (), True)))
                )
        elif shapes := tuple(_shapes(spec, (), True)):
            found.append(Kind(name, name, spec.label, spec, spec.model, True, shapes))
    found.sort(key=lambda kind: ORDER.index(kind.list) if kind.list in ORDER else len(ORDER))
    return {kind.key: kind for kind in found}


def kind_for(list_key: str, value: Any) -> Kind | None:
    tag = value.get("kind") if isinstance(value, dict) else getattr(value, "kind", None)
    return kinds().get(f"{list_key}/{tag}") or kinds().get(list_key)


def _inside(model: type[Model], path: tuple[str | None, ...], required: bool) -> Iterator[ShapeField]:
    for name, spec in describe(model).items():
        yield from _shapes(spec, (*path, name), required and spec.required)


def _shapes(spec: FieldSpec, path: tuple[str | None, ...], required: bool) -> Iterator[ShapeField]:
    if spec.type in ("point", "line", "polygon"):
        yield ShapeField(path, spec.type, spec.dimensions, spec.max_length, required)
    elif spec.name == BOUNDS and spec.max_length == 4:
        yield ShapeField(path, BOUNDS, 2, None, required)
    elif spec.type == "list" and spec.item:
        yield from _shapes(spec.item, (*path, None), required)
    else:
        models = [spec.model] if spec.model else spec.variants.values()
        yield from dict.fromkeys(shape for model in models for shape in _inside(model, path, required))


def outlines(list_key: str, item: Model) -> Iterator[tuple[str, list[Any]]]:
    """Each shape of an object that cannot be edited on the plan, as its type and its vertices."""
    if list_key == "elevation_grids":
        grid: Any = item
        (x, y), steps = grid.origin, (len(grid.elevations[0]) - 1, len(grid.elevations) - 1)
        yield _vertices(BOUNDS, (x, y, x + grid.spacing * steps[0], y + grid.spacing * steps[1]))
    elif kind := kind_for(list_key, item):
        for field in kind.shapes:
            yield from (_vertices(field.shape, value) for value in _values(item, field.path))


def _values(node: Any, path: tuple[str | None, ...]) -> Iterator[Any]:
    if node is None:
        return
    if not path:
        yield node
    else:
        for child in node if path[0] is None else [getattr(node, path[0], None)]:
            yield from _values(child, path[1:])


def _vertices(shape: str, value: Any) -> tuple[str, list[Any]]:
    if shape == BOUNDS:
        left, bottom, right, top = value
        return "polygon", [(left, bottom), (right, bottom), (right, top), (left, top)]
    return shape, [value] if shape == "point" else list(value)
