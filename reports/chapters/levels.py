"""Tables of predicted levels: results, breakdowns and compliance."""

from collections.abc import Callable, Sequence
from functools import partial

from calc.decibels import energy_sum
from calc.results import BACKGROUND, Row
from reports.chapters.chapter import Chapter, metric_name
from reports.chapters.points import Naming, Point, period_notes, periods, points
from reports.chapters.verdicts import exceeded
from reports.tree.blocks import Cell, Table
from reports.tree.inlines import Rich, rich, typeset
from reports.tree.tables import Content, Heading
from reports.wording import NONE, fixed, number

Column = tuple[Heading, Callable[[Point], Content]]
MOST_GROUPS = 8
DETAILS = {"measured": "現況値", "background": "暗{topic}", "predicted": "寄与分", "correction": "補正値"}


def by_period(labels: dict[str, str], heading: str | Rich, value: Callable[[Row], Content]) -> list[Column]:
    """A column for each period under one heading."""

    def cell(period: str, point: Point) -> Content:
        return value(point.rows[period]) if period in point.rows else NONE

    return [((heading, label) if label else (heading,), partial(cell, key)) for key, label in labels.items()]


def quantity_name(chapter: Chapter, rows: Sequence[Row]) -> str:
    at_boundary = all(chapter.material.receiver(row).role == "boundary" for row in rows)
    return "敷地境界における" * at_boundary + metric_name(rows[0].metric)


def level_cell(chapter: Chapter, row: Row, decimals: int | None = None) -> Cell:
    return Cell((chapter.level(row.level, decimals),), marked=row.complies is False)


def limit_text(row: Row) -> str:
    return NONE if row.limit is None else f"{number(row.limit)}以下"


def limit_columns(labels: dict[str, str], rows: Sequence[Row]) -> list[Column]:
    return by_period(labels, "基準又は目標", limit_text) if any(row.limit is not None for row in rows) else []


def level_notes(chapter: Chapter, rows: Sequence[Row]) -> list[Rich]:
    notes = period_notes(chapter, rows)
    for reason in dict.fromkeys(row.reason.ja for row in rows if row.level is None and row.reason):
        notes.append(rich(f"予測結果の「{NONE}」：", chapter.quote(reason)))
    if exceeded(rows):
        notes.append(chapter.say("網掛けと下線は、基準又は目標の値を上回ることを示す。"))
    return notes


def rounding_note(chapter: Chapter) -> Rich:
    how = "切り上げた" if chapter.material.project.rounding == "up" else "四捨五入した"
    return chapter.say(f"基準又は目標との比較には、計算値の小数点以下を{how}整数値を用いた。")


def result_table(chapter: Chapter, rows: Sequence[Row], key: str, caption: str) -> Table:
    labels = periods(chapter, rows)
    columns = _store_columns(chapter, rows, labels) or [
        *_detail_columns(chapter, rows, labels),
        *by_period(labels, "予測結果", partial(level_cell, chapter)),
    ]
    limits = limit_columns(labels, rows)
    notes = level_notes(chapter, rows) + _detail_notes(chapter, rows)
    notes += [rounding_note(chapter)] if limits and chapter.decimals else []
    for row in rows:
        label = f"{row.site} {row.receiver} {row.metric} {labels[row.period]}".strip()
        chapter.live(
            ("level", row.scenario, row.site, row.receiver, row.metric, row.period),
            label,
            chapter.level(row.level),
        )
    return Naming(chapter, points(chapter, rows)).table(
        key, typeset(caption), columns + limits, notes, len(limits)
    )


def _detail_columns(chapter: Chapter, rows: Sequence[Row], labels: dict[str, str]) -> list[Column]:
    present = {name for row in rows for name in row.details}
    if not present & {"background", "correction"}:
        present.discard("predicted")

    def detail(name: str, row: Row) -> str:
        return (
            fixed(row.details.get(name), 1) if name == "correction" else chapter.level(row.details.get(name))
        )

    return [
        column
        for name, heading in DETAILS.items()
        if name in present
        for column in by_period(labels, heading.format(topic=chapter.topic), partial(detail, name))
    ]


def _detail_notes(chapter: Chapter, rows: Sequence[Row]) -> list[Rich]:
    notes = []
    if any("correction" in row.details for row in rows):
        notes.append(
            chapter.say("補正値は、現況を再現した計算値と実測値との差であり、予測結果に含めている。")
        )
    if any("background" in row.details for row in rows):
        topic = chapter.topic
        notes.append(
            chapter.say(f"暗{topic}を設定した地点の予測結果は、寄与分と暗{topic}を合成した値である。")
        )
    return notes


