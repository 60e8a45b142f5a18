"""The few pieces of WordprocessingML that python-docx has no call for."""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph

TWIPS_PER_MM = 1440 / 25.4


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def field_mark(paragraph: Paragraph, kind: str) -> None:
    paragraph._p.append(element("r", element("fldChar", fldCharType=kind)))


def open_field(paragraph: Paragraph, instruction: str) -> None:
    code = element("instrText")
    code.set(qn("xml:space"), "preserve")
    code.text = f" {instruction} "
    field_mark(paragraph, "begin")
    paragraph._p.append(element("r", code))
    field_mark(paragraph, "separate")


def field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """A field, with the text that it shows until Word updates it."""
    open_field(paragraph, instruction)
    paragraph.add_run(shown)
    field_mark(paragraph, "end")


def bookmark(paragraph: Paragraph, name: str, number: int) -> None:
    """Mark all that the paragraph holds so far."""
    paragraph._p.get_or_add_pPr().addnext(element("bookmarkStart", id=number, name=name))
    paragraph._p.append(element("bookmarkEnd", id=number))
