"""What a viaduct adds: the noise of its structure, and reflections from its underside."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from calc.decibels import Array
from calc.propagation.radiators import CosinePower, Mirror
from calc.road import structure_formulas
from calc.road.driving import stages
from calc.road.editions import Edition
from calc.road.lanes import HEAVY
from calc.road.passages import POWER_LEVEL, Passage, directivity, half_space, moving
from calc.road.power import Power
from calc.road.reflections import ON_THE_ROAD_M, in_front, mirrored, reflected, strip
from calc.road.track import Region, Track, middles, vector
from calc.road.traffic import Stream
from calc.schema.obstacles import Deck
from calc.sources.base import Emission, Term
from calc.text import Text

UNDER_THE_GIRDER_M = 0.01
LEAST_HEADROOM_M = 1.0
REFLECTING_REACH_M = 200.0
"""Lanes farther than this from a deck, in plan, are not reflected by it."""
ENDLESS_M = 1e5
GROUND_STEP_M = 10.0
GROUND_TOLERANCE_M = 0.5
BAND_STEP_DB = 3.0
UP = np.array([0.0, 0.0, 1.0])


def carried_by(deck: Deck) -> Region:
    return Track.along(deck.line).corridor(deck.width, -ON_THE_ROAD_M, ON_THE_ROAD_M)


def structure_noise(edition: Edition, stream: Stream) -> Iterator[Emission]:
    """Heavy vehicles on a deck make its girders radiate, directly and by way of the ground."""
    if edition.road.bridge is None or stream.vehicle not in HEAVY:
        return
    edition.borrow(Text("高架構造物音", "Structure noise"))
    values, constant = edition["structure-power"], edition["free-space"]["constant"]
    edition.context.use(structure_formulas.structure_noise(values["b"], constant))
    law, spreading = edition.law_for("structure"), Term("spreading", Text("自由空間", "Free space"), constant)
    power, route = (
        Power(values[edition.road.bridge], values["b"]),
        stages(edition, stream.lane, stream.vehicle),
    )
    level = Term("level", POWER_LEVEL, float(power.level(stream.lane.speed.of(stream.vehicle))))
    passage = moving(stream, route, [power.level(stage.speeds_kmh) for stage in route], [level])
    path = Text("高架構造物音", "structure noise")
    for deck in edition.context.site.decks:
        for track in passage.track.within(carried_by(deck)):
            girder = track.moved(track.vertices - (deck.depth + UNDER_THE_GIRDER_M) * UP)
            yield passage.emission(edition.radiator(girder, law), spreading, path=path)
            for image, ground in _ground_images(edition, girder):
                radiator = edition.radiator(image, law, gate=ground)
                yield passage.emission(
                    radiator, spreading, path=path + Text("（地面反射）", " via the ground")
                )


def _ground_images(edition: Edition, track: Track) -> Iterator[tuple[Track, Mirror]]:
    """The track's image in each even stretch of the ground beneath it, taken as level across."""
    places = np.union1d(track.chainage, np.arange(0, track.length, GROUND_STEP_M))
    profile = np.column_stack([places, edition.context.scene.ground(track.at(places)[:, :2])])
    corners = shapely.get_coordinates(shapely.simplify(shapely.linestrings(profile), GROUND_TOLERANCE_M))
    for ends in map(np.array, pairwise(corners)):
        part = track.through(ends[:, 0])
        start, end = np.column_stack([part.vertices[[0, -1], :2], ends[:, 1]])
        if np.ptp(ends[:, 1]) == 0:
            end = start + np.array([1.0, 0.0, 0.0])
        along = (end - start) / np.linalg.norm(end - start)
        left = Track.along([start, end]).lefts[0]
        corner = start - ENDLESS_M * (along + left)
        ground = Mirror(vector(corner), vector(corner + 2 * ENDLESS_M * along), vector(2 * ENDLESS_M * left))
        for above in part.within(in_front(start, np.cross(along, left))):
            yield mirrored(above, start, np.cross(along, left)), ground


def underside_absorption(edition: Edition, deck: Deck) -> float:
    return edition["absorption"]["concrete"] if deck.absorption is None else deck.absorption


def beneath(deck: Deck, track: Track) -> list[Track]:
    """The parts that are lower than the deck's underside and near enough to be reflected by it."""
    width = deck.width + 2 * REFLECTING_REACH_M
    return track.within(Track.along(deck.line).corridor(width, -math.inf, -deck.depth - LEAST_HEADROOM_M))


