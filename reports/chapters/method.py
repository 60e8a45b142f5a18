"""The prediction's method: its procedure, and only the formulas and coefficients that the run used."""

from collections.abc import Sequence
from functools import partial

from calc import tables as calc_tables
from calc.coefficients.catalogue import STATUSES, Coefficient
from reports.chapters.chapter import Chapter, Writer, by_metric, metric_name
from reports.figures.flow import draw_flow, flow_size_mm
from reports.tree.blocks import Block, Cell, Figure, Formula, Section, Table
from reports.tree.inlines import Ref, Rich, rich, typeset
from reports.tree.tables import body, header, left
from reports.wording import NONE, listed, number


def formulas_of(chapter: Chapter) -> list[calc_tables.Formula]:
    known = {formula.key: formula for formula in chapter.material.results.formulas}
    summaries = [summary for summary in chapter.material.results.sites if summary.site in chapter.sites]
    used = [known[key] for key in dict.fromkeys(key for summary in summaries for key in summary.formulas)]
    both = any(
        not chapter.covers(quantity.metric) for summary in summaries for quantity in summary.quantities
    )
    return [formula for formula in used if not both or formula.vibration == chapter.vibration]


def coefficients_of(chapter: Chapter) -> list[Coefficient]:
    results = chapter.material.results
    used = {key for summary in results.sites if summary.site in chapter.sites for key in summary.coefficients}
    both = any(
        not chapter.covers(quantity.metric)
        for summary in results.sites
        if summary.site in chapter.sites
        for quantity in summary.quantities
    )
    return [
        coefficient
        for coefficient in results.coefficients
        if coefficient.id in used and (not both or ("vibration" in coefficient.id) == chapter.vibration)
    ]


def procedure_section(chapter: Chapter) -> Section:
    metrics = listed(
        [typeset(metric_name(metric)) for metric in by_metric(chapter.rows())] or [f"{chapter.topic}の分布"]
    )
    sentence = chapter.say("{title}について、{metrics}を予測した。", title=chapter.title, metrics=metrics)
    method = chapter.method
    steps = [
        step.ja
        for step in (chapter.vibration and getattr(method, "vibration_procedure", ())) or method.procedure
    ]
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
    if coefficients := coefficients_of(chapter):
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
    if formula.substitute:
        remarks.append(
            chapter.say("この式は、公表された手法そのものではなく、それに代えて用いたものである。")
        )
    if remarks:
        blocks.append(chapter.text(("formula", formula.key), *remarks))
    source = f" [{citations.index(formula.citation) + 1}]" if formula.citation and len(citations) > 1 else ""
    return Section(chapter.key("formula", formula.key), rich(typeset(formula.title.ja), source), blocks)


def _values(coefficient: Coefficient) -> str:
    shown = {name: NONE if value is None else number(value) for name, value in coefficient.values.items()}
    if len(shown) == 1:
        return next(iter(shown.values()))
    return "、".join(f"{name}\u00a0=\u00a0{value}" for name, value in shown.items())


def coefficient_table(writer: Writer, coefficients: Sequence[Coefficient], caption: str, cite: bool) -> Table:
    """With `cite`, each row has its source, and notes give the assessor's grounds for their own values."""
    rows = [
        [
            left(typeset(coefficient.table.ja)),
            left(typeset(coefficient.label.ja)),
            left(_values(coefficient)),
            Cell((STATUSES[coefficient.status].ja,), marked=coefficient.status == "unconfirmed"),
            *([left(writer.voice.citation(coefficient.citation) or NONE)] if cite else []),
        ]
        for coefficient in coefficients
    ]
    notes: list[Rich] = []
    if any(coefficient.status == "unconfirmed" for coefficient in coefficients):
        notes.append(writer.say("「原典未確認」は、原典と照合していない値であることを示す。"))
    grounds = {setting.id: setting.note for setting in writer.material.project.coefficients}
    notes += [
        rich(f"{each.label.ja}：", note) for each in coefficients if cite and (note := grounds.get(each.id))
    ]
    headings = header(["区分", "係数", "値", "値の位置付け", *(["出典"] if cite else [])])
    return Table(
        writer.key("table", "coefficients"),
        (caption,),
        headings,
        body(rows, 1, [4] if cite else []),
        notes=notes,
    )
