"""The whole document: cover, summary, a chapter for each assessment, references and appendix."""

import datetime
import re

from calc.authoring import ReportSettings
from reports.chapters.appendix import appendix_section
from reports.chapters.chapter import Chapter, Writer, by_metric, chapters, prompt
from reports.chapters.evaluation import dwellings_over, evaluation_section, tables_over
from reports.chapters.measures import measures_section
from reports.chapters.outcome import Outcome, measures_of, outcome
from reports.chapters.points import periods
from reports.chapters.prediction import prediction_section
from reports.chapters.survey import survey_section
from reports.chapters.verdicts import count_points, digest, exceeded, fingerprint
from reports.material import Material
from reports.tree.blocks import Block, Cell, Cover, Document, Section, Table
from reports.tree.inlines import Live, Ref, typeset
from reports.tree.tables import Content, body, header, left
from reports.wording import NONE, listed, number, span


def draft(material: Material, settings: ReportSettings, today: datetime.date) -> Document:
    values: dict[str, Live] = {}
    parts = chapters(material, settings, values)
    outcomes = [outcome(chapter) for chapter in parts]
    sections = [
        _chapter(chapter, final, parts[:index])
        for index, (chapter, final) in enumerate(zip(parts, outcomes, strict=True))
    ]
    writer = Writer(material, settings, values, "report")
    summary = _summary(writer, parts, outcomes)
    summary.verdict = digest([section.children[-1].children[-1].verdict for section in sections])  # type: ignore[union-attr]
    topics = (
        "・".join(topic for topic in ("騒音", "振動") if any(chapter.topic == topic for chapter in parts))
        or "騒音"
    )
    imprint = [writer.voice.month(settings.date or today), settings.proponent, settings.author]
    cover = Cover(settings.subtitle or f"{topics}の予測及び評価", [line for line in imprint if line])
    return Document(
        title=material.project.name,
        sections=[summary, *sections, *_references(writer), *appendix_section(writer, parts)],
        cover=cover if settings.cover else None,
        contents=settings.contents,
        author=settings.author or settings.proponent or "",
        chapter_number=settings.chapter_number,
        style=settings.numbering,
        first_table=settings.first_table,
        first_figure=settings.first_figure,
        values=values,
    )


def _chapter(chapter: Chapter, final: Outcome, earlier: list[Chapter]) -> Section:
    elsewhere = (
        dwellings_over(chapter, final) > 0,
        [(table.site, table.key) for table in tables_over(chapter, final)],
    )
    verdict = digest([fingerprint(chapter, chapter.rows(), final.rows), elsewhere])
    return chapter.section(
        "chapter",
        chapter.title,
        survey_section(chapter, earlier),
        prediction_section(chapter, verdict),
        measures_section(chapter, final, verdict),
        evaluation_section(chapter, final, verdict),
    )


def _summary(writer: Writer, parts: list[Chapter], outcomes: list[Outcome]) -> Section:
    project = writer.material.project
    blocks: list[Block] = [writer.text("project", project.description)] if project.description else []
    rows = [
        row for chapter, final in zip(parts, outcomes, strict=True) for row in _summary_rows(chapter, final)
    ]
    if rows:
        headings = header(
            [
                "項目",
                "評価量",
                "時間\n区分",
                "予測結果\n（dB）",
                "基準又は\n目標（dB）",
                "基準又は目標\nとの整合",
                "実施する\n環境保全措置",
            ]
        )
        notes = [
            writer.say(
                "値は、予測地点ごとの値の範囲である。基準又は目標のある項目は、それを設定した地点について示す。"
            )
        ]
        for chapter, final in zip(parts, outcomes, strict=True):
            titles = [table.title.ja for table in tables_over(chapter, final)] + ["面的評価"] * bool(
                dwellings_over(chapter, final)
            )
            if titles:
                where = listed([f"「{title}」" for title in dict.fromkeys(titles)])
                notes.append(
                    writer.say(
                        "{title}は、{where}において基準又は目標を上回るものがある。",
                        title=chapter.title,
                        where=where,
                    )
                )
        if any(final.with_measures for final in outcomes):
            notes.append(writer.say("「※」は、環境保全措置を実施した後の値を含むことを示す。"))
        table = Table(
            writer.key("table", "summary"),
            ("予測及び評価の結果の一覧",),
            headings,
            body(rows, 2, [6]),
            notes=notes,
        )
        sentence = writer.say(
            "{name}について行った予測及び評価の結果を{table}に示す。", name=project.name, table=Ref(table.key)
        )
        blocks += [writer.text("summary", sentence), table]
    return writer.section(
        "summary", "予測及び評価の概要", blocks or [writer.text("summary", prompt("予測及び評価の概要"))]
    )


def _summary_rows(chapter: Chapter, final: Outcome) -> list[list[Content]]:
    adopted = "\n".join(measure.name for measure in measures_of(chapter) if measure.adopted)
    lines: list[list[Content]] = []
    # Levels that no limit applies to would widen the ranges beyond what the verdicts are about.
    for metric, of_metric in by_metric(
        [row for row in final.rows if row.limit is not None] or final.rows
    ).items():
        for period in periods(chapter, of_metric):
            rows = [row for row in of_metric if row.period == period]
            label = chapter.material.period(rows[0]).label.ja
            levels = [chapter.level(row.level, 0) for row in rows if row.level is not None]
            limits = [number(row.limit) for row in rows if row.limit is not None]
            over, judged = (
                count_points(exceeded(rows)),
                count_points([row for row in rows if row.complies is not None]),
            )
            verdict = (
                Cell((f"{judged}地点中\n{over}地点で上回る",), marked=True)
                if over
                else "満たす"
                if judged
                else NONE
            )
            level = span(levels) + "※" * bool(final.with_measures) if levels else NONE
            lines.append(
                [left(chapter.title), typeset("L10" if metric == "Lv10" else metric), label, level,
                 span(limits) if limits else NONE, verdict, left(adopted) if adopted else NONE]
            )  # fmt: skip
    return lines


def _references(writer: Writer) -> list[Section]:
    results = writer.material.results
    citations = [each.citation for each in results.formulas] + [
        each.citation for each in results.coefficients
    ]
    # A basis such as 一般的な値 names no work.
    citations = [citation for citation in citations if not citation.endswith("値")]
    # One work may be cited with other punctuation, or in short: its fullest form stands for the others.
    bare = {re.sub(r"\W", "", citation): citation for citation in citations if citation}
    works = [
        each
        for words, each in bare.items()
        if not any(other != words and other.startswith(words) for other in bare)
    ]
    items = []
    for index, citation in enumerate(works, 1):
        items.append(writer.text(("reference", citation), f"{index}）", writer.voice.citation(citation)))
        items[-1].style = "item"
    section = writer.section("references", "参考文献", items)
    section.kind = "unnumbered"
    return [section] if items else []
