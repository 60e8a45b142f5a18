"""A cross-section to scale, looking along the road: distances run from the left side to the right."""

import math
from collections.abc import Iterator
from itertools import pairwise

from calc.road.section.profile import Profile, Roadside, Storey, Wall
from calc.road.settings import STRUCTURES
from calc.tables import Dimension, Drawing, Mark, Stroke
from calc.text import Text

BEYOND_M = 4.0
"""The ground is drawn this far past the last receiver."""
PIER_WIDTH_M = 1.6
SLAB_M = 0.5
BOUNDARY = Text("敷地境界", "Boundary")


def draw(profile: Profile) -> Drawing:
    section = profile.section
    levels = [0.0, profile.road_level, *(side.level for side in profile.sides)]
    tops = [wall.foot + wall.form.height + wall.form.overhang_rise for wall in profile.walls]
    top = max([*levels, *tops, *(each.side.level + each.height for each in profile.stations)]) + 2
    ground = [_ground(profile, side) for side in profile.sides]
    strokes = [Stroke("ground", ground[0][::-1] + ground[1])]
    strokes += [stroke for storey in profile.storeys for stroke in _roadway(profile, storey)]
    walls = [_wall(wall) for wall in profile.walls]
    strokes += [*walls, *_portal(profile)]
    marks = [
        Mark("source", (-offset, storey.level))
        for storey in profile.storeys
        for sign in (1, -1)
        for offset in storey.way.source_offsets(sign)
    ]
    marks += [
        Mark("receiver", (-each.offset, each.side.level + each.height), Text.of(f"{each.height:g} m"))
        for each in profile.stations
    ]
    marks += [
        Mark("label", stroke.points[-1], Text.of(f"H={wall.form.height:g}"))
        for wall, stroke in zip(profile.walls, walls, strict=True)
    ]
    for side in profile.sides:
        x = -side.sign * side.boundary
        strokes.append(Stroke("boundary", [(x, side.level), (x, top)]))
        marks += [
            Mark("label", (x, top), BOUNDARY),
            Mark("label", (-side.sign * (_reach(profile, side) - BEYOND_M), top), Text.of(side.name)),
        ]
    title = Text("{name}（{structure}）", "{name} ({structure})").format(
        name=section.name, structure=STRUCTURES[section.structure]
    )
    drawing = Drawing(title, strokes, marks, list(_dimensions(profile, min(levels))))
    return _lifted(drawing, section.ground_level)


def _reach(profile: Profile, side: Roadside) -> float:
    farthest = max((each.distance for each in profile.stations if each.side is side), default=0.0)
    return side.boundary + max(farthest, 3 * BEYOND_M) + BEYOND_M


def _ground(profile: Profile, side: Roadside) -> list[tuple[float, float]]:
    points = [*profile.ground_points(side), (_reach(profile, side), side.level)]
    return [(-side.sign * distance, level) for distance, level in points]


def _box(left: float, right: float, bottom: float, top: float) -> Stroke:
    return Stroke("structure", [(left, bottom), (right, bottom), (right, top), (left, top)])


def _roadway(profile: Profile, storey: Storey) -> Iterator[Stroke]:
    way, level, half = storey.way, storey.level, storey.way.half_width
    if storey.deck:
        yield _box(-half, half, level - storey.deck.depth, level)
        if (
            len(profile.storeys) == 1
            or storey is profile.storeys[-1]
            or profile.storeys[-1].way.median >= PIER_WIDTH_M
        ):
            floor = profile.storeys[-1].level if storey is not profile.storeys[-1] else 0.0
            yield _box(-PIER_WIDTH_M / 2, PIER_WIDTH_M / 2, floor, level - storey.deck.depth)
    if (trench := profile.section.trench) and trench.overhang:
        yield from (_box(sign * half, sign * (half - trench.overhang), -SLAB_M, 0.0) for sign in (1, -1))
    for sign in (1, -1):
        centres = way.lane_centres(sign)
        yield Stroke(
            "pavement",
            [(-max(centres) - way.lane_width / 2, level), (-min(centres) + way.lane_width / 2, level)],
        )


def _portal(profile: Profile) -> Iterator[Stroke]:
    """The opening of the tunnel ahead."""
    if tunnel := profile.section.tunnel:
        arch = [(math.cos(step * math.pi / 24), math.sin(step * math.pi / 24)) for step in range(25)]
        outline = arch if tunnel.shape == "round" else [(1.0, 0.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, 0.0)]
        yield Stroke(
            "guide", [(x * tunnel.width / 2, profile.road_level + z * tunnel.height) for x, z in outline]
        )


def _wall(wall: Wall) -> Stroke:
    x, top = -wall.sign * wall.distance, wall.foot + wall.form.height
    tip = [(x + wall.sign * wall.form.overhang, top + wall.form.overhang_rise)] if wall.form.overhang else []
    return Stroke("barrier", [(x, wall.foot), (x, top), *tip])


def _dimensions(profile: Profile, lowest: float) -> Iterator[Dimension]:
    """One chain of widths under the section, and the structure's height."""
    section, stops = profile.section, set()
    for side in profile.sides:
        distances = [section.half_width, side.edge, side.boundary]
        distances += [side.boundary + each.distance for each in profile.stations if each.side is side]
        stops |= {round(-side.sign * distance, 2) for distance in distances}
    for start, end in pairwise(sorted(stops)):
        if end - start >= 0.1:
            yield Dimension((start, lowest - 2), (end, lowest - 2))
    if section.height:
        x = section.half_width + 1.5 if profile.structure == "viaduct" else 0.0
        yield Dimension((x, 0.0), (x, profile.road_level))


def _lifted(drawing: Drawing, elevation: float) -> Drawing:
    def lift(point: tuple[float, float]) -> tuple[float, float]:
        return point[0], point[1] + elevation

    return Drawing(
        drawing.title,
        [Stroke(each.style, list(map(lift, each.points))) for each in drawing.strokes],
        [Mark(each.style, lift(each.at), each.text) for each in drawing.marks],
        [Dimension(lift(each.start), lift(each.end)) for each in drawing.dimensions],
    )
