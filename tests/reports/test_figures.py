from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from benchmarks.scenes import road_project
from calc.results import GridResult
from reports.figures.contours import band_edges, draw_contours
from reports.figures.render import render
from reports.figures.windows import sheets
from tests.engine.scenes import block, wall
from tests.engine.test_dwellings import SECTION
from tests.projects.documents import shop
from tests.reports.drafting import keys, printed, report_on, table, with_measures

A4_MM = (166, 182)


def grid(length_m, width_m, spacing_m=5):
    x, y = (np.arange(0, side + 1, spacing_m).tolist() for side in (length_m, width_m))
    return GridResult("", "base", "", "LAeq", "day", x, y, np.full((len(y), len(x)), 50.0))


def test_a_corridor_is_cut_into_equal_sheets_that_cover_it():
    windows = sheets(grid(10_000, 400), A4_MM)
    assert [west for west, *_ in windows] == pytest.approx([0, *(east for _, _, east, _ in windows[:-1])])
    assert windows[-1][2:] == (10_000, 400)
    # 1:5,000 on 149 mm of paper is 745 m to a sheet.
    assert len(windows) == 14


def test_a_compact_grid_is_one_sheet_and_a_diagonal_corridor_leaves_out_empty_ones():
    square = grid(3000, 3000, 10)
    assert sheets(square, A4_MM) == [(0, 0, 3000, 3000)]
    wide = grid(6000, 6000, 10)
    near = np.abs(np.subtract.outer(wide.y, wide.x)) < 100
    assert 4 <= len(sheets(replace(wide, levels=np.where(near, 50.0, np.nan)), A4_MM)) <= 10


def test_bands_are_whole_fives_that_span_the_levels():
    assert band_edges([np.linspace(42, 68, 100), np.array([np.nan])]) == [45, 50, 55, 60, 65]


def test_labels_lie_on_their_lines_apart_from_each_other_and_clear_of_buildings():
    axes = Figure((160 / 25.4, 100 / 25.4)).add_axes((0, 0, 1, 1), xlim=(0, 160), ylim=(0, 100))
    x, y = np.meshgrid(np.arange(161.0), np.arange(101.0))
    levels = np.where((x >= 50) & (x <= 110), np.nan, 40 + y / 4)
    draw_contours(axes, x[0], y[:, 0], levels, [45, 50, 55, 60])
    labels = [(int(text.get_text()), *text.get_position()) for text in axes.texts]
    assert sorted(level for level, _, _ in labels) == [45, 45, 50, 50, 55, 55, 60, 60]
    assert [40 + up / 4 for _, _, up in labels] == pytest.approx([level for level, _, _ in labels])
    assert all(2 < across < 48 or 112 < across < 158 for _, across, _ in labels)


def test_dwelling_counts_print_as_a_table_and_a_map_before_and_after_a_barrier():
    document = road_project(
        [[(-3000, 0, 0), (3000, 0, 0)]],
        buildings=[block(0, 6, 8, 14, 3, "kerb", dwellings=3, floors=1)],
        dwelling_sections=[SECTION],
        receivers=[{"name": "境界", "position": [20, 6, 1.2], "area_type": "B", "roadside": "proximate"}],
    )
    change = {"action": "add", "target": ["sites", "site", "barriers"], "value": wall(3, 4, x=(-500, 500))}
    report = report_on(
        with_measures(document, {"name": "遮音壁", "role": "with-measures", "changes": [change]})
    )
    assert len(set(keys(report))) == len(keys(report))
    assert len([key for key in keys(report) if "/figure/dwelling" in key]) == 2
    tables = [table(report, key) for key in keys(report) if "/table/" in key and "dwelling" in key]
    totals = [row[2:] for rows in tables for row in rows if row[1] == "全体"]
    assert ["3", "0", "0.0", "0", "0.0", "0", "0.0", "3", "100.0"] in totals
    assert ["3", "3", "100.0", "0", "0.0", "0", "0.0", "0", "0.0"] in totals


def test_a_long_grid_prints_as_an_index_and_a_series_of_sheets():
    report = report_on(shop(grids=[{"name": "沿道", "bounds": [1, -50, 1501, 50], "spacing": 5}]))
    maps = [key for key in keys(report) if key.startswith("store/figure/plan/")]
    assert [printed(report, key) for key in maps[:3]] == [
        "分布図の図郭", "騒音の平面分布（昼間、地上1.2m、図郭1）", "騒音の平面分布（昼間、地上1.2m、図郭2）",
    ]  # fmt: skip
    assert printed(report, "store/text/plan") == "騒音の平面分布を図 1-3(1)～(5)に示す。"
    drawn = render(report.edited.entries[maps[1]].block, "svg", outline_text=False).decode()
    assert all(f">{text}<" in drawn for text in ("N", "200 m", "予測地点", "等価騒音レベル（dB）", "住宅A"))
