"""評価: avoidance and reduction, which is the assessor's to judge, and consistency with the limits."""

from calc.results import Row
from calc.tables import Table as GivenTable
from reports.chapters.chapter import Chapter, by_metric, metric_name, prompt
from reports.chapters.coefficients import coefficients_of, is_limit
from reports.chapters.conditions import given_tables
from reports.chapters.given import given_blocks
from reports.chapters.levels import compliance_table
from reports.chapters.measures import adopted_names
from reports.chapters.outcome import Outcome
from reports.chapters.points import period_label
from reports.chapters.verdicts import Statement, exceeded
from reports.tree.blocks import Block, Section, Table
from reports.tree.inlines import Ref, Rich, rich, typeset
from reports.tree.tables import Content, body, header, left
from reports.wording import NONE, hours, joined, listed, number, span

AVOIDANCE, CONSISTENCY = "回避又は低減に係る評価", "基準又は目標との整合性に係る評価"


def evaluation_section(chapter: Chapter, final: Outcome, verdict: str) -> Section:
    limited = [row for row in final.rows if row.limit is not None]
    avoidance = chapter.say(
        "{title}の影響を、事業者が実行できる範囲でどこまで回避し、又は低減しているかという観点から評価した。",
        title=chapter.title,
    )
    methods = [chapter.section("avoidance-method", AVOIDANCE, chapter.text("avoidance-method", avoidance))]
    if limited:
        table = _limits_table(chapter, limited)
        sentence = chapter.say(
            "予測結果を{table}に示す基準又は目標と比較し、整合が図られているかを評価した。",
            table=Ref(table.key),
        )
        methods.append(chapter.section("limits", CONSISTENCY, chapter.text("limits", sentence), table))
    results = [
        chapter.section("avoidance", AVOIDANCE, _avoidance(chapter)),
        chapter.section("consistency", CONSISTENCY, _consistency(chapter, final)),
    ]
    return chapter.section(
        "evaluation",
        "評価",
        chapter.section("evaluation-methods", "評価の手法", methods),
        chapter.section("evaluation-results", "評価の結果", results, verdict=verdict),
    )


def _limits_table(chapter: Chapter, rows: list[Row]) -> Table:
    limits: dict[tuple[str, str, str], dict[str, set[str]]] = {}
    for row in rows:
        kind = (
            row.metric,
            row.standard.ja if row.standard else "個別に設定した目標",
            row.zone.ja if row.zone else NONE,
        )
        period = chapter.material.period(row)
        when = hours(period) if period_label(period) else period.label.ja
        limits.setdefault(kind, {}).setdefault(when, set()).add(number(row.limit or 0))
    lines: list[list[Content]] = [
        [
            typeset(metric_name(metric).replace("（", "\n（")),
            left(standard),
            left(zone),
            period,
            f"{span(values)}dB以下",
        ]
        for (metric, standard, zone), periods in sorted(limits.items(), key=lambda item: item[0])
        for period, values in periods.items()
    ]
    headings = header(["項目", "基準又は目標", "地域・区域の区分", "時間区分", "基準値"])
    notes = []
    if laws := [each.citation for each in coefficients_of(chapter) if is_limit(each) and each.citation]:
        notes.append(rich("出典：", joined(list(dict.fromkeys(laws)))))
    return Table(
        chapter.key("table", "limits"), ("整合を図る基準又は目標",), headings, body(lines, 3), notes=notes
    )


def _avoidance(chapter: Chapter) -> Block:
    names = adopted_names(chapter)
    known = chapter.say("本事業では、環境保全措置として{names}を実施する。", names=names) if names else ()
    return chapter.text(
        "avoidance", known, prompt("影響を実行可能な範囲で回避又は低減しているかについての事業者の見解")
    )


