import pytest

from eia.projects import store
from tests.projects.documents import shop
from tests.runs.maps import WIDE_GRID


@pytest.fixture
def project(organization, editor):
    return store.create(organization, shop(), editor)


@pytest.fixture
def mapped(organization, editor, monkeypatch):
    """A project whose run is cut into one job for each tile."""
    monkeypatch.setattr("eia.runs.jobs.JOB_CPU_SECONDS", 1e-9)
    return store.create(organization, shop(grids=[WIDE_GRID]), editor)
