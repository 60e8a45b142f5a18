"""The document as HTML, for the PDF and the preview. Every string is escaped, and no style is inline."""

import hashlib
from collections.abc import Callable
from html import escape

from reports.tree.blocks import (
    Block,
    Captioned,
    Document,
    Figure,
    Formula,
    Paragraph,
    Picture,
    Row,
    Section,
    Table,
)
from reports.tree.inlines import Inline, Live, Math, Prompt, Ref, Rich, Symbol, printable, width_em
from reports.tree.numbering import DEEPEST, MISSING, Numbering, numbered_notes
from reports.tree.tables import fit
from reports.writers import formulas

CONTENTS_DEPTH = 1
LONGEST_UNBROKEN = 12
COVER_LINE_EM = 24
DRAFT_MARK = "（案）"
PIXELS_PER_MM = 96 / 25.4


def anchor(key: str) -> str:
    """A name for the block that is safe in a URL and as a Word bookmark."""
    return "_Ref" + hashlib.sha256(key.encode()).hexdigest()[:16]


def cover_title(title: str) -> str:
    """A name too long for one line breaks before its bracket, not just before its end."""
    return title.replace("（", "\n（", 1) if width_em(title) > COVER_LINE_EM else title


class HtmlWriter:
    """`image_url` says where a figure or picture is found, and `formula_url` the same for an SVG."""

    def __init__(
        self,
        document: Document,
        image_url: Callable[[Figure | Picture], str],
        formula_url: Callable[[bytes], str],
    ) -> None:
        self.document = document
        self.numbering = Numbering(document)
        self.image_url = image_url
        self.formula_url = formula_url

    def front(self) -> str:
        return self._cover() + self._contents()

    def body(self) -> str:
        return "\n".join(self.block(block, depth) for block, depth in self.document.walk())

    def _cover(self) -> str:
        document = self.document
        if not document.cover:
            return ""
        subtitle = document.cover.subtitle + (DRAFT_MARK if document.draft else "")
        lines = "".join(f"<p>{_text(line)}</p>" for line in document.cover.lines)
        return (
            f'<div class="cover"><p class="title">{_text(cover_title(document.title))}</p>'
            f'<p class="subtitle">{_text(subtitle)}</p><div class="imprint">{lines}</div></div>'
        )

    def _contents(self) -> str:
        if not self.document.contents:
            return ""
        entries = "".join(
            f'<p class="depth-{depth}"><a href="#{anchor(block.key)}">{self._title(block)}</a></p>'
            for block, depth in self.document.walk()
            if isinstance(block, Section) and depth <= CONTENTS_DEPTH
        )
        return f'<nav class="contents"><p class="title">目　次</p>{entries}</nav>'

    def block(self, block: Block, depth: int) -> str:
        identity = f'id="{anchor(block.key)}"'
        match block:
            case Section():
                tag, style = f"h{min(depth + 1, 6)}", f"depth-{min(depth, DEEPEST)} {block.kind}"
                return f'<{tag} {identity} class="{style}">{self._title(block)}</{tag}>'
            case Paragraph():
                lines = "".join(f"<p>{line}</p>" for line in self.rich(block.content).split("<br>"))
                return f'<div {identity} class="text {block.style}">{lines}</div>'
            case Formula():
                return f'<div {identity} class="formula">{self._formula(block)}</div>'
            case Table():
                return self._table(block, identity)
        return self._figure(block, identity)

    def _title(self, section: Section) -> str:
        number = self.numbering.headings.get(section.key)
        return (f"{number}　" if number else "") + self.rich(section.title)

    def _formula(self, formula: Formula) -> str:
        equations = "".join(f'<p class="equation">{self._math(latex)}</p>' for latex in formula.equations)
        symbols = "".join(
            f"<tr><td>{self._math(latex, inline=True)}</td><td>：</td><td>{self.rich(meaning)}</td></tr>"
            for latex, meaning in formula.symbols
        )
        return equations + (f'<p class="where">ここで、</p><table>{symbols}</table>' if symbols else "")

    def _math(self, latex: str, inline: bool = False) -> str:
        if inline and (text := formulas.as_html(latex)):
            return text
        url = self.formula_url(formulas.svg(latex, inline))
        return f'<img class="math" src="{escape(url)}" alt="{escape(latex)}">'

    def _caption(self, block: Captioned) -> str:
        return f"{self.numbering.labels[block.key]}　{self.rich(block.caption)}"

    def _notes(self, block: Captioned) -> str:
        notes = "".join(f"<p>{self.rich(note)}</p>" for note in numbered_notes(block.notes))
        return f'<div class="notes">{notes}</div>' if notes else ""

    def _table(self, table: Table, identity: str) -> str:
        layout = fit(table)
        total_mm = sum(layout.widths_mm)
        columns = "".join(f'<col width="{width / total_mm:.2%}">' for width in layout.widths_mm)
        unit = f'<tr><td class="unit" colspan="{len(layout.widths_mm)}">{_text(table.unit)}</td></tr>'
        head = (unit if table.unit else "") + self._rows(table.header, "th")
        groups = "".join(f"<tbody>{self._rows(group, 'td')}</tbody>" for group in table.groups)
        return (
            f'<div {identity} class="tabular {layout.page} size-{layout.font_pt * 10:.0f}{" short" * table.short}">'
            f'<p class="caption">{self._caption(table)}</p>'
            f'<table width="{total_mm * PIXELS_PER_MM:.0f}"><colgroup>{columns}</colgroup>'
            f"<thead>{head}</thead>{groups}</table>{self._notes(table)}</div>"
        )

    def _rows(self, rows: list[Row], tag: str) -> str:
        cells = (self._cells(row, tag, top=tag == "th" and row is rows[0]) for row in rows)
        return "".join(f"<tr>{row}</tr>" for row in cells)

    def _cells(self, row: Row, tag: str, top: bool) -> str:
        return "".join(
            f'<{tag} class="{cell.align}{" marked" * cell.marked}{" first" * (column == 0)}{" top" * top}"'
            + (f' rowspan="{cell.rows}"' if cell.rows > 1 else "")
            + (f' colspan="{cell.columns}"' if cell.columns > 1 else "")
            + f">{self.rich(cell.content)}</{tag}>"
            for column, cell in enumerate(row)
            if cell
        )

    def _figure(self, figure: Figure | Picture, identity: str) -> str:
        page = figure.page if isinstance(figure, Figure) else "portrait"
        width, height = (round(length * PIXELS_PER_MM) for length in figure.size_mm)
        return (
            f'<figure {identity} class="{page}"><img src="{escape(self.image_url(figure))}" loading="lazy"'
            f' width="{width}" height="{height}" alt="{escape(self.numbering.text(figure.caption))}">'
            f'{self._notes(figure)}<p class="caption">{self._caption(figure)}</p></figure>'
        )

    def rich(self, content: Rich) -> str:
        return "".join(map(self._inline, content))

    def _inline(self, inline: Inline) -> str:
        match inline:
            case Live():
                short = " unbroken" * (len(inline.text) <= LONGEST_UNBROKEN)
                return f'<span class="live{short}">{_text(inline.text)}</span>'
            case Ref() if target := self.numbering.targets.get(inline.key):
                style = ' class="unbroken"' * (target.key in self.numbering.labels)
                return f'<a href="#{anchor(target.key)}"{style}>{_text(target.text + target.tail)}</a>'
            case Ref():
                return f"<mark>{MISSING}</mark>"
            case Symbol():
                return f"<i>{_text(inline.letter)}</i><sub>{_text(inline.subscript)}</sub>"
            case Math():
                return self._math(inline.latex, inline=True)
            case Prompt():
                return f"<mark>{_text(inline.text)}</mark>"
        return _text(inline)


def _text(text: str) -> str:
    return escape(printable(text)).replace("\n", "<br>")
