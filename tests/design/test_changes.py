import copy

import pytest

import calc
from calc.design.description import changes_table
from calc.design.renaming import follow_renames
from tests.design.scenes import WALL, change, house, route, scenario, shop, unit


def variant(*changes, **more):
    return calc.load_project(shop(scenarios=[scenario(*changes)], **more)).variant("案").site("店")


def refusal(document):
    with pytest.raises(calc.InputError) as caught:
        calc.load_project(document)
    return caught.value.problems[0]


def test_objects_are_added_changed_and_removed_by_name():
    site = variant(
        change("add", "barriers", value=WALL),
        change("set", "barriers", "壁", "transmission_loss", value=20),
        change("shift", "sources", "b", "insertion_loss", value=7),
        change("scale", "sources", "経路", "passes", value=1.5),
        change("remove", "sources", "a"),
        sources=[unit("a", 0, 0), unit("b", 0, 1), route("経路", [[0, 5, 0], [9, 5, 0]])],
    )
    assert [source.name for source in site.sources] == ["b", "経路"]
    assert (site.sources[0].insertion_loss, site.sources[1].passes.day) == (7, 1500)
    assert site.barriers[0].transmission_loss == 20


def test_changes_that_are_valid_only_together_are_accepted():
    site = variant(
        change("remove", "sources", "室外機", "duration"),
        change("set", "sources", "室外機", "hours", value=[{"start": "8:00", "end": "20:00"}]),
    )
    assert site.sources[0].duration is None


def test_the_base_is_untouched_and_shares_what_did_not_change():
    document = shop(scenarios=[scenario(change("set", "sources", "室外機", "level", value=70))])
    project = calc.load_project(document)
    changed = project.variant("案")
    assert project.document() == document
    assert changed.sites[0].receivers[0] is project.sites[0].receivers[0]
    assert changed.scenarios == []


def test_a_scenario_builds_on_another():
    quieter = change("shift", "sources", "室外機", "level", value=-3)
    scenarios = [scenario(quieter, name="二", builds_on="一"), scenario(quieter, name="一")]
    assert calc.load_project(shop(scenarios=scenarios)).variant("二").sites[0].sources[0].level == 74


def test_a_circle_of_scenarios_is_refused():
    scenarios = [scenario(name="一", builds_on="二"), scenario(name="二", builds_on="一")]
    assert refusal(shop(scenarios=scenarios)).field == "scenarios[0].builds_on"


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (change("remove", "sources", "ない"), "発生源に「ない」がありません"),
        (change("set", "sources", "室外機", "levle", value=1), "'levle'"),
        (
            change("set", "sources", "室外機", "level", value=999),
            "「室外機」 › 基準距離の騒音レベル: 200 以下",
        ),
        (change("set", "sources", "室外機", "name", value="別"), "名称を変更できません"),
        (change("set", "sources", "室外機", value=unit("別", 0, 0)), "名称を変更できません"),
        (change("set", "sources", "室外機", "position", 2, value=1), "全体を指定"),
        (change("scale", "sources", "室外機", "power_level", value=2), "数値が入力されていません"),
        (change("scale", "sources", "室外機", "level", value="2"), "数値を入力"),
        (change("set", "sources", "室外機", "level", value=float("nan")), "有限の数値"),
        (change("add", "sources", value=unit("室外機", 1, 1)), "すでにあります"),
        (change("add", "sources", value=5), "オブジェクト"),
        (change("add", "location", value="x"), "一覧ではない"),
        (change("add", "barriers", value={**WALL, "shields": ["だれか"]}), "「だれか」がありません"),
        ({"action": "remove", "target": ["scenarios", "案"]}, "変更できるのは"),
    ],
)
def test_a_bad_change_is_named_with_its_cause(bad, words):
    problem = refusal(shop(scenarios=[scenario(change("set", "ground", value="grass"), bad)]))
    assert problem.path[:4] == ("scenarios", 0, "changes", 1)
    assert "比較ケース「案」" in str(problem)
    assert words in str(problem)


def test_deleting_what_a_scenario_changes_is_refused():
    before = shop(
        [unit("a", 0, 0), unit("b", 0, 1)],
        scenarios=[scenario(change("set", "sources", "a", "level", value=1))],
    )
    after = copy.deepcopy(before)
    del after["sites"][0]["sources"][0]
    assert "「a」がありません" in str(refusal(follow_renames(before, after)))


def test_renames_reach_scenarios_measures_and_references():
    before = shop(
        site={"barriers": [{**WALL, "shields": ["住宅"]}], "calibration": {"site": "店", "receiver": "住宅"}},
        receivers=[house("住宅", 10, 0, measured=[{"period": "day", "level": 60}])],
        scenarios=[
            scenario(
                change("shift", "sources", "室外機", "level", value=-3),
                change("add", "barriers", value={**WALL, "name": "壁2", "shields": ["住宅"]}),
            ),
            scenario(name="次", builds_on="案"),
        ],
        measures=[{"name": "措置", "sites": ["店"], "scenario": "案"}],
    )
    after = copy.deepcopy(before)
    site = after["sites"][0]
    site["name"], site["sources"][0]["name"], site["receivers"][0]["name"] = "本店", "冷凍機", "民家"
    after["scenarios"][0]["name"] = "第1案"
    project = calc.load_project(follow_renames(before, after))
    changed = project.variant("次").site("本店")
    assert changed.sources[0].level == 77
    assert [barrier.shields for barrier in changed.barriers] == [["民家"], ["民家"]]
    assert (changed.calibration.site, changed.calibration.receiver) == ("本店", "民家")
    assert (project.measures[0].sites, project.measures[0].scenario) == (["本店"], "第1案")


def test_reordering_is_not_renaming():
    before = shop([unit("a", 0, 0), unit("b", 0, 1)], scenarios=[scenario(change("remove", "sources", "a"))])
    after = copy.deepcopy(before)
    after["sites"][0]["sources"].reverse()
    assert follow_renames(before, after) == after


@pytest.mark.parametrize(
    "sites", [None, 5, [5], [{"name": ["x"], "sources": {"a": 1}}], [{"name": "新", "sources": [[]]}]]
)
def test_renames_leave_a_broken_file_to_the_validator(sites):
    before = shop(scenarios=[scenario(change("remove", "sources", "室外機"))])
    assert refusal(follow_renames(before, {**before, "sites": sites})).path[0] == "sites"


def test_changes_are_put_into_words():
    changes = change("shift", "sources", "室外機", "level", value=-3), change("add", "barriers", value=WALL)
    project = calc.load_project(shop(scenarios=[scenario(*changes)]))
    rows = [[cell and str(cell) for cell in row] for row in changes_table(project, project.scenarios[0]).rows]
    assert rows == [
        ["予測箇所「店」 › 点音源「室外機」 › 基準距離の騒音レベル", "増減 -3", "80 dB", "77 dB"],
        ["予測箇所「店」 › 遮音壁「壁」", "追加", None, "天端の座標 (5, -20, 3)～(5, 20, 3)"],
    ]
