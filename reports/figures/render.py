"""A figure as SVG or PNG, in the report's one drawing style."""

import threading
import warnings
from functools import cache
from io import BytesIO
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas

from reports import fonts
from reports.tree.blocks import Figure

MM_PER_INCH = 25.4
PNG_DPI = 200

# matplotlib's settings are global, and the worker makes reports on several threads.
_drawing = threading.Lock()


@cache
def _style() -> dict[Any, Any]:
    for font in (fonts.GOTHIC, fonts.symbols()):
        font_manager.fontManager.addfont(font)
    return {
        "font.family": [fonts.GOTHIC_FAMILY, "STIX Two Math"],
        "font.size": 8,
        "text.parse_math": False,
        "axes.titley": 1.0,
        "svg.hashsalt": "eia-noise",
        "axes.linewidth": 0.6,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-7, 8),
        "lines.linewidth": 1.0,
        "patch.linewidth": 0.6,
        "hatch.linewidth": 0.4,
        "grid.linewidth": 0.3,
        "xtick.labelsize": 7,
        "ytick.labelsize": 7,
        "legend.fontsize": 7.5,
        "legend.frameon": False,
        "contour.negative_linestyle": "solid",
    }


def render(figure: Figure, image_format: Literal["svg", "png"], outline_text: bool = True) -> bytes:
    """An SVG's text is drawn as outlines unless its reader has the font, as the PDF writer does."""
    output = BytesIO()
    text: dict[Any, Any] = {"svg.fonttype": "path" if outline_text else "none"}
    with _drawing, matplotlib.rc_context(_style() | text), warnings.catch_warnings():
        # The check before submission lists missing glyphs, with their place.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        width_mm, height_mm = figure.size_mm
        canvas = Canvas(figsize=(width_mm / MM_PER_INCH, height_mm / MM_PER_INCH))
        figure.draw(canvas)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if image_format == "svg" else None
        canvas.savefig(output, format=image_format, dpi=PNG_DPI, metadata=metadata)
    return output.getvalue()
