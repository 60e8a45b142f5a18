import os
from types import SimpleNamespace

import pytest

from calc.coefficients.catalogue import all_coefficients
from calc.errors import InputError
from eia.jobs.models import Job
from eia.projects import library, store, trash
from eia.runs import control, path_cache
from eia.runs.models import Run
from tests.projects.documents import part, shop, unit


def level(run):
    run.refresh_from_db()
    return next(row.level for row in run.results().results if (row.receiver, row.period) == ("住宅A", "day"))


def test_a_small_run_is_one_job_on_the_project_as_it_stood(project, editor, run_jobs):
    run = control.start(project, editor)
    store.patch_part(project, part(project, "室外機").id, {"level": 60}, editor, 1)
    assert (run.status, run.progress) == ("queued", 0)
    assert len(run_jobs()) == 1
    assert level(run) == pytest.approx(50, abs=0.01)
    assert (run.status, run.progress, run.document(), control.latest(project)) == ("done", 1, shop(), run)
    assert not control.cancel(run)


def test_only_changes_that_affect_levels_make_a_run_stale(project, editor):
    run = control.start(project, editor)
    store.patch_part(project, project.id, {"name": "改称", "report": {}}, editor, None)
    store.add_part(project, "measures", {"name": "注意喚起"}, editor)
    assert not Run.objects.get().is_stale
    store.patch_part(project, part(project, "室外機").id, {"level": 60}, editor, None)
    assert Run.objects.get().is_stale
    store.restore(project, run.project_version, editor)
    assert not Run.objects.get().is_stale


def test_the_library_lies_beneath_the_projects_own_settings(organization, editor, run_jobs):
    source = {**unit("室外機"), "level": None, "reference_distance": None, "power_level": 80}
    project = store.create(organization, shop(sources=[{k: v for k, v in source.items() if v}]), editor)
    assert all_coefficients()["store.half-space"].values == {"constant": -8}
    setting = {"id": "store.half-space", "values": {"constant": -11}, "note": "自由空間"}
    built_in = control.start(project, editor)
    library.save(SimpleNamespace(user=editor), organization, "coefficients", setting)
    assert built_in.is_stale
    of_firm = control.start(project, editor)
    store.add_part(project, "coefficients", setting | {"values": {"constant": -5}}, editor)
    own = control.start(project, editor)
    run_jobs()
    assert [level(run) for run in (built_in, of_firm, own)] == pytest.approx([52, 49, 55], abs=0.01)
    assert of_firm.document()["coefficients"] == [setting]


def test_a_project_that_cannot_be_run_is_refused_at_once(organization, editor):
    grids = [{"name": f"g{number}", "bounds": [0, 0, 1900, 1900], "spacing": 1} for number in range(20)]
    project = store.create(organization, shop(grids=grids), editor)
    with pytest.raises(InputError, match="計算量が多すぎます"):
        control.start(project, editor)
    assert not Run.objects.exists()


def test_a_failed_run_says_why(project, editor, run_jobs, monkeypatch):
    run = control.start(project, editor)
    monkeypatch.setattr("eia.runs.jobs.ENGINE_VERSION", "next")
    run_jobs()
    run.refresh_from_db()
    assert (run.status, "upgraded" in run.error.en) == ("failed", True)


def test_a_run_that_waits_for_the_broker_says_so(project, editor):
    run = control.start(project, editor)
    assert run.notice is None
    Job.objects.update(broker_down=True)
    assert "broker" in run.notice.en


def test_deleting_a_project_cancels_its_runs(project, editor, run_jobs):
    control.start(project, editor)
    trash.delete(SimpleNamespace(user=editor), project)
    assert (Run.objects.get().status, run_jobs()) == ("cancelled", [])


def test_the_path_cache_drops_its_oldest_files(project, monkeypatch):
    monkeypatch.setattr(path_cache, "MAX_PROJECT_BYTES", 25)
    folder = path_cache.folder(project.id)
    for time, name in enumerate("bca"):
        (folder / name).write_bytes(bytes(10))
        os.utime(folder / name, (time, time))
    path_cache.prune(project.id)
    assert sorted(path.name for path in folder.iterdir()) == ["a", "c"]
