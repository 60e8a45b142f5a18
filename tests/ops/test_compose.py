"""The compose file is valid, and its commands work. They run here directly, without Docker."""

import subprocess
import sys

import pytest
import yaml

from tests.ops.scene import assert_right, one_fan
from tests.support.installation import Installation
from tests.support.machine import ROOT, wait_until
from tests.support.services import RedisServer, postgres_database

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def test_the_file_follows_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(check, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_has_a_health_check_and_workers_can_be_many():
    assert set(SERVICES) == {"web", "worker", "postgres", "redis"}
    assert all("healthcheck" in service for service in SERVICES.values())
    assert not {"ports", "container_name"} & set(SERVICES["worker"])
    assert SERVICES["web"]["volumes"] == SERVICES["worker"]["volumes"]


@pytest.mark.services
def test_its_commands_serve_the_site_with_two_workers(tmp_path):
    with postgres_database() as database, RedisServer() as redis, Installation(tmp_path) as site:
        site.environment.update(DATABASE_URL=database, CELERY_BROKER_URL=redis.url)

        def here(command):
            return [word.replace("8000", str(site.port)).replace("0.0.0.0", "127.0.0.1") for word in command]

        worker_check = SERVICES["worker"]["healthcheck"]["test"][2:]
        site.command(*worker_check, expect=1)
        web, *_ = [site.start(*here(SERVICES[name]["command"])[1:]) for name in ("web", "worker", "worker")]
        site.wait_for_web(web)
        wait_until(lambda: len(list(site.data.glob("workers/*@*"))) == 2)
        site.command(*worker_check)
        subprocess.run([sys.executable, *here(SERVICES["web"]["healthcheck"]["test"])[2:]], check=True)

        api = site.api("firm")
        project = api.create_project(one_fan())
        for run in [api.start_run(project) for _ in range(6)]:
            assert_right(api, run)
        assert site.log.count("started, attempt") == 6
