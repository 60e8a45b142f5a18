import pytest

from eia.projects import store
from tests.api.client import Api
from tests.projects.documents import shop


@pytest.fixture
def api(api_for, editor):
    return Api(api_for(editor))


@pytest.fixture
def project(organization, editor):
    return store.create(organization, shop(), editor)
