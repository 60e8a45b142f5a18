"""Text as the assessor edits it. `{{key}}` is looked up in a fixed table; nothing else is interpreted."""

import re
from collections.abc import Collection, Mapping

from reports.chapters.chapter import PROMPT_OPENING
from reports.tree.inlines import METRIC, Inline, Live, Prompt, Ref, Rich, Symbol, plain, rich

BROKEN_OPENING = "〔参照先なし："
_PIECE = re.compile(rf"(\{{\{{[^{{}}\n]+\}}\}}|{PROMPT_OPENING}[^】]*】)")
_OUR_KEY = re.compile(r"[a-z][\w.-]*/.+")


def token(key: str) -> str:
    return "{{" + key + "}}"


def to_text(content: Rich) -> str:
    return "".join(map(_written, content))


def _written(inline: Inline) -> str:
    if isinstance(inline, Live | Ref):
        return token(inline.key)
    return token(plain((inline,))) if isinstance(inline, Symbol) else plain((inline,))


def from_text(text: str, values: Mapping[str, Live], targets: Collection[str]) -> Rich:
    pieces = _PIECE.split(text.replace("\r\n", "\n").strip())
    return rich(
        *(_read(piece, values, targets) if index % 2 else piece for index, piece in enumerate(pieces))
    )


def _read(piece: str, values: Mapping[str, Live], targets: Collection[str]) -> Inline:
    if piece.startswith(PROMPT_OPENING):
        return Prompt(piece)
    key = piece[2:-2]
    if key in values:
        return values[key]
    if key in targets:
        return Ref(key)
    if symbol := METRIC.fullmatch(key):
        return Symbol("L", symbol[1])
    # A value that a later run no longer has must be seen, not dropped.
    return Prompt(f"{BROKEN_OPENING}{key}〕") if _OUR_KEY.fullmatch(key) else piece
