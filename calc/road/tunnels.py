"""Sound from a tunnel's portals: a point source drawn toward each, and an area source across it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from calc.decibels import Array, decibels
from calc.propagation.laws import Law
from calc.propagation.radiators import CosinePower, Portal, Radiator
from calc.road import structure_formulas
from calc.road.editions import Edition
from calc.road.passages import Passage, half_space
from calc.road.structures import Tunnel
from calc.road.track import SHORTEST_M, Region, Track, vector
from calc.sources.base import Emission, Term
from calc.text import Text

BELOW_THE_FLOOR_M = 1.0
STEP_M = 0.5
EXPONENT_STEPS = 4
"""The area source's directivity is interpolated between this many steps of its exponent."""
PROUD_M = 0.01


@dataclass(frozen=True, eq=False)
class Mouth:
    """One end of a tunnel. `axis` runs inward from it."""

    tunnel: Tunnel
    axis: Track
    label: Text

    @property
    def inward(self) -> Array:
        return (self.axis.vertices[1] - self.axis.vertices[0]) / self.axis.chainage[1]

    @property
    def outward(self) -> Array:
        return np.cross([0.0, 0.0, 1.0], self.axis.lefts[0])

    def elements(self) -> Array:
        """The centroids of ten equal parts of the opening."""
        if self.tunnel.shape == "round":
            angles = (np.arange(5) + 0.5) * math.pi / 5
            rings = np.diff(np.sqrt([0, 0.5, 1]) ** 3) * 4 / 3 * np.sinc(1 / 10)
            across, up = np.outer(rings, np.cos(angles)), np.outer(rings, np.sin(angles))
        else:
            across, up = np.meshgrid(np.linspace(-0.8, 0.8, 5), [0.25, 0.75])
        sideways = np.outer(across, self.axis.lefts[0]) * self.tunnel.width / 2
        return (
            self.axis.vertices[0]
            + PROUD_M * self.outward
            + sideways
            + np.outer(up, [0, 0, self.tunnel.height])
        )


def mouths(tunnel: Tunnel) -> list[Mouth]:
    label = Text("{name}の{end}側坑口", "{name}, {end} portal")
    return [
        Mouth(tunnel, Track.along(line), label.format(name=tunnel.name, end=end))
        for line, end in ((tunnel.line, Text("起点", "first")), (tunnel.line[::-1], Text("終点", "last")))
    ]


def covered_by(tunnel: Tunnel) -> Region:
    return Track.along(tunnel.line).corridor(tunnel.width, -BELOW_THE_FLOOR_M, tunnel.height)


def in_the_open(track: Track, tunnels: list[Tunnel]) -> list[Track]:
    parts = [track]
    for region in map(covered_by, tunnels):
        parts = [part for whole in parts for part in whole.outside(region)]
    return parts


def radiated_share(tunnel: Tunnel, depth_m: Array) -> Array:
    """The share of a source's power that goes straight out of the portal from this far inside."""
    half, height = tunnel.width / 2, tunnel.height
    if tunnel.shape == "round":
        return (1 - depth_m / np.sqrt(half * height + depth_m**2)) / 2
    return np.arctan2(half * height, depth_m * np.sqrt(depth_m**2 + half**2 + height**2)) / math.pi


def absorption_parameter(edition: Edition, tunnel: Tunnel) -> float:
    edition.borrow(Text("トンネル坑口音のパラメータ", "The parameters of a tunnel"))
    value = edition[f"tunnel-{tunnel.lining}-{edition.road.pavement}"]["a"]
    if not 0 < value <= 1:
        message = Text(
            "トンネル内の吸音に関するパラメータ a は、0 より大きく 1 以下にしてください。",
            "A tunnel's absorption parameter a must be above 0 and at most 1.",
        )
        edition.refuse(message, "tunnels", edition.road.tunnels.index(tunnel), "lining")
    return value


def portal_sound(edition: Edition, tunnel: Tunnel, passage: Passage) -> Iterator[Emission]:
    for track in passage.track.within(covered_by(tunnel)):
        constant, law = edition["half-space"]["constant"], replace(edition.law, air=None)
        edition.context.use(structure_formulas.portal(tunnel.shape, edition.year != 1998, constant))
        for mouth in mouths(tunnel):
            yield from _direct(edition, mouth, passage.on(track), law)
            yield from _reverberant(edition, mouth, passage.on(track), law)


def _direct(edition: Edition, mouth: Mouth, passage: Passage, law: Law) -> Iterator[Emission]:
    """A vehicle x inside stands at a x, on the portal's axis and as far to its side as before."""
    tunnel, axis, track = mouth.tunnel, mouth.axis, passage.track
    depth = axis.nearest(track.vertices)
    aside = track.vertices - axis.at(depth)
    left = (aside * axis.lefts[axis.segment_at(depth)]).sum(axis=1)
    drawn = np.outer(SHORTEST_M + absorption_parameter(edition, tunnel) * depth, mouth.inward)
    virtual = track.moved(axis.vertices[0] + drawn + np.outer(left, axis.lefts[0]) + aside * [0, 0, 1])
    squeeze = np.diff(track.chainage) / np.maximum(np.diff(virtual.chainage), 1e-9)
    gate = Portal(
        vector(axis.vertices[0]),
        vector(mouth.outward)[:2],
        tunnel.width / 2,
        tunnel.height,
        tunnel.shape == "round",
    )
    radiator = edition.radiator(Track(virtual.vertices, track.weights * squeeze), law, gate=gate)
    yield passage.emission(radiator, half_space(edition), path=mouth.label + Text("（直接音）", ", direct"))


def _reverberant(edition: Edition, mouth: Mouth, passage: Passage, law: Law) -> Iterator[Emission]:
    tunnel = mouth.tunnel
    points, lengths = passage.track.sampled(STEP_M)
    depth = mouth.axis.nearest(points)
    total = radiated_share(tunnel, absorption_parameter(edition, tunnel) * depth)
    beam = {"n_a": 0.0, "n_b": 0.0} if edition.year == 1998 else edition[f"portal-{tunnel.lining}"]
    growth = 1 - np.exp(-beam["n_b"] * depth)
    power = lengths * (total - radiated_share(tunnel, depth)) * (beam["n_a"] * growth + 1)
    for step in range(EXPONENT_STEPS + 1):
        share = float(power @ np.maximum(1 - abs(growth * EXPONENT_STEPS - step), 0))
        if share <= 0:
            continue
        exponent, elements = beam["n_a"] * step / EXPONENT_STEPS, mouth.elements()
        key = (elements.tobytes(), law, exponent)
        facing = CosinePower(vector(mouth.outward), exponent)
        radiator = edition.context.shared.setdefault(
            key, Radiator.points(elements, law, 1 / len(elements), directivity=facing)
        )
        term = Term(
            "portal",
            Text("坑口から放射される反射音・拡散音", "Reverberant power at the portal"),
            float(decibels(share)),
        )
        path = mouth.label + Text("（面音源 n = {n:g}）", ", area source, n = {n:g}").format(n=exponent)
        yield passage.emission(radiator, half_space(edition), term, path=path)
