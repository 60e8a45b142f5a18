import pytest

from eia.projects import store
from eia.runs import control


@pytest.fixture
def predicted(organization, editor, run_jobs):
    """`predicted(document)` stores a project, or replaces all but the `report` of the given one, and runs it."""

    def predict(document, project=None):
        if project is None:
            project = store.create(organization, document, editor)
        else:
            store.save(project, store.document(project) | {"sites": document["sites"]}, editor)
        control.start(project, editor)
        run_jobs()
        return control.latest(project)

    return predict
