import io

import numpy as np
import pytest
import shapely
from PIL import Image

from calc.readers.reading import Reading
from tests.readers import shapes
from tests.readers.shapes import DEGREES, EAST, NORTH, SQUARE, geojson, polygon_gml
from tests.readers.support import as_zip, data, questions, reading, refusal, said

PLANE = {"crs": "EPSG:6677"}
STATION = pytest.approx([EAST, NORTH], abs=2e-3)
BOX = shapely.box(0, 0, 10, 10)


def corner(content, options=PLANE):
    footprint = data("buildings", content, options)["buildings"][0]["footprint"]
    return min(footprint, key=sum)


def test_degrees_land_on_the_known_point_and_pick_the_zone():
    found = reading(
        "buildings", geojson((shapely.Polygon(DEGREES), {"height": "7.5m", "name": "=A1"}))
    ).settled()
    (building,) = found.data["buildings"]
    assert (found.crs, building["footprint"][0], building["height"], building["name"]) == (
        "EPSG:6677",
        STATION,
        7.5,
        "=A1",
    )


def test_latitude_first_is_put_right():
    assert corner(geojson((shapely.Polygon([point[::-1] for point in DEGREES]), {}))) == STATION


def test_web_mercator_is_converted_and_not_taken_for_metres():
    mercator = [(6378137 * np.radians(x), 6378137 * np.arcsinh(np.tan(np.radians(y)))) for x, y in DEGREES]
    assert corner(geojson((shapely.Polygon(mercator), {}), crs="urn:ogc:def:crs:EPSG::3857")) == STATION
    assert "source_crs" in questions("buildings", geojson((shapely.Polygon(mercator), {})))


def test_the_files_system_and_axes_can_be_overridden():
    moved = corner(
        geojson((shapely.Polygon(SQUARE), {}), crs="EPSG:6677"), PLANE | {"source_crs": "EPSG:30169"}
    )
    assert np.hypot(moved[0] - EAST, moved[1] - NORTH) == pytest.approx(461, abs=3)
    swapped = geojson((shapely.Polygon([point[::-1] for point in SQUARE]), {}))
    assert corner(swapped, PLANE | {"axes": "north-east"}) == STATION


def test_systems_that_cannot_serve():
    content = geojson((shapely.Polygon(DEGREES), {}))
    assert "no place in a local system" in refusal("buildings", content, {"crs": "local"})
    assert "plane rectangular" in refusal("buildings", content, {"crs": "EPSG:3857"})
    assert "far outside" in refusal("buildings", content, {"crs": "EPSG:6684"})
    assert "far outside" in refusal("buildings", geojson((shapely.box(2.35, 48.85, 2.3501, 48.8501), {})))


def test_local_metres_stay_as_they_are():
    found = reading("buildings", geojson((BOX, {"height": 3}))).settled()
    assert (found.crs, sorted(found.data["buildings"][0]["footprint"])) == (
        "local",
        [[0, 0], [0, 10], [10, 0], [10, 10]],
    )


def test_heights_that_are_missing_are_assumed_aloud_and_doubtful_ones_asked():
    content = geojson((BOX, {"高さ": None, "階数": 4}), (BOX, {"高さ": -9999}), (BOX, {"高さ": "不明"}))
    assert list(questions("buildings", content)) == ["answers.a.geojson#3.高さ"]
    found = reading("buildings", content, {"height": 5, "answers": {"a.geojson#3.高さ": "8"}}).settled()
    assert [each["height"] for each in found.data["buildings"]] == [12, 5, 8]
    assert "assumed to be 5 m high: 建物2" in said(found)


def test_bad_polygons_are_repaired_or_skipped_by_name():
    bow_tie, flat = (
        shapely.Polygon([(0, 0), (10, 10), (10, 0), (0, 10)]),
        shapely.Polygon([(0, 0), (5, 5), (9, 9)]),
    )
    found = reading(
        "buildings",
        geojson((bow_tie, {"name": "蝶"}), (flat, {"name": "線"}), (None, {}), (shapely.Point(1, 1), {})),
    )
    assert [shapely.Polygon(each["footprint"]).area for each in found.data["buildings"]] == [25, 25]
    assert (
        "(蝶): it crossed itself" in said(found)
        and "(線): it has no area" in said(found)
        and found.skipped_count == 3
    )


