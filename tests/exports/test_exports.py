import csv
import io
import json

import ezdxf
import numpy as np
import pytest
import shapely
import tifffile
from pyogrio import raw

import calc
from calc.exports.files import OF_GRID, OF_RUN, export
from calc.results import GridResult, Results, Row
from tests.projects.documents import shop
from tests.readers.shapes import EAST, LATITUDE, LONGITUDE, NORTH
from tests.readers.support import data

NAME = "=1+1 髙橋邸"
PROJECT = calc.load_project(
    shop(receivers=[{"name": NAME, "position": [EAST, NORTH, 4.2]}]) | {"crs": "EPSG:6677"}
)
# 1 dB for each metre east, so that the 55 dB contour is the line x = 105.
GRID = GridResult(
    "店舗",
    "base",
    "平面",
    "LAeq",
    "day",
    [102, 104, 106],
    [10, 12, 14],
    np.array([[52, 54, 56], [52, 54, 56], [np.nan, 54, 56]]),
)
ROWS = [
    Row("店舗", "base", NAME, "LAeq", "day", -3.25, 55, True, {"@設備": -3.25}, {"室外機": -3.25}),
    Row("店舗", "base", NAME, "LAeq", "night", None),
]
RESULTS = Results(ROWS, [GRID])


def content(file, project=PROJECT):
    return export(project, RESULTS, file).content


def cells(file):
    assert content(file).startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content(file).decode("utf-8-sig"))))


def test_csv_keeps_names_as_text_and_numbers_as_numbers():
    _, day, night = cells("results.csv")
    assert day[2:8] == [f"'{NAME}", "LAeq", "day", "-3.25", "55", "適合"] and night[5:8] == ["", "", ""]
    assert [row[-2:] for row in cells("contributions.csv")[1:]] == [["'@設備", "-3.25"], ["室外機", "-3.25"]]
    assert cells("grid.csv")[1] == ["14", "", "54.0", "56.0"]


def test_geojson_is_in_degrees_unless_the_system_is_local():
    day, night = json.loads(content("receivers.geojson"))["features"]
    assert day["geometry"]["coordinates"] == pytest.approx([LONGITUDE, LATITUDE, 4.2], abs=1e-7)
    assert (day["properties"]["receiver"], night["properties"]["level"]) == (NAME, None)
    (line,) = json.loads(content("contours.geojson", PROJECT.model_copy(update={"crs": None})))["features"]
    assert (line["properties"]["level"], {x for x, _ in line["geometry"]["coordinates"]}) == (55, {105})


def test_shapefile(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(content("receivers.shp.zip"))
    meta, _, geometry, columns = raw.read(path)
    fields = dict(zip(meta["fields"], columns, strict=True))
    assert (meta["crs"], fields["receiver"][0], fields["level"][0]) == ("EPSG:6677", NAME, -3.25)
    assert np.isnan(fields["level"][1]) and np.isnan(fields["complies"][1])
    assert shapely.from_wkb(geometry[0]).coords[0] == (EAST, NORTH, 4.2)


def test_dxf():
    space = ezdxf.read(io.StringIO(content("contours.dxf").decode())).modelspace()
    (line,) = space.query("LWPOLYLINE")
    assert (line.dxf.layer, {point[0] for point in line.get_points()}) == ("LAeq_55dB", {105})
    points = ezdxf.read(io.StringIO(content("receivers.dxf").decode())).modelspace()
    assert (
        points.query("POINT")[0].dxf.location.xyz == (EAST, NORTH, 4.2)
        and points.query("TEXT")[0].dxf.text == f"{NAME} -3.2 dB"
    )


def test_geotiff_has_north_at_the_top_and_each_pixel_on_its_point():
    with tifffile.TiffFile(io.BytesIO(content("grid.tif"))) as tiff:
        assert np.isnan(tiff.asarray()[0, 0]) and tiff.geotiff_metadata["ProjectedCSTypeGeoKey"] == 6677
        assert tiff.geotiff_metadata["ModelTiepoint"][3:5] == [101, 15]
    (grid,) = data("terrain", {"a.tif": content("grid.tif")})["elevation_grids"]
    assert (grid["origin"], grid["elevations"][2]) == ([102, 10], [None, 54, 56])


@pytest.mark.parametrize("file", OF_RUN + OF_GRID)
def test_results_with_nothing_in_them_still_export(file):
    empty = GridResult("店舗", "base", "平面", "LAeq", "day", [0], [0], np.array([[np.nan]]))
    assert export(PROJECT, Results([], [empty]), file).content


def test_a_short_last_step_does_not_shift_the_geotiff():
    uneven = GridResult(
        "店舗", "base", "平面", "LAeq", "day", [0, 2, 4, 5], [0, 2, 4, 5], np.arange(16.0).reshape(4, 4)
    )
    (grid,) = data("terrain", {"a.tif": export(PROJECT, Results([], [uneven]), "grid.tif").content})[
        "elevation_grids"
    ]
    assert (grid["origin"], grid["elevations"]) == ([0, 0], [[0, 1, 2], [4, 5, 6], [8, 9, 10]])
