import pytest

import calc
from calc.schema.traffic import TrafficCount
from eia.pages.sheets import Sheet
from eia.projects import store
from tests.projects.documents import part, site_of, unit


@pytest.fixture
def save(client, site_url):
    def post(key, *rows):
        numbered = [{"row": number, **row} for number, row in enumerate(rows)]
        response = client.post(f"{site_url}{key}/sheet/", {"rows": numbered}, content_type="application/json")
        return response.json()["faults"]

    return post


def at(x, y, **cells):
    return {"cells": {"position.0": x, "position.1": y, "position.2": "1.2", **cells}}


def test_new_rows_are_read_as_people_type_them(save, project):
    assert save("receivers", at("１２．５", "▲3", name="C", area_type="Ｂ類型", near_school="○")) == []
    assert site_of(project)["receivers"][2] == {
        "name": "C", "position": [12.5, -3, 1.2], "area_type": "B", "near_school": True,
    }  # fmt: skip


def test_one_bad_cell_is_named_and_nothing_is_saved(save, project):
    [fault] = save("receivers", at("5", "5", name="C"), at("6", "不明", name="D"))
    assert (fault["row"], fault["columns"]) == (1, ["position.1"])
    assert len(site_of(project)["receivers"]) == 2


def test_a_name_in_use_is_marked_in_its_own_row(save):
    [fault] = save("receivers", at("5", "5", name="C"), at("6", "6", name="住宅A"))
    assert (fault["row"], fault["columns"]) == (1, ["name"])


def test_a_line_is_one_cell_and_a_value_too_many_is_refused(save, project):
    [fault] = save("barriers", {"cells": {"name": "壁", "top": "5,0,2,300; 5,9,2"}})
    assert fault["columns"] == ["top"]
    assert save("barriers", {"cells": {"name": "壁", "top": "5, 0, 2; 5 9 2.5"}}) == []
    assert site_of(project)["barriers"][0]["top"] == [[5, 0, 2], [5, 9, 2.5]]


def test_two_people_may_change_different_cells_of_one_row(save, project, owner):
    id = str(part(project, "室外機").id)
    store.patch_part(project, part(project, "室外機").id, {"position": [2, 0, 1]}, owner, None)
    assert save("sources", {"id": id, "cells": {"position.1": "4"}, "seen": {"position.1": "0"}}) == []
    assert site_of(project)["sources"] == [unit("室外機") | {"position": [2, 4, 1]}]


def test_a_cell_that_both_changed_shows_the_other_value_first(save, project, owner):
    id = str(part(project, "室外機").id)
    store.patch_part(project, part(project, "室外機").id, {"level": 75}, owner, None)
    [fault] = save("sources", {"id": id, "cells": {"level": "60"}, "seen": {"level": "70"}})
    assert (fault["columns"], fault["stored"]) == (["level"], "75")
    assert site_of(project)["sources"][0]["level"] == 75
    assert save("sources", {"id": id, "cells": {"level": "60"}, "seen": {"level": "75"}}) == []
    assert site_of(project)["sources"][0]["level"] == 60


def test_an_emptied_row_is_deleted_unless_it_changed_meanwhile(save, project):
    house = part(project, "住宅B")
    [fault] = save("receivers", {"id": str(house.id), "version": house.version - 1, "deleted": True})
    assert save("receivers", {"id": str(house.id), "version": fault["version"], "deleted": True}) == []
    assert [each["name"] for each in site_of(project)["receivers"]] == ["住宅A"]


@pytest.mark.parametrize("body", ["[", '{"rows": [{"row": 0, "cells": {"nothing": "1"}}]}'])
def test_what_is_not_a_table_is_refused(client, site_url, body):
    assert (
        client.post(f"{site_url}receivers/sheet/", body, content_type="application/json").status_code == 400
    )


def test_an_optional_part_comes_and_goes_with_its_cells():
    sheet = Sheet(TrafficCount, {})
    daily = {"name": "上り", "daily": {"volume": 2400, "pattern": [4] * 20 + [5] * 4, "heavy_share": 10}}
    cleared = {name: "" for name in sheet.columns if name.startswith("daily")}
    hours = {f"hourly.small.{hour}": "100" for hour in range(24)}
    form = sheet.read(daily, cleared | hours, sheet.cells(daily)).form
    assert form.value == {"name": "上り", "hourly": {"small": [100] * 24}}


def test_the_examples_objects_can_be_typed_anew_from_their_own_cells(settings):
    samples = {}
    for path in settings.EXAMPLES_DIR.glob("*.json"):
        for site in calc.read_project(path).sites:
            for item in [*site.layouts, *site.sources, *site.barriers, *site.receivers]:
                samples[type(item), frozenset(item.model_fields_set)] = item
    assert samples
    for item in samples.values():
        sheet, data = Sheet(type(item), {}), item.model_dump(mode="json", exclude_unset=True)
        hidden = {key: value for key, value in data.items() if key == "kind" or not sheet.is_whole(key)}
        row = sheet.read(hidden, sheet.cells(data), sheet.cells(hidden))
        assert list(row.faults()) == [], item.name
        assert calc.validate(type(item), row.form.value).model_dump() == item.model_dump()
