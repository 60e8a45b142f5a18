"""Levels and contours for the entries as they are now, computed while the request waits."""

import math
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from calc.decibels import Array
from calc.engine.context import Context
from calc.engine.preparation import faults_placed
from calc.engine.rows import receiver_rows
from calc.engine.tiles import Sheet
from calc.errors import InputError, Problem
from calc.propagation.running import Pool, seconds_per_spot
from calc.schema.grids import Grid
from calc.text import Text
from eia.projects.store import Conflict
from eia.workbench.cases import Case, case_of, missing
from eia.workbench.plan import quantity_label

LONGEST_WAIT_S = 10
FEWEST_POINTS = 150
LOWEST_BOUNDARY_DB = {"store": 30, "factory": 30, "construction": 50}
DIFFERENCES_DB = (-10, -5, -3, -1, 1, 3, 5, 10)
TOO_HEAVY = Text(
    "この画面で待つには計算量が多すぎます。「計算と結果」で計算を実行してください。",
    "Too much work to wait for here. Start a run under Results.",
)


class Turn:
    """A view's request, which its next request in this process overtakes."""

    _latest: WeakValueDictionary[Hashable, "Turn"] = WeakValueDictionary()

    def __init__(self, view: Hashable | None) -> None:
        self.view = object() if view is None else view
        self._latest[self.view] = self

    def check(self, done: float) -> None:
        if self._latest.get(self.view) is not self:
            raise Conflict(
                Problem(Text("新しい要求があったため中止しました。", "Overtaken by a newer request."))
            )


def levels(case: Case, turn: Turn) -> dict[str, Any]:
    if not (case.context.site.sources and case.context.site.receivers):
        return {"rows": [], "warnings": []}
    context = case.ready()
    each = seconds_per_spot(context.field.radiators(context.quantities), context.site)
    if len(context.site.receivers) * (each + 2e-6 * len(context.site.sources)) > LONGEST_WAIT_S:
        raise InputError(Problem(TOO_HEAVY))
    with faults_placed(context):
        factors = context.field.factors(context.receiver_spots, context.quantities, turn.check)
        found = receiver_rows(context, factors)
    rows = [
        {
            **{
                key: getattr(row, key)
                for key in ("receiver", "metric", "period", "level", "limit", "complies")
            },
            "position": receiver.position,
            "label": quantity_label(quantity),
            "reason": str(row.reason) if row.reason else None,
        }
        for receiver, quantity, row in found
    ]
    warnings = [": ".join(filter(None, (notice.subject, str(notice.message)))) for notice in context.notices]
    return {"rows": rows, "warnings": warnings}


def contours(
    case: Case,
    turn: Turn,
    metric: str,
    period: str,
    bounds: Sequence[float],
    points: int,
    seconds: float,
    height: float,
    difference: bool,
) -> dict[str, Any]:
    """Fewer points than asked for are used where those would take more than about `seconds` of CPU."""
    if difference and case.before is None:
        raise InputError(
            Problem(
                Text("基本ケースには比べる相手がありません。", "The base case has nothing to differ from."),
                ("difference",),
            )
        )
    contexts = [
        each.ready() for each in [case, *([case_of(case.base, case.site.name, case.before)] * difference)]
    ]
    each = sum(Sheet(0, context, _grid(bounds, 4, height)).seconds_per_point for context in contexts)
    if FEWEST_POINTS * each > LONGEST_WAIT_S:
        raise InputError(Problem(TOO_HEAVY))
    grid = _grid(bounds, min(points, max(seconds / each, FEWEST_POINTS)), height)
    found = [_levels(context, grid, metric, period, turn) for context in contexts]
    values = found[0] - found[1] if difference else found[0]
    lowest = 30 if metric.startswith("Lv") else LOWEST_BOUNDARY_DB.get(case.site.assessment, 40)
    boundaries = DIFFERENCES_DB if difference else range(lowest, lowest + 45, 5)
    return {
        "spacing": grid.spacing,
        **_outlined(grid, _extended(values), boundaries),
    }


def _grid(bounds: Sequence[float], points: float, height: float) -> Grid:
    """Its points lie on multiples of the spacing, so that contours keep still when the view moves."""
    width, depth = bounds[2] - bounds[0], bounds[3] - bounds[1]
    wanted = max(math.sqrt(width * depth / points), max(width, depth) / points, 0.01)
    spacing = min(float(f"{wanted:.2g}"), 10_000)
    low, high = np.floor(np.array(bounds[:2]) / spacing), np.ceil(np.array(bounds[2:]) / spacing)
    if (high - low + 1).prod() > 4 * points + 16:
        raise InputError(Problem(Text("範囲が広すぎます。", "The area is too large."), ("bounds",)))
    return Grid.model_construct(
        name="live", bounds=(*low * spacing, *high * spacing), spacing=spacing, height=height
    )


def _levels(context: Context, grid: Grid, metric: str, period: str, turn: Turn) -> Array:
    sheet = Sheet(0, context, grid)
    sheet.quantities = [
        each for each in sheet.quantities if (each.metric, each.period.key) == (metric, period)
    ]
    if not sheet.quantities:
        raise missing(Text("評価量", "quantity"), f"{metric} {period}", "metric")
    sheet.radiators = context.field.radiators(sheet.quantities)
    with faults_placed(context), Pool(context.threads) as pool:
        computed = [(tile, sheet.start(tile, None, pool)(turn.check)) for tile in sheet.tiles()]
        [result] = sheet.assemble(computed)
    return np.asarray(result.levels, dtype=float)


def _extended(values: Array) -> Array:
    """Points just inside a building take their neighbours' mean, so that the bands reach its walls."""
    padded = np.pad(values, 1, constant_values=np.nan)
    rows, columns = values.shape
    around = np.stack([padded[j : j + rows, i : i + columns] for j in range(3) for i in range(3)])
    with np.errstate(invalid="ignore"):
        mean = np.nansum(around, axis=0) / np.isfinite(around).sum(axis=0)
    return np.where(np.isfinite(values), values, mean)


def _outlined(grid: Grid, values: Array, boundaries: Sequence[int]) -> dict[str, Any]:
    import contourpy

    generator = contourpy.contour_generator(
        *grid.axes(), np.ma.masked_invalid(values), line_type="Separate", fill_type="OuterOffset"
    )
    bands = []
    for low, high in pairwise([None, *boundaries, None]):
        outlines, offsets, *_ = generator.filled(-1e9 if low is None else low, 1e9 if high is None else high)
        polygons = [
            [ring.round(2).tolist() for ring in np.split(np.asarray(points), np.asarray(starts)[1:-1])]
            for points, starts in zip(outlines, offsets, strict=True)
        ]
        bands.append({"low": low, "high": high, "polygons": polygons})
    lines = [
        {"level": level, "paths": [np.asarray(path).round(2).tolist() for path in generator.lines(level)]}
        for level in boundaries
    ]
    return {"bands": bands, "lines": lines}
