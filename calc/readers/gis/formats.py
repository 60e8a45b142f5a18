"""Tells a GIS file's format by its content, and reads its features."""

import re
from collections.abc import Sequence
from typing import Literal

from calc.readers.files import SHAPEFILE_PARTS, InputFile
from calc.readers.gis.dxf import read_dxf
from calc.readers.gis.features import Collection
from calc.readers.gis.geojson import read_geojson
from calc.readers.gis.gml import read_gml
from calc.readers.gis.ogr import GEOPACKAGE_MARK, SHAPEFILE_MARK, read_geopackage, read_shapefile
from calc.readers.options import Options
from calc.readers.reading import Reading, listed

Format = Literal["shapefile", "geopackage", "geojson", "dxf", "gml", "dem", "geotiff"]
_OTHER_BASE_MAP_ITEM = re.compile(r"FG-GML-\d+-(?!BldA|ALL)[A-Za-z]+-\d{8}-\d+\.xml$|fmdid[^/]*\.xml$")


def format_of(file: InputFile) -> Format | None:
    head = file.head(8192)
    text = head.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if file.suffix in SHAPEFILE_PARTS:
        return None
    if head.startswith(SHAPEFILE_MARK):
        return "shapefile"
    if head.startswith(GEOPACKAGE_MARK):
        return "geopackage"
    if head[:4] in (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"):
        return "geotiff"
    if text.startswith(b"{"):
        return "geojson"
    if text.startswith(b"<"):
        return "dem" if re.search(rb"<(\w+:)?DEM[\s>]", text) else "gml"
    return (
        "dxf"
        if head.startswith(b"AutoCAD Binary DXF") or re.search(rb"(^|\n)\s*0\s*\n\s*SECTION", text)
        else None
    )


def is_gis(files: Sequence[InputFile]) -> bool:
    return any(map(format_of, files))


def collections(
    files: Sequence[InputFile], wanted: str, options: Options, reading: Reading
) -> list[Collection]:
    """`wanted` is the kind of import, which picks what is taken from a GML file."""
    found: list[Collection] = []
    unread = []
    for file in files:
        kind = None if len(files) > 1 and _OTHER_BASE_MAP_ITEM.search(file.name) else format_of(file)
        if kind == "shapefile":
            found.append(read_shapefile(file, files, options, reading))
        elif kind == "geopackage":
            found += read_geopackage(file)
        elif kind == "geojson":
            found.append(read_geojson(file))
        elif kind == "dxf":
            found.append(read_dxf(file, reading))
        elif kind == "gml":
            found.append(read_gml(file, wanted, reading))
        elif file.suffix not in SHAPEFILE_PARTS:
            unread.append(file.name)
    if not found:
        raise files[0].error(
            "図形を読み込める形式ではありません（GeoJSON、Shapefile、GeoPackage、DXF、基盤地図情報、CityGML）",
            "It holds no features that can be read (GeoJSON, Shapefile, GeoPackage, DXF, 基盤地図情報, CityGML)",
        )
    if unread:
        reading.note(f"読み込まないファイル: {listed(unread)}", f"Files not read: {listed(unread)}")
    return found
