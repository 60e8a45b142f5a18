"""The barrier designer: heights along a line, section by section, that meet the limits with the least area."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from calc.decibels import Array, energy
from calc.design.barrier_line import BarrierRequest
from calc.design.comparison import LIMIT, ROW_COLUMNS, VERDICT, RowKey, row_heading
from calc.design.height_search import HeightSearch, Steps
from calc.design.probe import Probe, Rows
from calc.design.schema import Change
from calc.design.targets import plain
from calc.results import BACKGROUND, Row
from calc.schema.project import BASE, Project
from calc.tables import Cell, Column, Table
from calc.text import Text

ROUNDING_DB = 0.001


@dataclass(frozen=True)
class Unmet:
    """A limit that is exceeded even at the greatest height, by `excess` dB (the margin included)."""

    receiver: str
    metric: str
    period: str
    period_label: Text
    level: float
    limit: float
    excess: float


@dataclass(frozen=True)
class BarrierDesign:
    """`heights` meet every limit but the `unmet`. No such design has an area below `least_possible`.

    `changes` build it, and `tallest` the greatest height all along, in place of barriers of the same name.
    """

    length: float
    heights: list[float]
    area: float
    least_possible: float
    unmet: list[Unmet]
    changes: list[Change]
    tallest: list[Change]
    tables: list[Table]

    @property
    def is_least(self) -> bool:
        return self.area <= self.least_possible * (1 + 1e-6)


class Trials:
    """The receivers' rows for each choice of heights."""

    def __init__(self, probe: Probe, request: BarrierRequest) -> None:
        self.probe, self.request = probe, request
        self.list: list[str | int] = ["sites", probe.site.name, "barriers"]
        self.replaced = [each.name for each in probe.site.barriers if _is_piece(each.name, request.name)]
        self.rows = cache(lambda steps: probe.rows(self.changes(steps)))

    def heights(self, steps: Steps) -> list[float]:
        choices = self.request.heights
        return [choices[step] for step in steps]

    def changes(self, steps: Steps) -> list[Change]:
        barriers = self.request.barriers(self.heights(steps), self.probe.context.scene.ground)
        return [
            *(Change(action="remove", target=[*self.list, name]) for name in self.replaced),
            *(Change(action="add", target=self.list, value=plain(barrier)) for barrier in barriers),
        ]


def _is_piece(name: str, stem: str) -> bool:
    return name == stem or (name.startswith(f"{stem}-") and name.removeprefix(f"{stem}-").isdecimal())


def design_barrier(
    project: Project,
    site: str,
    request: BarrierRequest,
    scenario: str = BASE,
    progress: Callable[[float], None] = lambda done: None,
) -> BarrierDesign:
    probe = Probe(project, site, scenario)
    trials = Trials(probe, request)
    count, choices = request.section_count, np.array(request.heights)
    tallest: Steps = (len(choices) - 1,) * count
    best = probe.judged_noise(trials.rows(tallest))
    unmet = {
        key: Unmet(
            *key,
            probe.periods[row.period],
            row.level,
            row.limit,
            round(row.level + request.margin - row.limit, 4),
        )
        for key, row in best.items()
        if row.level is not None
        and row.limit is not None
        and not probe.meets(row.level + request.margin, row.limit)
    }
    sums = [each for key, row in best.items() if key not in unmet for each in _sums(probe, key, row)]

    def loads(steps: Steps) -> Array:
        return np.array([each.load(probe, trials.rows(steps), request.margin) for each in sums])

    areas = np.tile(choices * request.length / count, (count, 1))
    found = HeightSearch(areas, loads, np.array([each.additive for each in sums], dtype=bool)).run(progress)
    heights = trials.heights(found.steps)
    cases = (trials.rows((0,) * count), trials.rows(found.steps), best)
    return BarrierDesign(
        length=request.length,
        heights=heights,
        area=sum(heights) * request.length / count,
        least_possible=found.least_possible,
        unmet=list(unmet.values()),
        changes=trials.changes(found.steps),
        tallest=trials.changes(tallest),
        tables=[_levels_table(probe, cases, unmet), _sections_table(probe, request, heights)],
    )


@dataclass(frozen=True)
class _Sum:
    """What must stay within a row's limit: its level or, with `sources`, that of some of its sources."""

    key: RowKey
    additive: bool
    sources: Sequence[str] = ()

    def load(self, probe: Probe, rows: Rows, margin_db: float) -> float:
        row = rows[self.key]
        if row.limit is None:
            return 0.0
        allowed = probe.loudest_allowed(row.limit) - margin_db + (ROUNDING_DB if self.sources else 0)
        levels = [row.sources.get(name) for name in self.sources] or [row.level]
        return float(sum(energy(level - allowed) for level in levels if level is not None))


def _sums(probe: Probe, key: RowKey, row: Row) -> list[_Sum]:
    """A maximum is no sum over paths, but each set of point sources within it is."""
    if row.metric == "LAeq":
        return [_Sum(key, True)]
    points = {
        source.name
        for source in probe.context.site.sources
        if all(len(line) == 1 for line in source.outlines())
    }
    sets = [[name for name in names if name in points] for names in probe.summed_sets(row)]
    return [
        _Sum(key, False),
        *(_Sum(key, True, [*names, BACKGROUND]) for names in sets if len(names) > 1),
    ]


def _levels_table(probe: Probe, cases: tuple[Rows, Rows, Rows], unmet: dict[RowKey, Unmet]) -> Table:
    bare, designed, tallest = cases
    without, with_it, at_most = (
        Text("壁なし", "No barrier"),
        Text("設計した壁", "As designed"),
        Text("全区間が上限の高さ", "Greatest height"),
    )
    level = Text("予測値", "Level")
    columns = [
        *ROW_COLUMNS,
        LIMIT,
        *(Column(level, "dB", 1, without), Column(VERDICT, group=without)),
        *(Column(level, "dB", 1, with_it), Column(VERDICT, group=with_it)),
        *(Column(level, "dB", 1, at_most), Column(Text("不足", "Short by"), "dB", 1, at_most)),
    ]
    rows: list[list[Cell]] = [
        [
            *row_heading(key, probe.periods), row.limit, bare[key].level, bare[key].complies,
            designed[key].level, designed[key].complies, row.level, unmet[key].excess if key in unmet else None,
        ]
        for key, row in tallest.items()
    ]  # fmt: skip
    title = Text("遮音壁の有無による予測値", "Levels with and without the barrier")
    return Table(
        "barrier-levels", title, columns, rows, "measures", site=probe.site.name
    ).without_empty_columns()


def _sections_table(probe: Probe, request: BarrierRequest, heights: list[float]) -> Table:
    along = Text("始点からの距離", "Along the line")
    columns = [
        Column(Text("始め", "From"), "m", 1, along),
        Column(Text("終わり", "To"), "m", 1, along),
        Column(Text("高さ", "Height"), "m"),
        Column(Text("面積", "Area"), "m²", 1),
    ]
    rows: list[list[Cell]] = [
        [start, end, height, (end - start) * height] for start, end, height in request.stretches(heights)
    ]
    title = Text("区間ごとの高さ", "Heights by section")
    return Table("barrier-sections", title, columns, rows, "measures", site=probe.site.name)
