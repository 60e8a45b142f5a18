"""In each test two people start from version 1, and the owner saves first."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from eia.projects import store
from eia.projects.models import Project
from tests.projects.documents import part, shop, site_of, unit


def test_edits_to_different_objects_both_stand(project, owner, editor):
    store.patch_part(project, part(project, "住宅A").id, {"area_type": "C"}, owner, 1)
    store.save(project, shop(sources=[unit("室外機", level=60)]), editor, 1)
    site = site_of(project)
    assert (site["receivers"][0]["area_type"], site["sources"][0]["level"], project.version) == ("C", 60, 3)


def test_edits_to_one_object_conflict_and_name_it(project, owner, editor):
    source = part(project, "室外機")
    store.patch_part(project, source.id, {"level": 65}, owner, 1)
    with pytest.raises(store.Conflict, match="室外機"):
        store.patch_part(project, source.id, {"frequency": 250}, editor, 1)
    with pytest.raises(store.Conflict):
        store.delete_part(project, source.id, editor, 1)
    with pytest.raises(store.Conflict):
        store.delete_part(project, source.site_id, editor, 1)
    assert site_of(project)["sources"] == [unit("室外機", level=65)]


def test_the_same_edit_twice_is_no_conflict(project, owner, editor):
    for user in owner, editor:
        store.patch_part(project, part(project, "室外機").id, {"level": 65}, user, 1)
    assert project.version == 2


def test_a_stale_grid_neither_undoes_nor_drops_the_others_rows(project, owner, editor):
    site = part(project, "店舗")
    seen = [(each.id, each.data) for each in store.parts(project, "receivers", site.id)]
    store.patch_part(project, seen[0][0], {"area_type": "C"}, owner, 1)
    store.add_part(project, "receivers", {"name": "住宅C", "position": [30, 0, 1]}, owner, site.id)
    with store.editing(project, editor, 1) as draft:
        draft.set_list("receivers", [seen[0], (seen[1][0], seen[1][1] | {"area_type": "A"})], site.id)
    found = [(each["name"], each.get("area_type")) for each in site_of(project)["receivers"]]
    assert found == [("住宅A", "C"), ("住宅B", "A"), ("住宅C", None)]


@pytest.mark.parametrize("delete_first", [True, False])
def test_deleting_a_site_conflicts_with_adding_to_it(project, owner, editor, delete_first):
    site = part(project, "店舗")
    steps = [
        lambda draft: draft.delete(site.id),
        lambda draft: draft.add("sources", unit("新設", 1), site.id),
    ]
    first, second = steps if delete_first else reversed(steps)
    with store.editing(project, owner, 1) as draft:
        first(draft)
    with pytest.raises(store.Conflict, match="店舗"), store.editing(project, editor, 1) as draft:
        second(draft)


def test_the_projects_own_fields_merge_one_by_one(project, owner, editor):
    store.patch_part(project, project.id, {"description": "概要"}, owner, 1)
    store.patch_part(project, project.id, {"name": "新名称"}, editor, 1)
    assert store.document(project) == shop() | {"description": "概要", "name": "新名称"}
    assert Project.objects.get().name == "新名称"
    with pytest.raises(store.Conflict):
        store.patch_part(project, project.id, {"description": "別の概要"}, editor, 1)


def test_simultaneous_editors_lose_nothing(transactional_db, project, editor):
    site = part(project, "店舗")

    def add(number):
        store.add_part(Project.objects.get(), "sources", unit(f"増設{number}", -number), editor, site.id)
        connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(1, 13)))
    assert (len(site_of(project)["sources"]), Project.objects.get().version) == (13, 13)
