import pytest

from eia.accounts.models import AuditEvent
from eia.api.models import Receipt
from eia.projects import store
from eia.projects.models import Project
from tests.api.client import Api
from tests.projects.documents import part, shop, site_of, unit


def test_a_project_file_goes_in_and_comes_back(api):
    made = api.post("projects/", 201, shop())
    assert api.get(api.last["Location"]) == made
    assert (made["name"], made["version"], made["data"]) == (
        "店舗計画",
        1,
        {"format": "eia-noise/1", "name": "店舗計画"},
    )
    assert api.get(f"projects/{made['id']}/file/") == shop()
    assert AuditEvent.objects.filter(action="project.exported", token="test").count() == 1


def test_the_list_is_paged_and_filtered(api, organization, other_organization):
    for number in range(5):
        store.create(organization, shop() | {"name": f"計画{number % 2}-{number}"}, None)
    store.create(other_organization, shop() | {"name": "計画0-他社"}, None)
    first = api.get("projects/?page_size=2&search=計画0")
    second = api.get(first["next"])
    assert [each["name"] for each in first["results"] + second["results"]] == [
        "計画0-0",
        "計画0-2",
        "計画0-4",
    ]
    assert (first["count"], first["previous"], second["next"]) == (3, None, None)
    assert api.get("projects/?updated_after=2999-01-01T00:00Z")["count"] == 0


def test_replacing_the_file_needs_the_latest_etag(api, project):
    address, changed = f"projects/{project.id}/file/", shop(sources=[unit("室外機", level=60)])
    api.get(address)
    etag = api.last["ETag"]
    api.get(address, 304, If_None_Match=etag)
    api.put(address, 428, changed)
    api.put(address, 200, changed, If_Match=etag)
    assert api.put(address, 412, shop(), If_Match=etag)["code"] == "precondition_failed"
    assert api.get(address, If_None_Match=etag) == changed


def test_a_part_is_added_read_changed_and_deleted(api, project):
    sources = f"projects/{project.id}/sites/{part(project, '店舗').id}/sources/"
    made = api.post(sources, 201, unit("冷凍機", 2))
    address, etag = api.last["Location"], api.last["ETag"]
    assert api.get(sources + "?name=冷凍機")["results"] == [made]
    api.patch(f"projects/{project.id}/", 200, {"description": "別の対象への変更"})
    assert api.patch(address, 200, {"level": 65, "group": None}, If_Match=etag)["data"] == unit(
        "冷凍機", 2, 65
    )
    api.put(address, 412, unit("冷凍機", 3), If_Match=etag)
    api.delete(address, 412, If_Match=etag)
    api.put(address, 200, unit("冷凍機", 3), If_Match="*")
    assert site_of(project)["sources"][1] == unit("冷凍機", 3)
    api.delete(address, 204)
    api.get(address, 404)


def test_a_part_is_found_only_at_its_own_address(api, project, organization):
    other = store.create(organization, shop(), None)
    site, source = part(project, "店舗").id, part(project, "室外機").id
    api.get(f"projects/{project.id}/sites/{site}/sources/{source}/")
    api.get(f"projects/{project.id}/sites/{site}/receivers/{source}/", 404)
    api.delete(f"projects/{other.id}/sites/{site}/sources/{source}/", 404)
    api.delete(f"projects/{other.id}/sites/{part(other, '店舗').id}/sources/{source}/", 404)


def test_history_shows_who_changed_what_and_restores_it(api, project, owner):
    source = part(project, "室外機")
    store.patch_part(project, source.id, {"level": 65}, owner, 1)
    store.delete_part(project, source.site_id, owner, 2)
    history = f"projects/{project.id}/history/"
    changes = api.get(history, Accept_Language="en")["results"]
    assert [(each["version"], each["author"]) for each in changes] == [
        (3, "owner"),
        (2, "owner"),
        (1, "editor"),
    ]
    assert changes[0]["summary"] == 'Deleted Site "店舗"'
    [change] = api.get(history + "2/parts/")["results"][0]["changes"]
    assert (change["path"], change["values"]) == (["level"], [70, 65])
    assert api.get(history + "1/file/") == shop()
    api.post(history + "1/restore/", 412, If_Match='"2"')
    assert api.post(history + "1/restore/")["version"] == 4
    assert (store.document(project), part(project, "室外機").id) == (shop(), source.id)
    assert api.get(history + "2/file/") == shop(sources=[unit("室外機", level=65)])
    api.get(history + "5/file/", 404)


