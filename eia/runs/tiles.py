"""The pieces of a run in progress. Each is stored as it finishes, so a crash loses only those under way."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

import calc
from calc.engine.tiles import Tile
from eia.jobs import files
from eia.jobs.models import Status
from eia.runs import path_cache
from eia.runs.models import Run

_loading = Lock()


def prediction_of(run: Run) -> calc.Prediction:
    """The run's prediction. The jobs of one process share it, so that a large scene is built once."""
    with _loading:
        return _prediction(run)


@lru_cache(maxsize=2)
def _prediction(run: Run) -> calc.Prediction:
    return calc.Prediction(run.project_file(), cache=path_cache.folder(run.project_id))


def points_path(run: Run) -> Path:
    return run.path("work", "points.zip")


def tile_path(run: Run, key: str) -> Path:
    return run.path("work", f"{key}.npy")


def store_tile(run: Run, key: str, levels: Any) -> None:
    with files.writing(tile_path(run, key)) as draft:
        np.save(draft, levels)


def store_results(results: calc.Results, target: Path) -> None:
    with files.writing(target) as draft:
        results.save(draft)


def assembled(run: Run, tiles: Sequence[Tile], points: calc.Results) -> calc.Results:
    """The receivers' results with the given tiles, which must all be stored."""
    arrays = {tile.key: np.load(tile_path(run, tile.key)) for tile in tiles}
    return prediction_of(run).assemble(points, arrays)


def results_so_far(run: Run) -> calc.Results | None:
    """The results with NaN where a tile is still to come; None if there is nothing to show.

    Tiles may come before the receivers, and then the results hold nothing but grids.
    """
    if run.status == Status.DONE:
        return run.results()
    if not run.is_active or not (run.tiles_done or points_path(run).exists()):
        return None
    try:
        points = calc.Results.load(points_path(run)) if points_path(run).exists() else calc.Results()
        return assembled(
            run, [tile for tile in prediction_of(run).tiles if tile_path(run, tile.key).exists()], points
        )
    except FileNotFoundError:
        # The run ended meanwhile, and its pieces were cleared away.
        run.refresh_from_db(fields=["status"])
        return run.results() if run.status == Status.DONE else None
