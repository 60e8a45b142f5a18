"""Image sources: in the walls of a cutting, and in barriers that reflect."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from calc.decibels import Array
from calc.propagation.radiators import Mirror, Slit
from calc.road import structure_formulas
from calc.road.editions import Edition
from calc.road.passages import Passage, directivity, half_space
from calc.road.structures import Cutting
from calc.road.track import Region, Track, vector
from calc.schema.ground import BreakLine
from calc.schema.obstacles import Barrier
from calc.sources.base import Emission, Term
from calc.text import Text

WALL_BATTER_M = 0.01
"""Terrain has one elevation at each place, so a wall leans by this much."""
BOTTOMLESS_M = 1000.0
"""A wall that stands on the road has no lower edge: the road reflects too."""
ON_THE_ROAD_M = 0.5
ORDER_GROUPS = (1, 2, 3, 4, 5, 7, 11, 17, 27, 43, 71, 121, 201)
"""Images of high order lie so far off that each run of them can stand at one place."""
NEGLIGIBLE_SHARE = 1e-3


def reflected(share: float) -> Term:
    return Term("reflection", Text("反射率", "Share reflected"), 10 * math.log10(share))


def strip(edition: Edition, edge: Array, across: Array) -> Mirror:
    """A reflecting strip, from the two ends of one long edge. The 1998 model has no slit method."""
    slit = None
    if edition.year != 1998:
        slit = Slit(**edition["slit"])
        edition.context.use(structure_formulas.slit(slit))
    return Mirror(vector(edge[0]), vector(edge[1]), vector(across), slit)


def in_front(origin: Array, normal: Array, farthest_m: float = math.inf) -> Region:
    def contains(points: Array) -> Any:
        distance = (points - origin) @ normal
        return (distance > 0) & (distance < farthest_m)

    return contains


def mirrored(track: Track, origin: Array, normal: Array) -> Track:
    return track.moved(track.vertices - 2 * np.outer((track.vertices - origin) @ normal, normal))


def cutting_terrain(cutting: Cutting) -> list[BreakLine]:
    centre, half = Track.along(cutting.line), cutting.opening / 2
    return [
        BreakLine(name=f"{cutting.name[:150]} {side}{part}", line=centre.beside(sign * offset, up).tolist())
        for side, sign in (("左側壁", 1), ("右側壁", -1))
        for part, offset, up in (("の下端", half - WALL_BATTER_M, 0.0), ("の上端", half, cutting.depth))
    ]


def inside(cutting: Cutting) -> Region:
    return Track.along(cutting.line).corridor(cutting.opening, -ON_THE_ROAD_M, cutting.depth)


def wall_absorption(edition: Edition, cutting: Cutting) -> float:
    if cutting.absorption is not None:
        return cutting.absorption
    return edition["absorption"]["concrete" if cutting.walls == "concrete" else "cutting"]


def image_orders(absorption: float, reflections: int | None) -> Iterator[tuple[range, float, float]]:
    """Each run of orders, the order at which it stands, and its share of the energy."""
    for first, stop in pairwise(ORDER_GROUPS if reflections is None else range(1, reflections + 2)):
        orders = np.arange(first, stop)
        shares = (1 - absorption) ** orders
        if shares.sum() / first < NEGLIGIBLE_SHARE:
            return
        yield range(first, stop), float(shares.sum() / (shares / orders).sum()), float(shares.sum())


def cutting_images(edition: Edition, cutting: Cutting, passage: Passage) -> Iterator[Emission]:
    centre, width = Track.along(cutting.line), cutting.opening - 2 * WALL_BATTER_M
    runs = list(image_orders(wall_absorption(edition, cutting), cutting.reflections))
    tracks = passage.track.within(inside(cutting)) if runs else []
    if tracks:
        edition.context.use(structure_formulas.WALL_IMAGES)
    for sign, side in ((1, Text("左", "left")), (-1, Text("右", "right"))) if tracks else ():
        top = centre.beside(sign * width / 2, cutting.depth)
        for (start, end), inward in zip(pairwise(top), -sign * centre.lefts, strict=True):
            gate = strip(edition, np.array([start, end]), np.array([0, 0, -BOTTOMLESS_M]))
            options = {"gate": gate, "directivity": directivity(edition, passage.stream)}
            for track in (part for whole in tracks for part in whole.within(in_front(start, inward, width))):
                for orders, order, share in runs:
                    image = _image(track, start, inward, width, orders, order)
                    count = f"{orders[0]}" + f"–{orders[-1]}" * (len(orders) > 1)
                    path = Text(
                        "{name}の{side}側壁で反射（{count} 回）", "{name}, {side} wall, order {count}"
                    )
                    yield passage.emission(
                        edition.radiator(image, edition.law, **options), half_space(edition), reflected(share),
                        path=path.format(name=cutting.name, side=side, count=count),
                    )  # fmt: skip


def _image(track: Track, wall: Array, inward: Array, width_m: float, orders: range, order: float) -> Track:
    """The image that is seen in this wall. A run of odd and even orders stands on the image of the centre."""
    from_centre = (track.vertices - wall) @ inward - width_m / 2
    parity = (-1) ** orders[0] if len(orders) == 1 else 0
    return track.moved(track.vertices + np.outer((parity - 1) * from_centre - order * width_m, inward))


def barrier_images(edition: Edition, barrier: Barrier, passage: Passage) -> Iterator[Emission]:
    """One reflection, in whichever face looks at the lane."""
    share = 1 - edition["absorption"]["barrier" if barrier.absorptive else "concrete"]
    if share <= 0:
        return
    edition.context.use(structure_formulas.WALL_IMAGES)
    top, path = (
        Track.along(barrier.top),
        Text("{name}で反射", "reflected by {name}").format(name=barrier.name),
    )
    options = {"ignores": barrier.name, "directivity": directivity(edition, passage.stream)}
    for (start, end), left in zip(pairwise(top.vertices), top.lefts, strict=True):
        middle = (start + end)[None] / 2
        foot = edition.context.scene.ground(middle[:, :2])[0]
        for normal in (left, -left):
            for track in passage.track.within(in_front(start, normal)):
                raised = foot > track.at(track.nearest(middle))[0, 2] + ON_THE_ROAD_M
                down = np.array([0, 0, foot - middle[0, 2] if raised else -BOTTOMLESS_M])
                gate = strip(edition, np.array([start, end]), down)
                radiator = edition.radiator(mirrored(track, start, normal), edition.law, gate=gate, **options)
                yield passage.emission(radiator, half_space(edition), reflected(share), path=path)
