"""A grid of levels as a GeoTIFF."""

import io
import math

import numpy as np

from calc.results import GridResult

_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _NO_DATA = 33550, 33922, 34735, 42113
_MODEL_TYPE, _RASTER_TYPE, _PROJECTED_CRS, _LINEAR_UNIT = 1024, 1025, 3072, 3076
_METRE = 9001


def _evenly_spaced(axis: list[float]) -> list[float]:
    """A grid ends on its bound even where that is less than a step away, and a raster has no such pixel."""
    return (
        axis[:-1]
        if len(axis) > 2 and not math.isclose(axis[-1] - axis[-2], axis[1] - axis[0], rel_tol=1e-4)
        else axis
    )


def to_geotiff(grid: GridResult, crs: str | None) -> bytes:
    """32-bit levels in dB, each pixel centred on its grid point. Where there is no level it is NaN."""
    import tifffile

    x, y = _evenly_spaced(grid.x), _evenly_spaced(grid.y)
    steps = [axis[1] - axis[0] for axis in (x, y) if len(axis) > 1] or [1.0]
    across, down = steps[0], steps[-1]
    keys = {_RASTER_TYPE: 1, _LINEAR_UNIT: _METRE}
    if crs and (code := int(crs.partition(":")[2])) < 1 << 16:
        keys |= {_MODEL_TYPE: 1, _PROJECTED_CRS: code}
    directory = [1, 1, 0, len(keys), *(number for key in sorted(keys) for number in (key, 0, 1, keys[key]))]
    tags = [
        (_PIXEL_SCALE, "d", 3, (across, down, 0.0), True),
        (_TIE_POINT, "d", 6, (0.0, 0.0, 0.0, x[0] - across / 2, y[-1] + down / 2, 0.0), True),
        (_GEO_KEYS, "H", len(directory), directory, True),
        (_NO_DATA, "s", 0, "nan", True),
    ]
    levels = np.asarray(grid.levels, dtype=np.float32)[: len(y), : len(x)][::-1]
    stream = io.BytesIO()
    tifffile.imwrite(
        stream, np.where(np.isfinite(levels), levels, np.float32("nan")),
        photometric="minisblack", compression="zlib", extratags=tags, metadata=None, software=False,
    )  # fmt: skip
    return stream.getvalue()
