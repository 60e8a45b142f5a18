"""A stretch of lane that radiates, and how to cut and mirror it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.decibels import Array, decibels

Region = Callable[[Array], Any]
"""Says of each of (n, 3) points whether it is inside."""

SEARCH_STEP_M = 1.0
SHORTEST_M = 1e-3
FAINTEST_DB = -30.0


@dataclass(frozen=True, eq=False)
class Track:
    """A polyline with a relative sound energy per metre for each segment."""

    vertices: Array
    weights: Array

    @classmethod
    def along(cls, line: ArrayLike) -> "Track":
        vertices = np.asarray(line, dtype=float)
        vertices = vertices[np.concatenate([[True], np.diff(vertices, axis=0).any(axis=1)])]
        return cls(vertices, np.ones(len(vertices) - 1))

    @classmethod
    def joined(cls, tracks: "list[Track]") -> "Track":
        """One track through them all, silent between them."""
        weights = np.concatenate([np.append(track.weights, 0.0) for track in tracks])
        return cls(np.concatenate([track.vertices for track in tracks]), weights[:-1])

    @cached_property
    def chainage(self) -> Array:
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.vertices, axis=0), axis=1))])

    @property
    def length(self) -> float:
        return float(self.chainage[-1])

    def at(self, chainage: ArrayLike) -> Array:
        places = np.asarray(chainage, dtype=float)
        return np.stack([np.interp(places, self.chainage, axis) for axis in self.vertices.T], axis=-1)

    def segment_at(self, chainage: ArrayLike) -> Any:
        return np.clip(np.searchsorted(self.chainage, chainage, "right") - 1, 0, len(self.weights) - 1)

    def through(self, nodes: Array) -> "Track":
        """The part from the first of these chainages to the last, with a vertex at each."""
        own = self.chainage[(self.chainage > nodes[0]) & (self.chainage < nodes[-1])]
        merged = np.unique(np.round(np.concatenate([nodes, own]), 6))
        return Track(self.at(merged), self.weights[self.segment_at(middles(merged))])

    def sampled(self, step_m: float) -> tuple[Array, Array]:
        """Points at most a step apart, and the weight times the length that each stands for."""
        fine = self.through(np.linspace(0, self.length, int(self.length / step_m) + 2))
        return middles(fine.vertices), fine.weights * np.diff(fine.chainage)

    def within(self, region: Region) -> "list[Track]":
        """The parts inside a region."""
        places = np.linspace(0, self.length, int(self.length / SEARCH_STEP_M) + 2)
        inside = region(self.at(places))
        if inside.all():
            return [self]
        changes = np.flatnonzero(np.diff(inside))
        low, high = places[changes], places[changes + 1]
        for _ in range(20 if changes.size else 0):
            middle = (low + high) / 2
            same = region(self.at(middle)) == inside[changes]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        ends = np.concatenate([places[:1][inside[:1]], high, places[-1:][inside[-1:]]])
        return [self.through(pair) for pair in ends.reshape(-1, 2) if pair[1] - pair[0] > SHORTEST_M]

    def outside(self, region: Region) -> "list[Track]":
        return self.within(lambda points: ~region(points))

    def weighted(self, nodes: Array, weights: Array, step_db: float) -> "Track":
        """The part along `nodes` with these weights between them, averaged wherever they stay within a step."""
        grades = np.round(np.maximum(decibels(weights / weights.max()), FAINTEST_DB) / step_db)
        track = self.through(nodes[[0, *np.flatnonzero(np.diff(grades)) + 1, -1]])
        total = np.concatenate([[0.0], np.cumsum(weights * np.diff(nodes))])
        shares = np.diff(np.interp(nodes[0] + track.chainage, nodes, total))
        return Track(track.vertices, np.round(shares / np.diff(track.chainage), 7))

    def moved(self, vertices: Array) -> "Track":
        return Track(vertices, self.weights)

    def nearest(self, points: Array) -> Array:
        """The chainage that is closest to each point in plan."""
        plan = self.vertices[:, :2]
        along = shapely.line_locate_point(shapely.linestrings(plan), shapely.points(points[:, :2]))
        in_plan = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(plan, axis=0), axis=1))])
        return np.interp(along, in_plan, self.chainage)

    @cached_property
    def lefts(self) -> Array:
        """For each segment, the level unit vector to its left."""
        steps = np.diff(self.vertices, axis=0)
        lefts = np.column_stack([-steps[:, 1], steps[:, 0], np.zeros(len(steps))])
        return lefts / np.maximum(np.linalg.norm(lefts, axis=1), 1e-12)[:, None]

    def beside(self, left_m: float, up_m: float = 0.0) -> Array:
        """A parallel line, with mitred corners."""
        before, after = np.vstack([self.lefts[:1], self.lefts]), np.vstack([self.lefts, self.lefts[-1:]])
        mitres = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.5)[:, None]
        return self.vertices + left_m * mitres + [0, 0, up_m]

    def corridor(self, width_m: float, lowest_m: float, highest_m: float) -> Region:
        """The space of this width along it, between two heights above it."""
        strip = shapely.linestrings(self.vertices[:, :2]).buffer(
            width_m / 2, cap_style="flat", join_style="mitre"
        )
        strip = strip.buffer(SHORTEST_M / 10, join_style="mitre")
        shapely.prepare(strip)

        def contains(points: Array) -> Any:
            inside = shapely.contains_xy(strip, points[:, 0], points[:, 1])
            above = points[inside, 2] - self.at(self.nearest(points[inside]))[:, 2]
            inside[inside] = (lowest_m <= above) & (above <= highest_m)
            return inside

        return contains


def middles(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2


def vector(values: ArrayLike) -> tuple[float, float, float]:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x, y, z
