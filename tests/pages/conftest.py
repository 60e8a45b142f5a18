import pytest

from eia.projects import store
from tests.projects.documents import shop


@pytest.fixture
def project(organization, editor):
    """One unit of 70 dB at 1 m, so 50 dB at 住宅A (10 m away) and 30 dB at 住宅B (100 m away)."""
    return store.create(organization, shop(), editor)


@pytest.fixture
def client(client_for, editor):
    return client_for(editor)


@pytest.fixture
def site_url(project):
    return f"/projects/{project.id}/conditions/sites/{project.parts.get(key='sites').id}/"
