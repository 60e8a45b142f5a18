"""Walks the document tree and writes each block into a Word file."""

from collections.abc import Callable
from datetime import UTC, datetime
from io import BytesIO
from itertools import count

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import parse_xml
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from reports.figures.render import render
from reports.tree.blocks import (
    MARGIN_MM,
    PAPER_MM,
    Block,
    Captioned,
    Document,
    Figure,
    Formula,
    Page,
    Paragraph,
    Picture,
    Section,
    Table,
    text_area_mm,
)
from reports.tree.inlines import Inline, Live, Math, Prompt, Ref, Rich, Symbol, plain, printable
from reports.tree.numbering import DEEPEST, MISSING, Numbering, numbered_notes
from reports.tree.tables import fit
from reports.writers import formulas
from reports.writers.html import CONTENTS_DEPTH, DRAFT_MARK, anchor, cover_title
from reports.writers.word.markup import bookmark, element, field, field_mark, open_field
from reports.writers.word.styles import restarted_list, set_styles
from reports.writers.word.tables import TableWriter

PARAGRAPH_STYLES = {"body": "Body Text", "note": "Note", "item": "Item"}


def write_word(document: Document, progress: Callable[[float], None] = lambda fraction: None) -> bytes:
    writer = WordWriter(document)
    writer.front()
    blocks = list(document.walk())
    for done, (block, depth) in enumerate(blocks):
        progress(done / len(blocks))
        writer.block(block, depth)
    output = BytesIO()
    writer.file.save(output)
    return output.getvalue()


