import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calc.coefficients.book import CoefficientBook
from eia.pages.project_types import PROJECT_TYPES
from eia.projects import store
from eia.projects.models import Project
from eia.runs import control
from tests.pages.posting import submit, text
from tests.projects.documents import part, shop


def states(client, project):
    return [step.state for step in client.get(f"/projects/{project.id}/").context["steps"]]


def test_a_new_project_gets_a_site_for_each_proposal_that_is_kept(client):
    chosen = {
        "name": "清掃工場",
        "project_type": "焼却施設事業",
        "proposal": ["施設の稼働", "建設機械の稼働"],
    }
    submit(client, "/projects/new/", chosen)
    document = store.document(Project.objects.get())
    assert document["project_type"] == "焼却施設事業"
    assert [site["assessment"] for site in document["sites"]] == ["factory", "construction"]


def test_each_of_the_thirteen_types_makes_a_valid_project(client):
    for name, kind in PROJECT_TYPES.items():
        proposals = [each.name.ja for each in kind.proposals]
        submit(client, "/projects/new/", {"name": name, "project_type": name, "proposal": proposals})
    assert Project.objects.count() == 13


def test_a_project_cannot_be_made_in_another_firm(client, other_organization):
    submit(client, "/projects/new/", {"name": "計画", "organization": other_organization.id})
    assert not Project.objects.exists()


def test_an_exported_file_imports_as_the_same_project(client, project):
    exported = client.get(f"/projects/{project.id}/project.json").content
    submit(client, "/projects/import/", {"file": SimpleUploadedFile("p.json", exported)})
    assert store.document(Project.objects.exclude(id=project.id).get()) == shop()


def test_a_faulty_file_is_refused_by_object_and_field(client):
    document = shop()
    document["sites"][0]["sources"][0]["frequency"] = -1
    response = submit(
        client, "/projects/import/", {"file": SimpleUploadedFile("p.json", json.dumps(document).encode())}
    )
    assert "点音源「室外機」 › 卓越周波数" in text(response)
    assert not Project.objects.exists()


def test_the_list_shows_only_what_the_user_may_see(client_for, client, outsider, project):
    assert "店舗計画" in text(client.get("/"))
    assert "店舗計画" not in text(client_for(outsider).get("/"))


def test_the_overview_follows_the_work(client, project, editor, run_jobs):
    assert states(client, project) == ["idle", "ok", "idle", "idle", "idle"]
    control.start(project, editor)
    run_jobs()
    assert states(client, project) == ["idle", "ok", "ok", "warning", "idle"]
    store.delete_part(project, part(project, "室外機").id, editor, None)
    assert states(client, project) == ["idle", "warning", "warning", "warning", "warning"]
    assert "店舗: 発生源を登録してください" in text(client.get(f"/projects/{project.id}/"))


def test_settings_leave_the_rest_of_the_project_alone(client, project):
    submit(client, f"/projects/{project.id}/settings/", {"crs": "EPSG:6677"})
    assert store.document(project) == shop() | {"crs": "EPSG:6677"}


def sound_speed(project):
    return CoefficientBook(store.load(project).coefficients).entry("store.sound-speed")


def test_a_projects_coefficient_comes_before_the_organizations_until_it_is_removed(
    client, project, organization
):
    own = f"/projects/{project.id}/coefficients/edit/?id=store.sound-speed"
    submit(
        client,
        f"/organizations/{organization.id}/library/coefficients/edit/?id=store.sound-speed",
        {"value_0": "331"},
    )
    assert sound_speed(project).values == {"speed": 331}
    assert "組織の設定" in text(client.get(f"/projects/{project.id}/coefficients/?status=overridden"))
    submit(client, own, {"value_0": "344", "note": "20℃"})
    assert (sound_speed(project).values, sound_speed(project).status) == ({"speed": 344}, "overridden")
    submit(client, own, {"_reset": ""})
    assert sound_speed(project).values == {"speed": 331}


def test_an_unconfirmed_coefficient_can_be_confirmed(client, project):
    url = f"/projects/{project.id}/coefficients/"
    id = client.get(f"{url}?status=unconfirmed").context["rows"][0]["entry"].id
    submit(client, f"{url}edit/?id={id}", {"confirmed": "1"})
    assert [row["entry"].id for row in client.get(f"{url}?status=confirmed").context["rows"]] == [id]


@pytest.mark.parametrize("page", ["", "conditions/", "conditions/catalogues/", "coefficients/", "runs/"])
def test_pages_are_in_english_when_asked(client, project, page):
    shown = text(client.get(f"/projects/{project.id}/{page}", headers={"accept-language": "en"}))
    assert "Overview" in shown
    assert "予測条件" not in shown
