"""予測計算例: one vehicle route and one fixed source, worked through step by step for a store's annex."""

from calc.decibels import energy_sum
from calc.engine.trace import PartTrace, PathTrace
from calc.results import Row
from reports.chapters.chapter import Chapter
from reports.tree.blocks import Block, Section, Table
from reports.tree.inlines import Ref, rich, typeset
from reports.tree.tables import Content, Heading, body, header, left
from reports.wording import NONE, fixed, signed

MOST_PATHS = 12
KINDS = {True: ("route", "自動車走行騒音の計算例"), False: ("point", "設備機器・作業等の騒音の計算例")}


def decisive(rows: list[Row]) -> Row | None:
    """The result nearest to its limit or, where there are no limits, the highest."""
    known = [row for row in rows if row.level is not None]
    return max(
        [row for row in known if row.limit is not None] or known,
        key=lambda row: (row.level or 0) - (row.limit or 0),
        default=None,
    )


def example_section(chapter: Chapter) -> list[Section]:
    row = decisive([row for row in chapter.rows() if row.metric == "LAeq"])
    if row is None:
        return []
    trace, period = chapter.material.trace(row), chapter.material.period(row).label.ja
    parts = next(
        each.parts for each in trace.quantities if (each.metric, each.period) == (row.metric, row.period)
    )
    routes = {source.name for source in chapter.material.built(row.site).sources if source.kind == "route"}
    sections = []
    for is_route, (name, title) in KINDS.items():
        if alike := [part for part in parts if (part.source in routes) == is_route]:
            sections.append(
                chapter.section(
                    f"example-{name}", title, _worked(chapter, name, max(alike, key=lambda p: p.level))
                )
            )
    opening = chapter.say(
        "予測地点「{receiver}」{position}の{period}の等価騒音レベルについて、寄与が最も大きい音源を例に計算の過程を示す。",
        receiver=chapter.live(("example", "receiver"), "計算例の予測地点", row.receiver),
        position=chapter.live(
            ("example", "position"), "計算例の予測地点の座標", _coordinates(trace.position)
        ),
        period=chapter.live(("example", "period"), "計算例の時間区分", period),
    )
    return (
        [chapter.section("example", "予測計算例", chapter.text("example", opening), sections)]
        if sections
        else []
    )


def _coordinates(point: tuple[float, float, float]) -> str:
    return (
        "（"
        + "、".join(f"{axis} = {fixed(value, 1)}" for axis, value in zip("xyz", point, strict=True))
        + "）"
    )


def _term(path: PathTrace, key: str) -> float:
    return sum(term.db for term in path.terms if term.key == key)


def _worked(chapter: Chapter, name: str, part: PartTrace) -> list[Block]:
    paths = _paths_table(chapter, name, part)
    spreading_db = energy_sum(sum(term.db for term in path.terms) for path in part.paths)
    label = "伝搬（距離減衰と回折）" if len(part.paths) == 1 else "伝搬（全区間のエネルギー和）"
    rows: list[list[Content]] = [[left(typeset(term.label.ja)), signed(term.db, 2)] for term in part.terms]
    rows += [
        [left(label), signed(spreading_db, 2)],
        [left(typeset("合計（この音源による LAeq）")), fixed(part.level, 2)],
    ]
    caption = rich("等価騒音レベルの計算（", part.source, "）")
    notes = [chapter.say("端数処理のため、各項の和と合計が一致しない場合がある。")]
    steps = Table(
        chapter.key("table", "example", name), caption, header(["項", "値（dB）"]), body(rows), notes=notes
    )
    sentence = chapter.say(
        "音源「{source}」から予測地点までの距離と行路差は{paths}のとおりである。これに音源の条件による項を加えると、"
        "{steps}のとおり、この音源による等価騒音レベルは{level}dBとなる。",
        source=chapter.live(("example", name, "source"), f"計算例の音源（{name}）", part.source),
        level=chapter.live(
            ("example", name, "level"), f"計算例の音源による値（{name}）", fixed(part.level, 1)
        ),
        paths=Ref(paths.key),
        steps=Ref(steps.key),
    )
    return [chapter.text(("example", name), sentence), paths, steps]


def _paths_table(chapter: Chapter, name: str, part: PartTrace) -> Table:
    strongest = sorted(part.paths, key=lambda path: -path.level)[:MOST_PATHS]
    weighted = any(term.key == "weight" for term in part.paths[0].terms)
    rows = [
        [
            *(fixed(value, 2) for value in path.origin or (None,) * 3),
            fixed(path.distance, 2),
            "\n".join(fixed(edge.path_difference, 3) for edge in path.edges) or NONE,
            fixed(_term(path, "distance"), 2),
            fixed(_term(path, "diffraction"), 2),
            *[fixed(_term(path, "weight"), 2)] * weighted,
            fixed(sum(term.db for term in path.terms), 2),
        ]
        for path in part.paths
        if path in strongest
    ]
    terms = ["距離減衰", "回折", *["区間長"] * weighted, "計"]
    headings: list[Heading] = [
        *(("音源の座標（m）", axis) for axis in "xyz"),
        "距離 r\n（m）",
        "行路差 δ\n（m）",
        *(("伝搬の項（dB）", term) for term in terms),
    ]
    notes = [
        chapter.say(
            "距離減衰は −20 log r" + "、区間長は 10 log Δl（Δl は区間の長さ）" * weighted + " である。"
        )
    ]
    if len(part.paths) > MOST_PATHS:
        notes.append(chapter.say(f"全{len(part.paths)}区間のうち、寄与の大きい{MOST_PATHS}区間を示す。"))
    if any(len(path.edges) > 1 for path in strongest):
        notes.append(chapter.say("行路差が 2 つあるものは、二重回折である。"))
    caption = rich("伝搬の計算（", part.source, "）")
    return Table(
        chapter.key("table", "example", name, "paths"), caption, header(headings), body(rows), notes=notes
    )
