"""Shapefile and GeoPackage, through GDAL."""

import shutil
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely

from calc.errors import InputError
from calc.readers import limits
from calc.readers.crs import stated_crs
from calc.readers.files import SHAPEFILE_PARTS, InputFile
from calc.readers.gis.features import Collection, check_count
from calc.readers.options import Options
from calc.readers.reading import Reading

# GDAL picks a driver by content, and some drivers open other files or hosts. Only these two may reach it.
SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
GEOPACKAGE_MARK = b"SQLite format 3\x00"
_ENCODINGS: tuple[str, ...] = ("utf-8", "cp932")


def read_shapefile(
    file: InputFile, files: Sequence[InputFile], options: Options, reading: Reading
) -> Collection:
    stem = file.name.lower().removesuffix(file.suffix)
    parts = {
        each.suffix: each
        for each in files
        if each.suffix in SHAPEFILE_PARTS and each.name.lower() == stem + each.suffix
    }
    if ".shx" not in parts or ".dbf" not in parts:
        raise file.error(
            "同じ名前の .shx と .dbf（あれば .prj も）を一緒に選ぶか、zip にまとめてください",
            "Give its .shx and .dbf (and .prj, if any) along with it, or all in a zip",
        )
    with TemporaryDirectory(prefix="eia-read-") as folder:
        for suffix, part in {".shp": file, **parts}.items():
            if suffix != ".cpg":
                shutil.copyfile(part.path, Path(folder, "layer" + suffix))
        collection = _read_layer(file, Path(folder, "layer.shp"), None, file.stem, "ISO-8859-1")
    if ".prj" in parts and collection.crs is None and not options.source_crs:
        raise parts[".prj"].error(
            "座標系を読めません。ファイルの座標系を指定してください", "Unreadable; give the file's system"
        )
    _decode(collection, options, reading)
    return collection


def read_geopackage(file: InputFile) -> list[Collection]:
    import pyogrio

    with TemporaryDirectory(prefix="eia-read-") as folder:
        path = Path(shutil.copyfile(file.path, Path(folder, "layers.gpkg")))
        if file.head(72)[68:70] != b"GP":
            raise file.error("GeoPackage ではありません", "This is not a GeoPackage")
        with _gdal_faults(file):
            names = [name for name, shape in pyogrio.list_layers(path) if shape]
        return [_read_layer(file, path, name, name, None) for name in names]


@contextmanager
def _gdal_faults(file: InputFile) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as fault:  # a damaged file makes the library raise almost anything
        raise file.error("ファイルが壊れていて読めません", "The file is damaged") from fault


def _read_layer(
    file: InputFile, path: Path, layer: str | None, name: str, encoding: str | None
) -> Collection:
    from pyogrio import raw

    with _gdal_faults(file):
        meta, _, wkb, columns = raw.read(
            path, layer=layer, encoding=encoding, max_features=limits.FEATURES + 1, datetime_as_string=True
        )
        wkb = [] if wkb is None else wkb
        check_count(file, len(wkb))
        geometries = shapely.from_wkb(wkb, on_invalid="fix")
    collection = Collection(file, crs=stated_crs(meta["crs"]))
    values = [np.asarray(column).tolist() for column in columns]
    for index, geometry in enumerate(geometries):
        collection.add(
            geometry, {key: column[index] for key, column in zip(meta["fields"], values, strict=True)}, name
        )
    return collection


def _faults(values: Iterable[bytes], encoding: str) -> tuple[int, int]:
    """Characters that do not decode. One at the very end counts less, as a field's width may cut it in half."""
    texts = [value.decode(encoding, "replace") for value in values]
    return sum(text.rstrip("\ufffd").count("\ufffd") for text in texts), sum(
        text.endswith("\ufffd") for text in texts
    )


def _decode(collection: Collection, options: Options, reading: Reading) -> None:
    """The text was read byte for byte. A .cpg is often missing or wrong, so the bytes decide."""
    texts = {
        text
        for f in collection.features
        for item in f.properties.items()
        for text in item
        if isinstance(text, str)
    }
    raw = {text: text.encode("latin-1", "replace") for text in texts if not text.isascii()}
    if not raw:
        return
    encoding: str = options.encoding or min(_ENCODINGS, key=lambda name: _faults(raw.values(), name))
    reading.note(f"属性の文字コード: {encoding.upper()}", f"Attributes were read as {encoding.upper()}")
    decoded: dict[Any, Any] = {
        text: value.decode(encoding, "replace").rstrip("\ufffd") for text, value in raw.items()
    }
    for feature in collection.features:
        items = list(feature.properties.items())
        feature.properties.clear()
        feature.properties.update(
            (decoded.get(key, key), decoded.get(value, value) if isinstance(value, str) else value)
            for key, value in items
        )
