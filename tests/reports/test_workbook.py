import json
import subprocess
from io import BytesIO
from unittest import mock

import openpyxl
import pytest
from django.conf import settings

from tests.projects.documents import shop, unit
from tests.reports.drafting import home, report_on

NAME = '=HYPERLINK("x")'


def first_site(example, assessment):
    """A site of an example, with two of its receivers and no maps."""
    document = json.loads((settings.EXAMPLES_DIR / example).read_text())
    site = next(each for each in document["sites"] if each["assessment"] == assessment)
    own = {"receivers": site["receivers"][:2]} if "receivers" in site else {}
    return document, {key: value for key, value in site.items() if key != "grids"} | own


@pytest.fixture(scope="module")
def report():
    wall = {"name": "塀", "top": [[5, -50, 3], [5, 50, 3]], "transmission_loss": 20}
    block = {"name": "倉庫", "footprint": [[-30, -9], [-20, -9], [-20, 9], [-30, 9]], "height": 6}
    bands = {
        "frequency": None,
        "octave_levels": [50, 55, 58, 60, 60, 57, 52, 45],
        "level": None,
        "group": "設備",
    }
    route = {"name": "搬入", "kind": "route", "line": [[0, 5, 0], [0, 25, 0]], "power_level": 90, "speed": 20}
    document = shop(
        sources=[
            unit("室外機") | {"group": "設備"},
            unit("換気扇", x=1) | bands,
            route | {"passes": {"day": 9, "night": 2}},
        ],
        barriers=[wall],
        buildings=[block],
        receivers=[
            home(NAME, 20, background=[{"period": "night", "level": 35}]),
            home("西", -40),
            home("境界", 8, role="boundary", noise_zone=2),
        ],
    )
    lone = shop(receivers=[home("住宅", 10)])["sites"][0] | {"name": "単独"}
    road, road_site = first_site("road.json", "road")
    works = json.loads((settings.EXAMPLES_DIR / "grade-separation.json").read_text())
    document["sites"] += [lone, road_site, *works["sites"]]
    return report_on(works | document | {"traffic_counts": road["traffic_counts"]})


@pytest.fixture(scope="module")
def written(report):
    # So few that the road's weakest paths are summed into one row.
    with mock.patch("reports.workbook.calculation.USUAL_PATHS", 1500):
        return report.write("xlsx")


def rows_of(book, sheet):
    heading, *rows = book[sheet].iter_rows(values_only=True)
    return [dict(zip(heading, row, strict=True)) for row in rows]


def test_it_has_the_runs_levels_and_a_name_stays_text(report, written):
    book = openpyxl.load_workbook(BytesIO(written))
    assert [row["予測結果（dB）"] for row in rows_of(book, "予測結果")] == [
        row.level for row in report.material.results.results
    ]
    named = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == NAME]
    assert named
    assert {cell.data_type for cell in named} == {"s"}


def test_distance_diffraction_and_air_are_formulas(written):
    paths = rows_of(openpyxl.load_workbook(BytesIO(written)), "計算（経路）")
    assert any("経路の合成" in str(row["その他の内容"]) for row in paths)
    paths = [row for row in paths if row["予測箇所"] in ("店舗", "住宅地区間") and row["距離 r（m）"]]
    assert any(row["行路差 δ2（m）"] is not None for row in paths)
    assert all(row["距離 r（m）"].startswith("=SQRT") and "LOG10" in row["距離減衰"] for row in paths)
    assert all("ASINH" in row["回折"] for row in paths if row["行路差 δ1（m）"] is not None)
    assert any("/1000" in str(row["空気吸収"]) for row in paths)


def test_recalculated_in_libreoffice_it_matches_the_engine_and_follows_a_change(
    written, libreoffice, tmp_path
):
    # openpyxl drops the stored values, so every number read back was computed by LibreOffice.
    book = openpyxl.load_workbook(BytesIO(written))
    moved = next(row for row in book["計算（経路）"].iter_rows(min_row=2) if row[0].value == "単独")
    moved[5].value = -10
    book.save(tmp_path / "book.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [libreoffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "book.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    rows = rows_of(openpyxl.load_workbook(tmp_path / "out" / "book.xlsx", data_only=True), "予測結果")
    assert {row["評価量"] for row in rows} == {"LAeq", "LAmax", "LAE", "LA5", "Lv"}
    for row in rows:
        # The lone unit was moved from 10 m to 20 m away.
        expected = 70 - 26.02 if row["予測箇所"] == "単独" else row["予測結果（dB）"]
        assert row["再計算値（dB）"] == pytest.approx(expected, abs=0.05)
