"""Sections and what they hold. A block's key stays the same from run to run, so edits can refer to it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from reports.tree.inlines import Live, Rich, plain, width_em

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

Page = Literal["portrait", "landscape", "a3"]
Align = Literal["left", "center", "right"]
NumberingStyle = Literal["hyphen", "dotted"]

PAPER_MM: dict[Page, tuple[int, int]] = {"portrait": (210, 297), "landscape": (297, 210), "a3": (420, 297)}
MARGIN_MM = 22


def text_area_mm(page: Page) -> tuple[int, int]:
    width, height = PAPER_MM[page]
    return width - 2 * MARGIN_MM, height - 2 * MARGIN_MM


@dataclass
class Paragraph:
    key: str
    content: Rich
    style: Literal["body", "note", "item"] = "body"


@dataclass
class Formula:
    """Displayed equations, and what their symbols (LaTeX) mean."""

    key: str
    equations: list[str]
    symbols: list[tuple[str, Rich]] = field(default_factory=list)


@dataclass(frozen=True)
class Cell:
    content: Rich
    align: Align = "center"
    marked: bool = False
    rows: int = 1
    columns: int = 1


# A place that a merged cell covers holds None.
Row = list[Cell | None]


@dataclass
class Table:
    """Each of `groups` is a run of rows that stays on one page. Tables of one `series` share a number."""

    key: str
    caption: Rich
    header: list[Row]
    groups: list[list[Row]]
    unit: str = ""
    notes: list[Rich] = field(default_factory=list)
    series: str = ""

    @property
    def short(self) -> bool:
        """Whether it is better moved to the next page than broken."""
        rows = sum(map(len, self.groups))
        brief = all(
            width_em(plain(c.content)) < 24 for group in self.groups[:30] for row in group for c in row if c
        )
        return brief and rows <= (26 if rows == len(self.groups) else 12)


@dataclass
class Figure:
    """A drawing, made only when a writer asks for it."""

    key: str
    caption: Rich
    draw: Callable[["Canvas"], None]
    size_mm: tuple[float, float]
    page: Page = "portrait"
    notes: list[Rich] = field(default_factory=list)
    series: str = ""


@dataclass
class Picture:
    """A PNG or JPEG that the assessor added. It is numbered with the figures."""

    key: str
    caption: Rich
    data: bytes
    media_type: str
    size_mm: tuple[float, float]
    notes: list[Rich] = field(default_factory=list)
    series: str = ""


@dataclass
class Section:
    """`verdict` sums up the results that its text rests on; sections within it inherit it."""

    key: str
    title: Rich
    children: list["Block"]
    verdict: str = ""
    kind: Literal["numbered", "unnumbered", "appendix"] = "numbered"


Block = Section | Paragraph | Formula | Table | Figure | Picture
Captioned = Table | Figure | Picture


@dataclass(frozen=True)
class Cover:
    subtitle: str
    lines: list[str]


@dataclass
class Document:
    title: str
    sections: list[Section]
    cover: Cover | None = None
    contents: bool = False
    draft: bool = True
    author: str = ""
    chapter_number: str = "1"
    style: NumberingStyle = "hyphen"
    first_table: int = 1
    first_figure: int = 1
    values: dict[str, Live] = field(default_factory=dict)

    def walk(self) -> Iterator[tuple[Block, int]]:
        """Every block in reading order, with its depth; a top section has depth 0."""
        for section in self.sections:
            yield from walk(section)


def walk(block: Block, depth: int = 0) -> Iterator[tuple[Block, int]]:
    yield block, depth
    if isinstance(block, Section):
        for child in block.children:
            yield from walk(child, depth + 1)


def texts(block: Block) -> Iterator[Rich]:
    """All the text of one block, without that of the blocks within it."""
    match block:
        case Section():
            yield block.title
        case Paragraph():
            yield block.content
        case Formula():
            yield from (meaning for _, meaning in block.symbols)
        case _:
            yield block.caption
            yield from block.notes
    if isinstance(block, Table):
        rows = (row for group in (block.header, *block.groups) for row in group)
        yield from (cell.content for row in rows for cell in row if cell)