def underside_reflections(edition: Edition, deck: Deck, passage: Passage) -> Iterator[Emission]:
    for track in beneath(deck, passage.track):
        if (share := 1 - underside_absorption(edition, deck)) > 0:
            reflect = _mirror_images if deck.underside == "flat" else _scattered
            yield from reflect(edition, deck, passage.on(track), reflected(share))


def _mirror_images(edition: Edition, deck: Deck, passage: Passage, share: Term) -> Iterator[Emission]:
    edition.context.use(structure_formulas.UNDERSIDE_MIRROR)
    centre, beam = Track.along(deck.line), directivity(edition, passage.stream, underside=True)
    path = Text("{name}の裏面で反射", "reflected under {name}").format(name=deck.name)
    for (start, end), left in zip(pairwise(centre.beside(0, -deck.depth)), centre.lefts, strict=True):
        if not left.any():
            continue
        down = np.cross(left, end - start) / np.linalg.norm(end - start)
        edge = np.array([start, end]) - left * deck.width / 2
        for track in passage.track.within(in_front(start, down)):
            image, gate = mirrored(track, start, down), strip(edition, edge, left * deck.width)
            radiator = edition.radiator(image, edition.law, gate=gate, directivity=beam, ignores=deck.name)
            yield passage.emission(radiator, half_space(edition), share, path=path)
            foot = track.at(track.nearest((start + end)[None] / 2))[0]
            gate = _second_mirror(edition, gate, foot, down)
            law = replace(edition.law, ground=None)
            radiator = edition.radiator(mirrored(image, foot, down), law, gate=gate, directivity=beam)
            yield passage.emission(
                radiator, half_space(edition), share, path=path + Text("・路面で再反射", " and by the road")
            )


def _second_mirror(edition: Edition, underside: Mirror, foot: Array, down: Array) -> Mirror:
    """What limits the path that the road reflects again: a lower deck's surface, or else the underside's image."""
    on_deck = any(carried_by(deck)(foot[None])[0] for deck in edition.context.site.decks)
    drop = down * ((foot - underside.start) @ down) * (1 if on_deck else 2)
    slit = None if on_deck else underside.slit
    return Mirror(vector(drop + underside.start), vector(drop + underside.end), underside.across, slit)


def _scattered(edition: Edition, deck: Deck, passage: Passage, share: Term) -> Iterator[Emission]:
    """The underside as bands along the deck, each a line that radiates by Lambert's law what falls on it."""
    constant = edition["scattering"]["constant"]
    edition.context.use(structure_formulas.scattering(constant))
    centre, track = Track.along(deck.line), passage.track
    headroom = (
        float(np.min(centre.at(centre.nearest(track.vertices))[:, 2] - track.vertices[:, 2])) - deck.depth
    )
    step = max(headroom / 2, LEAST_HEADROOM_M)
    count = min(max(math.ceil(deck.width / step), 2), 16)
    bands = []
    for index in range(count):
        line = centre.beside(deck.width * ((index + 0.5) / count - 0.5), -deck.depth - UNDER_THE_GIRDER_M)
        band = Track.along(line)
        nodes = np.linspace(0, band.length, math.ceil(band.length / step) + 1)
        falling = _irradiance(track, band.at(middles(nodes))) * deck.width / count
        bands += [band.weighted(nodes, falling, BAND_STEP_DB)] if falling.any() else []
    if bands:
        lambert = CosinePower((0.0, 0.0, -1.0), 1.0)
        yield passage.emission(
            edition.radiator(Track.joined(bands), edition.law, directivity=lambert, ignores=deck.name),
            Term("spreading", Text("散乱反射の定数", "Scattering constant"), constant),
            share,
            path=Text("{name}の裏面で散乱", "scattered under {name}").format(name=deck.name),
        )


def _irradiance(track: Track, points: Array) -> Array:
    """The integral of weight x cos θ / r² along the track, for points on a surface that faces down."""
    total = np.zeros(len(points))
    for (start, end), weight in zip(pairwise(track.vertices), track.weights, strict=True):
        length = float(np.linalg.norm(end - start))
        along = (end - start) / length
        foot = (points - start) @ along
        across = points - start - np.outer(foot, along)
        square = np.maximum((across**2).sum(axis=1), 1e-6)
        for t, sign in ((length - foot, 1), (-foot, -1)):
            total += sign * weight * (across[:, 2] * t / square + along[2]) / np.sqrt(square + t**2)
    return np.maximum(total, 0.0)
