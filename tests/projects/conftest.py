import pytest

from eia.projects import store
from tests.projects.documents import shop


@pytest.fixture
def project(organization, editor):
    return store.create(organization, shop(), editor)
