"""Where, when and under what conditions the levels were predicted."""

from collections.abc import Sequence

from calc.schema.ground import SURFACES
from calc.tables import Table as GivenTable
from reports.chapters.chapter import Chapter, prompt
from reports.chapters.given import given_blocks
from reports.chapters.levels import Column
from reports.chapters.maps import introduced, location_maps, section_drawings
from reports.chapters.points import Naming, Point, points, stacked
from reports.chapters.verdicts import count_points
from reports.tree.blocks import Block, Section, Table
from reports.tree.inlines import Ref, plain
from reports.wording import NONE, fixed, listed

OBSTACLES = ("barriers", "buildings")


def given_tables(chapter: Chapter, role: str, scenario: str = "") -> list[GivenTable]:
    """The methods' tables for this chapter. At a site with noise and vibration, each goes to its own."""
    material, scenario = chapter.material, scenario or chapter.material.main
    both = {
        summary.site
        for summary in material.results.sites
        if not all(chapter.covers(quantity.metric) for quantity in summary.quantities)
    }
    return [
        table
        for table in material.results.tables
        if (table.role, table.scenario) == (role, scenario)
        and table.site in chapter.sites
        and (table.site not in both or table.vibration == chapter.vibration)
    ]


def points_section(chapter: Chapter) -> Section:
    rows = chapter.rows()
    places = [site.location for name in chapter.sites if (site := chapter.material.entered(name)).location]
    if len(places) == len(chapter.sites):
        area = chapter.say(
            "予測地域は、{places}である。", places=listed([str(place) for place in dict.fromkeys(places)])
        )
    else:
        area = (prompt("予測地域の範囲と、予測地点を選んだ理由"),)
    if len(chapter.sites) == 1 < len(chapter.material.project.sites):
        area = chapter.say("予測箇所は、「{site}」である。", site=chapter.sites[0]) + area
    blocks: list[Block] = [chapter.text("area", area)]
    if rows:
        table = _points_table(chapter)
        count = chapter.live(("points",), "予測地点の数", str(count_points(rows)))
        template = "予測地点は、{table}に示す{count}地点とした。"
        if len({(point.site, *point.receiver.position[:2]) for point in points(chapter, rows)}) < int(
            count.text
        ):
            template = (
                "予測地点は、{table}に示すとおりであり、高さの異なる点を分けて数えると{count}地点である。"
            )
        blocks += [chapter.text("points", chapter.say(template, table=Ref(table.key), count=count)), table]
    blocks += introduced(chapter, "発生源と予測地点の位置関係", location_maps(chapter))
    return chapter.section("points", "予測地域及び予測地点", blocks)


def _points_table(chapter: Chapter) -> Table:
    named = stacked(points(chapter, chapter.rows()))

    def zone(point: Point) -> str:
        kind = point.receiver.vibration_zone if chapter.vibration else point.receiver.noise_zone
        return f"第{kind}種区域" if kind else ""

    def area_type(point: Point) -> str:
        return f"{point.receiver.area_type}類型" if point.receiver.area_type and not chapter.vibration else ""

    described = [
        ("用途地域", lambda point: point.receiver.land_use or ""),
        ("地域の類型", area_type),
        ("区域の区分", zone),
    ]
    classes: list[Column] = [
        (heading, lambda point, describe=describe: describe(point) or NONE)  # type: ignore[misc]
        for heading, describe in described
        if any(map(describe, named))
    ]
    placed = any(chapter.material.entered(site).receivers for site in chapter.sites)
    coordinates: list[Column] = [
        (("座標（m）", axis), lambda point, index=index: fixed(point.receiver.position[index], 1))  # type: ignore[misc]
        for index, axis in enumerate("xy" if placed else "")
    ]
    crs = chapter.material.project.crs
    system = f"座標は {crs} により、" if crs else "座標は任意の原点により、"
    notes = [chapter.say(system + "x は東向き、y は北向きの距離を示す。")] if placed else []
    if not chapter.vibration and any(point.receiver.roadside == "proximate" for point in named):
        notes.append(
            chapter.say("近接空間は、騒音に係る環境基準にいう「幹線交通を担う道路に近接する空間」を示す。")
        )
    if not chapter.vibration and any(
        point.receiver.roadside == "facing" and point.receiver.distance for point in named
    ):
        notes.append(chapter.say("背後地は、道路に面する地域のうち近接空間以外の場所を示す。"))
    key = chapter.key("table", "points")
    return Naming(chapter, named).table(
        key, ("予測地点",), coordinates + classes, notes, len(classes), unit=""
    )


def time_section(chapter: Chapter) -> Section:
    return chapter.section(
        "time", "予測対象時期", chapter.text("time", prompt("予測の対象とした時期と、その理由"))
    )


def conditions_section(chapter: Chapter) -> list[Section]:
    sites = [chapter.material.entered(name) for name in chapter.sites]
    assumptions = [
        chapter.text(("description", site.name), f"{site.name}：" if len(sites) > 1 else "", site.description)
        for site in sites
        if site.description
    ]
    tables = given_tables(chapter, "conditions")
    obstacles = [table for table in tables if table.key in OBSTACLES]
    parts: list[tuple[str, str, Sequence[Block]]] = [
        ("assumptions", "前提条件", assumptions),
        (
            "sections",
            "予測断面",
            introduced(chapter, "予測断面", section_drawings(chapter, chapter.material.main)),
        ),
        (
            "sources",
            "発生源の条件",
            given_blocks(chapter, [t for t in tables if t.key not in OBSTACLES], len(sites)),
        ),
    ]
    if (
        chapter.vibration
        and (assumptions or parts[1][2])
        and all(chapter.has_noise(name) for name in chapter.sites)
    ):
        shared = listed([title for _, title, blocks in parts[:2] if blocks])
        noise = Ref(f"{chapter.assessment}/chapter")
        sentence = chapter.say("{shared}は、{noise}に示したものと同じである。", shared=shared, noise=noise)
        parts[:2] = [("assumptions", plain(shared), [chapter.text("same-conditions", sentence)])]
    if not chapter.vibration:
        parts.append(
            ("propagation", "伝搬の条件", [*_ground(chapter), *given_blocks(chapter, obstacles, len(sites))])
        )
    sections = [chapter.section(*part) for part in parts if part[2]]
    return [chapter.section("conditions", "予測条件", sections)] if sections else []


def _ground(chapter: Chapter) -> list[Block]:
    sites = [chapter.material.built(name) for name in chapter.sites]
    surfaces = dict.fromkeys(
        each for site in sites for each in (site.ground, *(z.surface for z in site.ground_zones))
    )
    # The railway and construction formulas have no term for the ground, and that for L50 has its own.
    template = (
        ""
        if chapter.assessment in ("rail", "construction", "road-l50")
        else "地表面の種類は、{kinds}とした。"
    )
    if any(site.elevation_grids for site in sites):
        template += "地形は、標高データにより設定した。"
    if not any(site.barriers or site.buildings or site.decks for site in sites):
        template += "遮音壁及び建物は設定していない。"
    sentences = chapter.say(template, kinds=listed([f"「{SURFACES[each].ja}」" for each in surfaces]))
    return [chapter.text("propagation", sentences)] if sentences else []
