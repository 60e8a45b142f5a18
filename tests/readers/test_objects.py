import io

import openpyxl
import pytest

from calc.readers.blanks import blank_csv, blank_xlsx
from calc.readers.kinds import KINDS
from calc.readers.reading import Reading
from calc.text import language
from tests.readers.support import as_csv, data, questions, reading, refusal, said

SOURCES = as_csv(
    [
        ["表 2 音源の座標"],
        ["階", "No.", "音源の座標 (m)", "", "", "騒音データ", ""],
        ["", "", "x", "Y", "Z", "レベル (dB)", "卓越 (Hz)"],
        ["1F", 1, 17.9, 14.0, 3.5, 75, "1,000"],
        ["", 2, 26.6, 14.0, 2.1, "81-82", "37.5 ~ 75"],
        ["2F", 1, 1, 2, 7, 480, 500],
        ["2F", 2, 1, 2, 7, "不明", "不明"],
        ["2F", 3, 1, 2, 7, 8.5, "2k"],
    ],
    "\t",
)
FOR_ALL = {"reference_distance": "1", "duration.day": "16時間", "duration.night": "0"}


def test_doubtful_cells_and_missing_fields_are_all_asked_at_once():
    asked = questions("sources", SOURCES)
    cells = {f"answers.{cell}" for cell in ("F5", "G5", "F6", "F7", "G7", "F8")}
    assert set(asked) == cells | {f"values.{key}" for key in FOR_ALL}
    assert [value for value, _ in asked["answers.F5"].choices] == ["81", "82", "skip"]


def test_answers_complete_the_table_and_are_listed():
    answers = {"F5": "82", "G5": "75", "F6": "48", "F:不明": "skip", "F8": "8.5"}
    found = reading("sources", SOURCES, {"answers": answers, "values": FOR_ALL}).settled()
    sources = found.data["sources"]
    assert [(s["name"], s["level"], s["frequency"]) for s in sources] == [
        ("1F-1", 75, 1000), ("1F-2", 82, 75), ("2F-1", 48, 500), ("2F-3", 8.5, 2000),
    ]  # fmt: skip
    assert sources[0]["position"] == [17.9, 14, 3.5] and sources[0]["duration"] == {"day": 57600, "night": 0}
    assert "「480」→「48」" in said(found) and "row 7: left out as asked" in said(found)


def test_a_duration_that_may_be_hours_is_not_taken_for_seconds():
    assert "hours or in seconds" in refusal("sources", SOURCES, {"values": FOR_ALL | {"duration.day": "16"}})


def test_an_impossible_value_cannot_be_confirmed():
    assert "answers.F6" in questions("sources", SOURCES, {"answers": {"F6": "480"}})


def test_units_in_the_header_are_converted_but_not_applied_to_a_common_value():
    rows = [
        [
            "名称",
            "x(mm)",
            "y(mm)",
            "z(mm)",
            "パワーレベル",
            "周波数(kHz)",
            "昼間の稼働時間(h)",
            "夜間の稼働時間(h)",
            "騒音の種類",
        ],
        ["ファン", 1500, 0, 250, 90, 0.5, 12.5, "", "変動"],
    ]
    (source,) = data("sources", rows, {"values": {"duration.night": "60"}})["sources"]
    assert (source["position"], source["frequency"], source["character"]) == (
        [1.5, 0, 0.25],
        500,
        "fluctuating",
    )
    assert source["duration"] == {"day": 45000, "night": 60}


def test_octave_bands_and_operating_hours():
    header = ["名称", "x", "y", "z", "基準距離", "稼働時間帯", 63, 125, 250, 500, "1k", "2k", "4k", "8k"]
    (source,) = data("sources", [header, ["室外機", 0, 0, 1, 1, "8:30～21:00", *range(50, 58)]])["sources"]
    assert source["octave_levels"] == list(range(50, 58)) and source["hours"] == [
        {"start": "8:30", "end": "21:00"}
    ]


def test_two_columns_for_one_field_are_asked():
    rows = [
        ["No.", "起点の座標 (m)", "", "", "終点の座標 (m)", "", "", "交通量 (台/昼間)", ""],
        ["", "x", "y", "z", "x", "y", "z", "(桝分)", "(割振)"],
        [1, 1, 133, 0, -15, 123, 0.5, 625, "2,113"],
    ]
    assert [value for value, _ in questions("routes", rows)["columns.passes.day"].choices] == ["H", "I"]
    options = {
        "columns": {"passes.day": "I"},
        "values": {"passes.night": "0", "speed": "20", "power_level": "82"},
    }
    (route,) = data("routes", rows, options)["sources"]
    assert (route["line"], route["passes"]["day"]) == ([[1, 133, 0], [-15, 123, 0.5]], 2113)


def test_floors_under_merged_cells_that_slipped():
    rows = [
        ["方向", "名称", "階", "x", "y", "z", ""],
        ["南側", "A館", "2F", 1, 2, 4.7],
        ["", "", "1F", 1, 2, 1.2],
        ["", "北側", "寮", "2F", 3, 4, 4.7],
        ["1F", "", "", 3, 4, 1.2],
    ]
    assert [value for value, _ in questions("receivers", rows)["answers.4"].choices] == [
        "shift",
        "keep",
        "skip",
    ]
    receivers = data("receivers", rows, {"answers": {"4": "shift"}})["receivers"]
    assert [(r["name"], r["side"], r["position"][2]) for r in receivers] == [
        ("A館 2F", "南側", 4.7), ("A館 1F", "南側", 1.2), ("寮 2F", "北側", 4.7), ("寮 1F", "北側", 1.2),
    ]  # fmt: skip


