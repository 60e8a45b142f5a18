"""Real workers, on PostgreSQL and Redis."""

import sys

import pytest

import calc
from tests.projects.documents import house, shop
from tests.runs.maps import WIDE_GRID
from tests.support.installation import Installation
from tests.support.machine import ROOT
from tests.support.services import RedisServer, postgres_database


@pytest.mark.services
def test_two_workers_share_the_tiles_and_give_the_levels_of_one(tmp_path):
    document = shop(buildings=[house(number) for number in range(10)], grids=[WIDE_GRID])
    with postgres_database() as database, RedisServer() as redis, Installation(tmp_path) as site:
        site.environment.update(DATABASE_URL=database, CELERY_BROKER_URL=redis.url)
        site.environment.update(EIA_WORKER_THREADS="1", PYTHONPATH=str(ROOT))
        api = site.api("firm")
        web = site.start("serve", "--no-worker", "--port", site.port)
        site.program = (sys.executable, "-m", "tests.runs.paired_worker")
        for _ in range(2):
            site.start("worker")
        site.wait_for_web(web)
        run_id = api.start_run(api.create_project(document))
        assert api.ended_run(run_id)["status"] == "done", site.log
        shared = api.get(f"runs/{run_id}/results/").json()
    alone = calc.predict(calc.load_project(document), threads=1).to_dict()
    assert len(list(tmp_path.glob("*.worker"))) == 2
    assert shared == alone
