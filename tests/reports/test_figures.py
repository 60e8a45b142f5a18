from dataclasses import replace

import numpy as np
import pytest

from calc.results import GridResult
from reports.figures.contours import band_edges
from reports.figures.render import render
from reports.figures.windows import sheets
from tests.projects.documents import shop
from tests.reports.drafting import keys, printed, report_on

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


def test_a_long_grid_prints_as_an_index_and_a_series_of_sheets():
    report = report_on(shop(grids=[{"name": "沿道", "bounds": [1, -50, 1501, 50], "spacing": 5}]))
    maps = [key for key in keys(report) if key.startswith("store/figure/plan/")]
    assert [printed(report, key) for key in maps[:3]] == [
        "分布図の図郭", "騒音の平面分布（昼間、地上1.2m、図郭1）", "騒音の平面分布（昼間、地上1.2m、図郭2）",
    ]  # fmt: skip
    assert printed(report, "store/text/plan") == "騒音の平面分布を図 1-3(1)～(5)に示す。"
    drawn = render(report.edited.entries[maps[1]].block, "svg", outline_text=False).decode()
    assert all(f">{text}<" in drawn for text in ("N", "200 m", "予測地点", "等価騒音レベル（dB）", "住宅A"))
