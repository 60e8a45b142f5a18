"""環境保全措置: the measures considered and adopted, the levels before and after, and uncertainty."""

from collections.abc import Callable

from calc.design.catalogue import CATALOGUE
from calc.design.description import changes_table
from calc.design.schema import Measure
from calc.design.uncertainty import uncertainty_tables
from calc.results import Row
from calc.schema.project import BASE
from reports.chapters.chapter import Chapter, by_metric, metric_name, prompt
from reports.chapters.conditions import given_tables
from reports.chapters.given import given_blocks
from reports.chapters.levels import by_period, level_cell, level_notes, limit_columns, rounding_note
from reports.chapters.maps import contour_blocks
from reports.chapters.outcome import Outcome, changes_levels, measure_scenarios, measures_of
from reports.chapters.points import Naming, periods, points
from reports.chapters.verdicts import Statement, count_points, exceeded, identity
from reports.tree.blocks import Block, Section, Table
from reports.tree.inlines import Ref, Rich, plain, rich, typeset
from reports.tree.tables import Content, body, header, left
from reports.wording import NONE, listed, signed, span


def measures_section(chapter: Chapter, final: Outcome, verdict: str) -> Section:
    measures = measures_of(chapter)
    parts = [
        ("considered", "環境保全措置の検討の状況", _considered(chapter, measures)),
        ("adopted", "実施する環境保全措置", _adopted(chapter, measures)),
        ("effects", "環境保全措置の効果", _effects(chapter, final)),
        ("uncertainty", "予測の不確実性", _uncertainty(chapter, final)),
    ]
    sections = [chapter.section(*part) for part in parts if part[2]]
    return chapter.section("measures", "環境保全措置の検討", sections, verdict=verdict)


def _entered(text: str | None, what: str) -> Content:
    return left(text or prompt(what))


def _effect(chapter: Chapter, measure: Measure) -> Content:
    if measure.effect or not measure.type:
        return _entered(measure.effect, "効果")
    return left(chapter.quote(CATALOGUE[measure.type].effect.ja))


def _considered(chapter: Chapter, measures: list[Measure]) -> list[Block]:
    judged = [cell for table in given_tables(chapter, "evaluation") for row in table.rows for cell in row]
    over = exceeded(chapter.rows()) or any(cell is False for cell in judged)
    if over:
        finding = "予測の結果、基準又は目標の値を上回る地点がある。"
    elif any(row.complies for row in chapter.rows()):
        finding = "予測の結果、基準又は目標の値を上回る予測地点はない。"
    else:
        finding = ""
    if not measures:
        todo = (
            "検討した環境保全措置、又は措置を講じない理由" if over else "環境保全措置の検討の要否と、その理由"
        )
        return [chapter.text("considered", chapter.say(finding), prompt(todo))]
    rows = [
        [
            left(measure.name),
            _effect(chapter, measure),
            "採用" if measure.adopted else "不採用",
            _entered(measure.reason, "理由"),
        ]
        for measure in measures
    ]
    headings = header(["環境保全措置", "期待される効果", "採否", "採否の理由"])
    table = Table(chapter.key("table", "considered"), ("環境保全措置の検討の状況",), headings, body(rows))
    sentence = chapter.say(finding + "検討した環境保全措置とその採否を{table}に示す。", table=Ref(table.key))
    return [chapter.text("considered", sentence), table]


def adopted_names(chapter: Chapter) -> Rich:
    names = listed([f"「{measure.name}」" for measure in measures_of(chapter) if measure.adopted])
    return (chapter.live(("adopted",), "実施する環境保全措置", plain(names)),) if names else ()


def _adopted(chapter: Chapter, measures: list[Measure]) -> list[Block]:
    items: dict[str, Callable[[Measure], Content]] = {
        "実施主体": lambda measure: _entered(measure.responsible, "実施主体"),
        "実施内容": lambda measure: _entered(measure.description, "実施内容"),
        "効果": lambda measure: _effect(chapter, measure),
        "効果の不確実性": lambda measure: _entered(measure.uncertainty, "効果の不確実性"),
        "他の環境への影響": lambda measure: _entered(measure.side_effects, "他の環境への影響"),
    }
    rows = [[left(m.name), item, value(m)] for m in measures if m.adopted for item, value in items.items()]
    if not rows:
        return []
    headings = header(["環境保全措置", "項目", "内容"])
    table = Table(chapter.key("table", "adopted"), ("実施する環境保全措置の内容",), headings, body(rows, 1))
    template = "環境保全措置として、{names}を実施する。その内容を{table}に示す。"
    return [
        chapter.text("adopted", chapter.say(template, names=adopted_names(chapter), table=Ref(table.key))),
        table,
    ]


