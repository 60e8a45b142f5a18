"""予測: the method and conditions, and the results."""

import re

from calc.design.comparison import comparison_tables, scenario_label
from calc.design.description import changes_table
from calc.results import Notice, Row
from calc.schema.project import BASE
from reports.chapters import conditions, method
from reports.chapters.chapter import Chapter, by_metric, metric_name
from reports.chapters.example import example_section
from reports.chapters.given import given_blocks
from reports.chapters.levels import breakdown_tables, quantity_name, result_table
from reports.chapters.maps import contour_blocks
from reports.chapters.maxima import maxima_blocks
from reports.chapters.outcome import changes_levels, measure_scenarios
from reports.chapters.verdicts import Statement
from reports.tree.blocks import Block, Section, Table
from reports.tree.inlines import Ref, typeset
from reports.tree.tables import Content, body, header, left
from reports.wording import NONE

MOST_SUBJECTS = 3
_OF_NOISE = re.compile("音|回折|パワーレベル|ASJ")
NOTICE_KINDS = {
    "out-of-range": "適用範囲外",
    "filled-gap": "条件の補完",
    "substitute": "代替の手法",
    "not-applied": "用いていない入力",
    "input": "入力条件",
}


def prediction_section(chapter: Chapter, verdict: str) -> Section:
    methods = [
        method.procedure_section(chapter),
        *method.formula_section(chapter),
        conditions.points_section(chapter),
        *([] if chapter.assessment == "store" else [conditions.time_section(chapter)]),
        *conditions.conditions_section(chapter),
    ]
    main = chapter.material.main
    # The result tables have the background levels already.
    further = [table for table in conditions.given_tables(chapter, "results") if table.key != "background"]
    parts = [
        (f"results-{metric}", metric_name(metric), _levels(chapter, rows))
        for metric, rows in by_metric(chapter.rows()).items()
    ]
    parts += [
        ("distribution", f"{chapter.topic}の分布", contour_blocks(chapter, main)),
        ("further", "その他の予測結果", given_blocks(chapter, further, len(chapter.sites))),
        ("cases", "ケース別の比較", _cases(chapter)),
        ("notices", "予測結果を読む上での留意事項", _notices(chapter)),
    ]
    results = [chapter.section(*part) for part in parts if part[2]]
    return chapter.section(
        "prediction",
        "予測",
        chapter.section("methods", "予測の手法", methods),
        chapter.section(
            "results", "予測の結果", results[0].children if len(results) == 1 else results, verdict=verdict
        ),
        example_section(chapter) if chapter.assessment == "store" else [],
    )


def _levels(chapter: Chapter, rows: list[Row]) -> list[Block]:
    metric, statement = rows[0].metric, Statement(chapter, rows)
    name = quantity_name(chapter, rows)
    table = result_table(chapter, rows, chapter.key("table", "results", metric), f"{name}の予測結果")
    opening = chapter.say("{metric}の予測結果を{table}に示す。", metric=typeset(name), table=Ref(table.key))
    blocks: list[Block] = [
        chapter.text(("results", metric), opening, statement.levels(), statement.verdict()),
        table,
    ]
    # The loudest or the average train is no sum of the tracks.
    adds_up = chapter.assessment != "rail" or metric == "LAeq"
    if adds_up and (breakdowns := breakdown_tables(chapter, rows)):
        sentence = chapter.say("発生源の区分ごとの内訳を{table}に示す。", table=Ref(breakdowns[0].series))
        blocks += [chapter.text(("breakdown", metric), sentence), *breakdowns]
    return blocks + (
        maxima_blocks(chapter, rows) if (chapter.assessment, metric) == ("store", "LAmax") else []
    )


