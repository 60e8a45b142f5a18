"""The tables and plots that the methods hand over, set without knowing what they hold."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from calc import tables as calc_tables
from calc.text import Text
from reports.chapters.chapter import Writer
from reports.figures.plot import PLOT_MM, draw_plot
from reports.tree.blocks import Block, Cell, Figure, Table
from reports.tree.inlines import Ref, Rich, plain, rich, typeset, width_em
from reports.tree.tables import Content, Heading, body, header
from reports.wording import NONE, fixed, listed, number

SHORT_ROWS = 12
PROSE_EM = 16


def _content(value: calc_tables.Cell, column: calc_tables.Column, writer: Writer) -> Cell:
    match value:
        case None:
            return Cell((NONE,))
        case bool():
            return Cell(("満たす" if value else "上回る",), marked=not value)
        case Text():
            return Cell(typeset(writer.voice.citation(value.ja)))
        case str():
            return Cell(rich(value))
    text = number(round(value, 3)) if column.decimals is None else fixed(value, column.decimals)
    return Cell((f"{int(text):,}" if column.decimals == 0 else text,))


def _headings(columns: Sequence[calc_tables.Column]) -> list[Heading]:
    """A unit that all the columns of a group share is written once, with the group."""
    headings: list[Heading] = []
    for column in columns:
        unit = f"（{column.unit}）" if column.unit else ""
        if column.group and all(
            other.unit == column.unit for other in columns if other.group == column.group
        ):
            headings.append((column.group.ja + unit, column.label.ja))
        else:
            label = column.label.ja + (f"\n{unit}" if unit else "")
            headings.append((column.group.ja, label) if column.group else label)
    return headings


def convert(writer: Writer, sources: Sequence[calc_tables.Table], key: str, caption: Rich) -> Table:
    """Several tables with the same columns become one, with a first column for the site."""
    columns, several = sources[0].columns, len(sources) > 1
    cells = [
        [Cell(rich(source.site))] * several
        + [_content(*pair, writer) for pair in zip(row, columns, strict=True)]
        for source in sources
        for row in source.rows
    ]
    merges = [True] * several + [column.merge for column in columns]
    prose = [
        any(width_em(plain(row[index].content)) > PROSE_EM for row in cells) for index in range(len(merges))
    ]
    rows: list[list[Content]] = [
        [
            Cell(cell.content, "left", cell.marked) if long else cell
            for cell, long in zip(row, prose, strict=True)
        ]
        for row in cells
    ]
    keys = next((index for index, merge in enumerate(merges) if not merge), len(merges))
    shared = [index for index in range(keys, len(merges)) if merges[index]]
    noted: dict[str, list[str]] = {}
    for source in sources:
        for note in source.notes:
            noted.setdefault(note.ja, []).append(source.site)
    notes = [
        rich("、".join(sites) + "：" if len(sites) < len(sources) else "", writer.quote(note))
        for note, sites in noted.items()
    ]
    headings = header([*["予測箇所"] * several, *_headings(columns)])
    return Table(key, caption, headings, body(rows, keys, shared), notes=notes)


def given_blocks(writer: Writer, tables: Sequence[calc_tables.Table], sites: int, *scope: str) -> list[Block]:
    """For each kind of table: a sentence, the tables of all `sites`, and their plots."""
    kinds: dict[str, list[calc_tables.Table]] = {}
    for table in tables:
        if table.rows:
            kinds.setdefault(table.key, []).append(table)
    return [block for kind, alike in kinds.items() for block in _kind(writer, alike, sites, (*scope, kind))]


def _kind(writer: Writer, alike: list[calc_tables.Table], sites: int, name: tuple[str, ...]) -> list[Block]:
    first, table_key, plot_key = alike[0], writer.key("table", *name), writer.key("figure", *name)
    same_title = all(table.title == first.title for table in alike)
    blocks: list[Block] = []
    plots: list[Block] = []
    distinct = _distinct(alike)
    if len(distinct) > 1 and same_title and (aligned := _aligned(alike)):
        blocks.append(convert(writer, aligned, table_key, typeset(first.title.ja)))
        distinct = []
    for table, names in distinct:
        where = f"（{'、'.join(names)}）" if 1 < sites != len(names) and table.site else ""
        title = table.title.ja
        caption = (
            rich(typeset(title[:-1]), "、", where[1:])
            if where and title.endswith("）")
            else rich(typeset(title), where)
        )
        converted = convert(writer, [table], writer.key("table", *name, table.site or "all"), caption)
        converted.series = table_key
        blocks.append(converted)
        if table.plot:
            key, draw = (
                writer.key("figure", *name, table.site or "all"),
                partial(draw_plot, table, table.plot),
            )
            plots.append(Figure(key, caption, draw, PLOT_MM, series=plot_key))
    titles = list(dict.fromkeys(table.title.ja.partition("：")[0] for table in alike))
    subject = (
        listed([typeset(title) for title in titles]) if len(titles) <= 3 else rich(typeset(titles[0]), "など")
    )
    where_shown = listed([Ref(table_key), *([Ref(plot_key)] if plots else [])])
    return [
        writer.text(name, writer.say("{subject}を{where}に示す。", subject=subject, where=where_shown)),
        *blocks,
        *plots,
    ]


def _distinct(alike: list[calc_tables.Table]) -> list[tuple[calc_tables.Table, list[str]]]:
    """Sites with the very same table, as when they share traffic, get it once."""
    distinct: dict[str, tuple[calc_tables.Table, list[str]]] = {}
    for table in alike:
        distinct.setdefault(repr((table.title, table.columns, table.rows, table.notes)), (table, []))[
            1
        ].append(table.site)
    return list(distinct.values())


def _aligned(alike: list[calc_tables.Table]) -> list[calc_tables.Table]:
    """Short tables with all the columns that any of them has, if they are alike enough to be set as one."""
    columns = list(max(alike, key=lambda table: len(table.columns)).columns)
    widest = len(columns)
    for table in alike:
        columns += [column for column in table.columns if column not in columns]
    unfit = any(t.plot or len(t.rows) > SHORT_ROWS or len(set(t.columns)) < len(t.columns) for t in alike)
    if unfit or len(columns) > widest + 1:
        return []

    def widened(table: calc_tables.Table) -> calc_tables.Table:
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        return replace(table, columns=columns, rows=[[row.get(column) for column in columns] for row in rows])

    return [widened(table) for table in alike]
