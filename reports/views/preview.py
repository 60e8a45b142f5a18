"""The preview beside the editor: the document's own HTML, with a handle on every block."""

import base64
import zlib
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe

from calc.text import Text
from eia.runs.models import Run
from reports.editing import Edited, Entry, wording_of
from reports.tree.blocks import Block, Figure, Formula, Paragraph, Picture, Section, Table, texts, walk
from reports.tree.inlines import Prompt
from reports.tree.numbering import Numbering
from reports.writers.html import HtmlWriter, anchor

MOST_GROUPS = 80
KIND_LABELS: dict[type, Text] = {
    Section: Text("見出し", "Heading"),
    Paragraph: Text("段落", "Paragraph"),
    Formula: Text("式", "Formula"),
    Table: Text("表", "Table"),
    Figure: Text("図", "Figure"),
    Picture: Text("図・写真", "Picture"),
}


@dataclass(frozen=True)
class Shown:
    entry: Entry
    html: SafeString
    summary: str
    cut: bool = False

    @property
    def anchor(self) -> str:
        return anchor(self.entry.block.key)

    @property
    def kind(self) -> Text:
        return KIND_LABELS[type(self.entry.block)]

    @property
    def waiting_for(self) -> str:
        """What the assessor still has to write or re-read here, if anything."""
        gaps = [
            inline.text for text in texts(self.entry.block) for inline in text if isinstance(inline, Prompt)
        ]
        return gaps[0] if gaps else self.summary if self.entry.verdict_changed else ""


class Preview:
    def __init__(self, run: Run, edited: Edited) -> None:
        self.run, self.edited = run, edited
        self.writer = HtmlWriter(edited.document, self._image_url, _data_url)
        self._with_hidden = Numbering(edited.full)

    def _image_url(self, image: Figure | Picture) -> str:
        """`v` changes with what the image shows, since the browser keeps it."""
        version = zlib.crc32(image.data if isinstance(image, Picture) else repr(image.size_mm).encode())
        return f"{reverse('reports:image', args=[self.run.id])}?{urlencode({'key': image.key, 'v': version})}"

    def summary(self, block: Block) -> str:
        """A few words by which to know the block."""
        numbering = self._with_hidden if self.edited.entries[block.key].hidden else self.writer.numbering
        number = (
            self.writer.numbering.headings.get(block.key) or self.writer.numbering.labels.get(block.key) or ""
        )
        return f"{number} {numbering.text(wording_of(block))}".strip()

    def show(self, block: Block, depth: int = 0) -> Shown:
        entry = self.edited.entries[block.key]
        if entry.hidden:
            return Shown(entry, mark_safe(""), self.summary(block))
        cut = isinstance(block, Table) and len(block.groups) > MOST_GROUPS
        shortened = replace(block, groups=block.groups[:MOST_GROUPS]) if isinstance(block, Table) else block
        # HtmlWriter escapes every string.
        return Shown(entry, mark_safe(self.writer.block(shortened, depth)), self.summary(block), cut)

    def part(self, section: Section) -> list[Shown]:
        """A hidden section shows as one line, without what it holds."""
        entries = self.edited.entries
        hidden_within = {
            key for key, entry in entries.items() if entry.parent and entries[entry.parent].hidden
        }
        return [self.show(block, depth) for block, depth in walk(section) if block.key not in hidden_within]

    def lineage(self, key: str) -> list[str]:
        """The keys from the block up to its chapter."""
        entry = self.edited.entries.get(key)
        return [key, *self.lineage(entry.parent)] if entry else []

    def references(self) -> list[tuple[str, str]]:
        """What a text can refer to: keys and how they read."""
        numbering, found = self.writer.numbering, {}
        for block, depth in self.edited.document.walk():
            if isinstance(block, Section) and depth <= 1:
                found[block.key] = self.summary(block)
            elif isinstance(block, Table | Figure | Picture):
                if (series := numbering.targets.get(block.series)) and series.tail:
                    found[block.series] = series.text + series.tail
                found[block.key] = self.summary(block)
        return list(found.items())


def _data_url(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
