"""A new object from a shape that was drawn. It is given a name and a height, never a sound level."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
import shapely

from calc.design.targets import plain
from calc.errors import InputError, Problem
from calc.schema import describe, kind_of
from calc.text import Text
from eia.workbench.cases import Case
from eia.workbench.kinds import BOUNDS, Kind, ShapeField

HEIGHTS_M = {"receivers": 1.2, "barriers": 3.0, "buildings": 7.0, "decks": 8.0, "grids": 1.2}
LANE_OFFSET_M = 1.75
GRID_POINTS_ACROSS = 100
REPEATED_AT_RECEIVERS = ("role", "area_type", "roadside", "noise_zone", "vibration_zone", "land_use")
FEWEST_VERTICES = {"point": 1, "line": 2, "polygon": 3, BOUNDS: 2}


def usual_height(kind: Kind) -> float | None:
    """The height above the ground that the editor proposes; None where the kind has none."""
    if kind.list in HEIGHTS_M:
        return HEIGHTS_M[kind.list]
    if kind.drawn is None or kind.drawn.dimensions < 3:
        return None
    return 1.2 if kind.drawn.shape == "point" else 0.0


def free_name(stem: str, taken: set[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def draft(case: Case, kind: Kind, vertices: Sequence[Sequence[float]], height: float | None) -> Any:
    """The object as the project file would hold it. It may still lack required fields."""
    field = kind.drawn
    if field and len(vertices) < FEWEST_VERTICES[field.shape]:
        raise InputError(Problem(Text("頂点が足りません。", "Too few vertices."), ("vertices",)))
    height = usual_height(kind) if height is None else height
    value = _nested(case, field, field.path, np.array(vertices, dtype=float), height or 0.0) if field else {}
    if kind.single or kind.model is None:
        return value
    taken = {item.name for item in getattr(case.context.site, kind.list, [])}
    value = {"name": free_name(str(kind.title), taken), **value}
    if "kind" in describe(kind.model):
        value["kind"] = kind_of(kind.model)
    if kind.list in ("buildings", "grids"):
        value["height"] = height
    if kind.list == "grids":
        left, bottom, right, top = value[BOUNDS]
        value["spacing"] = round_spacing(max(right - left, top - bottom) / GRID_POINTS_ACROSS)
    if kind.list == "receivers" and case.site.receivers:
        last = plain(case.site.receivers[-1])
        value |= {key: last[key] for key in REPEATED_AT_RECEIVERS if key in last}
    return value


def round_spacing(least_m: float) -> float:
    """The next of 1, 2, 5, 10... at or above a spacing."""
    power = 10.0 ** np.floor(np.log10(max(least_m, 0.01)))
    return float(next(round(step * power, 2) for step in (1, 2, 5, 10) if step * power >= least_m))


def _nested(case: Case, field: ShapeField, path: Sequence[str | None], plan: Any, height: float) -> Any:
    if not path:
        return _shape(case, field, plan, height)
    if path[0] == "lanes" and field.shape == "line":
        lines = {Text("上り", "Up"): plan, Text("下り", "Down"): plan[::-1]}
        return {
            "lanes": [
                {"name": str(name), **_nested(case, field, path[2:], _to_the_left(line), height)}
                for name, line in lines.items()
            ]
        }
    inner = _nested(case, field, path[1:], plan, height)
    return [inner] if path[0] is None else {path[0]: inner}


def _to_the_left(line: Any) -> Any:
    """The middle of the lane beside a centre line, for traffic that keeps left."""
    offset = shapely.line_merge(
        shapely.LineString(line).offset_curve(LANE_OFFSET_M, join_style="mitre"), True
    )
    return np.round(offset.coords, 3) if offset.geom_type == "LineString" and not offset.is_empty else line


def _shape(case: Case, field: ShapeField, plan: Any, height: float) -> Any:
    if field.shape == BOUNDS:
        return [*plan.min(axis=0).tolist(), *plan.max(axis=0).tolist()]
    if field.dimensions == 3:
        plan = np.column_stack([plan, np.round(np.array(ground(case, plan)) + height, 3)])
    return plan[0].tolist() if field.shape == "point" else plan.tolist()


def ground(case: Case, points: Any) -> list[float]:
    """The ground's elevation at each (x, y)."""
    site = case.context.site
    if not (site.break_lines or site.elevation_grids):
        return [0.0] * len(points)
    return list(np.round(case.context.scene.ground(np.array(points, dtype=float).reshape(-1, 2)), 3).tolist())
