"""Runs of text. A plain string is always shown as it is, never read as markup."""

import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Live:
    """A number or a phrase that comes from the run. In edited text it is held by its key."""

    key: str
    label: str
    text: str


@dataclass(frozen=True)
class Ref:
    """The number of a table, a figure, a series of them or a section."""

    key: str


@dataclass(frozen=True)
class Symbol:
    """An italic letter with a subscript, as in L_Aeq."""

    letter: str
    subscript: str


@dataclass(frozen=True)
class Math:
    """LaTeX from the product's own formulas; never a user's text."""

    latex: str


@dataclass(frozen=True)
class Prompt:
    """A marked gap that the assessor has to fill or mend."""

    text: str


Inline = str | Live | Ref | Symbol | Math | Prompt
Rich = tuple[Inline, ...]

METRIC = re.compile(r"(?<![A-Za-z0-9])L(Aeq|Amax|AE|WA|A\d{1,2}|\d{1,2}|max|v|p)(?![A-Za-z0-9])")
# XML cannot hold these, and no font draws them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def rich(*parts: Inline | Rich) -> Rich:
    """Join strings, inlines and runs of them into one run."""
    flat = (inline for part in parts for inline in (part if isinstance(part, tuple) else (part,)))
    return tuple(printable(inline) if isinstance(inline, str) else inline for inline in flat if inline != "")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("", text)


def typeset(label: str) -> Rich:
    """One of the product's own labels, with names such as LAeq set as symbols."""
    pieces = METRIC.split(label)
    return rich(*(Symbol("L", piece) if index % 2 else piece for index, piece in enumerate(pieces)))


def plain(content: Rich) -> str:
    """The text without its formatting. A reference has no text until the document is numbered."""
    return "".join(map(_plain, content))


def _plain(inline: Inline) -> str:
    match inline:
        case str():
            return inline
        case Live() | Prompt():
            return inline.text
        case Symbol():
            return inline.letter + inline.subscript
        case Math():
            return re.sub(r"\\(mathrm|text|left|right)|[{}_^\\ ]", "", inline.latex)
    return ""


def width_em(text: str) -> float:
    """About how wide the longest line is set, in ems."""
    return max(
        sum(1.0 if unicodedata.east_asian_width(character) in "WFA" else 0.57 for character in line)
        for line in text.split("\n")
    )
