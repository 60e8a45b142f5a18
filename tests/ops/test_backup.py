import json
import sqlite3
import stat
import zipfile
from contextlib import closing

import pytest
from django.db.migrations.loader import MigrationLoader

from calc.errors import InputError
from eia.jobs import files
from eia.ops.backup.restoring import restore_backup
from eia.ops.backup.writing import MANIFEST, write_backup
from eia.projects import store
from eia.runs import control
from tests.ops.scene import assert_right, one_fan
from tests.support.installation import Api, Installation
from tests.support.services import postgres_database


@pytest.fixture
def backup(transactional_db, organization, owner, api_for, run_jobs, tmp_path):
    """A backup of one project with a finished run and a queued one. The owner's token is beside it."""
    project = store.create(organization, one_fan(), owner)
    control.start(project, owner)
    run_jobs()
    control.start(project, owner)
    (tmp_path / "key").write_text(api_for(owner).key)
    write_backup(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def contents(path):
    with zipfile.ZipFile(path) as archive:
        entries = {name: archive.read(name) for name in archive.namelist() if name != MANIFEST}
    return {
        name: [json.loads(line) for line in content.splitlines()] if name.startswith("tables/") else content
        for name, content in entries.items()
    }


def restore_and_carry_on(backup, site):
    site.command("restore", backup)
    site.command("backup", site.folder / "again.zip")
    assert contents(site.folder / "again.zip") == contents(backup)
    site.serve()
    api = Api(site.url, backup.with_name("key").read_text())
    (project,) = api.get("projects/").json()["results"]
    api.start_run(project["id"])
    runs = api.get(f"projects/{project['id']}/runs/").json()["results"]
    assert [run["number"] for run in runs] == [3, 2, 1]
    for run in runs:
        assert_right(api, run["id"])
    site.command("backup", site.folder / "while-serving.zip")
    assert len(contents(site.folder / "while-serving.zip")["tables/runs.run.jsonl"]) == 3


def test_a_restored_installation_has_every_row_and_file_and_carries_on(backup, tmp_path):
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    with Installation(tmp_path / "new") as site:
        restore_and_carry_on(backup, site)


@pytest.mark.services
def test_a_backup_moves_an_installation_to_postgresql(backup, tmp_path):
    with postgres_database() as url, Installation(tmp_path / "new", DATABASE_URL=url) as site:
        restore_and_carry_on(backup, site)


def test_restore_refuses_an_installation_that_has_data(backup):
    with pytest.raises(InputError, match="既にデータがあります"):
        restore_backup(backup)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:90] + bytes(20) + data[110:],
        lambda data: b"a,b",
    ],
    ids=["cut short", "overwritten", "not a zip"],
)
def test_restore_refuses_a_damaged_file(transactional_db, tmp_path, damage):
    path = tmp_path / "backup.zip"
    write_backup(path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"backup\.zip: バックアップとして読めません"):
        restore_backup(path)


def test_restore_refuses_a_later_versions_backup(db, tmp_path):
    with zipfile.ZipFile(tmp_path / "backup.zip", "w") as archive:
        archive.writestr(MANIFEST, json.dumps({"format": 1, "migrations": [["projects", "9999_future"]]}))
    with pytest.raises(InputError, match="より新しい版"):
        restore_backup(tmp_path / "backup.zip")


def test_a_backup_leaves_out_files_that_are_still_being_written(transactional_db, tmp_path):
    files.write(files.path("whole.pdf"), b"%PDF")
    with files.writing(files.path("half.pdf")) as draft:
        draft.write_bytes(b"%P")
        write_backup(tmp_path / "backup.zip")
    assert [name for name in contents(tmp_path / "backup.zip") if name.startswith("files/")] == [
        "files/whole.pdf"
    ]


def test_a_backup_from_before_a_migration_is_brought_up_to_date(backup, tmp_path):
    older = tmp_path / "older.zip"
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(older, "w") as archive:
        manifest = json.loads(source.read(MANIFEST))
        later = set(MigrationLoader(None).graph.backwards_plan(("jobs", "0002_job_worker")))
        manifest["migrations"] = [each for each in manifest["migrations"] if tuple(each) not in later]
        for name in source.namelist():
            archive.writestr(name, json.dumps(manifest) if name == MANIFEST else source.read(name))
    site = Installation(tmp_path / "new")
    site.command("migrate")
    site.command("restore", older)
    with closing(sqlite3.connect(site.data / "eia.sqlite3")) as database:
        jobs = database.execute("SELECT status, worker FROM jobs_job ORDER BY created").fetchall()
    assert jobs == [("done", ""), ("queued", "")]
