"""Everything that the plan editor draws, as one JSON document."""

import dataclasses
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

from calc.design.targets import plain
from calc.errors import InputError
from calc.quantities import Quantity
from calc.schema.parts import Parts
from eia.workbench.cases import Case
from eia.workbench.drafts import usual_height
from eia.workbench.kinds import SHOWN_ONLY, Kind, kind_for, kinds, outlines


def plan_document(case: Case, version: int) -> dict[str, Any]:
    built = case.context.site
    objects: dict[str, list[Any]] = {}
    for list_key in dict.fromkeys(kind.list for kind in kinds().values()):
        held = getattr(case.site, list_key)
        for item in [held] if list_key in kinds() and kinds()[list_key].single else held:
            if item is not None and (kind := kind_for(list_key, item)):
                objects.setdefault(kind.key, []).append(plain(item))
    return {
        "version": version,
        **case.scope,
        "proj4": proj4(case.variant.crs),
        "has_sources": bool(built.sources),
        "has_terrain": bool(built.break_lines or built.elevation_grids),
        "quantities": [_quantity(quantity) for quantity in _quantities(case)],
        "kinds": [_kind(kind) for kind in kinds().values() if kind.suits(case.site.assessment)],
        "objects": objects,
        "generated": list(_generated(case)),
    }


@cache
def proj4(crs: str | None) -> str | None:
    """The definition that map tiles are reprojected with; None for a local or unknown system."""
    if crs is None:
        return None
    import pyproj

    try:
        with warnings.catch_warnings(action="ignore"):
            return pyproj.CRS(crs).to_proj4()
    except pyproj.exceptions.CRSError:
        return None


def _quantities(case: Case) -> list[Quantity]:
    try:
        return case.site.method.mapped(case.context)
    except InputError:
        return []


def quantity_label(quantity: Quantity) -> str:
    return f"{quantity.metric} {quantity.period.label}"


def _quantity(quantity: Quantity) -> dict[str, Any]:
    return {
        "metric": quantity.metric,
        "period": quantity.period.key,
        "label": quantity_label(quantity),
    }


def _kind(kind: Kind) -> dict[str, Any]:
    return {
        "key": kind.key,
        "list": kind.list,
        "title": str(kind.title),
        "single": kind.single,
        "shapes": [dataclasses.asdict(shape) for shape in kind.shapes],
        "drawn": dataclasses.asdict(kind.drawn) if kind.drawn else None,
        "height": usual_height(kind),
    }


def _generated(case: Case) -> Iterator[dict[str, Any]]:
    """What layouts and sources add to the site, and what is too large to edit here."""
    built = case.context.site
    for key in (*(entry.name for entry in dataclasses.fields(Parts)), *SHOWN_ONLY):
        entered = 0 if key in SHOWN_ONLY else len(getattr(case.site, key))
        for item in getattr(built, key)[entered:]:
            for shape, vertices in outlines(key, item):
                yield {
                    "list": key,
                    "title": str(item.title),
                    "name": item.name,
                    "shape": shape,
                    "vertices": vertices,
                }
