import subprocess
from datetime import time

import pytest

from tests.readers.support import (
    LARGE,
    SMALL,
    TRAFFIC,
    as_csv,
    as_xlsx,
    data,
    full_width,
    questions,
    reading,
    refusal,
    said,
)

HOURLY = {"small": SMALL, "large": LARGE}
HEADER, BODY = TRAFFIC[0], TRAFFIC[1:]
FROM_SEVEN = [(7 + step) % 24 for step in range(24)]
SAVED = {
    "cp932": as_csv(TRAFFIC).encode("cp932"),
    "euc-jp": as_csv(TRAFFIC).encode("euc_jp"),
    "bom": as_csv(TRAFFIC).encode("utf-8-sig"),
    "unicode text": as_csv(TRAFFIC, "\t").encode("utf-16"),
    "semicolons": as_csv(TRAFFIC, ";"),
    "old mac": as_csv(TRAFFIC).replace("\r\n", "\r"),
    "english": [["HOUR", "Small", " large "], *BODY],
    "full width": [[full_width(cell) for cell in row] for row in TRAFFIC],
    "thousands": [HEADER, *([h, f"{s:,}", f"{n}台"] for h, s, n in BODY)],
    "thousands in tabs": as_csv([HEADER, *([h, f"{s:,}", n] for h, s, n in BODY)], "\t"),
    "title and notes": [["表1 時間交通量"], ["調査日", "令和6年11月19日"], [], *TRAFFIC, [], ["注1) 大型車にはバスを含む"]],
    "totals": [*TRAFFIC, ["昼間12時間計", 1, 2], ["夜間", 3, 4], ["合 計", sum(SMALL), sum(LARGE)]],
    "total column": [[*HEADER, "合計", "大型車混入率(%)"], *([*row, row[1] + row[2], 3.1] for row in BODY)],
    "unit row": [HEADER, ["", "(台/時)", "(台/時)"], *BODY],
    "dashes for units": [HEADER, ["-", "-", "-"], *BODY],
    "from seven": [HEADER, *([f"{h}:00～{h + 1}:00", SMALL[h], LARGE[h]] for h in FROM_SEVEN)],
    "empty rows and columns": [["", *row, "", ""] if row else [] for each in TRAFFIC for row in (each, [])],
    "header again": [*TRAFFIC[:13], HEADER, *TRAFFIC[13:]],
    "columns reordered": [row[::-1] for row in TRAFFIC],
    "across": [["車種", *(f"{h}時台" for h in FROM_SEVEN), "合計"], *([n, *(v[h] for h in FROM_SEVEN), 9] for n, v in (("小型", SMALL), ("大型", LARGE)))],
    "across in numbers": [["車種", *range(24)], ["小型車類", *SMALL], ["大型車類", *LARGE]],
    "by class": [["時刻", "車種", "台数"], *([h, n, v[h]] for h in range(24) for n, v in (("小型", SMALL), ("大型", LARGE)))],
    "four classes": [["時間", "乗用車", "小型貨物車", "バス", "普通貨物車"], *([h, s - 7, 7, 5, n - 5] for h, s, n in BODY)],
    "classes and subtotals": [
        ["時間", "小型車類", "", "", "大型車類", "", ""], ["", "乗用車", "小型貨物", "計", "バス", "普通貨物", "計"],
        *([h, s - 7, 7, s, 5, n - 5, n] for h, s, n in BODY),
    ],
    "total and heavy": [["時間", "全車", "大型車"], *([h, s + n, n] for h, s, n in BODY)],
    "xlsx": as_xlsx(説明=[["この表について"]], 交通量=[HEADER, *([time(h), s, n] for h, s, n in BODY)]),
}  # fmt: skip


@pytest.mark.parametrize("how", SAVED)
def test_a_table_as_people_save_it_reads_like_a_clean_one(how):
    assert data("traffic", SAVED[how]) == {"traffic_counts": [{"name": "table", "hourly": HOURLY}]}


