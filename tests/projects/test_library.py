from types import SimpleNamespace

import pytest

from calc.errors import InputError
from eia.projects import library, store
from tests.api.client import Api
from tests.projects.documents import shop

STANDARD = {"name": "市条例", "construction_noise": 80}


@pytest.fixture
def by(editor):
    return SimpleNamespace(user=editor)


def test_a_project_may_name_an_entry_which_then_cannot_go(by, organization, other_organization):
    entry = library.save(by, organization, "standards", STANDARD)
    document = shop(standards={"local": "市条例"})
    project = store.create(organization, document, None)
    assert (store.document(project), store.standalone(project)) == (
        document,
        document | {"standards": [STANDARD]},
    )
    with pytest.raises(InputError, match="店舗計画"):
        library.delete(by, entry)
    with pytest.raises(InputError, match="店舗計画"):
        library.save(by, organization, "standards", STANDARD | {"name": "県条例"}, entry)
    assert library.entries(organization, "standards").get().data == STANDARD
    with pytest.raises(InputError, match="市条例"):
        store.create(other_organization, document, None)


def test_an_entry_is_not_overwritten_from_a_stale_form(by, organization):
    entry = library.save(by, organization, "standards", STANDARD)
    library.save(by, organization, "standards", STANDARD | {"construction_noise": 75}, entry, 1)
    with pytest.raises(store.Conflict):
        library.save(by, organization, "standards", STANDARD, entry, 1)


def test_the_api_keeps_each_firms_library_to_itself(api_for, editor, reader, outsider):
    api = Api(api_for(editor))
    api.post("library/standards/", 201, STANDARD)
    address, etag = api.last["Location"], api.last["ETag"]
    assert api.post("library/standards/", 400, STANDARD)["problems"][0]["field"] == "name"
    Api(api_for(outsider)).get(address, 404)
    Api(api_for(reader)).delete(address, 403)
    assert api.put(address, 200, {"name": "県条例"}, If_Match=etag)["data"] == {"name": "県条例"}
    api.delete(address, 412, If_Match=etag)
    api.delete(address, 204)
