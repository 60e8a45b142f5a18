import pytest

import calc
from calc.surveys.tables import survey_tables
from calc.surveys.verdicts import verdicts
from tests.projects.documents import shop


def project(*surveys, **more):
    return calc.load_project({"format": "eia-noise/1", "name": "調査", "surveys": list(surveys), **more})


def point(metric="LAeq", levels=None, **fields):
    return {
        "name": "No.1",
        "levels": [{"metric": metric, "period": key, "level": level} for key, level in levels.items()],
        **fields,
    }


def judged(survey):
    loaded, heard = project(survey), []
    found = verdicts(loaded, loaded.surveys[0], heard.append)
    return [(each.limit, each.complies) for each in found], " ".join(note.en for note in heard)


@pytest.mark.parametrize(
    ("survey", "expected"),
    [
        (point(levels={"day": 70.49, "night": 65.5}, category="road", area_type="B", roadside="proximate"), [(70, True), (65, False)]),
        (point(levels={"day": 46, "night": 41}, area_type="B"), [(55, True), (45, True)]),
        (point(levels={"day": 61}, category="road", area_type="A", roadside="facing", lane_count=2), [(60, False)]),
        (point(levels={"day": 61}), [(None, None)]),
        (point("Lv10", {"day": 48, "night": 61}, quantity="vibration", category="road", vibration_zone=1), [(65, True), (60, False)]),
        (point("LA", {"night": 51}, category="factory", noise_zone=3, standards={"region": "tokyo"}), [(50, False)]),
        (point("LA5", {"work": 85}, category="construction"), [(85, True)]),
        (point(levels={"day": 61}, category="rail"), [(None, None)]),
        ({"name": "S", "category": "shinkansen", "standards": {"rail": "shinkansen-1"}, "pass_bys": [{"max_level": 71}] * 20}, [(70, False)]),
        (point(levels={"day": 61}, area_type="B", limits=[{"period": "day", "limit": 65}]), [(65, True)]),
    ],
)  # fmt: skip
def test_limits_and_verdicts(survey, expected):
    assert judged(survey)[0] == expected


def test_the_background_comes_off_before_judging():
    factory = {"category": "factory", "noise_zone": 3, "standards": {"region": "tokyo"}}

    def with_background(level):
        return judged(
            point(
                "LA",
                {"night": 52},
                background=[{"metric": "LA", "period": "night", "level": level}],
                **factory,
            )
        )

    assert with_background(48)[0] == [(50, True)]
    verdict, note = with_background(51)
    assert verdict == [(50, None)] and "under 3 dB" in note


def test_levels_that_predate_a_change_are_not_judged():
    other_hours = point(levels={"day": 50}, area_type="B", bands=[{"period": "day", "start": 7, "end": 22}])
    assert judged(other_hours)[0] == [(None, None)]
    assert "predate" in judged(point(levels={"day": 50}, area_type="B", analysed="0"))[1]


def test_the_report_tables():
    excluded = {"exclusions": [{"start": "2024-11-19T13:00", "end": "2024-11-19T13:10", "reason": "救急車"}]}
    dates = {"start": "2024-11-19T12:00", "end": "2024-11-20T12:00"}
    loaded = project(
        point(levels={"day": 68.5}, category="road", roadside="proximate", analysis=excluded, **dates)
    )
    tables = {table.key: table for table in survey_tables(loaded)}
    assert str(tables["survey-periods"].rows[0][1]) == "令和6年11月19日（火）12時～令和6年11月20日（水）12時"
    assert list(map(str, tables["survey-results"].rows[0][:6])) == [
        "No.1",
        "LAeq",
        "昼間（6～22時）",
        "69.0",
        "70.0",
        "True",
    ]
    assert "「救急車」の 1 区間（計 10 分）" in str(tables["survey-results"].notes[0])
    assert survey_tables(loaded, "vibration") == []


def test_a_survey_feeds_a_prediction_as_its_background():
    document = shop(background=[{"period": "day", "survey": "No.1"}]) | {
        "surveys": [point(levels={"day": 50})]
    }
    assert calc.predict(calc.load_project(document)).results[0].level == pytest.approx(53.01, abs=0.01)


@pytest.mark.parametrize(
    "fields",
    [
        {"levels": [{"period": "day", "level": 50}] * 2},
        {"levels": [{"metric": "Lv10", "period": "day", "level": 50}]},
        {"start": "2024-11-20T00:00", "end": "2024-11-19T00:00"},
        {"pass_bys": [{"speed": 80}]},
        {"analysis": {"exclusions": [{"start": "2024-11-19T00:00", "end": "2024-11-19T01:00"}]}},
    ],
)
def test_a_point_that_contradicts_itself_is_refused(fields):
    with pytest.raises(calc.InputError):
        project({"name": "No.1", **fields})
