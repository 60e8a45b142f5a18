import json
import random

import pytest
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given
from hypothesis import strategies as st

import calc
from calc.errors import InputError
from eia.projects import store
from eia.projects.examples import load_examples
from eia.projects.models import Obstacle, PartChange, Project, Receiver, Source
from eia.projects.ordering import positions
from tests.projects.documents import house, part, shop, site_of, unit

WALL = {"name": "壁", "top": [[5, -5, 3], [5, 5, 3]], "shields": ["住宅A"]}


def test_export_is_what_was_imported_down_to_key_order_and_empty_lists(project):
    assert json.dumps(store.document(project)) == json.dumps(shop())
    assert store.load(project) == calc.load_project(shop())
    assert (Source.objects.count(), Receiver.objects.count(), Obstacle.objects.count()) == (1, 2, 0)


def test_the_examples_load_once_and_come_back_unchanged(organization):
    files = [json.loads(path.read_bytes()) for path in sorted(settings.EXAMPLES_DIR.glob("*.json"))]
    assert [store.document(each) for each in load_examples(organization, None)] == files
    assert load_examples(organization, None) == []


@pytest.mark.parametrize(
    ("document", "field"),
    [
        ([], ""),
        (shop(sources=3), "sites[0].sources"),
        (shop(sources=[3]), "sites[0].sources[0]"),
        (shop(sources=None), "sites[0].sources"),
        (shop(sources=[{"name": "x", "kind": ["point"]}]), "sites[0].sources[0].kind"),
        (shop(sources=[unit("a"), unit("a", 1)]), "sites[0].sources[1].name"),
        (shop(sources=[unit("a", level=float("nan"))]), "sites[0].sources[0].level"),
        (shop(sources=[unit("\ud800")]), "sites[0].sources[0].name"),
        (shop(sources=[{}] * 10_001), "sites[0].sources"),
        (shop(colour="red"), "sites[0].colour"),
    ],
)
def test_a_bad_file_is_refused_by_path_and_nothing_is_stored(project, editor, document, field):
    for attempt in (store.create, project.organization), (store.save, project):
        with pytest.raises(InputError) as caught:
            attempt[0](attempt[1], document, editor)
        assert caught.value.problems[0].field == field
    assert Project.objects.get().version == 1
    assert store.document(project) == shop()


def test_too_many_objects_in_all_are_refused_before_any_is_checked(project, editor):
    sites = [{"name": str(number), "receivers": [{}] * 50_000} for number in range(6)]
    with pytest.raises(InputError, match="250,000"):
        store.save(project, shop() | {"sites": sites}, editor)
    with pytest.raises(InputError, match=r"\(sources\): 10,000"):
        store.add_part(project, "sites", {"name": "別棟", "sources": [{}] * 10_001}, editor)


def test_a_file_that_is_wrong_throughout_gives_its_first_problems(organization):
    with pytest.raises(InputError) as caught:
        store.create(organization, shop(buildings=[house(n) | {"height": -1} for n in range(200)]), None)
    assert [problem.path[3] for problem in caught.value.problems] == list(range(50))


def test_a_number_typed_as_text_is_stored_as_a_number(organization):
    project = store.create(organization, shop(sources=[unit("123", level="70")]), None)
    assert site_of(project)["sources"] == [unit("123", level=70)]


def test_saving_keeps_ids_and_writes_only_what_differs(project, editor):
    ids = {each.name: each.id for each in project.parts.all()}
    document = shop(sources=[unit("新設", 2), unit("室外機")])
    document["sites"][0]["receivers"][1]["name"] = "住宅C"
    store.save(project, document, editor, 1)
    assert store.document(project) == document
    assert (part(project, "室外機").id, part(project, "住宅C").id) == (ids["室外機"], ids["住宅B"])
    assert sorted(PartChange.objects.values_list("name", "action")) == [
        ("住宅C", "changed"),
        ("新設", "added"),
    ]
    store.save(project, document, editor, 2)
    assert project.version == 2


def test_a_parts_errors_start_at_the_part(project, editor):
    with pytest.raises(InputError) as caught:
        store.add_part(project, "sources", unit("騒音", level=999), editor, part(project, "店舗").id)
    assert [problem.path for problem in caught.value.problems] == [("level",)]


def test_editing_a_sites_own_fields_leaves_its_lists(project, editor):
    site = part(project, "店舗")
    store.update_part(project, site.id, site.data | {"location": "豊橋市"}, editor, 1)
    assert store.document(project) == shop(location="豊橋市")


def test_a_new_name_is_carried_to_references_in_its_own_site_only(organization, editor):
    document = shop(barriers=[WALL])
    document["sites"].append(document["sites"][0] | {"name": "別棟"})
    target = ["sites", "店舗", "receivers", "住宅A", "area_type"]
    document["scenarios"] = [{"name": "案", "changes": [{"action": "set", "target": target, "value": "C"}]}]
    project = store.create(organization, document, editor)
    site = part(project, "店舗")
    with store.editing(project, editor, 1) as draft:
        draft.patch(site.parts.get(name="住宅A").id, {"name": "東の住宅"})
        draft.patch(site.id, {"name": "本館"})
    saved = store.document(project)
    assert [each["barriers"][0]["shields"] for each in saved["sites"]] == [["東の住宅"], ["住宅A"]]
    assert saved["scenarios"][0]["changes"][0]["target"][:4] == ["sites", "本館", "receivers", "東の住宅"]


def test_an_object_in_use_cannot_be_deleted(organization, editor):
    project = store.create(organization, shop(barriers=[WALL]), editor)
    with pytest.raises(InputError, match=r"遮音壁「壁」.*予測地点「住宅A」はここで使われている"):
        store.delete_part(project, part(project, "住宅A").id, editor, 1)
    assert store.document(project) == shop(barriers=[WALL])


def test_queries_and_history_do_not_grow_with_the_project(organization, editor):
    def queries(count):
        project = store.create(organization, shop(buildings=[house(n) for n in range(count)]), editor)
        first = part(project, "建物0")
        with CaptureQueriesContext(connection) as captured:
            store.load(project)
            store.patch_part(project, first.id, {"height": 9}, editor, 1)
        kept = PartChange.objects.filter(change__project=project)
        assert [json.loads(each.old_text) for each in kept] == [house(0)]
        return len(captured)

    assert queries(300) == queries(2)


@given(st.lists(st.none() | st.integers(0, 30).map(float), max_size=20))
def test_positions_rise(present):
    found = positions(present)
    assert len(found) == len(present)
    assert found == sorted(set(found))


def test_moving_one_row_changes_one_position():
    assert positions([3.0, 0.0, 1.0, 2.0]) == [-1.0, 0.0, 1.0, 2.0]
    assert positions([0.0, None, 1.0]) == [0.0, 0.5, 1.0]
    assert positions([0.0, None, 1e-9]) == [0.0, 1.0, 2.0]


def test_every_version_of_a_random_series_of_saves_comes_back(project, editor):
    chance, files = random.Random(1), [shop()]
    for _ in range(25):
        numbers = chance.sample(range(8), chance.randint(0, 8))
        file = shop(sources=[unit(f"設備{number}", -number, chance.choice([60, 70])) for number in numbers])
        file["sites"][0]["name"] = chance.choice(["店舗", "別棟"])
        store.save(project, file, editor)
        files += [file] if file != files[-1] else []
    assert [store.document(project, version + 1) for version in range(project.version)] == files
    for version in chance.sample(range(len(files)), 5):
        store.restore(project, version + 1, editor)
        assert store.document(project) == files[version]
