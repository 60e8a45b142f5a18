"""Elevation rasters: the DEM of 基盤地図情報, and GeoTIFF."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc.decibels import Array
from calc.errors import InputError
from calc.readers import limits
from calc.readers.crs import stated_crs
from calc.readers.files import InputFile
from calc.readers.gis.xml import child_text, elements

_POSSIBLE_M = (-500.0, 9000.0)  # outside lie the marks for no data, such as -9999


@dataclass(frozen=True)
class Raster:
    """Rows run north to south. `west` and `north` are the outer edges, east first in the raster's own system."""

    values: NDArray[np.float32]
    west: float
    north: float
    step: tuple[float, float]
    crs: str | None

    @property
    def corners(self) -> Array:
        east, south = (
            self.west + self.step[0] * self.values.shape[1],
            self.north - self.step[1] * len(self.values),
        )
        return np.array([[self.west, south], [east, south], [east, self.north], [self.west, self.north]])

    def at(self, xy: Array) -> Array:
        """Bilinear between the cells' centres. A point in a cell that has no value has none."""
        height, width = self.values.shape
        column, row = (
            (xy[:, 0] - self.west) / self.step[0] - 0.5,
            (self.north - xy[:, 1]) / self.step[1] - 0.5,
        )
        inside = (np.abs(column - (width - 1) / 2) <= width / 2) & (
            np.abs(row - (height - 1) / 2) <= height / 2
        )
        column, row = (
            np.clip(np.where(inside, column, 0), 0, width - 1),
            np.clip(np.where(inside, row, 0), 0, height - 1),
        )
        inside &= ~np.isnan(self.values[np.rint(row).astype(int), np.rint(column).astype(int)])
        total, weights = np.zeros(len(xy)), np.zeros(len(xy))
        for j, down in ((np.floor(row), 1 - row % 1), (np.ceil(row), row % 1)):
            for i, across in ((np.floor(column), 1 - column % 1), (np.ceil(column), column % 1)):
                values = self.values[j.astype(int), i.astype(int)]
                total += np.nan_to_num(values) * down * across
                weights += ~np.isnan(values) * down * across
        return np.divide(total, weights, out=np.full(len(xy), np.nan), where=inside)


def check_cells(file: InputFile, cells: float) -> None:
    if cells > limits.RASTER_CELLS:
        raise file.error(
            f"標高の格子が上限の {limits.RASTER_CELLS:,} セルを超えます。必要な範囲のファイルだけを選んでください",
            f"The elevations come to more than the limit of {limits.RASTER_CELLS:,} cells; give only the area you need",
        )


def read_dem(file: InputFile) -> list[Raster]:
    try:
        return [
            _dem_tile(file, element) for element in elements(file, ["DEM"], lambda _: None, long_text=True)
        ]
    except InputError:
        raise
    except (ValueError, IndexError, AttributeError, OverflowError) as fault:
        raise file.error(
            "DEM の範囲、格子の大きさ、開始位置又は標高値を読めません",
            "The DEM's extent, size, start or values cannot be read",
        ) from fault


def _dem_tile(file: InputFile, dem: Any) -> Raster:
    south, west = map(float, child_text(dem, ".//lowerCorner").split())
    north, east = map(float, child_text(dem, ".//upperCorner").split())
    width, height = (int(last) + 1 for last in child_text(dem, ".//high").split())
    column, row = map(int, (child_text(dem, ".//startPoint") or "0 0").split())
    check_cells(file, width * height)
    listed = np.array(
        [entry.split(",")[1] for entry in child_text(dem, ".//tupleList").split()], dtype=np.float32
    )
    order = dem.find(".//{*}sequenceRule").get("order", "+x-y")
    if not (
        -180 <= west < east <= 180
        and -90 <= south < north <= 90
        and 0 <= column < width
        and 0 <= row < height
        and order == "+x-y"
    ):
        raise ValueError("not a DEM tile")
    values = np.full(width * height, np.nan, np.float32)
    start = row * width + column
    if start + len(listed) > len(values):
        raise ValueError("more values than cells")
    values[start : start + len(listed)] = listed
    crs = stated_crs(dem.find(".//{*}Envelope").get("srsName"))
    return Raster(
        _possible(values.reshape(height, width)),
        west,
        north,
        ((east - west) / width, (north - south) / height),
        crs,
    )


