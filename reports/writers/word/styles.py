"""Word's styles and heading numbers, set up for a Japanese report."""

from typing import Any

from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from reports.tree.blocks import NumberingStyle, text_area_mm
from reports.tree.numbering import DEEPEST, HEADING_LEVELS
from reports.writers.word.markup import element

MINCHO, GOTHIC = "ＭＳ 明朝", "ＭＳ ゴシック"
CENTER = WD_ALIGN_PARAGRAPH.CENTER
HEADING_LIST = 90
TABLE_SIZES_PT = (9, 8, 7.5, 7)


def set_styles(file: WordFile, style: NumberingStyle, top_prefix: str) -> None:
    _japanese(file)
    _style(file, "Normal", MINCHO, 10.5, line_spacing=1.0)
    _style(
        file, "Body Text", MINCHO, 10.5, line_spacing=Pt(18), left_indent=Pt(10.5), first_line_indent=Pt(10.5)
    )
    _style(file, "Item", MINCHO, 10.5, line_spacing=Pt(18), left_indent=Pt(31.5), first_line_indent=Pt(-10.5))
    _style(file, "Note", MINCHO, 8.5, line_spacing=Pt(12.5), left_indent=Pt(22), first_line_indent=Pt(-22))
    _style(file, "Equation", MINCHO, 10.5, left_indent=Pt(31.5), space_before=Pt(4), space_after=Pt(4))
    _style(file, "Symbol", MINCHO, 9.5, left_indent=Pt(100), first_line_indent=Pt(-68))
    _style(file, "Figure", MINCHO, 10.5, alignment=CENTER, keep_with_next=True, space_before=Pt(8))
    _style(file, "Caption", GOTHIC, 10, alignment=CENTER, space_before=Pt(8), space_after=Pt(4))
    _style(file, "Title", GOTHIC, 18, alignment=CENTER, space_before=Mm(60), space_after=Mm(12))
    _style(file, "Subtitle", GOTHIC, 16, alignment=CENTER, space_after=Mm(80))
    _style(file, "Imprint", MINCHO, 13, alignment=CENTER, space_after=Pt(12))
    _style(file, "TOC Heading", GOTHIC, 14, alignment=CENTER, space_after=Pt(14))
    _style(file, "Header", GOTHIC, 10, alignment=WD_ALIGN_PARAGRAPH.RIGHT)
    _style(file, "Footer", MINCHO, 9, alignment=CENTER)
    for size in TABLE_SIZES_PT:
        _style(file, f"Table Text {size:g}", MINCHO, size, line_spacing=Pt(size * 1.4))
        _style(file, f"Table Head {size:g}", GOTHIC, size, line_spacing=Pt(size * 1.4))
    for depth in (0, 1):
        entry = _style(
            file, f"toc {depth + 1}", MINCHO, 10.5, line_spacing=Pt(18), left_indent=Pt(21 * depth)
        )
        right = Mm(text_area_mm("portrait")[0])
        entry.paragraph_format.tab_stops.add_tab_stop(right, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    _headings(file, style, top_prefix)


def _style(file: WordFile, name: str, font: str, size_pt: float, **paragraph_format: Any) -> Any:
    """Define a paragraph style afresh, dropping the colours and theme fonts of the template."""
    styles = file.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    for inherited in style.element.xpath("w:rPr | w:pPr | w:link | w:basedOn"):
        style.element.remove(inherited)
    if name != "Normal":
        style.base_style = styles["Normal"]
    style.font.name, style.font.size, style.font.color.rgb = font, Pt(size_pt), RGBColor(0, 0, 0)
    style.element.rPr.rFonts.set(qn("w:eastAsia"), font)
    for attribute, value in ({"space_after": Pt(0)} | paragraph_format).items():
        setattr(style.paragraph_format, attribute, value)
    return style


def _japanese(file: WordFile) -> None:
    for language in file.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:eastAsia"), "ja-JP")
    for language in file.settings.element.xpath("w:themeFontLang"):
        language.set(qn("w:eastAsia"), "ja-JP")
    for mode in file.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")


def restarted_list(file: WordFile) -> int:
    """The headings' list again with its second level from one, for the parts of a section that has no number."""
    restart = file.part.numbering_part.element.add_num(HEADING_LIST)
    restart.add_lvlOverride(1).add_startOverride(1)
    return int(restart.numId)


def _headings(file: WordFile, style: NumberingStyle, top_prefix: str) -> None:
    """Heading 1 to 7, numbered by one multi-level list so that Word renumbers them."""
    levels = []
    for depth, (kind, pattern) in enumerate([("decimal", top_prefix + "{}"), *HEADING_LEVELS[style]]):
        heading = _style(
            file,
            f"Heading {depth + 1}",
            GOTHIC,
            {0: 13, 1: 11.5}.get(depth, 10.5),
            keep_with_next=True,
            space_before=Pt(9),
            space_after=Pt(3),
            left_indent=Pt(min(max(depth - 1, 0), 3) * 3.5),
        )
        numbering = heading.element.pPr.get_or_add_numPr()
        numbering.get_or_add_ilvl().val, numbering.get_or_add_numId().val = depth, HEADING_LIST
        heading.element.pPr.append(element("outlineLvl", val=min(depth, DEEPEST)))
        parts = {"start": 1, "numFmt": kind, "pStyle": heading.style_id, "suff": "nothing"}
        parts |= {"lvlText": pattern.format(f"%{depth + 1}") + "　", "lvlJc": "left"}
        levels.append(element("lvl", *(element(tag, val=value) for tag, value in parts.items()), ilvl=depth))
    lists = file.part.numbering_part.element
    kind_of_list = element("multiLevelType", val="multilevel")
    lists.insert(0, element("abstractNum", kind_of_list, *levels, abstractNumId=HEADING_LIST))
    lists.append(element("num", element("abstractNumId", val=HEADING_LIST), numId=HEADING_LIST))
