import pytest

from calc.readers import limits
from tests.readers import shapes
from tests.readers.support import TRAFFIC, as_csv, as_xlsx, as_zip, data, refusal, samples_log


def test_an_entity_is_never_read(tmp_path):
    (tmp_path / "secret").write_text("classified")
    declared = f'<?xml version="1.0"?><!-- a --><!DOCTYPE d [<!ENTITY e SYSTEM "{tmp_path}/secret">]>'
    for encoding in ("utf-8", "utf-16"):
        document = (declared + shapes.city("<Building><name>&e;</name></Building>")["a.gml"]).encode(encoding)
        assert "DTD" in refusal("buildings", {"a.gml": document})


def test_a_path_in_a_zip_is_only_a_name(tmp_path):
    assert (
        data("traffic", {"a.zip": as_zip({f"{tmp_path}/out.csv": as_csv(TRAFFIC)})})["traffic_counts"][0][
            "name"
        ]
        == "out"
    )
    assert not list(tmp_path.iterdir())


def test_a_file_that_names_other_files_never_reaches_gdal(tmp_path):
    pointer = f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>{tmp_path}/x</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    assert "no feature" in refusal("buildings", {"a.shp": pointer, "a.shx": "x", "a.dbf": "x"})


def looping_block(drawing, space):
    drawing.blocks.new("a").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("levels", lambda: as_zip({"a.zip": as_zip({"b.zip": as_zip({"c.csv": "x"})})}), "nested 2 deep"),
        ("traffic", lambda: "a," * limits.LINE_CHARACTERS, "longer than the limit"),
        ("traffic", lambda: "a," * 1001, "1,000 columns"),
        ("buildings", lambda: '{"type":' + "[" * 100_000, "Nested too deeply"),
        ("buildings", lambda: "<a>" * 5000, "nested too deeply"),
        ("buildings", lambda: shapes.dxf(looping_block), "Blocks are nested"),
        ("terrain", lambda: shapes.dem([1])["dem.xml"].replace(">3 2<", ">99999 99999<"), "50,000,000 cells"),
        ("levels", lambda: as_zip({"a.csv": bytes(51 << 20)}), "200 times"),
        ("traffic", lambda: b"", "empty"),
        ("traffic", lambda: b"%PDF-1.4", "not a table"),
        ("traffic", lambda: as_xlsx(a=TRAFFIC)[:-40], "damaged"),
    ],
)
def test_refusals(kind, content, words):
    assert words in refusal(kind, content())


@pytest.mark.parametrize(
    ("limit", "kind", "content"),
    [
        ("FILE_BYTES", "traffic", lambda: TRAFFIC),
        ("UNPACKED_BYTES", "traffic", lambda: as_zip({"a.csv": "0" * 1000})),
        ("WORKBOOK_UNPACKED_BYTES", "traffic", lambda: as_xlsx(a=TRAFFIC)),
        ("ZIP_MEMBERS", "levels", lambda: as_zip({str(n): "x" for n in range(5)})),
        ("TABLE_ROWS", "traffic", lambda: TRAFFIC),
        ("LOG_ROWS", "levels", lambda: samples_log([50] * 9)),
        ("FEATURES", "buildings", lambda: shapes.base_map(*["普通建物"] * 5)),
    ],
)
def test_each_limit_holds(monkeypatch, limit, kind, content):
    monkeypatch.setattr(limits, limit, 4)
    assert "limit" in refusal(kind, content())