def mosaics(file: InputFile, tiles: Sequence[Raster]) -> list[Raster]:
    """Tiles of one cell size joined into one raster, finest first. Where tiles overlap, the first value counts."""
    groups = defaultdict(list)
    for tile in tiles:
        groups[f"{tile.step[0]:.4e} {tile.step[1]:.4e} {tile.crs}"].append(tile)
    return sorted((_mosaic(file, group) for group in groups.values()), key=lambda raster: raster.step)


def _mosaic(file: InputFile, tiles: list[Raster]) -> Raster:
    step = tiles[0].step
    corners = np.concatenate([tile.corners for tile in tiles])
    west, north = corners[:, 0].min(), corners[:, 1].max()
    check_cells(file, np.prod(np.ptp(corners, axis=0) / step))
    places = [(round((north - tile.north) / step[1]), round((tile.west - west) / step[0])) for tile in tiles]
    values = np.full(
        np.max([np.add(at, tile.values.shape) for at, tile in zip(places, tiles, strict=True)], axis=0),
        np.nan,
        np.float32,
    )
    for (row, column), tile in zip(places, tiles, strict=True):
        window = values[row : row + len(tile.values), column : column + tile.values.shape[1]]
        np.copyto(window, tile.values, where=np.isnan(window))
    return Raster(values, west, north, step, tiles[0].crs)


def read_geotiff(file: InputFile) -> Raster:
    import tifffile

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    try:
        with tifffile.TiffFile(file.path) as tiff:
            page: Any = tiff.pages[0]
            if len(page.shape) != 2 or page.dtype.itemsize < 2:
                raise file.error(
                    "標高ではなく画像のようです（標高は 1 バンドの数値です）",
                    "This is a picture, not one band of elevations",
                )
            check_cells(file, max(np.prod(page.shape, dtype=float), np.prod(page.chunks, dtype=float)))
            keys = page.geotiff_tags or {}
            west, north, step = _georeference(file, page, keys)
            with np.errstate(all="ignore"):
                values = _pixels(file, page).astype(np.float32)
                if (nodata := page.tags.get("GDAL_NODATA")) is not None:
                    values[values == np.float32(nodata.value.strip("\x00 "))] = np.nan
            code = keys.get("ProjectedCSTypeGeoKey") or keys.get("GeographicTypeGeoKey")
            crs = stated_crs(f"EPSG:{int(code)}") if code else None
    except InputError:
        raise
    except Exception as fault:  # a damaged file makes the libraries raise almost anything
        raise file.error(
            "GeoTIFF が壊れているか、対応していない圧縮形式です",
            "The GeoTIFF is damaged, or its compression is not supported",
        ) from fault
    return Raster(_possible(values), west, north, step, crs)


def _georeference(
    file: InputFile, page: Any, keys: dict[str, Any]
) -> tuple[float, float, tuple[float, float]]:
    scale, tie, matrix = (
        page.tags.valueof(f"Model{name}Tag") for name in ("PixelScale", "Tiepoint", "Transformation")
    )
    if matrix is not None and not matrix[1] and not matrix[4]:
        scale, tie = (matrix[0], -matrix[5]), (0, 0, 0, matrix[3], matrix[7])
    if (
        scale is None
        or tie is None
        or not all(1e-9 < each < 1e5 for each in scale[:2])
        or not all(abs(each) < 1e9 for each in tie)
    ):
        raise file.error(
            "位置の情報がないか、北が上でない TIFF です", "The TIFF has no georeference, or north is not up"
        )
    shift = 0.5 if int(keys.get("GTRasterTypeGeoKey", 1)) == 2 else 0.0  # a point, not a pixel's corner
    return tie[3] - (tie[0] + shift) * scale[0], tie[4] + (tie[1] + shift) * scale[1], (scale[0], scale[1])


def _pixels(file: InputFile, page: Any) -> np.ndarray:
    try:
        return np.asarray(page.asarray())
    except (ValueError, ImportError, KeyError, NotImplementedError):  # LZW and the floating-point predictor
        from PIL import Image

        with Image.open(file.path, formats=["TIFF"]) as image:
            return np.asarray(image)


def _possible(values: NDArray[np.float32]) -> NDArray[np.float32]:
    values[~((values >= _POSSIBLE_M[0]) & (values <= _POSSIBLE_M[1]))] = np.nan
    return values
