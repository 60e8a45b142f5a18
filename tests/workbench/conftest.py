import pytest

from eia.projects import store
from tests.api.client import Api


@pytest.fixture
def create(organization, editor):
    """`create(document)` stores a project file in the editor's organization."""
    return lambda document: store.create(organization, document, editor)


@pytest.fixture
def api(api_for, editor):
    return Api(api_for(editor))


@pytest.fixture
def client(client_for, editor):
    return client_for(editor)
