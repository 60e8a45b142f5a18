import datetime
import re

import pytest

from reports.tree.blocks import Paragraph, texts
from reports.tree.inlines import plain
from reports.wording import Voice, fixed, span
from tests.projects.documents import shop, unit
from tests.reports.drafting import (
    AVOIDANCE,
    CONCLUSION,
    RESULTS,
    home,
    homes,
    keys,
    printed,
    quieter,
    report_on,
    table,
    with_measures,
)

SATISFIED = "整合が図られていると評価する。"


def present(level):
    return [{"period": "night", "level": level}]


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (homes(100), "予測結果は、昼間で30.0dB、夜間で30.0dBである。予測地点において、基準又は目標の値以下になると予測される。"),
        (homes(100, 1000), "昼間で10.0～30.0dB、夜間で10.0～30.0dBである。すべての予測地点において、基準又は目標の値以下"),
        (homes(10, 100), "「住宅1」（夜間）では、基準又は目標の値を5dB上回ると予測される。その他の予測地点では、"),
        (homes(1, 10), "「住宅1」（昼間・夜間）及び「住宅2」（夜間）では、基準又は目標の値を5～25dB上回ると予測される。$"),
        (homes(10, 10, 10, 10, 10, 100), "6地点のうち5地点では、夜間に基準又は目標の値を5dB上回ると予測される。$"),
        (homes(1, 10, 10, 10, 10), "5地点のすべてで、昼間又は夜間に基準又は目標の値を5～25dB上回ると予測される。$"),
        (shop(receivers=[home("住宅", 10, area_type=None)]), "基準又は目標を設定していない。$"),
        (shop(receivers=[home("倉庫", 10, area_type=None), home("A", 100), home("B", 200)]), "基準又は目標と比較したすべての予測地点"),
        (shop(receivers=[home("住宅", 10, measured=present(48))]), "上回る地点では現況値がすでに.*予測値から現況値を引いた差は2.0dBである。$"),
        (shop(receivers=[home("住宅", 10, background=present(50))]), "現況値がすでに.*現況からの増加分は3.0dBである。$"),
        (shop(receivers=[home("A", 10, measured=present(55)), home("B", 10)]), "のうち1地点では現況値がすでに.*差は-5.0dB"),
        (shop(receivers=[home("住宅", 10, measured=present(45.4))]), "5dB上回ると予測される。$"),
        (shop(sources=[unit("室外機") | {"duration": {"day": 57600, "night": 0}}]), "予測結果は、昼間で30.0～50.0dBである。"),
        (shop(sources=[unit("室外機") | {"duration": {"day": 0, "night": 0}}]), "いずれの予測地点でも予測値は得られていない。"),
    ],
)  # fmt: skip
def test_the_results_are_worded_for_the_case(document, expected):
    assert re.search(expected, printed(report_on(document), RESULTS))


def test_a_level_that_rounds_to_the_limit_complies_unless_the_project_rounds_up():
    document = shop(sources=[unit("室外機", level=65.4)], receivers=[home("住宅", 10)])
    assert printed(report_on(document), CONCLUSION).endswith(SATISFIED)
    rounded_up = report_on(document | {"rounding": "up"})
    assert "1dB上回る" in printed(rounded_up, RESULTS)
    assert table(rounded_up, "store/table/compliance/LAeq")[0][-5:] == [
        "46",
        "46",
        "55以下",
        "45以下",
        "夜間に上回る",
    ]


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (homes(100), f"店舗の営業に係る騒音は、基準又は目標との{SATISFIED}"),
        (homes(10), "整合が図られていない地点がある。【要記入"),
        (shop(receivers=[home("住宅", 10, area_type=None)]), "設定していない。【要記入"),
        (
            shop(receivers=[home("倉庫", 10, area_type=None), home("住宅", 100)]),
            "基準又は目標を設定した地点では、",
        ),
        (
            with_measures(homes(10), quieter("低騒音型", 10)),
            f"環境保全措置の実施により、基準又は目標との{SATISFIED}",
        ),
        (with_measures(homes(10), quieter("低騒音型", 10), adopted=False), "整合が図られていない"),
        (with_measures(homes(10), quieter("低騒音型", 2)), "整合が図られていない"),
        (
            with_measures(homes(10), quieter("甲", 3), quieter("乙", 3, builds_on="甲")),
            "環境保全措置の実施により、",
        ),
    ],
)
def test_the_conclusion_follows_the_levels_with_the_adopted_measures(document, expected):
    assert expected in printed(report_on(document), CONCLUSION)


@pytest.mark.parametrize(
    ("distance", "by_db", "expected"),
    [
        (10, 10, "措置前は1地点で基準又は目標の値を上回るが、措置後は上回る地点がなくなる。"),
        (10, 2, "措置後も、「住宅1」（夜間）では、基準又は目標の値を3dB上回る"),
        (
            100,
            2,
            "措置後の予測結果は、昼間で28.0dB、夜間で28.0dBである。予測地点において、基準又は目標の値以下",
        ),
        (100, -20, "である。「住宅1」（夜間）では、基準又は目標の値を5dB上回る"),
    ],
)
def test_the_effect_of_a_measure_is_worded_for_the_case(distance, by_db, expected):
    report = report_on(with_measures(homes(distance), quieter("措置", by_db)))
    assert expected in printed(report, "store/text/effect/措置/LAeq")
    assert table(report, "store/table/effect/措置/LAeq")[0][-3] == f"{-by_db:+.1f}"


def test_measures_that_were_never_computed_together_are_not_claimed():
    report = report_on(with_measures(homes(10), quieter("甲", 10), quieter("乙", 10)))
    assert "措置前の値である。" in printed(report, "store/text/consistency/LAeq")
    assert "整合が図られていない" in printed(report, CONCLUSION)