def test_bounds_keep_what_touches_them():
    content = geojson((BOX, {"name": "in"}), (shapely.box(50, 0, 60, 10), {"name": "out"}))
    assert [each["name"] for each in data("buildings", content, {"bounds": "5,5,20,20"})["buildings"]] == [
        "in"
    ]


@pytest.mark.parametrize("encoding", ["CP932", "UTF-8"])
def test_a_shapefile_with_no_word_of_its_encoding(encoding):
    parts = shapes.through_gdal("建物.shp", shapely.Polygon(SQUARE), "EPSG:2451", encoding=encoding)
    del parts["建物.cpg"]
    for content in (parts, {"a.zip": as_zip({f"../../{name}": part for name, part in parts.items()})}):
        (building,) = data("buildings", content, PLANE)["buildings"]
        assert (building["name"], building["height"], min(building["footprint"], key=sum)) == (
            "髙島ビル①",
            12.5,
            STATION,
        )


def test_a_shapefile_that_lacks_parts():
    parts = shapes.through_gdal("a.shp", shapely.Polygon(DEGREES), "EPSG:6668")
    assert ".dbf" in refusal("buildings", {"a.shp": parts["a.shp"]})
    del parts["a.prj"]
    assert "source_crs" in questions("buildings", parts)
    assert corner(parts, {"source_crs": "6668"}) == STATION


def test_geopackage():
    assert corner(shapes.through_gdal("a.gpkg", shapely.Polygon(DEGREES), "EPSG:6668")) == STATION


def site_plan(drawing, space):
    outline = [(0, 0), (10_000, 0), (10_000, 8000), (0, 8000)]
    space.add_lwpolyline(outline, close=True, dxfattribs={"layer": "建物", "thickness": 6500})
    drawing.blocks.new("shed").add_lwpolyline(outline, close=True)
    space.add_blockref("shed", (20_000, 0), dxfattribs={"layer": "建物"})
    for start, end in zip(outline, outline[1:] + outline[:1], strict=True):
        space.add_line((start[0] + 40_000, start[1]), (end[0] + 40_000, end[1]), dxfattribs={"layer": "建物"})
    space.add_polyline3d([(0, -5000, 3000), (30_000, -5000, 4000)], dxfattribs={"layer": "壁"})


def test_a_drawing_in_millimetres_with_layers_blocks_and_loose_lines():
    content = shapes.dxf(site_plan)
    assert [value for value, _ in questions("buildings", content)["layer"].choices] == ["建物", "壁", "*"]
    buildings = data("buildings", content, {"layer": "建物"})["buildings"]
    assert [shapely.Polygon(each["footprint"]).bounds for each in buildings] == [
        (x, 0, x + 10, 8) for x in (0, 20, 40)
    ]
    assert buildings[0]["height"] == 6.5
    assert data("barriers", content, {"layer": "壁"})["barriers"][0]["top"] == [[0, -5, 3], [30, -5, 4]]


@pytest.mark.parametrize("units", [0, 6])
def test_a_drawing_whose_unit_is_missing_or_implausible_is_asked(units):
    assert "unit" in questions("buildings", shapes.dxf(site_plan, units), {"layer": "建物"})


def test_base_map_buildings():
    found = reading("buildings", shapes.base_map("普通建物", "普通無壁舎", "堅ろう建物"), PLANE)
    ordinary, solid = found.data["buildings"]
    assert (ordinary["footprint"][0], len(ordinary["holes"]), ordinary["height"], solid["height"]) == (
        STATION,
        1,
        6,
        9,
    )
    assert "has no walls" in said(found)


def test_plateau_parts_roof_edges_and_unknown_heights():
    part = f"<BuildingPart><measuredHeight>11.3</measuredHeight>{polygon_gml('lod0RoofEdge')}</BuildingPart>"
    solid = f"<lod1Solid>{polygon_gml('s', 3)}{polygon_gml('s', 10.5)}</lod1Solid>"
    content = shapes.city(
        f"<Building><c>{part}</c></Building>",
        f"<Building><measuredHeight>-9999</measuredHeight>{solid}</Building>",
    )
    assert [each["height"] for each in data("buildings", content)["buildings"]] == [11.3, 7.5]
    assert corner(content) == STATION


