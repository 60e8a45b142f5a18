"""資料編: a calculation sheet for each site, and every coefficient with its status."""

from calc.decibels import energy_sum
from calc.engine.trace import PartTrace
from calc.results import Row
from reports.chapters.chapter import Chapter, Writer, by_metric, metric_name
from reports.chapters.coefficients import coefficient_table
from reports.chapters.example import decisive
from reports.chapters.points import period_label
from reports.tree.blocks import Block, Cell, Section, Table
from reports.tree.inlines import Ref, Rich, rich, typeset
from reports.tree.tables import Content, Heading, body, header, left
from reports.wording import NONE, fixed

MOST_PARTS = 12
HEADINGS: list[Heading] = [
    "発生源", "成分", "発生源の\nレベル（dB）", *(("寄与が最大の経路", label) for label in ("距離\n（m）", "行路差\n（m）", "回折\n（dB）")),
    "伝搬・時間等\nの項の計（dB）", "予測地点での\nレベル（dB）",
]  # fmt: skip


def appendix_section(writer: Writer, chapters: list[Chapter]) -> list[Section]:
    sheets = [
        _sheet(writer, chapter, row)
        for chapter in chapters
        for site in chapter.sites
        for rows in by_metric(row for row in chapter.rows() if row.site == site).values()
        if (row := decisive(rows))
    ]
    sections: list[Block] = []
    if sheets:
        template = (
            "予測箇所ごとに、基準又は目標に対する余裕が最も小さい予測結果（基準がない場合は最も大きい予測結果）について、"
            "発生源別の計算の内訳を{table}に示す。"
        )
        text = writer.text("sheets", writer.say(template, table=Ref(writer.key("table", "sheet"))))
        sections.append(writer.section("sheets", "計算の内訳", text, sheets))
    if coefficients := writer.material.results.coefficients:
        table = coefficient_table(writer, coefficients, "係数の位置付けと出典", cite=True)
        text = writer.text(
            "coefficients",
            writer.say("計算に用いた係数の位置付けと出典を{table}に示す。", table=Ref(table.key)),
        )
        sections.append(writer.section("coefficients", "係数", text, table))
    return [Section(writer.key("appendix"), ("資料編",), sections, kind="appendix")] if sections else []


def _part_row(part: PartTrace) -> list[Content]:
    strongest = max(part.paths, key=lambda path: path.level)
    terms = [*part.terms, *strongest.terms]
    level = next((term.db for term in terms if term.key == "level"), None)
    diffraction = next((term.db for term in terms if term.key == "diffraction"), None)
    return [
        left(part.source), left(part.part.ja), fixed(level, 1), fixed(strongest.distance, 1),
        fixed(strongest.path_difference, 3), fixed(diffraction, 1),
        NONE if level is None else fixed(part.level - level, 1), fixed(part.level, 1),
    ]  # fmt: skip


def _sheet(writer: Writer, chapter: Chapter, row: Row) -> Table:
    traced = chapter.material.trace(row).quantities
    quantity = next(each for each in traced if (each.metric, each.period) == (row.metric, row.period))
    ranked = sorted(quantity.parts, key=lambda part: -part.level)
    shown = {id(part) for part in ranked[:MOST_PARTS]}
    rows = [_part_row(part) for part in quantity.parts if id(part) in shown]

    totals: list[tuple[str, float | None]] = []
    if rest := [part.level for part in ranked[MOST_PARTS:]]:
        apart = quantity.rule is not None
        totals.append(
            (
                f"その他{len(rest)}成分の{'最大' if apart else '合成'}",
                max(rest) if apart else energy_sum(rest),
            )
        )
    if quantity.background is not None:
        totals.append((f"暗{chapter.topic}", quantity.background))
    totals += [*((term.label.ja, term.db) for term in quantity.terms), ("予測結果", row.level)]
    across = len(HEADINGS) - 1
    foot = [
        [Cell((label,), columns=across), *[None] * (across - 1), Cell((fixed(level, 1),))]
        for label, level in totals
    ]
    period = period_label(chapter.material.period(row))
    notes: list[Rich] = [
        writer.say(
            "予測地点「{name}」の{period}値である。", name=row.receiver, period=period and f"{period}の"
        )
    ]
    notes += [writer.quote(quantity.rule.ja)] if quantity.rule else []
    caption = rich(typeset(metric_name(row.metric)), f"の計算の内訳（{row.site}）")
    key = writer.key("table", "sheet", chapter.name, row.site, row.metric)
    return Table(
        key,
        caption,
        header(HEADINGS),
        [*body(rows, 1), foot],
        notes=notes,
        series=writer.key("table", "sheet"),
    )
