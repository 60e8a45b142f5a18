"""Least-squares fits to measured pass-bys: power against speed, and vibration against speed and distance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calc.decibels import Array
from calc.rail import terms
from calc.rail.geometry import NEAREST_M
from calc.rail.schema import Measurements, PowerFit
from calc.schema.fields import refuse
from calc.surveys.schema import PassBy

if TYPE_CHECKING:
    from calc.schema.project import Project


@dataclass(frozen=True)
class Fit:
    """level = a + b lg V - c lg r. `distances` is None, and c is 0, for a fit to speed alone.

    `left_out` counts the pass-bys that had a level but lacked something else that the fit needs.
    """

    a: float
    b: float
    c: float
    correlation: float
    speeds: Array
    distances: Array | None
    levels: Array
    fitted: Array
    left_out: int = 0


def gathered(measurements: Measurements, project: "Project") -> list[PassBy]:
    surveyed = [
        each for survey in project.surveys if survey.name in measurements.surveys for each in survey.pass_bys
    ]
    found = [each for each in [*surveyed, *measurements.pass_bys] if measurements.track in (None, each.track)]
    if not found and measurements.track:
        refuse(
            f"上下線の別が「{measurements.track}」の列車がありません。",
            f'No pass-by is marked as on "{measurements.track}".',
            "track",
        )
    if not found:
        refuse(
            "この調査地点には列車の通過の記録がありません。", "The survey point has no pass-bys.", "surveys"
        )
    return found


def regress(
    levels_db: Sequence[float],
    speeds_kmh: Sequence[float],
    distances_m: Sequence[float] | None = None,
    left_out: int = 0,
) -> Fit:
    """`correlation` is Pearson's r for speed alone, and the multiple correlation with distance."""
    levels, speeds = np.array(levels_db, dtype=float), np.array(speeds_kmh, dtype=float)
    distances = None if distances_m is None else np.array(distances_m, dtype=float)
    columns = [np.log10(speeds)] if distances is None else [np.log10(speeds), -np.log10(distances)]
    _check_spread(levels, columns, left_out)
    design = np.column_stack([np.ones(len(levels)), *columns])
    solution = np.linalg.lstsq(design, levels)[0]
    fitted = design @ solution
    correlation = math.sqrt(min(fitted.var() / levels.var(), 1.0))
    a, b, c = [*solution.tolist(), 0.0][:3]
    if distances is None:
        correlation = math.copysign(correlation, b)
    return Fit(a, b, c, correlation, speeds, distances, levels, fitted, left_out)


def _check_spread(levels: Array, columns: list[Array], left_out: int) -> None:
    count, needed = len(levels), len(columns) + 2
    if count < needed:
        refuse(
            f"回帰には実測値が {needed} 個以上必要ですが、使えるのは {count} 個です。"
            + f"ほかの {left_out} 個には、速度、距離、列車長のいずれかがありません。" * bool(left_out),
            f"The fit needs at least {needed} pass-bys, but {count} can be used."
            + f" Another {left_out} lack a speed, a distance or a length." * bool(left_out),
        )
    names = (("レベル", "level"), ("速度", "speed"), ("距離", "distance"))
    for values, (ja, en) in zip([levels, *columns], names, strict=False):
        if np.ptp(values) < 1e-9:
            refuse(
                f"実測値の{ja}がすべて同じなので、回帰できません。",
                f"Every pass-by has the same {en}, so nothing can be fitted.",
            )
    if len(columns) == 2 and abs(np.corrcoef(columns[0], columns[1])[0, 1]) > 1 - 1e-9:
        refuse(
            "速度と距離が連動しているため、それぞれの影響を分けられません。同じ距離で速度の違う列車を加えてください。",
            "Speed and distance move together, so their effects cannot be told apart. Add other speeds at one distance.",
        )


def fit_power(fit: PowerFit, project: "Project", model: str, constant_db: float, structure: bool) -> Fit:
    """Works each pass-by back to a power per metre by the model's own formula, taking it as one sound alone."""
    if structure and fit.distance is None:
        refuse(
            "床版中央から測定点までの水平距離を入力してください。",
            "Give the distance from the middle of the slab.",
            "distance",
        )
    if structure and fit.height >= 0:
        refuse(
            "構造物音の測定点は床版より下（負の高さ）にしてください。",
            "Structure noise is measured below the slab: give a negative height.",
            "height",
        )
    heard = [
        each
        for each in gathered(fit, project)
        if each.max_level is not None or each.exposure_level is not None
    ]
    powers, speeds = [], []
    for each in heard:
        horizontal = each.distance if fit.distance is None else fit.distance
        if each.speed is None or each.length is None or horizontal is None:
            continue
        distance = math.hypot(horizontal, fit.height)
        if distance < NEAREST_M:
            refuse("測定点が音源と同じ位置にあります。", "The microphone is at the source.", "distance")
        if structure and model == "ishii-1980":
            shape = terms.slab_radiation(each.length, distance, -fit.height)
        else:
            shape = terms.finite_line(each.length, distance)
        if each.max_level is not None:
            at_one_metre = each.max_level - shape
        elif model == "moritoh-1996":
            at_one_metre = (each.exposure_level or 0) - terms.whole_pass(each.length, each.speed)
        else:
            at_one_metre = (each.exposure_level or 0) - shape - terms.passing_time(each.length, each.speed)
        powers.append(at_one_metre - constant_db + 10 * math.log10(distance) - fit.barrier_correction)
        speeds.append(each.speed)
    return regress(powers, speeds, left_out=len(heard) - len(powers))


def fit_vibration(measurements: Measurements, project: "Project") -> Fit:
    felt = [
        (each.vibration_level, each.speed, each.distance)
        for each in gathered(measurements, project)
        if each.vibration_level is not None
    ]
    whole = [(level, speed, distance) for level, speed, distance in felt if speed and distance]
    levels, speeds, distances = ([row[index] for row in whole] for index in range(3))
    return regress(levels, speeds, distances, len(felt) - len(whole))


def upper_half_speed(fit: Fit) -> float:
    """The prediction speed of the trains that shake the ground most, taking half of those at each distance."""
    speeds: list[float] = []
    for distance in np.unique(np.asarray(fit.distances)):
        here = fit.distances == distance
        strongest_first = np.lexsort((-fit.speeds[here], -fit.levels[here]))
        speeds += fit.speeds[here][strongest_first[: math.ceil(here.sum() / 2)]].tolist()
    return terms.prediction_speed(speeds)
