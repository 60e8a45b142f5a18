"""Numbers of headings, tables and figures, and the text of references to them."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from reports.tree.blocks import Captioned, Document, NumberingStyle, Section, Table
from reports.tree.inlines import Ref, Rich, plain

MISSING = "〔参照先なし〕"
KATAKANA = "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン"

# Below the top level: how each level counts (by Word's name for it), and the pattern around the count.
HEADING_LEVELS: dict[NumberingStyle, list[tuple[str, str]]] = {
    "hyphen": [
        ("decimal", "({})"),
        ("decimal", "{})"),
        ("decimalEnclosedCircle", "{}"),
        ("lowerLetter", "({})"),
        ("lowerLetter", "{})"),
        ("lowerRoman", "{}."),
    ],
    "dotted": [
        ("decimal", "({})"),
        ("aiueoFullWidth", "{}"),
        ("aiueoFullWidth", "({})"),
        ("lowerLetter", "{}."),
        ("lowerLetter", "({})"),
        ("lowerRoman", "{}."),
    ],
}
DEEPEST = 6


def circled(number: int) -> str:
    return chr(0x2460 + number - 1) if number <= 20 else str(number)


def _count(kind: str, number: int) -> str:
    match kind:
        case "decimalEnclosedCircle":
            return circled(number)
        case "aiueoFullWidth":
            return KATAKANA[(number - 1) % len(KATAKANA)]
        case "lowerLetter":
            return chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
        case "lowerRoman":
            units = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
            return "x" * (number // 10) + units[number % 10]
    return str(number)


@dataclass(frozen=True)
class Label:
    """`表 11-2-44(1)` is the word 表, the prefix 11-2-, the number 44 and the part 1."""

    word: str
    prefix: str
    number: int
    part: int = 0

    def __str__(self) -> str:
        return f"{self.word} {self.prefix}{self.number}" + (f"({self.part})" if self.part else "")


@dataclass(frozen=True)
class Target:
    """A reference reads `text` and leads to the block `key`; `tail` extends it over a series."""

    key: str
    text: str
    tail: str = ""


class Numbering:
    def __init__(self, document: Document) -> None:
        parts = re.split(r"[-.]", document.chapter_number)
        hyphen = document.style == "hyphen"
        self.top_prefix = (parts[-1] if hyphen else ".".join(parts)) + "."
        self.page_prefix = ("-" if hyphen else ".").join(parts) + "-"
        self.headings: dict[str, str] = {}
        self.labels: dict[str, Label] = {}
        self.targets: dict[str, Target] = {}
        self._levels = HEADING_LEVELS[document.style]
        self._number_sections(document.sections, 0)
        main = [section for section in document.sections if section.kind != "appendix"]
        appendix = [section for section in document.sections if section.kind == "appendix"]
        first = {"表": document.first_table, "図": document.first_figure}
        self._number_captions(main, self.page_prefix, first)
        self._number_captions(appendix, "資-", {"表": 1, "図": 1})

    def _number_sections(self, sections: list[Section], depth: int) -> None:
        number = 0
        for section in sections:
            if section.kind == "numbered":
                number += 1
                self.headings[section.key] = self._heading(depth, number)
            title = f"{self.headings.get(section.key, '')} {plain(section.title)}".strip()
            self.targets[section.key] = Target(section.key, f"「{title}」")
            self._number_sections([b for b in section.children if isinstance(b, Section)], depth + 1)

    def _heading(self, depth: int, number: int) -> str:
        if depth == 0:
            return f"{self.top_prefix}{number}"
        kind, pattern = self._levels[min(depth, DEEPEST) - 1]
        return pattern.format(_count(kind, number))

    def _number_captions(self, sections: list[Section], prefix: str, first: dict[str, int]) -> None:
        blocks = [block for block, _ in Document("", sections).walk() if isinstance(block, Captioned)]
        used: Counter[str] = Counter()
        for word in first:
            of_kind = [block for block in blocks if isinstance(block, Table) == (word == "表")]
            for series, run in groupby(of_kind, lambda block: block.series or block.key):
                self._number_series(series, list(run), Label(word, prefix, first[word] + used[word]))
                used[word] += 1

    def _number_series(self, series: str, blocks: list[Captioned], shared: Label) -> None:
        several = len(blocks) > 1
        for part, block in enumerate(blocks, 1):
            label = Label(shared.word, shared.prefix, shared.number, part if several else 0)
            self.labels[block.key] = label
            self.targets[block.key] = Target(block.key, str(label))
        start = self.targets[blocks[0].key]
        tail = f"～({len(blocks)})" if several else ""
        if series != start.key and (earlier := self.targets.get(series)):
            # The assessor has put something else in the middle of the series.
            self.targets[series] = Target(earlier.key, earlier.text, f"{earlier.tail}、{start.text}{tail}")
        else:
            self.targets[series] = Target(start.key, start.text, tail)

    def reference(self, ref: Ref) -> str:
        target = self.targets.get(ref.key)
        return target.text + target.tail if target else MISSING

    def text(self, content: Rich) -> str:
        """The text as it is printed."""
        return "".join(self.reference(part) if isinstance(part, Ref) else plain((part,)) for part in content)


def numbered_notes(notes: list[Rich]) -> list[Rich]:
    """Notes get numbers if there are several. Sources get none, and come last."""
    sources = [note for note in notes if plain(note).startswith("出典")]
    remarks = [note for note in notes if note not in sources]
    labels = ["注）"] if len(remarks) == 1 else [f"注{number}）" for number in range(1, len(remarks) + 1)]
    return [*((label, *note) for label, note in zip(labels, remarks, strict=True)), *sources]
