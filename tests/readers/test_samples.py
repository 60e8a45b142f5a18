"""Real public files, and the tables of METI's case study. Skipped where they are not beside the checkout."""

import csv
import json
import re

import numpy as np
import pytest

from tests.readers.support import data, questions, reading, said


def sample(samples, name):
    return {name: (samples / name).read_bytes()}


def printed_table(samples, number):
    text = (samples.parent / "sources" / "store-case-study.txt").read_text(encoding="utf-8")
    return re.search(rf"^表 {number} .*?^座標の原点.*?$", text, re.MULTILINE | re.DOTALL)[0]


def test_every_row_of_the_census(samples):
    counts = {
        each["name"]: each["hourly"]
        for each in data("traffic", sample(samples, "zkntrf13.csv"), {"section": "*"})["traffic_counts"]
    }
    rows = list(csv.reader((samples / "zkntrf13.csv").read_text(encoding="cp932").splitlines()))[1:]
    assert len(counts) * 2 == len(rows)
    for row in rows:
        hours = counts[f"{row[0]}/{row[1]} {'上り' if row[9] == '1' else '下り'}"][
            "small" if row[10] == "1" else "large"
        ]
        assert hours[7:] + hours[:7] == [int(cell) if cell.strip() else None for cell in row[11:35]]


def test_base_map_buildings_by_the_command(samples, eia_command):
    done = eia_command("read", "buildings", samples / "FG-GML-533946-BldA-excerpt.xml", "--crs", "EPSG:6677")
    printed = json.loads(done.stdout)
    assert (len(printed["buildings"]), len(printed["skipped"])) == (5, 2)
    # 0.0295 degrees north and 0.0023 west of the point whose coordinates are known.
    assert printed["buildings"][0]["footprint"][0] == pytest.approx([-5992.9 - 206, -35363.2 + 3273], abs=5)


def test_plateau(samples):
    buildings = data("buildings", sample(samples, "52397519_bldg_6697_op.gml"))["buildings"]
    assert [each["height"] for each in buildings] == [
        6,
        3.2,
        8.1,
        8.3,
        9.3,
        5,
        13.9,
        6.4,
        7.7,
        11.3,
        9.7,
        7.5,
        10,
        5.7,
    ]
    zones = data("zones", sample(samples, "533915_urf_6668_yoto_op.gml"))["zones"]
    assert [each["land_use"] for each in zones] == [
        "工業専用地域",
        "準工業地域",
        "工業専用地域",
        "工業専用地域",
    ]


def test_setagaya(samples):
    found = reading("buildings", sample(samples, "setagaya_lowrise_buildings.geojson")).settled()
    assert (len(found.data["buildings"]), found.skipped_count) == (896, 0) and "1 with no height" in said(
        found
    )


def test_the_dem(samples):
    found = reading("terrain", sample(samples, "FG-GML-3624-30-DEM5B.zip")).settled()
    z = np.array(found.data["elevation_grids"][0]["elevations"], dtype=float)
    assert found.crs == "EPSG:6684" and np.nanmin(z) > -1
    # The tiles hold 134,630 ground cells of 0.2 seconds, each 5.64 m by 6.15 m at this latitude.
    assert np.isfinite(z).sum() * 25 == pytest.approx(134_630 * 5.64 * 6.153, rel=0.005)


def test_table_3_2_as_pasted(samples):
    table = printed_table(samples, "3.2")
    assert "columns.passes.day" in questions("routes", table)
    options = {
        "columns": {"passes.day": "J"},
        "values": {"passes.night": "0", "speed": "20", "power_level": "82"},
    }
    routes = data("routes", table, options)["sources"]
    printed = [int(count.replace(",", "")) for count in re.findall(r"\t([\d,]+)$", table, re.MULTILINE)]
    assert [route["passes"]["day"] for route in routes] == printed and len(printed) > 150


def test_table_3_4_as_pasted(samples):
    table = printed_table(samples, "3.4")
    doubted = {each.row[each.column] for each in questions("sources", table).values() if each.row}
    assert doubted >= {"81-82", "480", "8.5", "不明", "52(57)"}
    answers = {
        "F:81-82": "82",
        "F:480": "48",
        "F:8.5": "38.5",
        "F:52(57)": "57",
        "F:不明": "skip",
        "G:不明": "skip",
    }
    values = {"reference_distance": "1", "duration.day": "45000", "duration.night": "0"}
    sources = data("sources", table, {"answers": answers, "values": values})["sources"]
    assert len(sources) == sum(bool(re.search(r"\t[\d,]+$", line)) for line in table.splitlines())
    assert (sources[-1]["name"], sources[-1]["position"], sources[-1]["level"]) == (
        "1F-台車移動",
        [127.1, 50.9, 0],
        71,
    )


def test_table_3_6_as_pasted(samples):
    table = printed_table(samples, "3.6")
    shifted = {option.removeprefix("answers."): "shift" for option in questions("receivers", table)}
    receivers = {
        each["name"]: each["position"] for each in data("receivers", table, {"answers": shifted})["receivers"]
    }
    assert (len(shifted), len(receivers)) == (3, 14 + 13 + 4 + 4 * 5 + 4 + 2)
    assert (receivers["住宅 4F"], receivers["団地 1 号棟 3F"]) == ([-110, -5, 10.7], [27, 177, 7.7])