def _cases(chapter: Chapter) -> list[Block]:
    """Scenarios other than measures: what each changes, its levels, and all of them side by side."""
    material, project = chapter.material, chapter.material.project
    names = [BASE, *(scenario.name for scenario in project.scenarios)]
    others = [
        name
        for name in names
        if name != material.main
        and name not in measure_scenarios(project)
        and any(changes_levels(chapter, site, name, material.main) for site in chapter.sites)
    ]
    if not others:
        return []
    blocks: list[Block] = []
    for scenario in project.scenarios:
        if scenario.name in (*others, material.main):
            blocks += (
                [chapter.text(("case", scenario.name), scenario.description)] if scenario.description else []
            )
            blocks += given_blocks(chapter, [changes_table(project, scenario)], 1, scenario.name)
    compared = comparison_tables(
        project, material.results, [name for name in names if name in (*others, material.main)]
    )
    compared = [
        table for table in compared if table.site in chapter.sites and table.vibration == chapter.vibration
    ]
    blocks += given_blocks(chapter, compared, len(chapter.sites))
    for name in others:
        for metric, rows in by_metric(chapter.rows(name)).items():
            statement = Statement(chapter, rows, name)
            subject = ("「", scenario_label(project, name).ja, "」の", *typeset(metric_name(metric)))
            blocks.append(
                chapter.text(("case", name, metric), statement.levels(subject), statement.verdict())
            )
    return blocks


def notices_of(chapter: Chapter) -> list[Notice]:
    """Coefficients are left to their own table."""
    return [
        notice
        for notice in chapter.material.results.warnings
        if notice.site in (*chapter.sites, "") and notice.code != "coefficient" and _concerns(chapter, notice)
    ]


def _concerns(chapter: Chapter, notice: Notice) -> bool:
    """A warning that speaks only of sound, or only of vibration, stays out of the other's chapter."""
    of_noise, of_vibration = bool(_OF_NOISE.search(notice.message.ja)), "振動" in notice.message.ja
    return of_noise == of_vibration or of_vibration == chapter.vibration or not chapter.has_twin


def gathered(notices: list[Notice], main: str) -> dict[tuple[str, str], str]:
    """Each distinct code and message, with where it applies."""
    usual = {(notice.message, notice.site, notice.subject) for notice in notices if notice.scenario == main}
    places: dict[tuple[str, str], dict[str, dict[str, None]]] = {}
    for notice in notices:
        if notice.scenario == main or (notice.message, notice.site, notice.subject) not in usual:
            site = notice.site + ("" if notice.scenario == main else f"［{notice.scenario}］")
            places.setdefault((notice.code, notice.message.ja), {}).setdefault(site, {})[notice.subject] = (
                None
            )
    return {
        kind: "、".join(site + _subjects([name for name in names if name]) for site, names in sites.items())
        for kind, sites in places.items()
    }


def _subjects(names: list[str]) -> str:
    more = f"ほか{len(names) - MOST_SUBJECTS}件" if len(names) > MOST_SUBJECTS else ""
    return f"（{'、'.join(names[:MOST_SUBJECTS])}{more}）" if names else ""


def _notices(chapter: Chapter) -> list[Block]:
    found = gathered(notices_of(chapter), chapter.material.main)
    if not found:
        return []
    rows: list[list[Content]] = [
        [NOTICE_KINDS.get(code, "その他"), left(where or NONE), left(chapter.quote(_without_advice(message)))]
        for (code, message), where in sorted(found.items(), key=lambda item: item[0][0])
    ]
    table = Table(
        chapter.key("table", "notices"),
        ("予測に関する留意事項",),
        header(["区分", "対象", "内容"]),
        body(rows, 0),
    )
    sentence = chapter.say(
        "予測式の適用範囲や入力条件について留意する事項を{table}に示す。", table=Ref(table.key)
    )
    return [chapter.text("notices", sentence), table]


def _without_advice(message: str) -> str:
    """What a warning asks the assessor to do is not for the report's readers."""
    return (
        "".join(
            f"{sentence}。"
            for sentence in message.split("。")
            if sentence and not sentence.endswith("ください")
        )
        or message
    )
