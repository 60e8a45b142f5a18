"""The jobs of a run. A small run is one job. A large one hands its tiles out to any worker that is free."""

import math
from collections.abc import Callable, Sequence

from django.db import transaction
from django.utils import timezone

import calc
from calc.engine.tiles import Tile
from calc.errors import InputError, Problem
from calc.results import ENGINE_VERSION
from calc.text import Text
from eia.jobs.models import ACTIVE, Job, Status
from eia.jobs.registry import Handler, Progress, handler
from eia.jobs.runner import Cancelled
from eia.runs import control, path_cache, tiles
from eia.runs.models import ASSEMBLE, PREDICT, TILES, Run

# Short enough that other firms' jobs soon get a turn, and long enough to outweigh a job's own cost.
JOB_CPU_SECONDS = 5.0
MAX_TILE_JOBS = 400
TILE_PRIORITY = -1

ENGINE_CHANGED = Text(
    "計算の途中で計算エンジンが更新されました。もう一度計算してください。",
    "The engine was upgraded during this run. Start it again.",
)


def _step(kind: str) -> Callable[[Callable[[Run, Job, Progress], None]], Handler]:
    """Register `work(run, job, progress)` as a job of a run, which may end at any moment."""

    def register(work: Callable[[Run, Job, Progress], None]) -> Handler:
        def handle(job: Job, progress: Progress) -> None:
            runs = Run.objects.filter(id=job.payload["run"])
            runs.filter(status=Status.QUEUED).update(status=Status.RUNNING, started=timezone.now())
            run = runs.select_related("project__organization").get()
            if run.engine != ENGINE_VERSION:
                raise InputError(Problem(ENGINE_CHANGED))
            try:
                if run.is_active:
                    work(run, job, progress)
            finally:
                if not runs.filter(status__in=ACTIVE).exists():
                    control.clear_away(run)

        return handler(kind)(handle)

    return register


@_step(PREDICT)
def predict(run: Run, job: Job, progress: Progress) -> None:
    prediction = tiles.prediction_of(run)
    tile_share = sum(tile.points for tile in prediction.tiles) / max(run.points, 1)
    tile_share = min(tile_share, 0.98)
    job_count = min(math.ceil(run.cpu_seconds * tile_share / JOB_CPU_SECONDS), run.tile_count, MAX_TILE_JOBS)
    if job_count > 1:
        _hand_out(run, job, job_count, tile_share)
        _compute_points(run, progress)
    else:
        _compute_points(run, _within(progress, 0.0, 1 - tile_share))
        _compute_tiles(run, prediction.tiles, _within(progress, 1 - tile_share, tile_share))
        _finish(run)


@_step(TILES)
def compute_tiles(run: Run, job: Job, progress: Progress) -> None:
    _compute_tiles(run, tiles.prediction_of(run).tiles[job.payload["start"] : job.payload["stop"]], progress)
    path_cache.prune(run.project_id)


@_step(ASSEMBLE)
def assemble(run: Run, job: Job, progress: Progress) -> None:
    _finish(run)


@transaction.atomic
def _hand_out(run: Run, job: Job, job_count: int, tile_share: float) -> None:
    if not control.locked(run.id).is_active:
        raise Cancelled
    if run.steps.filter(job__kind=TILES).exists():
        return
    run.steps.filter(job=job).update(weight=1 - tile_share)
    points = [tile.points for tile in tiles.prediction_of(run).tiles]
    for index in range(job_count):
        start, stop = (len(points) * each // job_count for each in (index, index + 1))
        weight = tile_share * sum(points[start:stop]) / sum(points)
        control.add_step(run, TILES, weight, TILE_PRIORITY, start=start, stop=stop)


def _within(progress: Progress, start: float, share: float) -> Progress:
    return lambda fraction: progress(start + share * fraction)


def _compute_points(run: Run, progress: Progress) -> None:
    if not tiles.points_path(run).exists():
        tiles.store_results(tiles.prediction_of(run).compute_points(progress), tiles.points_path(run))


def _compute_tiles(run: Run, batch: Sequence[Tile], progress: Progress) -> None:
    prediction = tiles.prediction_of(run)
    for index, tile in enumerate(batch):
        if not tiles.tile_path(run, tile.key).exists():
            levels = prediction.compute_tile(tile, _within(progress, index / len(batch), 1 / len(batch)))
            tiles.store_tile(run, tile.key, levels)
        progress((index + 1) / len(batch))


def _finish(run: Run) -> None:
    if not run.path("results.zip").exists():
        points = calc.Results.load(tiles.points_path(run))
        tiles.store_results(
            tiles.assembled(run, tiles.prediction_of(run).tiles, points), run.path("results.zip")
        )
    path_cache.prune(run.project_id)
