"""A project's prediction: in one call, or in steps that workers can share."""

import itertools
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from threading import Lock

import numpy as np

from calc.coefficients.catalogue import STATUSES, Coefficient
from calc.engine.cache import kept, paths_key
from calc.engine.context import Context
from calc.engine.dwellings import comparison_table, count_dwellings
from calc.engine.flanking import warn_of_flanking
from calc.engine.preparation import corrected, faults_placed, prepared
from calc.engine.review import review
from calc.engine.rows import receiver_rows
from calc.engine.tables import site_tables
from calc.engine.tiles import Sheet, Tile
from calc.errors import InputError, Problem
from calc.propagation.kernel.records import Records
from calc.propagation.running import Pending, Pool, Progress, seconds_per_spot, transfer_factors
from calc.results import Notice, Results, SiteSummary
from calc.schema.grids import Grid, SectionGrid
from calc.schema.project import BASE, Project
from calc.tables import Formula
from calc.text import Text

MAX_GRID_LEVELS = 40_000_000
MAX_CPU_SECONDS = 6 * 3600


@dataclass(frozen=True)
class Estimate:
    """`cpu_seconds` is a guide, good to a factor of about three on a present-day core."""

    points: int
    cpu_seconds: float


class Prediction:
    """Making one is quick, and raises `InputError` for a project that is valid but cannot be run.

    With `cache`, paths are kept in that folder and reused while the geometry stays the same.
    """

    def __init__(self, project: Project, cache: Path | str | None = None, threads: int | None = None) -> None:
        self.project, self.cache, self.threads = project, Path(cache) if cache else None, threads
        self.contexts: list[Context] = []
        self._calibrating = Lock()
        for scenario in (BASE, *(each.name for each in project.scenarios)):
            variant, problems = project.variant(scenario), []
            for site in variant.sites:
                try:
                    self.contexts.append(prepared(variant, site.name, scenario, threads))
                except InputError as error:
                    problems += error.problems
            if problems:
                raise InputError(*problems)
        self.sheets: list[Sheet] = []
        for context in self.contexts:
            grids: list[Grid | SectionGrid] = [*context.site.grids, *context.site.section_grids]
            for grid in grids:
                with faults_placed(context):
                    self.sheets.append(Sheet(len(self.sheets), context, grid))
        self._refuse_too_much()

    def _refuse_too_much(self) -> None:
        levels = sum(len(sheet.x) * len(sheet.y) * len(sheet.quantities) for sheet in self.sheets)
        seconds = self.estimate().cpu_seconds
        if levels <= MAX_GRID_LEVELS and seconds <= MAX_CPU_SECONDS:
            return
        message = Text(
            "計算量が多すぎます（格子点の値 {levels:,} 個、CPU 時間 約 {hours:.1f} 時間。上限は {most:,} 個、{longest:g} 時間）。"
            "格子間隔を広げるか、範囲を分けてください。",
            "Too much work: {levels:,} grid levels and about {hours:.1f} CPU hours, against limits of {most:,} and "
            "{longest:g}. Widen the spacing or divide the area.",
        ).format(levels=levels, hours=seconds / 3600, most=MAX_GRID_LEVELS, longest=MAX_CPU_SECONDS / 3600)
        if not self.sheets:
            raise InputError(Problem(message, ("sites",)))
        sheet = max(self.sheets, key=lambda each: each.points * each.seconds_per_point)
        key = "grids" if isinstance(sheet.grid, Grid) else "section_grids"
        with faults_placed(sheet.context):
            raise InputError(
                Problem(message, (key, getattr(sheet.context.site, key).index(sheet.grid), "spacing"))
            )

    @cached_property
    def tiles(self) -> list[Tile]:
        return [tile for sheet in self.sheets for tile in sheet.tiles()]

    @cached_property
    def _point_seconds(self) -> list[float]:
        return [
            0.01
            + _point_count(context)
            * seconds_per_spot(context.field.radiators(context.quantities), context.site)
            for context in self.contexts
        ]

    def estimate(self) -> Estimate:
        points = sum(map(_point_count, self.contexts)) + sum(sheet.points for sheet in self.sheets)
        return Estimate(
            points,
            sum(self._point_seconds) + sum(sheet.points * sheet.seconds_per_point for sheet in self.sheets),
        )

    def _corrected(self, context: Context) -> Context:
        with self._calibrating:
            return corrected(context, self.project)

    def compute_points(self, progress: Progress | None = None) -> Results:
        """Everything but the grids."""
        results = Results()
        for context, share in zip(self.contexts, _shares(progress, self._point_seconds), strict=True):
            self._corrected(context)
            with faults_placed(context):
                self._add_site(results, context, share)
            share(1.0)
        results.tables.extend(comparison_table(self.project, results.dwellings))
        _add_provenance(results, self.contexts)
        return results

    def _add_site(self, results: Results, context: Context, progress: Progress) -> None:
        review(context)
        spots, radiators = context.receiver_spots, context.field.radiators(context.quantities)
        for_rows, for_dwellings = _shares(progress, [len(spots) + 1, _point_count(context) - len(spots)])
        factors = kept(
            self.cache if len(spots) else None,
            lambda: paths_key(context, radiators) + spots.xyz.tobytes() + repr(spots.names).encode(),
            lambda: transfer_factors(radiators, spots, for_rows, context.threads),
        )
        rows = receiver_rows(context, dict(zip(radiators, factors, strict=True)))
        warn_of_flanking(context, rows)
        results.results.extend(row for _, _, row in rows)
        results.dwellings.extend(count_dwellings(context, self.cache, for_dwellings))
        results.tables.extend(site_tables(context, rows))

    def compute_tile(self, tile: Tile, progress: Progress | None = None) -> Records:
        with Pool(self.threads) as pool:
            return self._start(tile, pool)(progress)

    def _start(self, tile: Tile, pool: Pool) -> Pending:
        sheet = self.sheets[tile.sheet]
        self._corrected(sheet.context)
        with faults_placed(sheet.context):
            pending = sheet.start(tile, self.cache, pool)

        def result(progress: Progress | None) -> Records:
            with faults_placed(sheet.context):
                return pending(progress)

        return result

    def assemble(self, results: Results, computed: Mapping[str, Records]) -> Results:
        """The results of `compute_points` with the grids added. Tiles that are not given stay NaN."""
        results = replace(results, grids=[], section_grids=[])
        for sheet in self.sheets:
            own = [
                (tile, computed[tile.key])
                for tile in self.tiles
                if tile.sheet == sheet.number and tile.key in computed
            ]
            (results.grids if isinstance(sheet.grid, Grid) else results.section_grids).extend(
                sheet.assemble(own)
            )
        return results

    def compute(self, progress: Progress | None = None) -> Results:
        seconds = [tile.points * self.sheets[tile.sheet].seconds_per_point for tile in self.tiles]
        for_points, *for_tiles = _shares(progress, [sum(self._point_seconds) + 1e-6, *seconds])
        results, computed = self.compute_points(for_points), {}
        with Pool(self.threads) as pool:
            # Several threads are kept a tile ahead, so that they do not idle while one is prepared or summed.
            starts = (self._start(tile, pool) for tile in self.tiles)
            started = deque(itertools.islice(starts, int(pool.threads > 1)))
            for tile, share in zip(self.tiles, for_tiles, strict=True):
                started.extend(itertools.islice(starts, 1))
                computed[tile.key] = started.popleft()(share)
                share(1.0)
        return self.assemble(results, computed)