class WordWriter:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.numbering = Numbering(document)
        self.file = docx.Document()
        self.page: Page = "portrait"
        self.at_top = True
        self.after_table = False
        self.own_list: int | None = None
        self.bookmarks = count(1)
        self.last_numbers: dict[str, tuple[str, int]] = {}
        set_styles(self.file, document.style, self.numbering.top_prefix)
        # python-docx searches all styles each time that one is named.
        self.style_ids = {style.name: style.style_id for style in self.file.styles}
        self._set_paper()
        properties = self.file.core_properties
        properties.title, properties.author = (
            printable(document.title)[:255],
            printable(document.author)[:255],
        )
        properties.comments, properties.last_modified_by, properties.language = "", "", "ja-JP"
        properties.created = properties.modified = datetime.now(UTC)

    def front(self) -> None:
        """The cover and the contents, which have no page numbers, then the header and footer of the rest."""
        document = self.document
        if document.draft:
            mark = self.file.sections[0].header.paragraphs[0].add_run(DRAFT_MARK)
            mark.font.color.rgb = RGBColor(0xB0, 0x00, 0x20)
        if document.cover:
            self._paragraph("Title", (cover_title(document.title),))
            self._paragraph("Subtitle", (document.cover.subtitle + DRAFT_MARK * document.draft,))
            for line in document.cover.lines:
                self._paragraph("Imprint", (line,))
        if document.contents:
            self._contents()
        if document.cover or document.contents:
            self._new_section()
        section = self.file.sections[-1]
        section._sectPr.xpath("w:pgMar")[0].addnext(element("pgNumType", start=1))
        section.footer.is_linked_to_previous = False
        section.footer.paragraphs[0].add_run(self.numbering.page_prefix)
        field(section.footer.paragraphs[0], "PAGE", "1")

    def _contents(self) -> None:
        self._paragraph("TOC Heading", ("目　次",)).paragraph_format.page_break_before = bool(
            self.document.cover
        )
        entry = None
        for block, depth in self.document.walk():
            if isinstance(block, Section) and depth <= CONTENTS_DEPTH:
                first, entry = entry is None, self._paragraph(f"toc {depth + 1}")
                if first:
                    open_field(entry, rf'TOC \o "1-{CONTENTS_DEPTH + 1}" \h \z')
                number = self.numbering.headings.get(block.key, "")
                entry.add_run(f"{number}　{plain(block.title)}\t".lstrip("　"))
                field(entry, rf"PAGEREF {anchor(block.key)} \h", "-")
        if entry is not None:
            field_mark(entry, "end")
            # Only Word knows where its pages break: it offers to fill in the page numbers on opening.
            self.file.settings.element.xpath("w:compat")[0].addprevious(element("updateFields", val="true"))

    def _new_section(self) -> None:
        previous = self.file.element.body[-2]
        self.file.add_section()
        holder = self.file.element.body[-2]
        if previous.tag == holder.tag:
            # An empty paragraph that only holds the break could spill onto a page of its own.
            previous.get_or_add_pPr().append(holder.pPr.sectPr)
            holder.getparent().remove(holder)
        for restart in self.file.sections[-1]._sectPr.xpath("w:pgNumType"):
            restart.getparent().remove(restart)
        self.at_top = True

    def _turn_to(self, page: Page) -> None:
        if page != self.page:
            self.page = page
            self._new_section()
            self._set_paper()

    def _set_paper(self) -> None:
        section = self.file.sections[-1]
        section.orientation = WD_ORIENT.PORTRAIT if self.page == "portrait" else WD_ORIENT.LANDSCAPE
        section.page_width, section.page_height = map(Mm, PAPER_MM[self.page])
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(
            MARGIN_MM
        )
        section.header_distance = section.footer_distance = Mm(10)

    def block(self, block: Block, depth: int) -> None:
        if isinstance(block, Table):
            self._table(block)
            return
        self._turn_to(block.page if isinstance(block, Figure) else "portrait")
        match block:
            case Section():
                self._heading(block, depth)
            case Paragraph():
                for line in _lines(block.content):
                    self._paragraph(PARAGRAPH_STYLES[block.style], line)
            case Formula():
                self._formula(block)
            case _:
                self._figure(block)

    def _paragraph(self, style: str, content: Rich = ()) -> WordParagraph:
        paragraph = self.file.add_paragraph()
        paragraph._p.style = self.style_ids[style]
        if self.after_table and style in ("Body Text", "Item"):
            paragraph.paragraph_format.space_before = Pt(9)
        self.at_top = self.after_table = False
        self._fill(paragraph, content)
        return paragraph

    def _heading(self, section: Section, depth: int) -> None:
        new_page = depth == 0 and not self.at_top
        heading = self._paragraph(f"Heading {min(depth, DEEPEST) + 1}", section.title)
        heading.paragraph_format.page_break_before = new_page or None
        if depth == 0:
            self.own_list = None if section.kind == "numbered" else restarted_list(self.file)
        if self.own_list:
            numbering = heading._p.get_or_add_pPr().get_or_add_numPr()
            numbering.get_or_add_ilvl().val = min(depth, DEEPEST)
            numbering.get_or_add_numId().val = self.own_list if depth else 0
        bookmark(heading, anchor(section.key), next(self.bookmarks))

    def _formula(self, formula: Formula) -> None:
        for latex in formula.equations:
            display = parse_xml(
                f'<m:oMathPara xmlns:m="{formulas.OMML}"><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
                f"{formulas.omml(latex)}</m:oMathPara>"
            )
            self._paragraph("Equation")._p.append(display)
        if formula.symbols:
            self._paragraph("Body Text", ("ここで、",)).paragraph_format.keep_with_next = True
        for latex, meaning in formula.symbols:
            self._paragraph("Symbol", (Math(latex), "\t：", *meaning))
        self.after_table = True

    def _caption(self, block: Captioned) -> WordParagraph:
        label = self.numbering.labels[block.key]
        prefix, number = self.last_numbers.get(label.word, (label.prefix, 0))
        self.last_numbers[label.word] = label.prefix, label.number
        step = label.number - number if prefix == label.prefix else None
        switch = {0: r" \c", 1: ""}[step] if step in (0, 1) else rf" \r {label.number}"
        caption = self._paragraph("Caption", (f"{label.word} {label.prefix}",))
        field(caption, rf"SEQ {label.word} \* ARABIC{switch}", str(label.number))
        if label.part:
            caption.add_run(f"({label.part})")
        bookmark(caption, anchor(block.key), next(self.bookmarks))
        self._fill(caption, ("　", *block.caption))
        return caption

    def _table(self, table: Table) -> None:
        layout = fit(table)
        self._turn_to(layout.page)
        self._caption(table).paragraph_format.keep_with_next = True
        if table.unit:
            unit = self._paragraph(f"Table Text {layout.font_pt:g}", (table.unit,)).paragraph_format
            unit.alignment, unit.keep_with_next = WD_ALIGN_PARAGRAPH.RIGHT, True
            unit.right_indent = Mm((text_area_mm(layout.page)[0] - sum(layout.widths_mm)) / 2)
        TableWriter(self.file, layout, self._fill).write(table)
        for note in numbered_notes(table.notes):
            self._paragraph("Note", note)
        self.after_table = True

    def _figure(self, figure: Figure | Picture) -> None:
        data = render(figure, "png") if isinstance(figure, Figure) else figure.data
        picture = self._paragraph("Figure").add_run().add_picture(BytesIO(data), *map(Mm, figure.size_mm))
        picture._inline.docPr.set("descr", self.numbering.text(figure.caption))
        for note in numbered_notes(figure.notes):
            self._paragraph("Note", note).paragraph_format.keep_with_next = True
        self._caption(figure)

    def _fill(self, paragraph: WordParagraph, content: Rich) -> None:
        for inline in content:
            self._inline(paragraph, inline)

    def _inline(self, paragraph: WordParagraph, inline: Inline) -> None:
        match inline:
            case Ref():
                self._reference(paragraph, inline)
            case Symbol():
                letter = paragraph.add_run(inline.letter).font
                letter.italic, letter.name = True, "Times New Roman"
                subscript = paragraph.add_run(inline.subscript).font
                subscript.subscript, subscript.name = True, "Times New Roman"
            case Math():
                paragraph._p.append(parse_xml(formulas.omml(inline.latex)))
            case Prompt():
                paragraph.add_run(printable(inline.text)).font.highlight_color = WD_COLOR_INDEX.YELLOW
            case _:
                paragraph.add_run(printable(inline.text if isinstance(inline, Live) else inline))

    def _reference(self, paragraph: WordParagraph, reference: Ref) -> None:
        target = self.numbering.targets.get(reference.key)
        if target is None:
            self._inline(paragraph, Prompt(MISSING))
        elif target.key in self.numbering.labels:
            field(paragraph, rf"REF {anchor(target.key)} \h", target.text)
            paragraph.add_run(target.tail)
        else:
            number = self.numbering.headings.get(target.key, "")
            paragraph.add_run("「")
            if number:
                field(paragraph, rf"REF {anchor(target.key)} \n \h", number)
                paragraph.add_run(" ")
            field(paragraph, rf"REF {anchor(target.key)} \h", target.text[1:-1].removeprefix(number).strip())
            paragraph.add_run("」")


def _lines(content: Rich) -> list[Rich]:
    """A new line in the text begins a new Word paragraph."""
    lines: list[Rich] = [()]
    for inline in content:
        first, *rest = inline.split("\n") if isinstance(inline, str) else (inline,)
        lines[-1] += (first,)
        lines += [(piece,) for piece in rest]
    return lines
