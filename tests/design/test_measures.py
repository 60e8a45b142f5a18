import pytest

import calc
from calc.design.changes import changed
from calc.design.editing import with_edit
from calc.design.measures import COMPUTED
from calc.design.schema import Change
from calc.design.targets import plain
from tests.design.scenes import WALL, change, house, road, route, shop, unit

DAYTIME = [{"start": "8:00", "end": "20:00"}]


def after(document, measure, *names, **entries):
    project = calc.load_project(document)
    request = calc.validate(COMPUTED[measure], {"applies_to": list(names), **entries})
    return changed(project, request.changes(project, "店"))


def day_level(project):
    return calc.predict(project, grids=False).results[0].level


@pytest.mark.parametrize("measure", ["silencer", "quieter"])
def test_a_reduction_at_the_source_lowers_the_level_by_as_much(measure):
    assert day_level(after(shop(), measure, "室外機", reduction=7)) == pytest.approx(53)


@pytest.mark.parametrize(
    ("measure", "name", "entries", "effect"),
    [("speed", "道路", {"speed": 48}, -1.938), ("traffic", "本線", {"percent": -50}, -3.010)],
)
def test_a_road_measure_has_its_closed_form_effect(measure, name, entries, effect):
    before = day_level(calc.load_project(road()))
    assert day_level(after(road(), measure, name, **entries)) - before == pytest.approx(effect, abs=0.01)


def test_a_pavement_comes_with_its_age():
    source = after(road(), "pavement", "道路", age=3).sites[0].sources[0]
    assert (source.pavement, source.pavement_age) == ("porous", 3)


def test_shorter_hours_cut_plant_and_move_night_work_to_the_day():
    overnight = {**unit("看板", 0, 2), "duration": None, "hours": [{"start": "18:00", "end": "9:30"}]}
    sources = [
        unit("冷凍機", 0, 0),
        unit("荷さばき", 0, 1, duration={"day": 600, "night": 300}),
        route("搬入", [[0, 5, 0], [9, 5, 0]], passes={"day": 8, "night": 2}),
        overnight,
    ]
    names = [source["name"] for source in sources]
    plant, work, lorries, sign = plain(after(shop(sources), "hours", *names, hours=DAYTIME).sites[0].sources)
    assert (plant["duration"], work["duration"]) == ({"day": 43200, "night": 0}, {"day": 900, "night": 0})
    assert lorries["passes"] == {"day": 10, "night": 0}
    assert sign["hours"] == [{"start": "8:00", "end": "9:30"}, {"start": "18:00", "end": "20:00"}]


@pytest.mark.parametrize(
    ("document", "measure", "name", "entries", "words"),
    [
        (road(), "speed", "道路", {"speed": 80}, "何も変わりません"),
        (shop(), "pavement", "室外機", {"age": 0}, "適用できません"),
        (shop([route("経路", [[0, 5, 0], [9, 5, 0]])]), "speed", "経路", {"speed": 5}, "適用できません"),
    ],
)
def test_a_measure_that_would_do_nothing_is_refused(document, measure, name, entries, words):
    with pytest.raises(calc.InputError, match=words):
        after(document, measure, name, **entries)


def edited(document, changes, target, value):
    given = [Change(**each) for each in changes]
    return plain(with_edit(calc.load_project(document), given, ["sites", "店", *target], value))


def test_an_edit_in_a_scenario_changes_only_what_differs():
    source = road()["sites"][0]["sources"][0]
    source["lanes"][0]["speed"]["small"] = 50
    expected = change("set", "sources", "道路", "lanes", "上り", "speed", "small", value=50)
    assert edited(road(), [], ["sources", "道路"], source) == [expected]


def test_an_edit_keeps_relative_changes_to_other_fields_and_undoing_it_leaves_no_trace():
    quieter = change("shift", "sources", "室外機", "level", value=-3)
    moved = edited(shop(), [quieter], ["sources", "室外機"], unit("室外機", 1, 2, 77))
    assert moved == [quieter, change("set", "sources", "室外機", "position", value=[1, 2, 1])]
    assert edited(shop(), moved, ["sources", "室外機"], unit("室外機", 0, 0, 77)) == [quieter]


def test_an_object_that_the_scenario_added_is_renamed_and_deleted_in_its_addition():
    added, renamed = [change("add", "barriers", value=WALL)], {**WALL, "name": "塀"}
    assert edited(shop(), added, ["barriers", "壁"], renamed) == [change("add", "barriers", value=renamed)]
    assert edited(shop(), added, ["barriers", "壁"], None) == []


def test_putting_back_a_removed_object_cancels_the_removal():
    removed = edited(shop(), [], ["sources", "室外機"], None)
    assert removed == [change("remove", "sources", "室外機")]
    assert edited(shop(), removed, ["sources", "室外機"], unit("室外機", 0, 0)) == []


def test_a_lower_speed_leaves_measured_pass_bys_alone():
    pass_bys = [
        {"length": 200, "speed": speed, "distance": 2.5, "max_level": speed} for speed in (70, 80, 90, 95)
    ]
    track = {
        "name": "上り", "kind": "track", "model": "ishii-1980", "line": [[-500, 0, 0.5], [500, 0, 0.5]],
        "rolling_power": {"fit": {"height": 0.5, "pass_bys": pass_bys}},
        "trains": [{"name": "急行", "length": 200, "speed": 85, "passes": {"day": 98, "night": 12}}],
    }  # fmt: skip
    document = shop([track], [house("家", 0, 12.5)], {"assessment": "rail"})
    slower = plain(after(document, "speed", "上り", speed=75).sites[0].sources[0])
    assert (slower["trains"][0]["speed"], slower["rolling_power"]) == (75, track["rolling_power"])
