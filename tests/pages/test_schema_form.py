import pytest

import calc
from calc.errors import Problem
from calc.schema.description import describe
from calc.schema.grids import Grid
from calc.schema.ground import ElevationGrid
from calc.schema.obstacles import Barrier
from calc.schema.receivers import Receiver
from calc.schema.traffic import TrafficCount
from calc.text import Text, language
from eia.pages.forms import SchemaForm
from tests.pages.posting import controls, text

Point = calc.SOURCE_KINDS["point"]
FAN = {
    "kind": "point", "name": "換気扇", "position": [1.5, -2, 3], "level": 60, "reference_distance": 1,
    "frequency": 500, "hours": [{"start": "8:30", "end": "20:00"}], "remark": "一行目\n二行目",
}  # fmt: skip
WALL = {"name": "壁", "top": [[0, 0, 2], [10, 0, 2]], "shields": ["乙", "甲"], "overhang": {"offset": 1}}


def sent(model, initial, changes=(), now=None, **options):
    data = controls(SchemaForm(model, initial, **options)) | dict(changes)
    return SchemaForm(model, initial if now is None else now, data, **options)


def models_within(model, found):
    for spec in describe(model).values():
        while spec.item:
            spec = spec.item
        for inner in filter(None, [spec.model, *spec.variants.values()]):
            if inner not in found:
                found.append(inner)
                models_within(inner, found)
    return found


def test_every_model_of_the_project_file_has_a_form_that_adds_nothing_when_left_empty():
    for model in models_within(calc.Project, []):
        if model is not calc.Site:
            fixed = {key for key, spec in describe(model).items() if len(spec.choices) == 1}
            form = sent(model, {})
            assert all(key in fixed or describe(model)[key].required for key in form.value), model


@pytest.mark.parametrize(
    ("model", "value"),
    [
        (Point, FAN),
        (Barrier, WALL),
        (Barrier, {"name": "長い壁", "top": [[n, 0.125, 2] for n in range(300)]}),
        (Grid, {"name": "平面", "bounds": [0, 0, 10, 20], "spacing": 0.5}),
        (TrafficCount, {"name": "上り", "hourly": {"small": [None, *range(23)]}}),
        (Receiver, {"name": "A", "position": [0, 0, 1], "noise_zone": 2, "near_school": True}),
        (
            ElevationGrid,
            {"name": "地形", "origin": [0, 0], "spacing": 5, "elevations": [[1, None], [2, 3.5]]},
        ),
    ],
)
def test_what_the_form_shows_is_read_back_as_the_same_object(model, value):
    references = {"receivers": ["甲", "乙", "丙"]}
    shown = controls(SchemaForm(model, value, references=references))
    typed = {name: entry for name, entry in shown.items() if not name.startswith("_seen")}
    form = SchemaForm(model, {}, typed, references=references)
    assert form.is_valid(), form.errors
    assert form.value == value


def test_numbers_and_times_may_be_typed_in_full_width_and_with_units():
    form = sent(Point, FAN, {"level": "６２．５dB", "frequency": "2kHz", "hours.0.start": "９：００"})
    assert form.is_valid()
    assert (form.value["level"], form.value["frequency"]) == (62.5, 2000)
    assert form.value["hours"] == [{"start": "9:00", "end": "20:00"}]


def test_each_mistake_is_shown_at_its_control_and_all_entries_are_kept():
    form = sent(Point, FAN, {"name": "<b>新</b>", "level": "81-82", "position.1": "", "frequency": "-5"})
    assert not form.is_valid()
    assert set(form.errors) == {"level", "position.1", "frequency"}
    again = controls(form)
    assert (again["name"], again["level"], again["frequency"]) == ("<b>新</b>", "81-82", "-5")
    assert "<b>新" not in str(form)
    assert "10 以上にしてください" in text(form)


def test_an_error_finds_its_row_after_rows_were_removed_added_and_left_blank():
    data = {name: entry for name, entry in controls(SchemaForm(Barrier, WALL)).items() if "top.0" not in name}
    data |= {"top.a.0": "", "top.b.0": "5", "top.b.1": "5", "top.b.2": "99999"}
    form = SchemaForm(Barrier, WALL, data)
    assert list(form.errors) == ["top.b.2"]
    assert "3 行目 z (m): 10000 以下" in text(form)


def test_a_folded_field_with_a_mistake_is_unfolded():
    html = str(sent(Point, FAN, {"count": "0"}))
    assert html.index('name="count"') < html.index("<details")


def test_emptying_an_optional_field_removes_it():
    form = sent(Barrier, WALL, {"overhang._on": "0"})
    assert form.is_valid()
    assert "overhang" not in form.value


def test_a_change_by_someone_else_to_another_field_is_kept():
    form = sent(Point, FAN, {"level": "65"}, now=FAN | {"frequency": 250})
    assert form.is_valid()
    assert form.value == FAN | {"level": 65, "frequency": 250}


def test_two_changes_to_one_field_are_both_shown_and_sending_again_decides():
    theirs = FAN | {"level": 70, "frequency": 250}
    form = sent(Point, FAN, {"level": "65"}, now=theirs)
    assert not form.is_valid()
    assert form.clashes == ["level"]
    assert 'value="70"' in str(form)
    again = SchemaForm(Point, theirs, controls(form))
    assert again.is_valid()
    assert again.value == theirs | {"level": 65}


def test_problems_of_the_whole_project_go_to_their_field_or_on_top():
    form = sent(Point, FAN)
    here = Problem(Text("重複", "Taken"), ("sites", 0, "sources", 2, "name"))
    elsewhere = Problem(
        Text("音源の上", "On a source"), ("sites", 0, "receivers", 0), Text("地点 A", "Point A")
    )
    with language("en"):
        form.add_problems([here, elsewhere], under=("sites", 0, "sources", 2))
        assert form.errors == {"name": ["Taken"]}
        assert "Point A: On a source" in text(form)


def test_fields_that_are_not_shown_stay_as_they_were():
    form = sent(Point, FAN, {"a.level": "61", "a.name": "無視"}, only=["level"], prefix="a")
    assert form.value == FAN | {"level": 61}
