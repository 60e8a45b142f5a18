import numpy as np
import pytest

import calc
from eia.jobs import runner
from eia.jobs.models import Job
from eia.runs import control, tiles
from tests.runs.maps import free_field


def run_next(count=1):
    for _ in range(count):
        runner.run(runner.claim_next())


def test_the_map_fills_as_tiles_finish(mapped, editor, run_jobs):
    run = control.start(mapped, editor)
    assert tiles.results_so_far(run) is None
    run_next(2)
    run.refresh_from_db()
    partial = tiles.results_so_far(run).grids[0]
    known = np.isfinite(partial.levels)
    assert (run.status, run.tiles_done, run.tile_count) == ("running", 1, 4)
    assert known.mean() == pytest.approx(run.progress, abs=0.03)
    assert partial.levels[known] == pytest.approx(free_field(partial)[known], abs=0.01)
    run_jobs()
    run.refresh_from_db()
    assert (run.status, run.tiles_done) == ("done", 4)
    np.testing.assert_allclose(run.results().grids[0].levels, free_field(partial), atol=0.01)


def test_after_a_crash_no_stored_tile_is_redone_and_none_is_handed_out_twice(
    mapped, editor, run_jobs, monkeypatch
):
    computed, compute = [], calc.Prediction.compute_tile
    monkeypatch.setattr(
        calc.Prediction,
        "compute_tile",
        lambda self, tile, *rest: computed.append(tile.key) or compute(self, tile, *rest),
    )
    run = control.start(mapped, editor)
    run_next(3)
    # As if their workers had died after the work, but before saying so.
    Job.objects.update(status="queued", claim=None, progress=0)
    assert run.progress == pytest.approx(0.5, abs=0.02)
    run_jobs()
    run.refresh_from_db()
    assert (run.status, len(computed), Job.objects.filter(kind=control.TILES).count()) == ("done", 4, 4)


def test_cancelling_stops_every_job_and_clears_the_pieces(mapped, editor, run_jobs):
    run = control.start(mapped, editor)
    run_next(2)
    under_way = runner.claim_next()
    assert control.cancel(run)
    runner.run(under_way)
    assert (run_jobs(), run.status, tiles.results_so_far(run)) == ([], "cancelled", None)
    assert [path.name for path in run.path().iterdir()] == ["project.json"]


def test_one_failed_tile_fails_the_run_with_its_reason(mapped, editor, run_jobs, monkeypatch):
    run = control.start(mapped, editor)
    monkeypatch.setattr(calc.Prediction, "compute_tile", lambda *args: 1 / 0)
    assert [job.status for job in run_jobs()] == ["done", "failed"]
    run.refresh_from_db()
    assert (run.status, "ZeroDivisionError" in run.error.en) == ("failed", True)