def predict(
    project: Project,
    *,
    progress: Progress | None = None,
    grids: bool = True,
    cache: Path | str | None = None,
    threads: int | None = None,
) -> Results:
    """The base case and every scenario. `progress` is called with the share done, and may raise to cancel."""
    prediction = Prediction(project, cache, threads)
    return prediction.compute(progress) if grids else prediction.compute_points(progress)


def _point_count(context: Context) -> int:
    site = context.site
    return len(site.receivers) + (3 * len(site.buildings) if site.dwelling_sections else 0)


def _shares(progress: Progress | None, weights: list[float]) -> list[Progress]:
    """One callback for each step, which reports that step's progress as progress of the whole."""
    marks = (np.cumsum([0.0, *weights]) / max(sum(weights), 1e-12)).tolist()

    def step(start: float, end: float) -> Progress:
        return lambda done: progress and progress(min(start + done * (end - start), 1.0))

    return [step(start, end) for start, end in itertools.pairwise(marks)]


def _add_provenance(results: Results, contexts: list[Context]) -> None:
    """What the sites used and warned of. Formulas that differ under one key, as coefficients make them, are kept apart."""
    formulas: dict[Formula, Formula] = {}
    coefficients: dict[str, Coefficient] = {}
    for context in contexts:
        for formula in context.formulas.values():
            if formula not in formulas:
                twins = sum(other.key == formula.key for other in formulas)
                formulas[formula] = replace(formula, key=f"{formula.key}-{twins + 1}") if twins else formula
        coefficients |= context.coefficients.used
        spots = context.receiver_spots
        results.sites.append(
            SiteSummary(
                site=context.site.name,
                scenario=context.scenario,
                assessment=context.site.assessment,
                quantities=context.quantities,
                formulas=[formulas[formula].key for formula in context.formulas.values()],
                coefficients=list(context.coefficients.used),
                heights=dict(
                    zip(spots.names or (), (spots.xyz[:, 2] - spots.ground).round(3).tolist(), strict=True)
                ),
            )
        )
        results.warnings.extend(
            notice for notice in context.notices
            if notice.scenario == BASE or replace(notice, scenario=BASE) not in results.warnings
        )  # fmt: skip
    results.formulas.extend(formulas.values())
    results.coefficients.extend(coefficients.values())
    message = Text("「{label}」を用いています（{status}）。", '"{label}" was used ({status}).')
    for coefficient in coefficients.values():
        if coefficient.status in ("unconfirmed", "overridden"):
            said = message.format(label=coefficient.label, status=STATUSES[coefficient.status])
            results.warnings.append(Notice("coefficient", said, subject=coefficient.id))
