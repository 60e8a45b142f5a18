import pytest

from eia.projects import store
from tests.api.client import Api
from tests.imports.support import Imports
from tests.projects.documents import shop


@pytest.fixture
def project(organization, editor):
    return store.create(organization, shop(), editor)


@pytest.fixture
def api(api_for, editor):
    return Api(api_for(editor))


@pytest.fixture
def imports(api, project):
    return Imports(api, project)
