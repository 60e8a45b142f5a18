"""新旧対照表: the inputs, results and text that differ between two revisions."""

from dataclasses import dataclass

from calc.authoring import ReportSettings
from calc.design.comparison import scenario_label
from calc.results import Row
from reports.chapters.chapter import Writer
from reports.check import place_of
from reports.differences import Difference, input_differences
from reports.material import Material
from reports.report import Report
from reports.tree.blocks import Block, Cell, Document, Paragraph, Table
from reports.tree.inlines import Ref, typeset
from reports.tree.numbering import Numbering
from reports.tree.tables import Content, Heading, body, header, left
from reports.wording import NONE, fixed, number, signed


@dataclass(frozen=True)
class Edition:
    """`passages` has each paragraph's place and text, by key, as it was issued."""

    name: str
    material: Material
    settings: ReportSettings
    passages: dict[str, list[str]]


@dataclass(frozen=True)
class LevelChange:
    """A side is None where that revision has no such result."""

    old: Row | None
    new: Row | None
    period: str

    @property
    def row(self) -> Row:
        return self.new or self.old  # type: ignore[return-value]


@dataclass(frozen=True)
class Comparison:
    inputs: list[Difference]
    levels: list[LevelChange]
    text: list[Difference]


def passages(report: Report) -> dict[str, list[str]]:
    document, entries = report.edited.document, report.edited.entries
    numbering = Numbering(document)
    paragraphs = [block for block, _ in document.walk() if isinstance(block, Paragraph)]
    return {
        each.key: [place_of(entries[each.key], entries), numbering.text(each.content)] for each in paragraphs
    }


def compare(old: Edition, new: Edition) -> Comparison:
    text = []
    for key, (place, _) in (new.passages | old.passages).items():
        before, after = (edition.passages.get(key, ["", NONE])[1] for edition in (old, new))
        if before != after:
            text.append(Difference(place, before, after))
    return Comparison(
        list(input_differences(old.material.project, new.material.project)), _levels(old, new), text
    )


def _levels(old: Edition, new: Edition) -> list[LevelChange]:
    """Those that differ by what a report prints: 0.1 dB, the limit or the verdict."""

    def printed(row: Row | None) -> object:
        return row and (fixed(row.level, 1), row.limit, row.complies)

    before, after = (
        {
            (row.site, row.scenario, row.receiver, row.metric, row.period): row
            for row in edition.material.results.results
        }
        for edition in (old, new)
    )
    return [
        LevelChange(
            before.get(key), after.get(key), (new if key in after else old).material.period(row).label.ja
        )
        for key, row in (before | after).items()
        if printed(before.get(key)) != printed(after.get(key))
    ]


def comparison_document(old: Edition, new: Edition, found: Comparison) -> Document:
    writer = Writer(new.material, new.settings, {}, "comparison")
    sides = f"旧（{old.name}）", f"新（{new.name}）"
    plainly: list[Heading] = ["項目", *(((side,),) for side in sides)]
    tables: dict[str, tuple[str, list[Heading], list[list[Content]], int]] = {
        "inputs": ("予測条件", plainly, [[left(d.item), left(d.old), left(d.new)] for d in found.inputs], 0),
        "levels": (
            "予測結果",
            _level_headings(sides),
            [_level_row(new, change) for change in found.levels],
            3,
        ),
        "text": ("本文", plainly, [[left(d.item), left(d.old), left(d.new)] for d in found.text], 0),
    }
    opening = writer.say(
        "{name}について、「{old}」から「{new}」への変更点を示す。",
        name=new.material.project.name,
        old=old.name,
        new=new.name,
    )
    blocks: list[Block] = [writer.text("opening", opening)]
    for name, (subject, headings, rows, keys) in tables.items():
        table = Table(
            writer.key("table", name), (f"{subject}の新旧対照",), header(headings), body(rows, keys)
        )
        if name == "levels":
            table.unit = "［単位：dB］"
            table.notes = [
                writer.say(
                    "0.1dB 単位の値、基準値又は適否が変わったものを示す。網掛けと下線は、基準値を上回ることを示す。"
                )
            ]
        template = f"{subject}の変更点を{{table}}に示す。" if rows else f"{subject}に変更はない。"
        text = writer.text(name, writer.say(template, table=Ref(table.key)))
        blocks.append(writer.section(name, subject, text, [table] if rows else []))
    whole = writer.section("comparison", "新旧対照表", blocks)
    whole.kind = "unnumbered"
    return Document(
        f"{new.material.project.name} 新旧対照表", [whole], draft=False, style=new.settings.numbering
    )


def _level_headings(sides: tuple[str, str]) -> list[Heading]:
    pairs: list[Heading] = [((side,), label) for side in sides for label in ("予測結果", "基準値")]
    return ["予測箇所", "予測地点", "評価量", "時間区分", *pairs, "増減"]


def _level_row(new: Edition, change: LevelChange) -> list[Content]:
    row, sides = change.row, (change.old, change.new)
    case = (
        ""
        if row.scenario == new.material.main
        else f"\n（{scenario_label(new.material.project, row.scenario).ja}）"
    )
    cells: list[Content] = [row.site + case, row.receiver, typeset(row.metric), change.period]
    levels = [fixed(side.level if side else None, 1) for side in sides]
    for side, level in zip(sides, levels, strict=True):
        cells += [
            Cell((level,), marked=bool(side and side.complies is False)),
            NONE if not side or side.limit is None else number(side.limit),
        ]
    return [*cells, NONE if NONE in levels else signed(float(levels[1]) - float(levels[0]), 1)]
