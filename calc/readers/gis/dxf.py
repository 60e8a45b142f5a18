"""DXF drawings: lines, polylines, arcs and points of the model space, with blocks expanded."""

import logging
from collections import Counter
from collections.abc import Iterable
from typing import Any

import shapely

from calc.errors import InputError
from calc.readers import limits
from calc.readers.files import InputFile
from calc.readers.gis.features import Collection, check_count
from calc.readers.reading import Reading

_UNITS = {4: "mm", 5: "cm", 6: "m"}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_SAG = 0.002  # of a curve's size: how far its chords may stray from it


def read_dxf(file: InputFile, reading: Reading) -> Collection:
    import ezdxf
    from ezdxf import recover

    file.check_size(limits.DOCUMENT_BYTES)
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    try:
        binary = file.head(18) == b"AutoCAD Binary DXF"
        if not binary and not file.path.read_bytes().rstrip(b"\x1a\x00 \r\n").upper().endswith(b"EOF"):
            raise file.error("DXF が途中で切れています", "The DXF file is cut short")
        document = ezdxf.readfile(file.path) if binary else recover.readfile(file.path)[0]  # type: ignore[attr-defined]
        stated = b"$INSUNITS" in file.head(limits.MEGABYTE)
        unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if stated else None
        walk = _Walk(Collection(file, unit=unit, is_drawing=True))
        walk.add(document.modelspace(), "0", 0)
    except InputError:
        raise
    except Exception as fault:  # a damaged drawing makes the library raise almost anything
        raise file.error("DXF が壊れていて読めません", "The DXF file is damaged") from fault
    if walk.ignored:
        counts = ", ".join(f"{kind} {count:,}" for kind, count in walk.ignored.most_common(8))
        reading.note(f"読み込まない種類の図形: {counts}", f"Kinds of entity not read: {counts}")
    return walk.collection


class _Walk:
    def __init__(self, collection: Collection) -> None:
        self.collection = collection
        self.ignored: Counter[str] = Counter()
        self.seen = 0

    def add(self, entities: Iterable[Any], parent_layer: str, depth: int) -> None:
        from ezdxf.lldxf.encoding import decode_dxf_unicode

        if depth > limits.BLOCK_DEPTH:
            raise self.collection.file.error(
                f"ブロックの入れ子が上限の {limits.BLOCK_DEPTH} 段を超えています",
                f"Blocks are nested deeper than the limit of {limits.BLOCK_DEPTH}",
            )
        for entity in entities:
            self.seen += 1
            check_count(self.collection.file, self.seen)
            kind = entity.dxftype()
            own = decode_dxf_unicode(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
            layer = parent_layer if own == "0" else own
            if kind == "INSERT":
                check_count(self.collection.file, self.seen + entity.mcount)
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self.add(insert.virtual_entities(), layer, depth + 1)
            elif kind == "POINT":
                self.collection.add(shapely.Point(entity.dxf.location.xyz), {}, layer)
            elif kind in _CURVES and not (
                kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
            ):
                thickness = entity.dxf.thickness if entity.dxf.is_supported("thickness") else 0
                self.collection.add(_line(entity), {"thickness": thickness} if thickness else {}, layer)
            else:
                self.ignored[kind] += 1


def _line(entity: Any) -> Any:
    from ezdxf import path

    curve = path.make_path(entity)
    if not len(curve):
        return None
    size = path.bbox([curve], fast=True).size.magnitude
    points = [point.xyz for point in curve.flattening(size * _SAG)] if 0 < size < 1e15 else []
    return shapely.LineString(points) if len(points) > 1 else None
