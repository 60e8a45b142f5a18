"""Lays the assessor's edits over the drafted document."""

from dataclasses import dataclass, field, replace

from calc.authoring import Addition, Edit, ReportSettings
from calc.errors import InputError
from reports import pictures
from reports.live_text import from_text, to_text
from reports.tree.blocks import Block, Captioned, Document, Formula, Paragraph, Picture, Section
from reports.tree.inlines import Rich

ROOT = ""
DEEPEST_ADDITION = 12


@dataclass
class Entry:
    """What the editor and the check know of a block. `text` is the assessor's, if they wrote any."""

    block: Block
    parent: str
    verdict: str
    drafted: Rich | None
    text: str | None = None
    hidden: bool = False
    verdict_changed: bool = False

    @property
    def added(self) -> bool:
        return self.drafted is None

    @property
    def editable_text(self) -> str:
        return to_text(self.drafted or ()) if self.text is None else self.text


@dataclass
class Edited:
    """`full` still has the hidden blocks. `orphans` is text of the assessor's whose place is gone, by key."""

    document: Document
    full: Document
    entries: dict[str, Entry] = field(default_factory=dict)
    orphans: dict[str, str] = field(default_factory=dict)


def wording_of(block: Block) -> Rich:
    """The part of a block that can be edited."""
    match block:
        case Section():
            return block.title
        case Paragraph():
            return block.content
        case Formula():
            return ()
    return block.caption


def _reword(block: Block, content: Rich) -> None:
    if isinstance(block, Section):
        block.title = content
    elif isinstance(block, Paragraph):
        block.content = content
    elif not isinstance(block, Formula):
        block.caption = content


def apply_edits(drafted: Document, settings: ReportSettings) -> Edited:
    """`drafted` is changed in place."""
    root = Section(ROOT, (), list(drafted.sections))
    entries: dict[str, Entry] = {}
    _enter(root, "", entries)
    orphans = _add(settings, root, entries)
    blocks = [entry.block for entry in entries.values()]
    targets = {b.key for b in blocks if isinstance(b, Section | Captioned)}
    targets |= {block.series for block in blocks if isinstance(block, Captioned)}
    own: list[Addition | Edit] = [*settings.additions, *settings.edits]
    for written in own:
        if written.key in orphans or not (entry := entries.get(written.key)):
            orphans[written.key] = written.text
            continue
        entry.text = written.text
        entry.verdict_changed = written.verdict is not None and written.verdict != entry.verdict
        _reword(entry.block, from_text(written.text, drafted.values, targets))
    _arrange(root, settings, set(settings.hidden), entries, hidden=False)
    full = replace(drafted, sections=[block for block in root.children if isinstance(block, Section)])
    shown = [_visible(section, entries) for section in full.sections if not entries[section.key].hidden]
    return Edited(replace(full, sections=shown), full, entries, orphans)


def _enter(section: Section, verdict: str, entries: dict[str, Entry]) -> None:
    for block in section.children:
        own = block.verdict if isinstance(block, Section) and block.verdict else verdict
        entries[block.key] = Entry(block, section.key, own, wording_of(block))
        if isinstance(block, Section):
            _enter(block, own, entries)


def _add(settings: ReportSettings, root: Section, entries: dict[str, Entry]) -> dict[str, str]:
    orphans = {}
    for index, addition in enumerate(settings.additions):
        above = entries.get(addition.parent or ROOT)
        parent = (
            above.block if above else root if not addition.parent and addition.kind == "section" else None
        )
        if (
            not isinstance(parent, Section)
            or addition.key in entries
            or _depth(above, entries) > DEEPEST_ADDITION
        ):
            orphans[addition.key] = addition.text
            continue
        block = _added_block(addition, index)
        # A chapter of the assessor's own goes before the references and the appendix.
        numbered = [b for b in parent.children if not isinstance(b, Section) or b.kind == "numbered"]
        parent.children.insert(len(numbered), block)
        entries[block.key] = Entry(block, parent.key, above.verdict if above else "", None)
    return orphans


def _depth(entry: Entry | None, entries: dict[str, Entry]) -> int:
    return 0 if entry is None else 1 + _depth(entries.get(entry.parent), entries)


def _added_block(addition: Addition, index: int) -> Block:
    if addition.kind == "section":
        return Section(addition.key, (), [])
    if addition.kind != "picture":
        return Paragraph(addition.key, (), "note" if addition.kind == "note" else "body")
    try:
        return Picture(addition.key, (), *pictures.for_the_page(addition.image()))
    except InputError as error:
        raise InputError(
            *(problem.under("report", "additions", index) for problem in error.problems)
        ) from None


def _arrange(
    section: Section, settings: ReportSettings, hidden_keys: set[str], entries: dict[str, Entry], hidden: bool
) -> None:
    section.children = in_order(section.children, settings.order.get(section.key, []))
    for block in section.children:
        entries[block.key].hidden = hidden or block.key in hidden_keys
        if isinstance(block, Section):
            _arrange(block, settings, hidden_keys, entries, entries[block.key].hidden)


def in_order(blocks: list[Block], order: list[str]) -> list[Block]:
    """A block that the order does not know, being new in this run, follows the one it was drafted after."""
    ranks, rank, ranked = {key: index for index, key in enumerate(order)}, -1, []
    for block in blocks:
        rank = ranks.get(block.key, rank)
        ranked.append((rank, block))
    return [block for _, block in sorted(ranked, key=lambda pair: pair[0])]


def _visible(section: Section, entries: dict[str, Entry]) -> Section:
    shown = [block for block in section.children if not entries[block.key].hidden]
    return replace(section, children=[_visible(b, entries) if isinstance(b, Section) else b for b in shown])
