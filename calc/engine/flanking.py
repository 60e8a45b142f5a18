"""Warns where sound round the end of an obstacle, which the methods leave out, could well set the level."""

from collections import defaultdict

import numpy as np

from calc.decibels import Array, energy
from calc.engine.context import Context
from calc.propagation.laws import Law
from calc.quantities import METRICS, Quantity
from calc.results import Row
from calc.schema.receivers import Receiver
from calc.text import Text

NOTABLE_DB = 5.0
HARMLESS_MARGIN_DB = 10.0
"""A level that stays this far below its limit needs no warning."""
MOST_PAIRS = 50_000
CLEAR_M = 0.05


def warn_of_flanking(context: Context, rows: list[tuple[Receiver, Quantity, Row]]) -> None:
    """For fixed point sources only: along a line, the parts in plain view outweigh what passes round an end."""
    site = context.site
    fixed = {
        source.name: emission.radiator
        for source, emission in context.field.emissions
        if len(emission.radiator.vertices) == 1
        and not (emission.radiator.gate or emission.radiator.directivity)
    }
    judged = [(receiver, row) for receiver, _, row in rows if row.limit and not METRICS[row.metric].vibration]
    receivers = list({receiver.name: receiver for receiver, _ in judged}.values())
    if not (site.barriers or site.buildings) or not 0 < len(fixed) * len(receivers) <= MOST_PAIRS:
        return
    by_law: dict[Law, list[str]] = defaultdict(list)
    for name, radiator in fixed.items():
        by_law[radiator.law].append(name)
    gains: dict[tuple[str, str], tuple[float, str]] = {}
    for law, names in by_law.items():
        pairs = [(name, receiver) for name in names for receiver in receivers]
        found = _gains(
            context,
            law,
            np.array([fixed[name].vertices[0] for name, _ in pairs]),
            [each for _, each in pairs],
        )
        gains |= {(pairs[index][0], pairs[index][1].name): gain for index, gain in found.items()}

    affected: dict[str, dict[str, None]] = defaultdict(dict)
    for receiver, row in judged:
        around = [
            (level + gain[0], gain[1])
            for name, level in row.sources.items()
            if (gain := gains.get((name, receiver.name)))
        ]
        if around and row.level is not None and row.limit is not None:
            level, obstacle = max(around)
            if level > max(row.level + NOTABLE_DB, row.limit - HARMLESS_MARGIN_DB):
                affected[obstacle][receiver.name] = None
    message = Text(
        "{receivers}への経路がこの障害物の端の近くを通ります。予測手法は側方からの回り込みを含まないため、"
        "予測値が {db:g} dB 以上小さくなっているおそれがあります。遮蔽を見込まない場合とも比べてください。",
        "Paths to {receivers} pass near its end. The method leaves out sound round the side, so those levels may be "
        "{db:g} dB or more too low. Compare with a run that claims no shielding.",
    )
    for obstacle, listed in affected.items():
        context.warn(
            "out-of-range",
            message.format(receivers=Text("、".join(listed), ", ".join(listed)), db=NOTABLE_DB),
            obstacle,
        )


def _gains(
    context: Context, law: Law, origins: Array, receivers: list[Receiver]
) -> dict[int, tuple[float, str]]:
    """By pair: how much louder, in dB, the way round one corner of the governing obstacle is, where that way is free."""
    scene, names = context.scene, [receiver.name for receiver in receivers]
    ends = np.array([receiver.position for receiver in receivers], dtype=float)
    over = scene.spots(ends, names).cuts(origins, law)
    outlines = {each.name: each.footprint for each in context.site.buildings}
    outlines |= {each.name: [point[:2] for point in each.top] for each in context.site.barriers}
    tries = [
        (index, corner)
        for index, obstacle in enumerate(over.obstacle)
        if obstacle in outlines and over.diffraction_db[index] < -2 * NOTABLE_DB
        for corner in _outermost(origins[index], ends[index], np.array(outlines[obstacle]))
    ]
    if not tries:
        return {}
    pair, corners = np.array([index for index, _ in tries]), np.array([corner for _, corner in tries])
    own_names = [names[index] for index in pair]
    there = scene.spots(corners, own_names).cuts(origins[pair], law)
    onward = scene.spots(ends[pair], own_names).cuts(corners, law)
    detours = there.distance + onward.distance - over.distance[pair]
    gains: dict[int, tuple[float, str]] = {}
    for index, detour, legs_db in zip(
        pair.tolist(), detours, there.diffraction_db + onward.diffraction_db, strict=True
    ):
        corner_db = 10 * np.log10(sum(share * energy(law.thin(scale * detour)) for scale, share in law.bands))
        gain = float(corner_db + legs_db - over.diffraction_db[index])
        if gain > gains.get(index, (0.0, ""))[0]:
            gains[index] = gain, str(over.obstacle[index])
    return gains


def _outermost(origin: Array, end: Array, outline: Array) -> list[Array]:
    """On each side of a path, a point just clear of the corner that stands furthest out, at the path's height."""
    run = end - origin
    length = float(np.hypot(run[0], run[1]))
    left = np.array([-run[1], run[0]]) / length
    aside = (outline - origin[:2]) @ left
    points = []
    for side in (1, -1):
        corner = outline[np.argmax(side * aside)]
        share = np.clip((corner - origin[:2]) @ run[:2] / length**2, 0, 1)
        points.append(np.array([*(corner + side * CLEAR_M * left), origin[2] + share * run[2]]))
    return points
