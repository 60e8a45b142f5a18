"""How long the store takes with large projects, and how many queries it makes.

.venv/bin/python -m benchmarks.projects
"""

import os
import tempfile
import time
from collections.abc import Callable
from typing import Any

import django

SIZES = [(500, 5_000), (500, 20_000)]


def timed(name: str, action: Callable[[], Any]) -> Any:
    from django.db import connection

    queries: list[str] = []

    def count(execute: Any, sql: str, *rest: Any) -> Any:
        queries.append(sql)
        return execute(sql, *rest)

    started = time.process_time()
    with connection.execute_wrapper(count):
        outcome = action()
    print(f"  {name:32} {time.process_time() - started:6.2f} CPU s {len(queries):5} queries")
    return outcome


def measure(organization: Any, sources: int, buildings: int) -> None:
    from eia.projects import store, validation
    from eia.runs import control
    from tests.projects.documents import house, part, shop, unit

    print(f"{sources} sources, {buildings:,} buildings")
    document = shop(
        sources=[unit(f"設備{n}", -n) for n in range(sources)], buildings=[house(n) for n in range(buildings)]
    )
    project = timed("import", lambda: store.create(organization, document, None))
    timed("read the project file", lambda: store.document(project))
    validation._cached.cache_clear()
    timed("load and check, first time", lambda: store.load(project))
    timed("load and check, again", lambda: store.load(project))
    building = part(project, "建物0").id
    timed("change one building", lambda: store.patch_part(project, building, {"height": 9}, None, 1))
    timed("rename it", lambda: store.patch_part(project, building, {"name": "校舎"}, None, 2))
    timed("save the whole file", lambda: store.save(project, document, None))
    timed("restore a version", lambda: store.restore(project, 3, None))
    timed("start a run", lambda: control.start(project, None))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="eia.settings", EIA_DATA_DIR=folder)
        os.environ.update(DATABASE_URL="", CELERY_BROKER_URL="")
        django.setup()
        from eia.accounts.models import Organization
        from eia.database import migrate

        migrate()
        organization = Organization.objects.create(name="Benchmark")
        measure(organization, 1, 1)
        for size in SIZES:
            measure(organization, *size)


if __name__ == "__main__":
    main()
