"""A layer as GeoJSON, a zipped Shapefile or DXF. All put east first."""

import io
import json
import re
import warnings
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

from calc.exports.layers import Layer
from calc.readers.crs import horizontal, transformation

_TEXT_HEIGHT_M = 1.0


def to_geojson(layer: Layer) -> bytes:
    """In longitude and latitude, as the standard asks. A local system has none, and stays in metres."""
    geometries = np.array([shape.geometry for shape in layer.shapes], dtype=object)
    if layer.crs and len(geometries):
        move = transformation(layer.crs, "EPSG:4326")
        geometries = shapely.transform(
            geometries,
            lambda points: np.column_stack([move(points[:, :2]).round(8), points[:, 2:]]),
            include_z=None,
        )
    features = [
        {"type": "Feature", "properties": shape.attributes, "geometry": geometry.__geo_interface__}
        for shape, geometry in zip(layer.shapes, geometries, strict=True)
    ]
    return json.dumps(
        {"type": "FeatureCollection", "name": layer.name, "features": features}, ensure_ascii=False
    ).encode()


def to_shapefile(layer: Layer) -> bytes:
    from pyogrio import raw

    columns = [[shape.attributes[key] for shape in layer.shapes] for key in layer.fields]
    types = [{str: object, float: float, bool: np.int32}[kind] for kind in layer.fields.values()]
    archive = io.BytesIO()
    with TemporaryDirectory(prefix="eia-export-") as folder, warnings.catch_warnings(action="ignore"):
        raw.write(
            str(Path(folder, f"{layer.name}.shp")),
            shapely.to_wkb(np.array([shape.geometry for shape in layer.shapes], dtype=object)),
            [
                np.array([0 if v is None else v for v in column], kind)
                for column, kind in zip(columns, types, strict=True)
            ],
            list(layer.fields),
            field_mask=[np.array([value is None for value in column], bool) for column in columns],
            geometry_type=layer.geometry_type,
            crs=layer.crs if layer.crs and horizontal(layer.crs) else None,
            encoding="UTF-8",
        )
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
            for part in sorted(Path(folder).iterdir()):
                zipped.write(part, part.name)
    return archive.getvalue()


def to_dxf(layer: Layer) -> bytes:
    """In metres, each shape with its label. The labels of points at one spot are stacked."""
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=6)
    drawing.styles.get("Standard").dxf.font = "msgothic.ttc"
    space = drawing.modelspace()
    stacked: dict[tuple[float, float], int] = {}
    for shape in layer.shapes:
        name = re.sub(r'[<>/\\":;?*|=`,^]', "_", shape.cad_layer)[:250]
        if name not in drawing.layers:
            drawing.layers.add(name, color=len(drawing.layers) % 6 + 1)
        points = list(shape.geometry.coords)
        if len(points) == 1:
            space.add_point(points[0], dxfattribs={"layer": name})
        else:
            space.add_lwpolyline(points, dxfattribs={"layer": name})
        x, y = points[len(points) // 2][:2]
        line = stacked[x, y] = stacked.get((x, y), -1) + 1
        text = shape.label.replace("^", "^ ").replace("%%", "%%%%%%")
        space.add_text(
            text,
            height=_TEXT_HEIGHT_M,
            dxfattribs={"layer": name, "insert": (x, y + 1.5 * _TEXT_HEIGHT_M * line)},
        )
    stream = io.StringIO()
    drawing.write(stream)
    return drawing.encode(stream.getvalue())
