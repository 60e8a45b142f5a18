"""A store's night maxima, source by source."""

from calc.results import Row
from reports.chapters.chapter import Chapter
from reports.tree.blocks import Block, Cell, Table
from reports.tree.inlines import Ref, typeset
from reports.tree.tables import Content, body, header
from reports.wording import NONE, number

RULE = "定常騒音は同じ区分の音源を合成した値で、その他の騒音は音源ごとの値で基準と比較した。"


def maxima_blocks(chapter: Chapter, rows: list[Row]) -> list[Block]:
    """Each source at the point where it comes nearest to the limit or, with no limit, is loudest."""
    several, lines = len(chapter.sites) > 1, []
    for site in chapter.sites:
        for source in chapter.material.built(site).sources:
            heard = [row for row in rows if row.site == site and source.name in row.sources]
            heard = [row for row in heard if row.limit is not None] or heard
            if heard:
                worst = max(heard, key=lambda row: row.sources[source.name] - (row.limit or 0))
                lines.append(
                    [*[site] * several, source.group or NONE, source.name, *_at(chapter, worst, source.name)]
                )
    if not lines:
        return []
    headings = [
        *["予測箇所"] * several,
        "区分",
        "発生源",
        "予測地点",
        "最大値\n（dB）",
        "基準又は目標\n（dB）",
    ]
    notes = [
        chapter.say(
            "発生源ごとに、基準又は目標に対する余裕が最も小さい予測地点（基準がない場合は値が最も大きい予測地点）の値を示す。"
        )
    ]
    if any(isinstance(cell, Cell) and cell.marked for line in lines for cell in line):
        notes.append(chapter.say("網掛けと下線は、その発生源だけで基準又は目標の値を上回ることを示す。"))
    caption = typeset("発生源ごとの騒音レベルの最大値（LAmax）")
    table = Table(
        chapter.key("table", "maxima"), caption, header(headings), body(lines, 1 + several), notes=notes
    )
    sentence = chapter.say("夜間に稼働する発生源ごとの最大値を{table}に示す。" + RULE, table=Ref(table.key))
    return [chapter.text("maxima", sentence), table]


def _at(chapter: Chapter, row: Row, source: str) -> list[Content]:
    level = row.sources[source]
    over = row.limit is not None and chapter.material.whole(level) > row.limit
    return [
        row.receiver,
        Cell((chapter.level(level),), marked=over),
        NONE if row.limit is None else number(row.limit),
    ]
