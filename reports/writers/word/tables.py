"""Native Word tables with merged cells, repeated headers and row groups that stay together."""

from collections.abc import Callable
from typing import Any

from docx.document import Document as WordFile
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.shared import Mm
from docx.text.paragraph import Paragraph

from reports.tree.blocks import Cell, Row, Table
from reports.tree.inlines import Rich
from reports.tree.tables import Fit
from reports.writers.word.markup import TWIPS_PER_MM, element

HEAD_FILL, MARKED_FILL = "ECECEC", "D4D4D4"
Fill = Callable[[Paragraph, Rich], None]


class TableWriter:
    """Rows are built as XML: merging cells through python-docx takes time that grows with the table."""

    def __init__(self, file: WordFile, layout: Fit, fill: Fill) -> None:
        self.layout, self.fill = layout, fill
        self.styles = {
            head: file.styles[f"Table {'Head' if head else 'Text'} {layout.font_pt:g}"].style_id
            for head in (True, False)
        }
        self.native = file.add_table(0, len(layout.widths_mm), "Table Grid")
        self.native.alignment, self.native.autofit = WD_TABLE_ALIGNMENT.CENTER, False
        for column, width in zip(self.native.columns, layout.widths_mm, strict=True):
            column.width = Mm(width)
        margins = (element(side, w=45, type="dxa") for side in ("left", "right"))
        self.native._tbl.tblPr.xpath("w:tblLayout")[0].addnext(element("tblCellMar", *margins))

    def write(self, table: Table) -> None:
        self._group(table.header, head=True, keep_last=True)
        for group in table.groups:
            last = group is table.groups[-1]
            self._group(group, head=False, keep_last=bool(table.notes) if last else table.short)

    def _group(self, rows: list[Row], head: bool, keep_last: bool) -> None:
        above: dict[int, Cell] = {}
        for row in rows:
            flags = [element("cantSplit"), *([element("tblHeader")] if head else [])]
            native_row = element("tr", element("trPr", *flags))
            self.native._tbl.append(native_row)
            column = 0
            while column < len(row):
                cell = above[column] = row[column] or above[column]
                keep = keep_last or row is not rows[-1]
                native_row.append(self._cell(cell, column, head, keep, covered=row[column] is None))
                column += cell.columns

    def _cell(self, cell: Cell, column: int, head: bool, keep: bool, covered: bool) -> Any:
        width_mm = sum(self.layout.widths_mm[column : column + cell.columns])
        properties = [element("tcW", w=round(width_mm * TWIPS_PER_MM), type="dxa")]
        if cell.columns > 1:
            properties.append(element("gridSpan", val=cell.columns))
        if cell.rows > 1:
            properties.append(element("vMerge", val="continue" if covered else "restart"))
        if head or cell.marked:
            properties.append(
                element("shd", val="clear", color="auto", fill=HEAD_FILL if head else MARKED_FILL)
            )
        style = [element("pStyle", val=self.styles[head]), *([element("keepNext")] if keep else [])]
        text = element("p", element("pPr", *style, element("jc", val=cell.align)))
        if not covered:
            paragraph = Paragraph(text, self.native)
            self.fill(paragraph, cell.content)
            for run in paragraph.runs if cell.marked else ():
                run.underline = True
        return element("tc", element("tcPr", *properties, element("vAlign", val="center")), text)
