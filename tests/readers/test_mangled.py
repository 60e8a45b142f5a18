"""Whatever is done to a file, a reader gives a result or says what is wrong."""

import json
import os
import re
from functools import cache

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.errors import InputError
from tests.readers import shapes
from tests.readers.support import (
    LARGE,
    SMALL,
    TRAFFIC,
    as_csv,
    as_xlsx,
    as_zip,
    data,
    full_width,
    reading,
    rion,
    samples_log,
)
from tests.readers.test_gis import site_plan
from tests.readers.test_levels import SHEETS
from tests.readers.test_objects import FOR_ALL, SOURCES
from tests.readers.test_traffic import CENSUS, SAVED

EXAMPLES = int(os.environ.get("EIA_TEST_EXAMPLES", "25"))
POLYGON = shapely.Polygon(shapes.DEGREES)
LINE = shapes.geojson((shapely.LineString([(0, 0, 1), (50, 9, 3), (99, 0, 1)]), {"height": 3, "speed": 40}))
ROAD = {"values": {"forward": "a", "backward": "b", "offset": "2", "lane_count": "2"}}
FILES = {
    "traffic": lambda: ("traffic", as_csv(SAVED["classes and subtotals"]), {"fill_ratio": 1.4}),
    "across": lambda: ("traffic", as_csv(SAVED["across"]), {}),
    "census": lambda: ("traffic", CENSUS, {"section": "*", "fill_section": "13000/10"}),
    "xlsx": lambda: ("traffic", as_xlsx(a=TRAFFIC), {}),
    "zip": lambda: ("traffic", as_zip({"a.csv": as_csv(TRAFFIC)}), {}),
    "sources": lambda: ("sources", SOURCES, {"values": FOR_ALL}),
    "receivers": lambda: (
        "receivers",
        "方向,名称,階,緯度,経度,高さ,類型\n南側,A,2F,35.6,139.7,4.2,B\n,,1F,35.6,139.7,1.2,B\n",
        {},
    ),
    "surveys": lambda: ("surveys", "名称,調査開始,x,y,昼間,夜間\nA,2024/11/19 12:00,1,2,60,<30\n", {}),
    "records": lambda: ("levels", rion([60, None, 70, 65]), {}),
    "samples": lambda: ("levels", samples_log([50, 51, 50, 52] * 4, 0.1), {}),
    "sheet": lambda: ("levels", as_csv(SHEETS["date once"]), {}),
    "geojson": lambda: (
        "buildings",
        shapes.geojson((POLYGON, {"height": 3, "floors": 1}), crs="EPSG:6668"),
        {},
    ),
    "zones": lambda: (
        "ground",
        shapes.geojson((shapely.box(0, 0, 9, 9) - shapely.box(3, 3, 5, 5), {"surface": "soft"})),
        {},
    ),
    "barriers": lambda: ("barriers", LINE, {}),
    "roads": lambda: ("roads", LINE, ROAD),
    "contours": lambda: ("terrain", LINE, {}),
    "shapefile": lambda: ("buildings", shapes.through_gdal("a.shp", POLYGON, "EPSG:6668"), {}),
    "geopackage": lambda: ("buildings", shapes.through_gdal("a.gpkg", POLYGON, "EPSG:6668"), {}),
    "dxf": lambda: ("buildings", shapes.dxf(site_plan), {"layer": "*"}),
    "base map": lambda: ("buildings", shapes.base_map("普通建物"), {}),
    "citygml": lambda: (
        "buildings",
        shapes.city(f"<Building>{shapes.polygon_gml('lod1Solid')}</Building>"),
        {},
    ),
    "dem": lambda: ("terrain", shapes.dem(range(12)), {}),
    "geotiff": lambda: ("terrain", shapes.geotiff([[1, 2], [3, 4]]), {}),
}
PIECES = [
    *'\x00\n\r\t,"{}[]<>-. ',
    "",
    "nan",
    "1e308",
    "-1",
    "0",
    "99999999999999999999",
    "null",
    "１",
    "²",
    "合計",
    "24:00",
    "\u2028",
    "[]",
    "true",
]
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["splice", "token", "cut", "repeat"]),
        st.integers(0, 9999),
        st.integers(0, 12),
        st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)


@cache
def original(name):
    kind, content, options = FILES[name]()
    named = content if isinstance(content, dict) else {"a.csv": content}
    return (
        kind,
        {key: each.encode() if isinstance(each, str) else each for key, each in sorted(named.items())},
        options,
    )


def mangled(content, how, where, length, piece):
    at = where * 7919 % (len(content) + 1)
    if how == "token" and (tokens := list(re.finditer(rb"[-\d.]+", content))):
        token = tokens[where % len(tokens)]
        return content[: token.start()] + piece + content[token.end() :]
    if how == "repeat":
        return content[: at + 9 * length] + content[at:]
    return content[:at] if how == "cut" else content[:at] + piece + content[at + length % 4 :]


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=EXAMPLES)
@given(edits=EDITS)
def test_a_mangled_file_gives_a_result_or_a_clear_error(name, edits):
    kind, files, options = original(name)
    files = dict(files)
    for edit in edits:
        key = list(files)[edit[2] % len(files)]
        files[key] = mangled(files[key], *edit)
    try:
        found = reading(kind, files, options)
    except InputError as error:
        assert error.problems and all(problem.message.ja and problem.message.en for problem in error.problems)
    else:
        assert found.questions or any(found.data.values())
        json.dumps(found.data, allow_nan=False, ensure_ascii=False).encode()


@settings(max_examples=2 * EXAMPLES)
@given(
    first=st.integers(0, 23),
    hour=st.sampled_from(["{0}", "{0}時台", "{0}:00～{1}:00", "{0:02}:00", "{0}-{1}"]),
    number=st.sampled_from(["{}", "{:,}", " {} ", "{}台", "{:.1f}"]),
    order=st.permutations(range(3)),
    wide=st.booleans(),
    above=st.sampled_from([[], [["交通量調査結果"], []], [["地点", "No.1"], ["単位：台/時"]]]),
    below=st.sampled_from([[], [["合計", 1, 2]], [[], ["※ 1 速報値"]]]),
    separator=st.sampled_from(",\t;"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp932", "utf-16"]),
)
def test_any_mix_of_habits_reads_alike(first, hour, number, order, wide, above, below, separator, encoding):
    hours = [(first + step) % 24 for step in range(24)]
    rows = [
        TRAFFIC[0],
        *([hour.format(h, h + 1), number.format(SMALL[h]), number.format(LARGE[h])] for h in hours),
    ]
    rows = [
        [(full_width if wide else str)(row[i]) for i in order] if len(row) == 3 else row
        for row in rows + below
    ]
    (count,) = data("traffic", as_csv(above + rows, separator).encode(encoding))["traffic_counts"]
    assert count["hourly"] == {"small": SMALL, "large": LARGE}
