"""A stretch of lane that radiates, and how to cut and mirror it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calc.decibels import Array

Region = Callable[[Array], Any]
"""Says of each of (n, 3) points whether it is inside."""

SEARCH_STEP_M = 1.0
SHORTEST_M = 1e-3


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

    def moved(self, vertices: Array) -> "Track":
        return Track(vertices, self.weights)


def middles(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2
