"""Which plans, sections and contour maps a chapter has, with their captions and notes."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc import Site
from calc.results import GridResult
from calc.schema.receivers import Receiver
from reports.chapters.chapter import Chapter, metric_name
from reports.chapters.points import period_label, stack_name
from reports.figures.contours import band_edges
from reports.figures.plan import Plan, Shading, Spot
from reports.figures.section import SectionDrawing, SectionMap
from reports.figures.windows import around, padded, sheets, strips
from reports.tree.blocks import Block, Figure
from reports.tree.inlines import Ref, Rich, rich
from reports.wording import number

DWELLING_FILLS = {
    "both": ("昼夜とも基準値以下", {"facecolor": "#ffffff"}),
    "day-only": ("昼間のみ基準値以下", {"facecolor": "#fdc980"}),
    "night-only": ("夜間のみ基準値以下", {"facecolor": "#6f9fd0"}),
    "neither": ("昼夜とも基準値超過", {"facecolor": "#8c1515"}),
}


def figure(
    chapter: Chapter,
    kind: str,
    parts: Sequence[str],
    caption: str,
    drawing: Plan | SectionDrawing | SectionMap,
) -> Figure:
    key, series = chapter.key("figure", kind, *parts), chapter.key("figure", kind)
    return Figure(
        key, rich(caption), drawing.draw, drawing.size_mm, chapter.settings.figure_page, series=series
    )


def introduced(chapter: Chapter, subject: str, figures: Sequence[Figure]) -> list[Block]:
    if not figures:
        return []
    series = figures[0].series
    sentence = chapter.say("{subject}を{figure}に示す。", subject=subject, figure=Ref(series))
    return [chapter.text(series.rpartition("/")[2], sentence), *figures]


def receiver_spots(site: Site) -> list[Spot]:
    """One marker for the receivers that stand above one another."""
    stacks: dict[tuple[float, float, str], list[Receiver]] = {}
    for receiver in site.receivers:
        x, y, _ = receiver.position
        stacks.setdefault((round(x, 2), round(y, 2), receiver.role), []).append(receiver)
    return [
        Spot("予測地点（敷地境界）" if role == "boundary" else "予測地点", _label(stack), (x, y))
        for (x, y, role), stack in stacks.items()
    ]


def _label(stack: list[Receiver]) -> str:
    first = stack[0]
    if first.distance is not None:
        return f"{first.side or ''} {number(first.distance)}m".strip()
    return first.place or stack_name(stack)


def _oriented(chapter: Chapter, site: Site) -> bool:
    """A scene built from a cross-section lies along its own axes, and no north can be claimed for it."""
    return bool(chapter.material.project.crs) or not site.layouts


def location_maps(chapter: Chapter) -> list[Figure]:
    """A site that is no more than a cross-section has its section drawing in place of a plan."""
    figures = []
    for name in chapter.sites:
        entered, site = chapter.material.entered(name), chapter.material.built(name)
        if site.receivers and (entered.sources or entered.buildings or not entered.layouts):
            spots = receiver_spots(site)
            window = around([spot.at for spot in spots], [site])
            plan = Plan(
                [site],
                window,
                chapter.figure_box_mm,
                spots,
                name_sources=True,
                oriented=_oriented(chapter, site),
            )
            figures.append(
                figure(chapter, "location", [name], f"発生源及び予測地点の位置{chapter.of_site(name)}", plan)
            )
    return figures


def section_drawings(chapter: Chapter, scenario: str) -> list[Figure]:
    figures = []
    for name in chapter.sites:
        layouts = chapter.material.entered(name, scenario).layouts
        for layout in layouts:
            where = chapter.of_site(name, layout.name if len(layouts) > 1 else "", _case(chapter, scenario))
            drawing = SectionDrawing(layout.drawing(), chapter.figure_box_mm)
            figures.append(
                figure(
                    chapter,
                    _kind(chapter, "section", scenario),
                    [name, layout.name],
                    f"予測断面図{where}",
                    drawing,
                )
            )
    return figures


def _case(chapter: Chapter, scenario: str) -> str:
    return "" if scenario == chapter.material.main else scenario


def _kind(chapter: Chapter, kind: str, scenario: str) -> str:
    return f"{kind} {_case(chapter, scenario)}".strip()


def _shadings(
    chapter: Chapter, grids: Sequence[GridResult], scenario: str, sites: Sequence[str]
) -> Iterator[tuple[Shading, str]]:
    """The chapter's grids that can be drawn, with the label of each one's period."""
    drawable = [
        grid
        for grid in grids
        if grid.site in chapter.sites
        and chapter.covers(grid.metric)
        and min(len(grid.x), len(grid.y)) > 1
        and np.isfinite(grid.levels).any()
    ]
    metrics = {grid.metric for grid in drawable if grid.scenario == scenario}
    edges = {
        metric: band_edges([grid.levels for grid in drawable if grid.metric == metric]) for metric in metrics
    }
    for grid in drawable:
        if grid.scenario == scenario and grid.site in sites:
            quantities = chapter.material.summaries[grid.site, scenario].quantities
            period = next(
                (period_label(q.period) for q in quantities if q.period.key == grid.period), grid.period
            )
            name = metric_name(grid.metric).split("（")[0]
            yield Shading(grid, edges[grid.metric], name), period


def _map_notes(chapter: Chapter, site: Site) -> list[Rich]:
    if any(barrier.shields for barrier in site.barriers) and not chapter.vibration:
        return [chapter.say("特定の予測地点に限って効果を見込んだ壁は、この図の計算には含めていない。")]
    return []


def _plan_maps(chapter: Chapter, scenario: str, sites: Sequence[str]) -> list[Figure]:
    figures, box, kind = [], chapter.figure_box_mm, _kind(chapter, "plan", scenario)
    indexed = set()
    for shading, period in _shadings(chapter, chapter.material.results.grids, scenario, sites):
        grid = shading.grid
        site = chapter.material.built(grid.site, scenario)
        height = next(each.height for each in site.grids if each.name == grid.name)
        area = grid.name if len(site.grids) > 1 else ""
        windows = sheets(grid, box)
        if len(windows) > 1 and (grid.site, grid.name) not in indexed:
            indexed.add((grid.site, grid.name))
            bare = site.model_copy(update={"buildings": []})
            index = Plan([bare], padded((grid.x[0], grid.y[0], grid.x[-1], grid.y[-1])), box, sheets=windows)
            caption = f"分布図の図郭{chapter.of_site(grid.site, area)}"
            figures.append(figure(chapter, kind, [grid.site, grid.name, "index"], caption, index))
        for sheet, window in enumerate(windows, 1):
            above = "" if chapter.vibration else f"地上{number(height)}m"
            part = f"図郭{sheet}" if len(windows) > 1 else ""
            caption = f"{chapter.topic}の平面分布{chapter.of_site(grid.site, area, _case(chapter, scenario), period, above, part)}"
            parts = [grid.site, grid.name, grid.metric, grid.period, str(sheet)]
            figures.append(
                figure(
                    chapter,
                    kind,
                    parts,
                    caption,
                    Plan(
                        [site], window, box, receiver_spots(site), shading, oriented=_oriented(chapter, site)
                    ),
                )
            )
            figures[-1].notes = _map_notes(chapter, site)
    return figures


def _section_maps(chapter: Chapter, scenario: str, sites: Sequence[str]) -> list[Figure]:
    figures = []
    for shading, period in _shadings(chapter, chapter.material.results.section_grids, scenario, sites):
        grid = shading.grid
        site = chapter.material.built(grid.site, scenario)
        section = next(each for each in site.section_grids if each.name == grid.name)
        layout = next((each for each in site.layouts if each.name == grid.name), None)
        drawing = SectionMap(
            site, section, shading, chapter.figure_box_mm, layout.drawing() if layout else None
        )
        where = chapter.of_site(
            grid.site, grid.name if len(site.section_grids) > 1 else "", _case(chapter, scenario), period
        )
        parts = [grid.site, grid.name, grid.metric, grid.period]
        made = figure(
            chapter, _kind(chapter, "contours", scenario), parts, f"{chapter.topic}の断面分布{where}", drawing
        )
        made.notes = _map_notes(chapter, site)
        if abs(drawing.exaggeration - 1) > 0.05:
            made.notes.append(
                chapter.say(f"高さ方向の縮尺は、水平方向の{drawing.exaggeration:.1f}倍である。")
            )
        figures.append(made)
    return figures


def _dwelling_maps(chapter: Chapter, scenario: str, sites: Sequence[str]) -> list[Figure]:
    figures = []
    for name in [] if chapter.vibration else sites:
        counted = [
            each
            for each in chapter.material.results.dwellings
            if (each.site, each.scenario) == (name, scenario)
        ]
        if not counted:
            continue
        fills = {
            label: (style, {each.building for each in counted if each.verdict == verdict})
            for verdict, (label, style) in DWELLING_FILLS.items()
        }
        site = chapter.material.built(name, scenario)
        windows = strips(np.array([each.floors[0].position[:2] for each in counted]))
        for sheet, window in enumerate(windows, 1):
            where = chapter.of_site(
                name, _case(chapter, scenario), f"{sheet}/{len(windows)}" if len(windows) > 1 else ""
            )
            plan = Plan([site], window, chapter.figure_box_mm, fills=fills)
            caption = f"建物ごとの環境基準の達成状況{where}"
            figures.append(
                figure(chapter, _kind(chapter, "dwelling map", scenario), [name, str(sheet)], caption, plan)
            )
    return figures


def contour_blocks(chapter: Chapter, scenario: str, sites: Sequence[str] | None = None) -> list[Block]:
    """The sentences come first: one between two landscape figures would get a page to itself."""
    sites = chapter.sites if sites is None else sites
    kinds = [
        introduced(chapter, f"{chapter.topic}の平面分布", _plan_maps(chapter, scenario, sites)),
        introduced(
            chapter, f"予測断面における{chapter.topic}の分布", _section_maps(chapter, scenario, sites)
        ),
        introduced(chapter, "建物ごとの環境基準の達成状況", _dwelling_maps(chapter, scenario, sites)),
    ]
    return [*(blocks[0] for blocks in kinds if blocks), *(block for blocks in kinds for block in blocks[1:])]