def basis_notes(chapter: Chapter, final: Outcome) -> list[Rich]:
    """Whether the levels judged are those before or after the measures."""

    def where(sites: list[str]) -> Rich:
        return rich(listed(sites), "の") if len(sites) < len(chapter.sites) else ()

    notes = []
    if final.with_measures:
        notes.append(
            chapter.say(
                "{where}予測結果は、環境保全措置を実施した後の値である。", where=where(final.with_measures)
            )
        )
    if final.uncombined:
        template = "{where}予測結果は、実施する環境保全措置だけをすべて含むケースを計算していないため、措置前の値である。"
        notes.append(chapter.say(template, where=where(final.uncombined)))
    return notes


def _consistency(chapter: Chapter, final: Outcome) -> list[Block]:
    blocks: list[Block] = []
    basis = basis_notes(chapter, final)
    for metric, rows in by_metric(final.rows).items():
        if any(row.limit is not None for row in rows):
            table = compliance_table(chapter, rows, basis)
            limited = [row for row in rows if row.limit is not None]
            subject = "基準又は目標を設定した地点の予測結果" if len(limited) < len(rows) else "予測結果"
            levels = Statement(chapter, limited, "評価", decimals=0).levels(subject)
            verdict = Statement(chapter, rows, "評価", decimals=0).verdict()
            name = typeset(metric_name(metric))
            opening = chapter.say(
                "{metric}を基準又は目標と比較した結果を{table}に示す。", metric=name, table=Ref(table.key)
            )
            blocks += [
                chapter.text(("consistency", metric), opening, *basis, levels, verdict),
                table,
            ]
    blocks += given_blocks(chapter, _judging_tables(chapter, final), len(chapter.sites))
    return [*blocks, chapter.text("conclusion", _conclusion(chapter, final))]


def _judging_tables(chapter: Chapter, final: Outcome) -> list[GivenTable]:
    """The methods' own comparisons with limits, such as the loudest point along a boundary."""
    return [
        table
        for scenario in dict.fromkeys(final.scenarios.values())
        for table in given_tables(chapter, "evaluation", scenario)
        if final.scenarios[table.site] == scenario
    ]


def tables_over(chapter: Chapter, final: Outcome) -> list[GivenTable]:
    return [
        table
        for table in _judging_tables(chapter, final)
        if any(cell is False for row in table.rows for cell in row)
    ]


def dwellings_over(chapter: Chapter, final: Outcome) -> int:
    """Counted dwellings that exceed the standard in either period."""
    counted = [] if chapter.vibration else chapter.material.results.dwellings
    floors = [
        floor for each in counted if final.scenarios.get(each.site) == each.scenario for floor in each.floors
    ]
    return sum(floor.dwellings for floor in floors if not all(floor.complies.values()))


def _conclusion(chapter: Chapter, final: Outcome) -> Rich:
    view = prompt("基準又は目標を上回ることについての事業者の見解と今後の対応")
    dwellings = chapter.live(
        ("dwellings",), "環境基準を上回る住戸の数", f"{dwellings_over(chapter, final):,}"
    )
    counted = (
        chapter.say("面的評価では、{count}戸が環境基準を上回ると予測される。", count=dwellings)
        if dwellings.text != "0"
        else ()
    )
    if exceeded(final.rows) or tables_over(chapter, final):
        template = "以上のとおり、{title}には、基準又は目標との整合が図られていない地点がある。"
        return rich(chapter.say(template, title=chapter.title), counted, view)
    if counted:
        return rich(counted, view)
    judged_apart = any(
        cell is True for table in _judging_tables(chapter, final) for row in table.rows for cell in row
    )
    if not judged_apart and not any(row.limit is not None for row in final.rows):
        return rich(
            chapter.say("予測結果と比較する基準又は目標は設定していない。"), prompt("評価の考え方と結論")
        )
    scope = (
        "基準又は目標を設定した地点では、"
        if any(r.limit is None and r.level is not None for r in final.rows)
        else ""
    )
    condition = "環境保全措置の実施により、" if exceeded(chapter.rows()) else ""
    template = (
        f"以上のことから、{{title}}は、{scope}{condition}基準又は目標との整合が図られていると評価する。"
    )
    return chapter.say(template, title=chapter.title)
