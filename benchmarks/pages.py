"""How long the pages take with a large project, and what a corridor's map sends to the browser.

.venv/bin/python -m benchmarks.pages

The corridor's levels are made up, since only their number matters here.
"""

import os
import tempfile
from typing import Any

import django
import numpy as np

from benchmarks.projects import timed
from benchmarks.scenes import corridor

CORRIDOR_M = 10_000


def project_pages(client: Any, organization: Any, sources: int, buildings: int) -> None:
    from eia.projects import store, validation
    from tests.projects.documents import house, part, shop, unit

    print(f"{sources} sources, {buildings:,} buildings")
    document = shop(
        sources=[unit(f"設備{n}", -n) for n in range(sources)], buildings=[house(n) for n in range(buildings)]
    )
    project = store.create(organization, document, None)
    validation._cached.cache_clear()
    site = f"conditions/sites/{part(project, '店舗').id}/"
    pages = {
        "overview": "",
        "site": site,
        "sources": f"{site}sources/",
        "sources as a grid": f"{site}sources/sheet/",
    }
    for name, path in pages.items():
        timed(name, lambda path=path: client.get(f"/projects/{project.id}/{path}"))


def corridor_run(organization: Any) -> Any:
    import calc
    from calc.results import GridResult, SiteSummary
    from eia.projects import store
    from eia.runs import control, tiles

    run = control.start(store.create(organization, corridor(CORRIDOR_M), None), None)
    site = run.project_file().sites[0]
    x, y = site.grids[0].axes()
    levels = 85 - 15 * np.log10(5 + abs(y[:, None])) + np.random.default_rng(1).normal(0, 2, (len(y), len(x)))
    grid = GridResult(site.name, "base", "plan", "LAeq", "day", list(x), list(y), levels)
    summary = SiteSummary(site.name, "base", "road", [], [], [], {})
    tiles.store_results(calc.Results(grids=[grid], sites=[summary]), run.path("results.zip"))
    run.project.runs.update(status="done")
    return run


def corridor_map(client: Any, organization: Any) -> None:
    print(f"A corridor of {CORRIDOR_M // 1000} km")
    url = f"/runs/{corridor_run(organization).id}/map/?grid=0"
    views = {"whole map, first time": "", "whole map": "", "2 km": "0,-200,2000,200", "300 m": "0,-99,300,99"}
    for name, view in views.items():
        response = timed(name, lambda view=view: client.get(f"{url}&view={view}"))
        print(f"  {'':32} {len(response.content) / 1e6:6.2f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="eia.settings", EIA_DATA_DIR=folder)
        os.environ.update(DATABASE_URL="", CELERY_BROKER_URL="")
        django.setup()
        from django.test import Client

        from eia.accounts.models import Organization
        from eia.database import migrate
        from tests.support.cast import member

        migrate()
        organization = Organization.objects.create(name="Benchmark")
        client = Client(headers={"host": "localhost"})
        client.force_login(member("assessor", organization, "editor"))
        project_pages(client, organization, 1, 1)
        project_pages(client, organization, 500, 5_000)
        corridor_map(client, organization)


if __name__ == "__main__":
    main()