def test_xls(libreoffice, tmp_path):
    (tmp_path / "t.xlsx").write_bytes(SAVED["xlsx"])
    command = [
        libreoffice,
        f"-env:UserInstallation=file://{tmp_path}/profile",
        "--headless",
        "--convert-to",
        "xls",
        "t.xlsx",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert data("traffic", (tmp_path / "t.xls").read_bytes())["traffic_counts"][0]["hourly"] == HOURLY


@pytest.mark.parametrize(
    "header",
    [
        [
            ["時間帯", "上り", "", "下り", "", "断面合計", ""],
            ["", "小型車", "大型車", "小型車", "大型車", "小型車", "大型車"],
        ],
        [["時間帯", "上り小型", "上り大型", "下り小型", "下り大型", "上下計 小型", "上下計 大型"]],
        [["時間帯", "小型車(上り)", "大型車(上り)", "小型車(下り)", "大型車(下り)", "備考", "天候"]],
    ],
)
def test_directions_in_the_header_give_one_count_each(header):
    counts = data("traffic", [*header, *([h, s, n, n, s, s + n, s + n] for h, s, n in BODY)])[
        "traffic_counts"
    ]
    assert counts == [
        {"name": "上り", "hourly": HOURLY},
        {"name": "下り", "hourly": {"small": LARGE, "large": SMALL}},
    ]


def test_a_merged_direction_continues_downward():
    rows = [
        ["方向", *HEADER],
        *([way if not row[0] else "", *row] for way in ("東行", "西行", "合計") for row in BODY),
    ]
    assert [(c["name"], c["hourly"]) for c in data("traffic", rows)["traffic_counts"]] == [
        ("東行", HOURLY),
        ("西行", HOURLY),
    ]


def test_a_heavy_share_splits_the_total():
    hourly = data("traffic", [["時間", "交通量", "大型車混入率(%)"], [7, 200, 12.5]])["traffic_counts"][0][
        "hourly"
    ]
    assert (hourly["small"][7], hourly["large"][7]) == (175, 25)


def test_an_hour_that_was_not_counted_is_null_and_is_said():
    found = reading("traffic", [HEADER, *BODY[7:19], [19, "－", ""]])
    assert found.data["traffic_counts"][0]["hourly"]["small"] == [None] * 7 + SMALL[7:19] + [None] * 5
    assert "not counted" in said(found)


def test_a_day_night_ratio_fills_the_night_and_is_stated():
    (count,) = data("traffic", [HEADER, *([h, 100, 10] for h in range(7, 19))], {"fill_ratio": 1.3})[
        "traffic_counts"
    ]
    assert count["hourly"] == {
        "small": [30] * 7 + [100] * 12 + [30] * 5,
        "large": [3] * 7 + [10] * 12 + [3] * 5,
    }
    assert "19～7時" in count["filled"] and "1.3" in count["filled"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("7,1,253,40", "row 2: A value lies beyond the header"),
        ("7,不明,40", "row 2, column B 小型車: '不明' is not a number"),
        ("7,1.253,40", "a decimal point?"),
        ("7,-5,40", "impossible"),
        ("7:10,5,40", "not one hour"),
        ("7,5,40\n7,6,41", "row 3: Hour 7"),
        (",5,40", "missing"),
        ('7,"5,40\n8,6,41\n9,6,41', "quotation mark in row 2"),
    ],
)
def test_a_doubtful_row_is_named(row, words):
    assert words in refusal("traffic", f"時間帯,小型車,大型車\n{row}\n")


def test_a_total_that_disagrees_is_asked():
    assert "add up to 110, not 200" in refusal("traffic", [[*HEADER, "合計"], [7, 100, 10, 200]])


def test_a_second_table_above_the_header_is_not_dropped_unasked():
    assert "header_row" in questions("traffic", [["a", "b", "c"], *BODY[:5], *TRAFFIC])


def test_unknown_columns_are_mapped_by_the_user():
    rows = [["いつ", "甲", "乙"], *BODY]
    assert set(questions("traffic", rows)) == {"columns.hour", "columns.small", "columns.large"}
    chosen = {"columns": {"hour": "A", "small": "B", "large": "C"}}
    assert data("traffic", rows, chosen)["traffic_counts"][0]["hourly"] == HOURLY
    assert data("traffic", BODY, chosen)["traffic_counts"][0]["hourly"] == HOURLY


def test_two_sheets_that_both_fit_are_asked():
    book = as_xlsx(平日=TRAFFIC, 休日=[HEADER, [7, 1, 2]])
    assert [value for value, _ in questions("traffic", book)["sheet"].choices] == ["平日", "休日"]
    assert data("traffic", book, {"sheet": "休日"})["traffic_counts"][0]["hourly"]["large"][7] == 2


def census(*rows):
    hours = [f"時間帯別自動車類交通量（台／時）／{full_width(hour)}時台" for hour in FROM_SEVEN]
    header = [
        "都道府県指定市コード",
        "交通量調査単位区間番号",
        "令和３年度調査交通量観測・非観測の別",
        "上り・下りの別",
        "車種区分",
    ]
    return as_csv([[*header, *hours, "昼間１２時間自動車類交通量（台）", "", ""], *rows]).encode("cp932")


CENSUS = census(
    *([13000, 10, 1, 1, vehicle, *[200] * 12, *range(12), 2400] for vehicle in (1, 2)),
    *([13100, 10, 2, 2, vehicle, *[100] * 12, *["   "] * 12, 1200] for vehicle in (1, 2)),
)


def test_the_census_asks_for_a_section_by_both_of_its_keys():
    assert [value for value, _ in questions("traffic", CENSUS)["section"].choices] == ["13000/10", "13100/10"]
    (count,) = data("traffic", CENSUS, {"section": "13100/00010"})["traffic_counts"]
    assert count["name"] == "13100/10 下り" and "推定値" in count["origin"]
    assert count["hourly"]["large"] == [None] * 7 + [100] * 12 + [None] * 5


def test_a_24_hour_section_lends_its_pattern():
    (count,) = data("traffic", CENSUS, {"section": "13100/10", "fill_section": "13000/10"})["traffic_counts"]
    assert count["hourly"]["small"] == [2.5, 3, 3.5, 4, 4.5, 5, 5.5, *[100] * 12, 0, 0.5, 1, 1.5, 2]
    assert "13000/10" in count["filled"]


def test_census_faults():
    assert "no section '9/9'" in refusal("traffic", CENSUS, {"section": "9/9"})
    assert "24 hours" in refusal("traffic", CENSUS, {"section": "13000/10", "fill_section": "13100/10"})
    assert "add up to 2400, not 9999" in refusal("traffic", census([1, 1, 1, 1, 1, *[200] * 24, 9999]))


def test_ten_minute_counts_are_not_taken_for_hours():
    rows = [["時間帯", "小型車(台/10分)", "大型車(台/10分)"], ["7.0", 50, 4]]
    assert "answers.minutes" in questions("traffic", rows)
    assert (
        data("traffic", rows, {"answers": {"minutes": "10"}})["traffic_counts"][0]["hourly"]["small"][7]
        == 300
    )