def test_land_use_suggests_classes_and_an_unknown_one_is_asked():
    (zone,) = data(
        "zones", shapes.city(f"<UseDistrict><function>3</function>{polygon_gml('m')}</UseDistrict>")
    )["zones"]
    assert (zone["land_use"], zone["area_type"], zone["noise_zone"]) == ("第一種中高層住居専用地域", "A", 2)
    assert "answers.一低専" in questions("zones", geojson((BOX, {"用途地域": "一低専"})))


def test_a_ground_zone_with_a_hole_keeps_its_area():
    zones = data("ground", geojson((BOX - shapely.box(4, 4, 6, 6), {"地表面": "芝地"})))["ground_zones"]
    assert sum(shapely.Polygon(zone["outline"]).area for zone in zones) == 96
    assert {zone["surface"] for zone in zones} == {"grass"}


def test_a_barrier_stands_on_the_ground():
    content = geojson((shapely.LineString([(0, 0), (40, 0)]), {}))
    assert "height" in questions("barriers", content)
    ridge = Reading(ground=lambda xy: 5 - abs(xy[:, 0] - 20) / 4)
    assert reading("barriers", content, {"height": 3}, ridge).data["barriers"][0]["top"] == [
        [0, 0, 3],
        [20, 0, 8],
        [40, 0, 3],
    ]


def test_a_centre_line_becomes_lanes_that_keep_left():
    content = geojson(
        (shapely.LineString([(0, 0, 1), (50, 0, 3), (100, 0, 1)]), {"路線名": "県道", "速度": 50})
    )
    values = {"forward": "上り", "backward": "下り", "offset": "1.75", "lane_count": "2"}
    assert set(questions("roads", content)) == {f"values.{key}" for key in values}
    east, west = data("roads", content, {"values": values})["sources"][0]["lanes"]
    assert (east["traffic"], east["line"]) == ("上り", [[0, 1.75, 1], [50, 1.75, 3], [100, 1.75, 1]])
    assert (west["speed"]["large"], west["line"]) == (50, [[100, -1.75, 1], [50, -1.75, 3], [0, -1.75, 1]])


def test_a_dem_runs_west_to_east_then_north_to_south_from_its_start_point():
    (grid,) = data("terrain", shapes.dem([3, 4, 5, "-9999.", 7, 8, 9], start="2 0"), {"spacing": 1})[
        "elevation_grids"
    ]

    def at(column, row):  # a cell is 90.5 m by 111 m here
        x, y = EAST + 90.5 * (column + 0.5), NORTH + 110.95 * (2.5 - row)
        return grid["elevations"][round(y - grid["origin"][1])][round(x - grid["origin"][0])]

    cells = [at(column, row) for row in range(3) for column in range(4)]
    assert [each and round(each) for each in cells] == [None, None, 3, 4, 5, None, 7, 8, 9, None, None, None]


def test_geotiff_pixels_keep_their_places():
    (grid,) = data("terrain", shapes.geotiff([[1, 2, 3], [4, -1, 6]]))["elevation_grids"]
    assert (grid["origin"], grid["spacing"], grid["elevations"]) == (
        [102.5, 192.5],
        5,
        [[4, None, 6], [1, 2, 3]],
    )
    assert data("terrain", shapes.geotiff([[1, 2], [3, 4]], point=True))["elevation_grids"][0]["origin"] == [
        100,
        195,
    ]


def test_an_lzw_geotiff():
    stream = io.BytesIO()
    tags = {
        code: value if isinstance(value, str) else tuple(value) for code, _, _, value in shapes.geotiff_tags()
    }
    Image.fromarray(np.array([[1.5, 2], [3, 4]], np.float32)).save(
        stream, "TIFF", compression="tiff_lzw", tiffinfo=tags
    )
    assert data("terrain", {"a.tif": stream.getvalue()})["elevation_grids"][0]["elevations"] == [
        [3, 4],
        [1.5, 2],
    ]


def test_contours_and_spot_heights():
    spots = [(shapely.Point(x, y), {"標高": x / 10}) for x in (0, 100) for y in (0, 100)]
    found = data(
        "terrain", geojson((shapely.LineString([(0, 0), (9, 9)]), {"標高": 12}), *spots), {"spacing": 50}
    )
    assert found["break_lines"][0]["line"] == [[0, 0, 12], [9, 9, 12]]
    assert found["elevation_grids"][0]["elevations"] == [[0, 5, 10]] * 3
