"""The difference between two scenarios' maps in a run."""

import math
from typing import Any

import numpy as np

import calc
from calc.design.comparison import difference_grid
from calc.results import GridResult, Results
from calc.text import Text
from eia.workbench.cases import case_of, missing
from eia.workbench.kinds import outlines

MOST_POINTS = 250_000
MOST_OUTLINES = 3000
MapKey = tuple[str, str, str, str]


def _key(grid: GridResult) -> MapKey:
    return grid.site, grid.name, grid.metric, grid.period


def shared_maps(results: Results, before: str, after: str) -> dict[MapKey, tuple[GridResult, GridResult]]:
    """The maps, plan or section, that both scenarios have, by site, name, metric and period."""
    grids = [*results.grids, *results.section_grids]
    earlier = {_key(grid): grid for grid in grids if grid.scenario == before}
    return {
        _key(grid): (earlier[_key(grid)], grid)
        for grid in grids
        if grid.scenario == after and _key(grid) in earlier
    }


def difference_map(
    project: calc.Project, results: Results, before: str, after: str, key: MapKey
) -> dict[str, Any]:
    """A large map is thinned to every n-th point. On a plan, `outlines` are the objects of the later case."""
    pair = shared_maps(results, before, after).get(key)
    if pair is None:
        raise missing(Text("両方のケースにある分布図", "map in both cases"), " ".join(key), "name")
    grid = difference_grid(*pair)
    step = math.ceil(math.sqrt(len(grid.x) * len(grid.y) / MOST_POINTS))
    levels = np.round(np.asarray(grid.levels, dtype=float)[::step, ::step], 2)
    site = case_of(project, grid.site, after).context.site
    drawn = [
        {"list": name, "shape": shape, "vertices": [vertex[:2] for vertex in vertices]}
        for name in (("buildings", "sources", "barriers", "receivers") if grid.ground is None else ())
        for item in getattr(site, name)[:MOST_OUTLINES]
        for shape, vertices in outlines(name, item)
    ]
    return {
        "x": grid.x[::step],
        "y": grid.y[::step],
        "differences": np.where(np.isfinite(levels), levels, None).tolist(),  # type: ignore[call-overload]
        "is_section": grid.ground is not None,
        "outlines": drawn,
    }
