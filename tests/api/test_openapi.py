"""The OpenAPI document against the API. EIA_TEST_FUZZ=30 tries that many requests on every operation."""

import json
import os
import re
from contextlib import suppress
from importlib import resources
from types import SimpleNamespace
from unittest import SkipTest
from uuid import UUID

import jsonschema_rs
import pytest
import schemathesis
from django.conf import settings
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from hypothesis import HealthCheck, Phase, given
from hypothesis import settings as hypothesis_settings
from hypothesis.errors import Unsatisfiable
from playwright.sync_api import expect
from schemathesis import GenerationMode
from schemathesis.checks import CHECKS, load_all_checks

from eia.projects import library, store
from eia.runs import control
from tests.projects.documents import house, part, shop

THOROUGH = int(os.environ.get("EIA_TEST_FUZZ", "0"))
CHECK_NAMES = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
# The routes of all lists are one piece of code, so the quick run tries only some lists.
LIST_OPERATION = re.compile(r"(.+)_(list|create|retrieve|replace|patch|delete)")
LIST_TAGS = {"parts of a project", "parts of a site", "library"}
QUICK_LISTS = {"traffic_counts", "site_receivers", "library_coefficients"}


@pytest.fixture(scope="module")
def document():
    return Client().get("/api/v1/schema/").json()


@pytest.fixture
def wsgi():
    """The application, within the test's transaction."""
    for signal in signals.request_started, signals.request_finished:
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in signals.request_started, signals.request_finished:
        signal.connect(close_old_connections)


@pytest.fixture
def ids(organization, other_organization, owner, run_jobs):
    """Values for the addresses' parameters, so that requests get past 404."""
    grid = {"name": "平面", "bounds": [95, 95, 120, 120], "spacing": 5}
    counts = [{"name": "上り", "hourly": {"small": [100] * 24}}]
    file = shop(buildings=[house(0)], grids=[grid]) | {
        "traffic_counts": counts,
        "scenarios": [{"name": "案"}],
    }
    project = store.create(organization, file, owner)
    store.patch_part(project, part(project, "室外機").id, {"level": 65}, owner, 1)
    setting = {"id": "store.half-space", "confirmed": True}
    entry = library.save(SimpleNamespace(user=owner), organization, "coefficients", setting)
    share = project.shares.create(organization=other_organization, access="read")
    run = control.start(project, owner)
    run_jobs()
    found = {
        "project_id": project,
        "site_id": part(project, "店舗"),
        "run_id": run,
        "entry_id": entry,
        "share_id": share,
    }
    found |= {each.key: each for each in project.parts.all()}
    return {name: str(each.id) for name, each in found.items()} | {
        "version": 2,
        "index": 0,
        "site": "店舗",
        "receiver": "住宅A",
    }


def is_chosen(operation):
    definition = operation.definition.raw
    of_list = LIST_OPERATION.fullmatch(definition["operationId"])
    return THOROUGH or not (of_list and LIST_TAGS & set(definition["tags"])) or of_list[1] in QUICK_LISTS


def generated(operation, mode, count):
    cases = []

    @hypothesis_settings(max_examples=count, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    # Some operations take nothing that could be wrong.
    with suppress(Unsatisfiable, SkipTest):
        collect()
    return cases


def fuzz(operation, ids, key):
    """The statuses that generated requests got. Each is rolled back, so that all meet the same data."""
    known = ids | {"part_id": ids.get(operation.path.split("/")[-3], str(UUID(int=0)))}
    takes_input = operation.body or operation.query
    cases = generated(operation, GenerationMode.POSITIVE, THOROUGH or (2 if takes_input else 1))
    cases += generated(operation, GenerationMode.NEGATIVE, THOROUGH or 1) if takes_input else []
    cases[0].query = {name: known.get(name, value) for name, value in cases[0].query.items()}
    statuses = set()
    for number, case in enumerate(cases):
        case.path_parameters.update({name: known[name] for name in case.path_parameters if name in known})
        if number % 4 < 3:
            case.headers["If-Match"] = "*"
        with transaction.atomic():
            checks = CHECKS.get_by_names(CHECK_NAMES)
            statuses.add(
                case.call_and_validate(headers={"Authorization": f"Token {key}"}, checks=checks).status_code
            )
            transaction.set_rollback(True)
    return statuses


def test_schemathesis_finds_no_server_error_and_no_mismatch(document, wsgi, ids, api_for, owner):
    load_all_checks()
    schema = schemathesis.openapi.from_dict(document)
    schema.app = wsgi
    schema.config.generation.update(with_security_parameters=False)
    key = api_for(owner).key
    operations = filter(is_chosen, (result.ok() for result in schema.get_all_operations()))
    statuses = {each.definition.raw["operationId"]: fuzz(each, ids, key) for each in operations}
    reached = {name for name, seen in statuses.items() if min(seen) < 300}
    assert reached >= {
        "projects_create",
        "runs_results",
        "runs_trace",
        "site_receivers_replace",
        "grids_contours",
    }


def test_the_document_is_valid_and_describes_every_route_without_guessing(document):
    specification = resources.files("drf_spectacular.validation") / "openapi_3_1_schema.json"
    jsonschema_rs.validate(json.loads(specification.read_bytes()), document)
    assert not GENERATOR_STATS, "run ./run spectacular --file /dev/null to see the warnings"


def test_the_published_schema_accepts_the_examples_and_refuses_an_unknown_key(client):
    validator = jsonschema_rs.validator_for(client.get("/api/v1/schema/project-file.json").json())
    for path in settings.EXAMPLES_DIR.glob("*.json"):
        validator.validate(json.loads(path.read_bytes()))
    assert validator.is_valid(shop())
    assert not validator.is_valid(shop(colour="red"))


def test_the_browsable_page_needs_no_other_host_and_no_sign_in(page_for):
    page = page_for(None)
    page.goto("/api/v1/docs/")
    page.get_by_role("link", name="runs", exact=True).click()
    expect(page.get_by_text("Start a run of the project as it stands")).to_be_visible()
