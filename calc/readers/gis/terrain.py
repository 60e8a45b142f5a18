"""Terrain: an elevation grid from rasters or spot heights, and break lines from contours."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely

from calc.decibels import Array
from calc.readers import limits
from calc.readers.crs import LOCAL, into_project, transformation
from calc.readers.files import InputFile
from calc.readers.gis import shapes
from calc.readers.gis.features import attribute_number, find_attribute, parse_bounds, placed
from calc.readers.gis.formats import collections, format_of
from calc.readers.gis.rasters import Raster, check_cells, mosaics, read_dem, read_geotiff
from calc.readers.names import one_line
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.schema.ground import BreakLine
from calc.text import Text

_ELEVATIONS = ("標高", "elevation", "elev", "alti", "altitude", "z", "標高値", "height", "高さ")
_SPACINGS_M = (0.5, 1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)


def read_terrain(files: Sequence[InputFile], options: Options, reading: Reading) -> None:
    rasters = _rasters(files, reading)
    if rasters:
        reading.data["elevation_grids"] = [_from_rasters(files[0], rasters, options, reading)]
        return
    features = placed(
        collections(files, "terrain", options, reading), lambda each: each is not None, options, reading
    )
    shapes.offer_attributes("height_field", features, reading)
    key = find_attribute(features, _ELEVATIONS, options.height_field, "height_field")
    spots, break_lines = [], []
    pieces = [(feature, part) for feature in features for part in shapes.parts(feature.geometry)]
    for (feature, part), name in zip(
        pieces, shapes.names([f for f, _ in pieces], "地形線", options, reading), strict=True
    ):
        part = part.exterior if part.geom_type == "Polygon" else part
        stated = attribute_number(feature, key, "m", options, reading)
        if (z := shapes.elevations(part) if stated is None else stated) is None:
            reading.skip(feature.place, Text("標高がありません", "it has no elevation"))
        elif part.geom_type == "Point":
            spots += shapes.with_elevations(part, z)
        elif shapes.is_valid(
            BreakLine, line := {"name": name, "line": shapes.with_elevations(part, z)}, feature, reading
        ):
            break_lines.append(line)
    if break_lines:
        reading.data["break_lines"] = break_lines
    if spots:
        reading.data["elevation_grids"] = [_from_spots(files[0], np.array(spots), options, reading)]


def _rasters(files: Sequence[InputFile], reading: Reading) -> list[Raster]:
    tiles: list[Raster] = []
    pictures: list[Raster] = []
    for number, file in enumerate(files):
        reading.progress(number / len(files))
        if (kind := format_of(file)) == "dem":
            tiles += read_dem(file)
        elif kind == "geotiff":
            pictures.append(read_geotiff(file))
        check_cells(file, sum(raster.values.size for raster in tiles + pictures))
    return pictures + (mosaics(files[0], tiles) if tiles else [])


def _from_rasters(
    file: InputFile, rasters: list[Raster], options: Options, reading: Reading
) -> dict[str, Any]:
    outlines, samplers, cell_sizes = [], [], []
    if options.axes == "north-east" or options.unit not in (None, "m"):
        raise file.error(
            "ラスターでは、座標の向きと単位は変えられません", "A raster's axes and unit cannot be changed"
        )
    for raster in rasters:
        outline = into_project(raster.corners, raster.crs, options, reading)(raster.corners)
        options = options.model_copy(update={"crs": reading.crs})
        outlines.append(outline)
        cell_sizes.append(math.sqrt(shapely.Polygon(outline).area / raster.values.size))
        samplers.append((raster, transformation(reading.crs or LOCAL, reading.source_crs or LOCAL)))

    def elevations(xy: Array) -> Array:
        found = np.full(len(xy), np.nan)
        for raster, back in samplers:
            missing = np.isnan(found)
            found[missing] = raster.at(back(xy[missing]))
        return found

    # A raster that is already in the project's system keeps its own cell centres.
    first = rasters[0]
    own = reading.source_crs == reading.crs and math.isclose(*first.step) and first.step[0] >= 0.1
    anchor = first.corners[0] + first.step[0] / 2 if own else np.zeros(2)
    spacing = first.step[0] if own else min(_SPACINGS_M, key=lambda each: abs(each - min(cell_sizes)))
    return _grid(file, np.concatenate(outlines), anchor, spacing, elevations, options, reading)


def _from_spots(file: InputFile, spots: Array, options: Options, reading: Reading) -> dict[str, Any]:
    from matplotlib.tri import LinearTriInterpolator, Triangulation

    spots = spots[np.unique(spots[:, :2], axis=0, return_index=True)[1]]
    try:
        surface = LinearTriInterpolator(Triangulation(spots[:, 0], spots[:, 1]), spots[:, 2])
    except (ValueError, RuntimeError) as fault:
        raise file.error(
            "標高点は、一直線上にない 3 点以上が必要です", "It takes 3 spot heights that are not in line"
        ) from fault
    reading.note(
        "標高点を三角形で結び、格子に補間しました",
        "Spot heights were triangulated and interpolated to a grid",
    )
    apart = math.sqrt(np.prod(np.ptp(spots[:, :2], axis=0)) / len(spots)) / 4
    spacing = min(_SPACINGS_M, key=lambda each: abs(each - apart))
    return _grid(
        file, spots[:, :2], np.zeros(2), spacing, lambda xy: surface(*xy.T).filled(np.nan), options, reading
    )


def _grid(
    file: InputFile,
    extent: Array,
    anchor: Array,
    spacing: float,
    elevations: Callable[[Array], Array],
    options: Options,
    reading: Reading,
) -> dict[str, Any]:
    low, high = extent.min(axis=0), extent.max(axis=0)
    if options.bounds:
        bounds = parse_bounds(options.bounds)
        low, high = np.maximum(low, bounds[:2]), np.minimum(high, bounds[2:])
    spacing = _affordable(file, np.maximum(high - low, 0), options.spacing or spacing, reading)
    x, y = (
        anchor[axis] + spacing * np.arange(math.ceil((low[axis] - anchor[axis]) / spacing), math.floor((high[axis] - anchor[axis]) / spacing) + 1)
        for axis in (0, 1)
    )  # fmt: skip
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    z = elevations(points).reshape(len(y), len(x)).round(2)
    rows, columns = (np.flatnonzero(~np.isnan(z).all(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or len(columns) < 2:
        raise file.error("範囲の中に標高がありません", "There are no elevations within the bounds")
    z = z[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    reading.note(
        f"{spacing:g} m 間隔、{z.shape[1]:,} × {len(z):,} 点の格子にしました。標高は {np.nanmin(z):g}～{np.nanmax(z):g} m です",
        f"Made a grid of {z.shape[1]:,} by {len(z):,} points {spacing:g} m apart, from {np.nanmin(z):g} to {np.nanmax(z):g} m high",
    )
    if gaps := float(np.isnan(z).mean()):
        reading.note(
            f"格子の {gaps:.1%} には標高がありません（海、欠測、データの範囲外）。0 m とはせず空欄にしました",
            f"{gaps:.1%} of the grid has no elevation (sea, gaps, outside the data); those points are null, not 0 m",
        )
    return {
        "name": one_line(file.stem) or "標高",
        "origin": [round(float(x[columns[0]]), 3), round(float(y[rows[0]]), 3)],
        "spacing": spacing,
        "elevations": np.where(np.isnan(z), None, z).tolist(),  # type: ignore[call-overload]
    }


def _affordable(file: InputFile, size: Array, spacing: float, reading: Reading) -> float:
    wider = (each for each in (spacing, *_SPACINGS_M) if spacing <= each <= _SPACINGS_M[-1])
    chosen = next((each for each in wider if np.prod(size / each + 1) <= limits.TERRAIN_CELLS), None)
    if chosen is None:
        raise file.error(
            "範囲が広すぎます。読み込む範囲を指定してください", "The area is too large; give bounds"
        )
    if chosen != spacing:
        reading.warn(
            f"{limits.TERRAIN_CELLS:,} 点に収めるため、間隔を {spacing:g} m から {chosen:g} m に広げました。範囲を指定すれば細かいまま読めます",
            f"The spacing went from {spacing:g} to {chosen:g} m to stay within {limits.TERRAIN_CELLS:,} points; give bounds to keep it fine",
        )
    return chosen