def test_a_rejected_measure_under_an_adopted_one_is_not_counted():
    document = with_measures(homes(10), quieter("甲", 10), quieter("乙", 1, builds_on="甲"))
    document["measures"][0]["adopted"] = False
    assert "整合が図られていない" in printed(report_on(document), CONCLUSION)


def test_where_the_base_case_is_the_present_the_report_is_on_the_case_in_service():
    future = quieter("供用後", -20) | {"role": "in-service"}
    report = report_on(homes(100) | {"scenarios": [future], "design": {"base_role": "present"}})
    assert "昼間で50.0dB" in printed(report, RESULTS)
    assert "「現況」の等価騒音レベル（LAeq）は、昼間で30.0dB" in printed(report, "store/text/case/base/LAeq")


@pytest.mark.parametrize(
    ("high", "expected"), [(3, "結果は変わらない。"), (20, "1地点で基準又は目標との比較の結果が変わる可能性")]
)
def test_uncertainty_says_whether_a_verdict_could_change(high, expected):
    text = printed(
        report_on(homes(100) | {"design": {"uncertainty": {"power": {"low": -2, "high": high}}}}),
        "store/text/spread",
    )
    assert f"-2.0～+{high}.0dB" in text
    assert expected in text


def test_avoidance_is_always_left_to_the_assessor():
    for document in (homes(100), with_measures(homes(10), quieter("低騒音型", 10))):
        text = printed(report_on(document), AVOIDANCE)
        assert text.endswith("事業者の見解】")
        assert "評価する" not in text


def survey(name, night, **more):
    levels = [
        {"metric": "LAeq", "period": "day", "level": 50},
        {"metric": "LAeq", "period": "night", "level": night},
    ]
    return {"name": name, "area_type": "B", "levels": levels, **more}


@pytest.mark.parametrize(
    ("surveys", "expected"),
    [
        (
            [survey("No.1", 40), survey("No.2", 44.6)],
            "昼間で50dB、夜間で40～45dBであった。調査結果は、いずれも基準値以下であった。",
        ),
        ([survey("No.1", 40), survey("No.2", 46)], "であった。「No.2」（夜間）では、基準値を上回っていた。"),
        ([survey("No.1", 60, area_type=None)], "夜間で60dBであった。"),
    ],
)
def test_survey_results_are_worded_for_the_case(surveys, expected):
    assert printed(report_on(shop() | {"surveys": surveys}), "store/text/survey-levels").endswith(expected)


def test_the_survey_says_only_what_was_entered():
    dated = survey("No.1", 40, start="2024-11-19T12:00", end="2024-11-20T12:00", position=[5, 5])
    report = report_on(shop() | {"surveys": [dated]})
    assert printed(report, "store/text/survey-method") == "【要記入：No.1の測定方法】"
    assert "令和6年11月19日（火）から令和6年11月20日（水）まで" in printed(report, "store/text/survey-dates")
    assert "store/figure/survey/all" in keys(report)
    western = report_on(shop() | {"surveys": [dated]}, era="western")
    assert "2024年11月19日（火）" in printed(western, "store/text/survey-dates")
    assert "令和" not in str(table(western, "store/table/survey-periods/all"))


@pytest.mark.parametrize("style", ["plain", "polite"])
def test_every_sentence_is_in_the_chosen_style(style):
    document = with_measures(homes(10, 100), quieter("低騒音型", 2)) | {"surveys": [survey("No.1", 46)]}
    blocks = [block for block, _ in report_on(document, style=style).edited.document.walk()]
    sentences = [s for block in blocks for text in texts(block) for s in re.findall(r"[^。]+。", plain(text))]
    assert sum(isinstance(block, Paragraph) for block in blocks) > 20
    polite = [s for s in sentences if re.search("(です|ます|でした|ました|ません)。$", s)]
    assert polite == (sentences if style == "polite" else [])


def test_a_name_is_never_restyled_or_read_as_a_template():
    name = "{0}である。{{x}}"
    assert plain(Voice(polite=True).say("{name}を示す。", name=name)) == f"{name}を示します。"


def test_years():
    assert Voice().day(datetime.date(2019, 5, 1)) == "令和元年5月1日（水）"
    assert Voice().year(datetime.date(2019, 4, 30)) == "平成31年"
    cited = "報告（平成13年2月）、環境基準（平成10年環境庁告示第64号）"
    assert (
        Voice(japanese_era=False).citation(cited) == "報告（2001年2月）、環境基準（平成10年環境庁告示第64号）"
    )


def test_numbers_round_half_up_and_ranges_go_by_value():
    assert [fixed(44.5, 0), fixed(0.25, 1), fixed(-0.04, 1), fixed(None, 1)] == ["45", "0.3", "0.0", "－"]
    assert span(["9", "10", "-3"]) == "-3～10"


def test_time_bands_that_differ_by_zone_are_given_for_each_point():
    zones = [home(f"第{zone}種", 10, role="boundary", noise_zone=zone) for zone in (1, 3)]
    site = shop(assessment="factory", receivers=zones, standards={"region": "tokyo"})
    report = report_on(site)
    notes = [plain(note) for note in report.edited.entries["factory/table/results/LA5"].block.notes]
    assert re.match("「第1種」の時間区分は、.*昼間（8時～19時）", notes[0])
    assert re.match("「第3種」の時間区分は、.*昼間（8時～20時）", notes[1])
    assert {"昼間（8時～19時）", "昼間（8時～20時）"} <= {
        row[3] for row in table(report, "factory/table/limits")
    }
