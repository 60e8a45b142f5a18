"""The prediction's method: its procedure, and only the formulas and coefficients that the run used."""

from functools import partial

from calc import tables as calc_tables
from reports.chapters.chapter import Chapter, by_metric, metric_name
from reports.chapters.coefficients import coefficient_table, coefficients_of, is_parameter
from reports.figures.flow import draw_flow, flow_size_mm
from reports.tree.blocks import Block, Figure, Formula, Section
from reports.tree.inlines import Ref, rich, typeset
from reports.wording import listed


def formulas_of(chapter: Chapter) -> list[calc_tables.Formula]:
    known = {formula.key: formula for formula in chapter.material.results.formulas}
    summaries = [summary for summary in chapter.material.results.sites if summary.site in chapter.sites]
    used = [known[key] for key in dict.fromkeys(key for summary in summaries for key in summary.formulas)]
    return [formula for formula in used if not chapter.has_twin or formula.vibration == chapter.vibration]


def procedure_section(chapter: Chapter) -> Section:
    metrics = listed(
        [typeset(metric_name(metric)) for metric in by_metric(chapter.rows())] or [f"{chapter.topic}の分布"]
    )
    sentence = chapter.say("{title}について、{metrics}を予測した。", title=chapter.title, metrics=metrics)
    method = chapter.method
    steps = [step.ja for step in (chapter.vibration and method.vibration_procedure) or method.procedure]
    if not steps:
        return chapter.section("procedure", "予測項目", chapter.text("procedure", sentence))
    flow = Figure(
        chapter.key("figure", "procedure"), ("予測の手順",), partial(draw_flow, steps), flow_size_mm(steps)
    )
    text = chapter.text(
        "procedure", sentence, chapter.say("予測の手順を{figure}に示す。", figure=Ref(flow.key))
    )
    return chapter.section("procedure", "予測項目及び予測の手順", text, flow)


def formula_section(chapter: Chapter) -> list[Section]:
    formulas = formulas_of(chapter)
    if not formulas:
        return []
    citations = list(dict.fromkeys(formula.citation for formula in formulas if formula.citation))
    opening = chapter.say("予測には、以下の式を用いた。") + (
        chapter.say("式の出典は、次のとおりである。") if citations else ()
    )
    blocks: list[Block] = [chapter.text("formulas", opening)]
    for index, citation in enumerate(citations, 1):
        item = chapter.text(
            ("citation", citation),
            f"[{index}] " if len(citations) > 1 else "・",
            chapter.voice.citation(citation),
        )
        item.style = "item"
        blocks.append(item)
    blocks += [_formula(chapter, formula, citations) for formula in formulas]
    if coefficients := [each for each in coefficients_of(chapter) if is_parameter(each)]:
        table = coefficient_table(chapter, coefficients, "予測に用いた係数", cite=False)
        text = chapter.text(
            "coefficients", chapter.say("予測に用いた係数を{table}に示す。", table=Ref(table.key))
        )
        blocks.append(chapter.section("coefficients", "係数", text, table))
    return [chapter.section("formulas", "予測式", blocks)]


def _formula(chapter: Chapter, formula: calc_tables.Formula, citations: list[str]) -> Section:
    symbols = [
        (symbol.latex, rich(typeset(symbol.meaning.ja), f"（{symbol.unit}）" if symbol.unit else ""))
        for symbol in formula.symbols
    ]
    blocks: list[Block] = [Formula(chapter.key("equation", formula.key), list(formula.latex), symbols)]
    remarks = [chapter.quote(formula.note.ja)] if formula.note else []
    if formula.substitute and not (formula.note and "代えて" in formula.note.ja):
        remarks.append(
            chapter.say("この式は、公表された手法そのものではなく、それに代えて用いたものである。")
        )
    if remarks:
        blocks.append(chapter.text(("formula", formula.key), *remarks))
    source = f" [{citations.index(formula.citation) + 1}]" if formula.citation and len(citations) > 1 else ""
    return Section(chapter.key("formula", formula.key), rich(typeset(formula.title.ja), source), blocks)
