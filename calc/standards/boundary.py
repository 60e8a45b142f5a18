"""The loudest point along a site's boundary, which is where a regulation limit must be met."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.assessments.base import Limit
from calc.decibels import Array, decibels, energy, round_level
from calc.quantities import METRICS, Quantity
from calc.tables import Cell, Column, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.results import Row

HEIGHT_M = 1.2
STEP_M = 2.0
MOST_STEPS = 4000
OUTSIDE_M = 0.002
"""The points lie this far out, so that a hoarding drawn on the boundary is always between them and the site."""
PEAKS_REFINED = 5
PEAKS_WITHIN_DB = 1.5
REFINEMENT = 20


@dataclass(frozen=True)
class BoundaryPeak:
    quantity: Quantity
    position: Array
    level: float
    limit: Limit | None
    when: Text | None = None


def boundary_points(context: "Context", loudness: Callable[[Array], list[Array]]) -> tuple[Array, Array]:
    """Points all along the boundary, and points close around its peaks; both (n, 3) and outside buildings.

    The first are evenly spaced, at the corners and nearest each source. `loudness(points)` gives the
    energies whose peaks are wanted.
    """
    ring = shapely.Polygon(context.site.boundary).buffer(OUTSIDE_M, join_style="mitre").exterior
    step = max(STEP_M, ring.length / MOST_STEPS)
    corners = [line[0][:2] for source in context.site.sources for line in source.outlines()]
    marked = shapely.line_locate_point(ring, shapely.points([*ring.coords, *corners]))

    def placed(chainage: Array) -> tuple[Array, Array]:
        chainage = np.unique(chainage % ring.length)
        xy = shapely.get_coordinates(shapely.line_interpolate_point(ring, chainage))
        points = np.column_stack([xy, context.scene.ground(xy) + HEIGHT_M])
        outdoors = context.scene.building_around(points) < 0
        return chainage[outdoors], points[outdoors]

    along, points = placed(np.concatenate([np.arange(0, ring.length, step), marked]))
    if not len(points):
        return points, points
    peaks = np.concatenate([along[_peaks(np.nan_to_num(energies))] for energies in loudness(points)])
    return points, placed((peaks[:, None] + np.linspace(-step, step, 2 * REFINEMENT + 1)).ravel())[1]


def _peaks(energies: Array) -> NDArray[np.intp]:
    """The highest local maxima, of those that come near the greatest."""
    is_top = (energies >= np.roll(energies, 1)) & (energies >= np.roll(energies, -1))
    tops = np.flatnonzero(is_top & (energies > 0) & (energies >= energies.max() * energy(-PEAKS_WITHIN_DB)))
    return tops[np.argsort(energies[tops])[-PEAKS_REFINED:]]  # type: ignore[no-any-return]


def correction_gain(context: "Context", quantity: Quantity) -> float:
    return float(energy(context.corrections.get((quantity.metric, quantity.period.key), 0.0)))


def final_level(context: "Context", quantity: Quantity, of_sources: float) -> float:
    """The level of an energy, with the site's correction to a measurement and its background."""
    background = context.given(context.site.background, quantity)
    floor = 0.0 if background is None else energy(background)
    return float(decibels(of_sources * correction_gain(context, quantity) + floor))


def verdict(context: "Context", level: float, limit: Limit | None) -> list[Cell]:
    """The cells of a limit and of whether it is met."""
    if limit is None:
        return [None, None]
    return [limit.value, level < 0 or round_level(level, 0, context.project.rounding) <= limit.value]


VERDICT_NOTE = Text(
    "基準値との比較には、計算値を整数に丸めた値を用いた。",
    "Levels are rounded to whole decibels before they are compared.",
)
VERDICT_COLUMNS = (Column(Text("基準値", "Limit"), "dB"), Column(Text("適否", "Verdict")))


def peak_tables(context: "Context", peaks: list[BoundaryPeak], rows: "list[Row]") -> list[Table]:
    """One table for noise and one for vibration. An excess that no receiver shows gets a warning too."""
    place = Text("最大となる位置", "Where")
    columns = [
        Column(Text("区分", "Class"), merge=True), Column(Text("時間区分", "Period")), Column(Text("工種・時期", "Work or month")),
        *(Column(Text.of(axis), "m", 1, place) for axis in "xy"), Column(Text("予測値", "Level"), "dB", 1), *VERDICT_COLUMNS,
    ]  # fmt: skip
    exceeded = {(row.metric, row.period) for row in rows if row.complies is False}
    cells: dict[bool, list[list[Cell]]] = {}
    for peak in peaks:
        quantity, (x, y) = peak.quantity, (peak.position[:2].round(1) + 0.0).tolist()
        judged = verdict(context, peak.level, peak.limit)
        cells.setdefault(METRICS[quantity.metric].vibration, []).append(
            [
                peak.limit.zone if peak.limit else None,
                quantity.period.label,
                peak.when,
                x,
                y,
                peak.level,
                *judged,
            ]
        )
        if judged[1] is False and (quantity.metric, quantity.period.key) not in exceeded:
            context.warn("input", Text(
                "敷地境界の ({x:.1f}, {y:.1f}) で{quantity}が {level:.1f} dB となり、基準値 {limit:g} dB を超えます。この位置に予測地点を置いてください。",
                "On the boundary at ({x:.1f}, {y:.1f}), {quantity} is {level:.1f} dB, above the limit of {limit:g} dB. Put a receiver there.",
            ).format(x=x, y=y, quantity=quantity.label, level=peak.level, limit=judged[0]))  # fmt: skip
    titles = {
        False: Text("敷地境界における騒音レベルの最大値", "Highest noise level on the boundary"),
        True: Text("敷地境界における振動レベルの最大値", "Highest vibration level on the boundary"),
    }
    notes = [Text("騒音は地上 1.2 m の値である。", "Noise is taken 1.2 m above the ground.")]
    return [
        Table(
            "boundary-peak" + "-vibration" * vibration, titles[vibration], columns, own,
            role="evaluation", notes=notes * (not vibration) + [VERDICT_NOTE] * any(row[-1] is not None for row in own), vibration=vibration,
        ).without_empty_columns()
        for vibration, own in cells.items()
    ]  # fmt: skip