def _effects(chapter: Chapter, final: Outcome) -> list[Block]:
    project, blocks = chapter.material.project, []
    for scenario in project.scenarios:
        sites = [
            site for site in chapter.sites if changes_levels(chapter, site, scenario.name, scenario.before)
        ]
        if scenario.name not in measure_scenarios(project) or not sites:
            continue
        parts: list[Block] = (
            [chapter.text(("case", scenario.name), scenario.description)] if scenario.description else []
        )
        parts += given_blocks(chapter, [changes_table(project, scenario)], 1, scenario.name)
        before = {identity(row): row for row in chapter.rows(scenario.before)}
        for rows in by_metric(row for row in chapter.rows(scenario.name) if row.site in sites).values():
            parts += _before_and_after(chapter, before, rows)
        counts = [
            table for table in given_tables(chapter, "results", scenario.name) if "dwelling" in table.key
        ]
        parts += given_blocks(
            chapter, [table for table in counts if table.site in sites], len(chapter.sites), scenario.name
        )
        if scenario.name in final.scenarios.values():
            parts += contour_blocks(chapter, scenario.name, sites)
        blocks.append(Section(chapter.key("effect", scenario.name), rich(scenario.name), parts))
    return [*blocks, *given_blocks(chapter, given_tables(chapter, "measures"), len(chapter.sites))]


def _before_and_after(
    chapter: Chapter, before: dict[tuple[str, str, str, str], Row], rows: list[Row]
) -> list[Block]:
    metric, case, labels = rows[0].metric, rows[0].scenario, periods(chapter, rows)
    earlier = [before[identity(row)] for row in rows if identity(row) in before]

    def change(row: Row) -> str:
        """Of the levels as they are printed, so that a reader's subtraction agrees."""
        old = before.get(identity(row))
        if old is None or old.level is None or row.level is None:
            return NONE
        return signed(float(chapter.level(row.level)) - float(chapter.level(old.level)), chapter.decimals)

    def old_level(row: Row) -> Content:
        return level_cell(chapter, before[identity(row)]) if identity(row) in before else NONE

    limits = limit_columns(labels, rows)
    columns = [
        *by_period(labels, "措置前", old_level),
        *by_period(labels, "措置後", lambda row: level_cell(chapter, row)),
        *by_period(labels, "増減", change),
    ]
    notes = level_notes(chapter, [*earlier, *rows]) + (
        [rounding_note(chapter)] if limits and chapter.decimals else []
    )
    caption = rich(typeset(f"環境保全措置の前後の{metric_name(metric)}"), f"（{case}）")
    key = chapter.key("table", "effect", case, metric)
    table = Naming(chapter, points(chapter, rows)).table(key, caption, columns + limits, notes, len(limits))
    statement = Statement(chapter, rows, case)
    opening = chapter.say(
        "措置の前後の{metric}を{table}に示す。", metric=typeset(metric_name(metric)), table=Ref(key)
    )
    sentences = opening, statement.levels("措置後の予測結果"), _cure(chapter, statement, earlier, rows)
    return [chapter.text(("effect", case, metric), *sentences), table]


def _cure(chapter: Chapter, after: Statement, earlier: list[Row], rows: list[Row]) -> Rich:
    was, still = exceeded(earlier), exceeded(rows)
    verdict = after.verdict()
    if not was:
        return verdict
    count = chapter.live(
        ("cured", after.case, rows[0].metric),
        f"措置前に基準を上回る地点の数（{after.case}）",
        str(count_points(was)),
    )
    if not still and any(row.complies is not None or row.level is None for row in rows):
        return chapter.say(
            "措置前は{count}地点で基準又は目標の値を上回るが、措置後は上回る地点がなくなる。", count=count
        )
    return (
        chapter.say("措置前は{count}地点で基準又は目標の値を上回る。措置後も、" if still else "", count=count)
        + verdict
    )


def _uncertainty(chapter: Chapter, final: Outcome) -> list[Block]:
    """Of the levels that the chapter is judged on."""
    material = chapter.material
    # A scenario that leaves a site as it is has no spreads of its own there.
    varied = {(spread.site, spread.scenario) for spread in material.spreads}
    cases = {
        site: scenario if (site, scenario) in varied else BASE for site, scenario in final.scenarios.items()
    }
    spreads = [
        spread
        for spread in material.spreads
        if cases.get(spread.site) == spread.scenario and chapter.covers(spread.metric)
    ]
    if not spreads:
        todo = chapter.text("uncertainty", prompt("予測の不確実性の程度と、事後調査の要否"))
        return [] if chapter.assessment == "store" else [todo]
    tables = uncertainty_tables(material.project, spreads)
    known = [s for s in spreads if s.level is not None and s.low is not None and s.high is not None]
    moves = [f"{bound - s.level:.1f}" for s in known for bound in (s.low, s.high)] or ["0.0"]
    extent = "～".join(signed(float(end), 1) for end in span(moves).split("～"))
    width = chapter.live(("spread",), "予測値の変動の幅", extent)
    flips = chapter.live(
        ("flips",),
        "判定が変わり得る地点の数",
        str(len({(s.site, s.receiver) for s in spreads if s.could_flip})),
    )
    template = "予測条件を設定した幅で変化させると、予測値は{width}dBの範囲で変化する。"
    if flips.text != "0":
        template += "この範囲では、{flips}地点で基準又は目標との比較の結果が変わる可能性がある。"
    elif any(spread.complies is not None for spread in spreads):
        template += "この範囲では、基準又は目標との比較の結果は変わらない。"
    text = chapter.text("spread", chapter.say(template, width=width, flips=flips))
    return [*given_blocks(chapter, tables, len(chapter.sites)), text]
