"""LaTeX as SVG for the PDF and the preview, and as editable equations for Word."""

import re
import threading
from functools import lru_cache
from html import escape
from xml.etree import ElementTree

import mathml_to_omml
import ziamath
from latex2mathml.converter import convert
from lxml import etree

OMML = "http://schemas.openxmlformats.org/officeDocument/2006/math"
M = f"{{{OMML}}}"
SIZE_PT = 10.5
# CSS `vertical-align: middle` puts an image's centre half an x-height above the baseline.
MIDDLE_PT = 2.7

# Plain paths: WeasyPrint clips the <symbol> elements that ziamath would otherwise use.
ziamath.config.svg2 = False
ziamath.config.precision = 2
# ziamath takes a sum with no upper limit to be endlessly tall, and stretches brackets to match.
_BARE_SUM = re.compile(r"\\sum_(\{[^{}]*\}|\w)(?!\s*\^)")
_WIDE_SPACE = re.compile(r'<mspace width="[1-9][\d.]*em" */>')
_TEXT_TAGS = ("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "msub")
_typesetting = threading.Lock()


@lru_cache(maxsize=1024)
def svg(latex: str, inline: bool = False) -> bytes:
    """An inline formula is padded so that centring it puts it on the baseline."""
    with _typesetting:
        root = ziamath.Latex(_BARE_SUM.sub(r"\g<0>^{}", latex), size=SIZE_PT, inline=inline).svgxml()
    left, top, width, height = map(float, root.attrib["viewBox"].split())
    if inline:
        half = max(-MIDDLE_PT - top, top + height + MIDDLE_PT)
        top, height = -MIDDLE_PT - half, 2 * half
    root.attrib.update(
        viewBox=f"{left} {top:.2f} {width} {height:.2f}", width=f"{width}pt", height=f"{height:.2f}pt"
    )
    return ElementTree.tostring(root)


@lru_cache(maxsize=1024)
def as_html(latex: str) -> str | None:
    """A symbol made of letters and subscripts, as text; None for anything that needs typesetting."""
    root = etree.fromstring(convert(latex))
    simple = all(etree.QName(node).localname in _TEXT_TAGS for node in root.iter())
    return _html(root) if simple else None


def _html(node: etree._Element) -> str:
    tag, parts, text = etree.QName(node).localname, [_html(child) for child in node], node.text or ""
    if tag == "msub":
        return f"{parts[0]}<sub>{parts[1]}</sub>"
    # \mathrm gives upright letters, and a capital Greek letter stands upright by custom.
    if tag == "mi" and len(text) == 1 and node.get("mathvariant") != "normal" and text not in "ΔΣ":
        return f"<i>{escape(text)}</i>"
    return escape(text) + "".join(parts) + " " * (tag == "mspace")


@lru_cache(maxsize=1024)
def omml(latex: str) -> str:
    """An <m:oMath> element."""
    # The converter drops spaces, which set a formula's condition apart from it.
    converted = mathml_to_omml.convert(
        _WIDE_SPACE.sub("<mtext>\u2003\u2003</mtext>", convert(latex, display="block"))
    )
    root = etree.fromstring(converted.replace("<m:oMath>", f'<m:oMath xmlns:m="{OMML}">', 1))
    for mend in (_unwrap_boxes, _complete_radicals, _overlines, _align_cases):
        mend(root)
    return etree.tostring(root, encoding="unicode")


def _properties(parent: etree._Element, name: str, **values: str) -> etree._Element:
    properties = etree.Element(M + name)
    for tag, value in values.items():
        etree.SubElement(properties, M + tag, {M + "val": value})
    parent.insert(0, properties)
    return properties


def _unwrap_boxes(root: etree._Element) -> None:
    """The converter boxes every group, which makes an equation awkward to edit."""
    for box in list(root.iter(M + "box")):
        for child in list(box.find(M + "e")):
            box.addprevious(child)
        box.getparent().remove(box)


def _complete_radicals(root: etree._Element) -> None:
    """Word needs a square root to have a hidden, empty degree."""
    for radical in root.iter(M + "rad"):
        if radical.find(M + "deg") is None:
            radical.insert(0, etree.Element(M + "deg"))
            _properties(radical, "radPr", degHide="1")


def _overlines(root: etree._Element) -> None:
    for upper in list(root.iter(M + "limUpp")):
        limit = upper.find(M + "lim")
        if "".join(limit.itertext()) in ("―", "¯", "‾"):
            upper.remove(limit)
            upper.tag = M + "bar"
            _properties(upper, "barPr", pos="top")


def _align_cases(root: etree._Element) -> None:
    for matrix in root.iter(M + "m"):
        if matrix.find(M + "mPr") is None:
            columns = etree.SubElement(_properties(matrix, "mPr", cGpRule="3", cGp="360"), M + "mcs")
            count = str(len(matrix.find(M + "mr")))
            _properties(etree.SubElement(columns, M + "mc"), "mcPr", count=count, mcJc="left")
