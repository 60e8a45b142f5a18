"""Write this version's folder of stored data, which every later version must open.

.venv/bin/python -m tests.releases.make
"""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from eia import environment

HERE = Path(__file__).parent


def store_everything():
    """One project that uses every feature, and each example."""
    from eia.accounts.models import Organization
    from eia.projects.examples import load_examples
    from tests.ops.scene import one_fan
    from tests.support.cast import member
    from tests.support.world import populate

    owner = member("owner", Organization.objects.create(name="テスト環境調査"), "owner")
    world = populate(owner, one_fan(), Organization.objects.create(name="テスト協力会社"))
    return [world.project, *load_examples(world.organization, owner)]


def main():
    target = HERE / environment.version()
    with TemporaryDirectory() as folder:
        data = Path(folder, "data")
        os.environ.update(EIA_DATA_DIR=str(data), DATABASE_URL="", CELERY_BROKER_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "eia.settings"
        django.setup()
        from django.db import connection

        from eia.database import migrate
        from eia.ops.backup.writing import write_backup
        from eia.projects import store

        migrate()
        projects = store_everything()
        target.mkdir(exist_ok=True)
        documents = {str(project.id): store.document(project) for project in projects}
        (target / "project-files.json").write_text(json.dumps(documents, ensure_ascii=False) + "\n")
        write_backup(target / "backup.zip")
        connection.close()
        kept = Path(folder, "kept")
        shutil.copytree(data / "files", kept / "files")
        with closing(sqlite3.connect(data / "eia.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(kept / "eia.sqlite3")])
        shutil.make_archive(str(target / "data-directory"), "zip", kept)


if __name__ == "__main__":
    main()