def test_a_deleted_project_is_hidden_until_it_is_brought_back(api, project):
    address = f"projects/{project.id}/"
    api.delete(address, 204)
    api.get(address + "file/", 404)
    assert (api.get("projects/")["count"], api.get("projects/?deleted=true")["count"]) == (0, 1)
    assert api.post(address + "undelete/")["deleted"] is None
    assert api.get(address + "file/") == shop()


@pytest.mark.parametrize(("access", "edit_status"), [("read", 403), ("edit", 200)])
def test_a_partner_gets_what_was_shared_and_no_more(
    api, api_for, project, owner, outsider, access, edit_status
):
    address, boss, partner = f"projects/{project.id}/", Api(api_for(owner)), Api(api_for(outsider))
    terms = {"organization": "テスト協力会社", "access": access}
    partner.get(address, 404)
    api.post(address + "shares/", 403, terms)
    share = boss.post(address + "shares/", 201, terms)
    assert partner.get("projects/?shared=true")["results"][0]["can_write"] == (access == "edit")
    partner.patch(address, edit_status, {"description": "協力会社の追記"})
    partner.post(address + "shares/", 403, terms)
    partner.delete(address, 403)
    boss.delete(f"{address}shares/{share['id']}/", 204)
    partner.get(address, 404)
    assert AuditEvent.objects.filter(action="project.unshared").count() == 2


def test_a_partners_reader_cannot_edit_a_project_shared_to_edit(
    api_for, project, outsider, other_organization
):
    project.shares.create(organization=other_organization, access="edit")
    partner = Api(api_for(outsider))
    outsider.memberships.update(role="reader")
    partner.patch(f"projects/{project.id}/", 403, {"name": "x"})


def test_a_repeated_creation_is_answered_again_but_done_once(api, api_for, outsider):
    api.post("projects/", 400, shop(sources=3), Idempotency_Key="k1")
    first = api.post("projects/", 201, shop(), Idempotency_Key="k1")
    location = api.last["Location"]
    assert api.post("projects/", 201, shop(), Idempotency_Key="k1") == first
    assert (api.last["Location"], api.last["Idempotent-Replayed"], Project.objects.count()) == (
        location,
        "true",
        1,
    )
    api.post("projects/", 422, shop(location="別"), Idempotency_Key="k1")
    assert Api(api_for(outsider)).post("projects/", 201, shop(), Idempotency_Key="k1")["id"] != first["id"]


def test_a_secret_is_not_kept_for_the_repeated_answer(api_for, owner):
    api = Api(api_for(owner))
    first = api.post("organization/invitations/", 201, {"role": "reader"}, Idempotency_Key="k")
    assert first["link"] not in Receipt.objects.get().body
    assert api.post("organization/invitations/", 201, {"role": "reader"}, Idempotency_Key="k") == first | {
        "link": ""
    }


def test_each_project_type_proposes_sites_that_make_a_project(api):
    types = api.get("project-types/")["results"]
    assert len(types) == 13
    for each in types:
        api.post("projects/", 201, shop() | {"project_type": each["project_type"], "sites": each["sites"]})
    assert api.get("projects/?project_type=道路事業")["count"] == 1


def test_the_catalogues_hold_the_organizations_own_materials(api, project):
    api.post(
        "library/materials/", 201, {"name": "自社パネル", "surface_density": 20, "citation": "試験成績書"}
    )
    materials = api.get(f"projects/{project.id}/catalogues/")[1]
    assert "自社パネル" in [row[0] for row in materials["rows"]]
