"""One invented building beside Tokyo Station, in each format."""

import io
import json
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
import shapely
import tifffile
from pyogrio import raw

# 35.681236 N, 139.767125 E in zone IX.
LATITUDE, LONGITUDE, EAST, NORTH = 35.681236, 139.767125, -5992.920, -35363.238
SQUARE = [(EAST, NORTH), (EAST + 10, NORTH), (EAST + 10, NORTH + 10), (EAST, NORTH + 10)]
DEGREES = [(LONGITUDE + x, LATITUDE + y) for x, y in ((0, 0), (1e-4, 0), (1e-4, 1e-4), (0, 1e-4), (0, 0))]


def geojson(*features, crs=None):
    members = [
        {"type": "Feature", "properties": values, "geometry": shape and shapely.geometry.mapping(shape)}
        for shape, values in features
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {
        "a.geojson": json.dumps(
            {"type": "FeatureCollection", **named, "features": members}, ensure_ascii=False
        )
    }


def through_gdal(name, shape, crs, **options):
    with tempfile.TemporaryDirectory() as folder:
        columns = [np.array(["髙島ビル①"], dtype=object), np.array([12.5])]
        raw.write(
            str(Path(folder, name)),
            shapely.to_wkb([shape]),
            columns,
            ["名称", "高さ"],
            geometry_type="Polygon",
            crs=crs,
            **options,
        )
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def dxf(draw, units=4):
    drawing = ezdxf.new("R2000", units=units)
    drawing.encoding = "cp932"
    draw(drawing, drawing.modelspace())
    stream = io.StringIO()
    drawing.write(stream)
    return {"a.dxf": drawing.encode(stream.getvalue())}


def _ring(points, z=""):
    return "<gml:posList>" + " ".join(f"{lat} {lon} {z}" for lon, lat in points) + "</gml:posList>"


def base_map(*kinds):
    hole = [
        (LONGITUDE + x, LATITUDE + y) for x, y in ((2e-5, 2e-5), (6e-5, 2e-5), (6e-5, 6e-5), (2e-5, 2e-5))
    ]
    buildings = "".join(
        f'<BldA><fid>f{n}</fid><area><gml:Surface srsName="fguuid:jgd2011.bl"><gml:PolygonPatch><gml:exterior>{_ring(DEGREES)}'
        f"</gml:exterior><gml:interior>{_ring(hole)}</gml:interior></gml:PolygonPatch></gml:Surface></area><type>{kind}</type></BldA>\n"
        for n, kind in enumerate(kinds)
    )
    head = '<?xml version="1.0" encoding="Shift_JIS"?>\n<Dataset xmlns="urn:fgd" xmlns:gml="urn:gml"><!-- ① -->\n'
    return {"a.xml": f"{head}{buildings}</Dataset>".encode("cp932")}


def polygon_gml(tag, z=3):
    return f"<{tag}><gml:Polygon><gml:exterior>{_ring(DEGREES, z)}</gml:exterior></gml:Polygon></{tag}>"


def city(*members):
    body = "".join(f"<cityObjectMember>{member}</cityObjectMember>\n" for member in members)
    envelope = (
        '<gml:boundedBy><gml:Envelope srsName="http://www.opengis.net/def/crs/EPSG/0/6697"/></gml:boundedBy>'
    )
    return {"a.gml": f'<CityModel xmlns="urn:city" xmlns:gml="urn:gml">{envelope}\n{body}</CityModel>'}


def dem(values, start="0 0"):
    """4 by 3 cells of 0.001 degrees, with the station at the tile's south-west corner."""
    lines = "\n".join(f"地表面,{value}" for value in values)
    return {
        "dem.xml": f"""<Dataset xmlns:gml="urn:gml"><DEM><gml:Envelope srsName="fguuid:jgd2011.bl">
<gml:lowerCorner>{LATITUDE} {LONGITUDE}</gml:lowerCorner><gml:upperCorner>{LATITUDE + 0.003} {LONGITUDE + 0.004}</gml:upperCorner>
</gml:Envelope><gml:high>3 2</gml:high><gml:tupleList>\n{lines}\n</gml:tupleList>
<gml:sequenceRule order="+x-y"/><gml:startPoint>{start}</gml:startPoint></DEM></Dataset>"""
    }


def geotiff_tags(point=False):
    keys = [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 2 if point else 1, 3072, 0, 1, 6677]
    return [
        (33550, "d", 3, (5.0, 5.0, 0.0)),
        (33922, "d", 6, (0.0, 0.0, 0.0, 100.0, 200.0, 0.0)),
        (34735, "H", 16, keys),
        (42113, "s", 0, "-1"),
    ]


def geotiff(values, point=False):
    stream = io.BytesIO()
    tifffile.imwrite(stream, np.array(values, np.float32), extratags=geotiff_tags(point))
    return {"a.tif": stream.getvalue()}