def test_choices_as_people_write_them():
    rows = [
        ["名称", "x", "y", "z", "類型", "区域", "種別"],
        ["a", 0, 0, 1, "Ａ類型", "第二種区域", "敷地境界"],
        ["b", 0, 0, 1, "aa", 4, ""],
    ]
    receivers = data("receivers", rows)["receivers"]
    assert [(r["area_type"], r["noise_zone"], r.get("role")) for r in receivers] == [
        ("A", 2, "boundary"),
        ("AA", 4, None),
    ]
    assert "not one of the choices" in refusal("receivers", [rows[0], ["c", 0, 0, 1, "D"]])


def test_surveyed_coordinates_are_never_placed_unasked():
    rows = [["名称", "X", "Y", "Z"], ["駅", -35363.238, -5992.920, 4]]
    assert "axes" in questions("receivers", rows) and "axes" in questions(
        "receivers", rows, {"crs": "EPSG:6677"}
    )
    assert data("receivers", rows, {"axes": "north-east"})["receivers"][0]["position"] == [
        -5992.92,
        -35363.238,
        4,
    ]
    rows[0] = ["名称", "X(北)", "Y(東)", "標高"]
    assert data("receivers", rows)["receivers"][0]["position"] == [-5992.92, -35363.238, 4]


def test_latitude_and_longitude_and_a_height_above_the_ground():
    rows = [["名称", "緯度", "経度", "高さ"], ["駅", 35.681236, 139.767125, 1.2]]
    found = reading("receivers", rows, into=Reading(ground=lambda xy: xy[:, 0] * 0 + 3)).settled()
    assert found.crs == "EPSG:6677"
    assert found.data["receivers"][0]["position"] == pytest.approx([-5992.920, -35363.238, 4.2], abs=1e-3)


def test_machines():
    rows = [
        [
            "工種",
            "機械名",
            "x",
            "y",
            "z",
            "台数",
            "騒音パワーレベル",
            "周波数",
            "振動レベル",
            "振動の基準距離",
        ],
        ["掘削", "バックホウ", 0, -2.5, 1.2, 2, 105, 500, 55, 15],
        ["", "クレーン", 0, -2.5, 2.2, 1, 102, 500, "－", "－"],
    ]
    digger, crane = data("machines", rows)["sources"]
    assert (digger["count"], digger["vibration"]) == (2, {"level": 55, "reference_distance": 15})
    assert crane["group"] == "掘削" and "vibration" not in crane


def test_a_timetable_by_track():
    rows = [
        ["上下", "列車種別", "列車長(m)", "列車速度(km/h)", "列車本数", ""], ["", "", "", "", "昼間", "夜間"],
        ["上り", "特急", 140, 85, 23, 6], ["", "急行", 200, 85, 98, 12], ["", "計", "", "", 121, 18], ["下り", "特急", 140, 80, 22, 5],
    ]  # fmt: skip
    up, down = data("timetables", rows)["timetables"]
    assert (up["track"], [train["name"] for train in up["trains"]]) == ("上り", ["特急", "急行"])
    assert down["trains"] == [{"name": "特急", "length": 140, "speed": 80, "passes": {"day": 22, "night": 5}}]


def test_survey_points_take_their_results_and_not_the_limits():
    rows = [
        ["調査地点", "類型区分", "調査区分", "調査結果 (LAeq)", "", "環境基準", ""], ["", "", "", "昼間", "夜間", "昼間", "夜間"],
        ["No.1", "B", "道路交通騒音", 69, 64, 70, 65],
    ]  # fmt: skip
    (survey,) = data("surveys", rows)["surveys"]
    assert (survey["category"], [each["level"] for each in survey["levels"]]) == ("road", [69, 64])


def test_pass_bys():
    rows = [
        ["No.", "通過時刻", "上下", "種別", "速度", "LAE", "LAmax"],
        [1, "7:05", "上り", "急行", 82, 88.1, 79.5],
    ]
    assert data("pass-bys", rows)["pass_bys"] == [
        {
            "time": "07:05:00",
            "track": "上り",
            "train": "急行",
            "speed": 82,
            "exposure_level": 88.1,
            "max_level": 79.5,
        }
    ]


@pytest.mark.parametrize("code", ["ja", "en"])
@pytest.mark.parametrize("kind", [key for key, kind in KINDS.items() if kind.table])
def test_every_column_of_a_template_is_read(kind, code):
    with language(code):
        text, book = blank_csv(kind).decode("utf-8-sig"), openpyxl.load_workbook(io.BytesIO(blank_xlsx(kind)))
    stream = io.BytesIO()
    book.active.append(["?"] * book.active.max_column)
    book.save(stream)
    for content in (text + ",".join("?" * book.active.max_column), stream.getvalue()):
        layout = reading(kind, content).layout
        assert sorted(letter for each in layout.fields for letter in each.letters) == sorted(layout.headers)
        assert kind == "traffic" or all(len(each.letters) < 2 for each in layout.fields)


def test_a_list_of_times_is_counted_by_day_and_night():
    rows = [
        ["方向", "時刻", "種別", "列車長", "速度"],
        *(["上り", at, "普通", 80, 60] for at in ("6:59", "7:00", "21:59", "22:00", "24:10")),
    ]
    assert data("timetables", rows)["timetables"][0]["trains"][0]["passes"] == {"day": 2, "night": 3}


def test_levels_of_another_metric_are_not_taken_for_laeq():
    assert "levels" not in data("surveys", [["名称", "調査結果 L50 昼間"], ["No.1", 50]])["surveys"][0]
    assert "values.quantity" in questions("surveys", [["名称", "調査結果 L10 昼間"], ["No.1", 50]])