def _store_columns(chapter: Chapter, rows: Sequence[Row], labels: dict[str, str]) -> list[Column]:
    """Vehicles, everything else and their sum, as the annex for a large store has them."""
    if (
        chapter.assessment != "store"
        or rows[0].metric != "LAeq"
        or any(set(r.details) - {"predicted"} for r in rows)
    ):
        return []
    routes = {
        site: {
            source.name
            for source in chapter.material.built(site, rows[0].scenario).sources
            if source.kind == "route"
        }
        for site in {row.site for row in rows}
    }

    def share(period: str, vehicles: bool, point: Point) -> str:
        sources = point.rows[period].sources.items()
        levels = [level for name, level in sources if (name in routes[point.site]) == vehicles]
        return chapter.level(energy_sum(levels) if levels else None)

    def total(period: str, point: Point) -> Cell:
        return level_cell(chapter, point.rows[period])

    columns: list[Column] = []
    for period, label in labels.items() if any(routes.values()) else ():
        columns += [
            ((label, "自動車\n走行騒音"), partial(share, period, True)),
            ((label, "その他の\n騒音"), partial(share, period, False)),
            ((label, "合成"), partial(total, period)),
        ]
    return columns


def breakdown_tables(chapter: Chapter, rows: Sequence[Row]) -> list[Table]:
    """Each group's share, at each site that has several groups. The periods share a table if they fit."""
    tables = []
    for site in chapter.sites:
        of_site = [row for row in rows if row.site == site]
        groups = list(dict.fromkeys(group for row in of_site for group in row.groups))
        labels = periods(chapter, of_site)
        if len(set(groups) - {BACKGROUND}) < 2:
            continue
        if len(labels) * (len(groups) + 1) <= MOST_GROUPS:
            tables.append(_breakdown(chapter, of_site, groups))
            continue
        for period in labels:
            chosen = [row for row in of_site if row.period == period]
            heard = [group for group in groups if any(group in row.groups for row in chosen)]
            tables += [
                _breakdown(chapter, chosen, heard[i : i + MOST_GROUPS])
                for i in range(0, len(heard), MOST_GROUPS)
            ]
    return tables


def _breakdown(chapter: Chapter, rows: Sequence[Row], groups: list[str]) -> Table:
    metric, site, labels = rows[0].metric, rows[0].site, periods(chapter, rows)

    def share(period: str, group: str | None, point: Point) -> str:
        if (row := point.rows.get(period)) is None:
            return NONE
        return fixed(row.level if group is None else row.groups.get(group), max(chapter.decimals, 1))

    columns: list[Column] = []
    for period, label in labels.items():
        above = label or "内訳"
        columns += [((above, (group,)), partial(share, period, group)) for group in groups]
        columns.append(((above, "予測結果"), partial(share, period, None)))
    notes = []
    if any(row.groups.get(group, 0) < 0 for row in rows for group in groups):
        notes.append(chapter.say("寄与がごく小さい場合は、計算上、負の値となる。"))
    key = chapter.key("table", "breakdown", metric, site, *labels, groups[0])
    caption = rich(typeset(f"{quantity_name(chapter, rows)}の内訳"), chapter.of_site(site))
    table = Naming(chapter, points(chapter, rows), with_site=False).table(key, caption, columns, notes)
    table.series = chapter.key("table", "breakdown", metric)
    return table


def compliance_table(chapter: Chapter, rows: Sequence[Row], notes: list[Rich]) -> Table:
    """Only the points that have a limit."""
    limited = {(row.site, row.receiver) for row in rows if row.limit is not None}
    rows = [row for row in rows if (row.site, row.receiver) in limited]
    labels, metric = periods(chapter, rows), rows[0].metric

    def verdict(point: Point) -> Content:
        over = [labels[key] for key, row in point.rows.items() if row.complies is False]
        if over:
            when = ("・".join(over), "に") if len(labels) > 1 else ()
            return Cell(rich(when, "上回る"), marked=True)
        return "満たす" if any(row.complies for row in point.rows.values()) else NONE

    columns = [
        *by_period(labels, "予測結果", lambda row: level_cell(chapter, row, 0)),
        *limit_columns(labels, rows),
        ("基準又は目標\nとの整合", verdict),
    ]
    return Naming(chapter, points(chapter, rows)).table(
        chapter.key("table", "compliance", metric),
        typeset(f"{quantity_name(chapter, rows)}の基準又は目標との整合性"),
        columns,
        [*level_notes(chapter, rows), rounding_note(chapter), *notes],
        shared=len(labels) + 1,
    )
