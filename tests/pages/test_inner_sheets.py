import json

import lxml.html
import pytest

import calc
from eia.pages.forms import SchemaForm
from eia.pages.inner_sheets import InnerSheet
from eia.pages.sheets import SentRow
from eia.projects import store
from tests.pages.posting import controls, text
from tests.projects.documents import part, site_of

LIMITS = [{"period": "day", "limit": 55}, {"period": "night", "limit": 45}]


@pytest.fixture
def house(client, project, site_url, editor):
    """Sends the form of a house with two limits of its own to their spreadsheet."""
    store.patch_part(project, part(project, "住宅A").id, {"limits": LIMITS}, editor, None)
    url = f"{site_url}receivers/{part(project, '住宅A').id}/edit/"
    entries = controls(client.get(url).content.decode()) | {"_sheet": "limits"}

    def send(*rows, **more):
        return client.post(url, entries | {"_changes": json.dumps({"rows": rows})} | more)

    send.save = lambda form: client.post(url, controls(form.content.decode()))
    return send


def test_changes_return_to_the_form_and_are_stored_with_it(house, project):
    new = {"row": 5, "cells": {"period": "列車通過時", "limit": "７０"}}
    form = house({"row": 0, "deleted": True}, new, name="東の家")
    assert "まだ保存していません" in text(form)
    assert site_of(project)["receivers"][0]["limits"] == LIMITS
    house.save(form)
    stored = site_of(project)["receivers"][0]
    assert (stored["name"], stored["limits"]) == ("東の家", [LIMITS[1], {"period": "pass", "limit": 70}])


def test_only_the_faults_of_cells_are_marked_each_in_its_own_row(house):
    rows = [{"row": 0, "deleted": True}, {"row": 4, "cells": {"period": "昼間"}}]
    faults = house(*rows, _check="1", name="").json()["faults"]
    assert [(each["row"], each["columns"]) for each in faults] == [(4, ["limit"])]


def test_a_change_by_someone_else_meanwhile_is_shown(house, project, owner):
    store.patch_part(project, part(project, "住宅A").id, {"limits": LIMITS[:1]}, owner, None)
    assert "ほかの人の変更と重なった" in text(house({"row": 0, "cells": {"limit": "60"}}))


@pytest.mark.parametrize("more", [{"_sheet": "name"}, {"_sheet": "limits.0.x"}, {"_changes": "["}])
def test_what_is_not_a_list_or_not_a_table_is_refused(house, more):
    assert house(**more).status_code == 400


def test_every_list_in_the_examples_can_be_pasted_anew_from_its_own_cells(settings):
    samples = {}
    for path in settings.EXAMPLES_DIR.glob("*.json"):
        for site in calc.read_project(path).sites:
            samples |= {type(item): item for item in [*site.layouts, *site.sources]}
    tried = set()
    for model, item in samples.items():
        html = str(SchemaForm(model, item.model_dump(mode="json", exclude_unset=True), sheets=True))
        posted = {name: entry for name, entry in controls(html).items() if not name.startswith("_seen")}
        for name in lxml.html.fromstring(html).xpath("//*[not(ancestor::template)]/@data-sheet"):
            inner = InnerSheet(model, name, posted, {})
            rows = inner.cells()
            if not rows:
                continue
            changes = [SentRow(row=number, cells=cells) for number, cells in enumerate(rows)]
            if not inner.sheet.left_out():
                changes = [SentRow(row=each.row, deleted=True) for each in changes] + changes
            form = SchemaForm(model, {}, inner.entries(changes))
            assert calc.validate(model, form.value).model_dump() == item.model_dump(), name
            tried.add(name.rpartition(".")[2])
    assert tried >= {"tracks", "trains", "rooms", "machines", "panels"}
