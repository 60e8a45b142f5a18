import pytest

from eia.projects import library, store
from tests.pages.posting import controls, submit, text
from tests.projects.documents import part, site_of, unit


def edit_url(site_url, project, name):
    found = part(project, name)
    return f"{site_url}{found.key}/{found.id}/edit/"


def test_a_barrier_is_added_through_its_form(client, project, site_url):
    top = {
        f"top.{row}.{n}": value
        for row, point in enumerate(["5 -9 3", "5 9 3"])
        for n, value in enumerate(point.split())
    }
    response = submit(client, f"{site_url}barriers/new/", {"name": "遮音壁", **top}, follow=True)
    assert site_of(project)["barriers"] == [{"name": "遮音壁", "top": [[5, -9, 3], [5, 9, 3]]}]
    assert "「遮音壁」を保存しました" in text(response)


def test_a_fault_that_only_the_whole_project_shows_is_put_at_its_field(client, project, site_url):
    response = submit(client, edit_url(site_url, project, "住宅B"), {"name": "住宅C", "position.1": "0"})
    assert set(response.context["form"].errors) == {"position"}
    assert controls(response.content.decode())["name"] == "住宅C"
    assert site_of(project)["receivers"][1]["name"] == "住宅B"


def test_a_store_site_offers_only_the_kinds_that_it_can_have(client, site_url):
    assert client.get(f"{site_url}sources/new/?kind=route").status_code == 200
    assert client.get(f"{site_url}sources/new/?kind=road").status_code == 404


def test_a_copy_starts_from_the_original(client, project, site_url):
    submit(client, f"{site_url}sources/new/?kind=point&copy=室外機", {"position.0": "3"})
    assert site_of(project)["sources"][1] == unit("室外機 のコピー", x=3)


def test_editing_a_sites_settings_keeps_its_objects(client, project):
    before = site_of(project)
    url = f"/projects/{project.id}/conditions/sites/{part(project, '店舗').id}/edit/"
    assert submit(client, url, {"location": "北区"}).status_code == 302
    assert site_of(project) == before | {"location": "北区"}


def test_entries_survive_when_someone_deletes_the_object_meanwhile(client, project, site_url, owner):
    url = edit_url(site_url, project, "室外機")
    entries = controls(client.get(url).content.decode()) | {"level": "66"}
    store.delete_part(project, part(project, "室外機").id, owner, None)
    response = client.post(url, entries)
    assert "ほかの人がこれを削除しました" in text(response)
    client.post(response.context["action"], controls(response.content.decode()))
    assert site_of(project)["sources"] == [unit("室外機", level=66)]


def test_an_object_that_changed_since_the_list_was_shown_is_not_deleted(client, project, site_url, owner):
    seen = part(project, "室外機")
    url = f"{site_url}sources/{seen.id}/delete/"
    store.patch_part(project, seen.id, {"level": 60}, owner, None)
    assert "削除していません" in text(client.post(url, {"version": seen.version}, follow=True))
    client.post(url, {"version": part(project, "室外機").version})
    assert site_of(project)["sources"] == []


def test_a_site_is_not_deleted_with_what_someone_else_just_put_in_it(client, project, site_url, owner):
    seen = controls(client.get(site_url).content.decode())
    store.add_part(project, "sources", unit("冷凍機", x=3), owner, part(project, "店舗").id)
    assert "削除していません" in text(client.post(f"{site_url}delete/", seen, follow=True))
    client.post(f"{site_url}delete/", controls(client.get(site_url).content.decode()))
    assert store.document(project)["sites"] == []


def test_a_reader_sees_a_form_but_cannot_send_it(client_for, reader, project, site_url):
    client, url = client_for(reader), edit_url(site_url, project, "室外機")
    assert 'value="室外機"' in client.get(url).content.decode()
    assert client.post(url, {"level": "1"}).status_code == 403


def test_names_stay_text_on_every_page_that_shows_them(client, project, site_url, editor):
    name = '<img src=x onerror="1">'
    store.patch_part(project, part(project, "住宅A").id, {"name": name}, editor, None)
    for url in (
        site_url,
        f"{site_url}receivers/",
        f"{site_url}receivers/sheet/",
        edit_url(site_url, project, name),
    ):
        html = client.get(url).content.decode()
        assert "onerror" in html
        assert "<img src=x" not in html


def test_a_library_entry_is_offered_to_the_organizations_projects(client, organization, project):
    url = f"/organizations/{organization.id}/library/standards/new/"
    submit(client, url, {"name": "市の基準", "construction_noise": "80"})
    assert library.entries(organization, "standards").get().data == {
        "name": "市の基準",
        "construction_noise": 80,
    }
    settings = client.get(f"/projects/{project.id}/conditions/sites/{part(project, '店舗').id}/edit/")
    assert '<option value="市の基準">' in settings.content.decode()


def test_the_floors_of_a_building_get_a_receiver_each(client, project, site_url):
    submit(
        client, f"{site_url}floors/", {"place": "寮", "position.0": "20", "position.1": "0", "floors": "3"}
    )
    made = {each["name"]: each["position"][2] for each in site_of(project)["receivers"][2:]}
    assert made == {"寮 3F": 7.7, "寮 2F": 4.7, "寮 1F": 1.2}


def test_cars_a_day_become_the_passes_of_the_chosen_routes(client, project, site_url, editor):
    route = {"name": "経路", "kind": "route", "line": [[0, 5, 0], [9, 5, 0]], "power_level": 82, "speed": 20}
    store.add_part(
        project, "sources", route | {"passes": {"day": 1, "night": 0}}, editor, part(project, "店舗").id
    )
    entries = {
        "floor_area": "2,000",
        "population": "50000",
        "visitors": "1000",
        "car_share": "50",
        "occupancy": "2",
    }
    assert "500 台" in text(submit(client, f"{site_url}cars/", entries))
    submit(client, f"{site_url}cars/", entries | {"routes.0": "経路", "night_share": "10", "_apply": ""})
    assert site_of(project)["sources"][1]["passes"] == {"day": 900, "night": 100}


@pytest.mark.parametrize("key", ["nothing", "sources"])
def test_a_list_that_the_project_does_not_have_is_not_found(client, project, key):
    assert client.get(f"/projects/{project.id}/conditions/{key}/").status_code == 404
