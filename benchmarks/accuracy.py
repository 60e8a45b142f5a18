"""How far the sampling of a long road strays from cutting it at every shadow, at random points of seeded scenes.

    .venv/bin/python -m benchmarks.accuracy [POINTS [SEED]]

The kernel sweeps a short line whole, so the reference is the same road as many short lines.
"""

import sys
from dataclasses import replace

import numpy as np
import shapely
from shapely.ops import substring

import calc
from benchmarks.long_roads import SCENES
from benchmarks.scenes import Document
from calc.engine.context import Context
from calc.propagation.running import transfer_factors

LENGTH_M, PIECE_M = 5000, 250


def errors(document: Document, points: int, seed: int) -> np.ndarray:
    """In dB, at points in the open air: mostly 1.2 m above the ground, and some at upper floors."""
    project = calc.load_project(document)
    context, random = Context(project, project.sites[0]), np.random.default_rng(seed)
    (road,) = (each for each in context.field.radiators(context.quantities) if each.gate is None)
    assert np.ptp(road.weights) == 0
    line, scene = shapely.LineString(road.vertices), context.scene
    positions = random.uniform((0, -200, 0), (road.vertices[:, 0].max(), 200, 0), (4 * points, 3))
    positions[:, 2] = scene.ground(positions) + random.choice([1.2, 1.2, 1.2, 4.2, 7.2, 16.2], 4 * points)
    spots = scene.spots(positions[scene.building_around(positions) < 0][:points])
    pieces = []
    for start in np.arange(0, line.length, PIECE_M):
        vertices = shapely.get_coordinates(substring(line, start, start + PIECE_M), include_z=True)
        pieces.append(replace(road, vertices=vertices, weights=np.full(len(vertices) - 1, road.weights[0])))
    sampled, swept = (
        transfer_factors([road], spots)[0],
        transfer_factors(pieces, spots).sum(axis=0, dtype=float),
    )
    return np.asarray(10 * np.log10(sampled / swept)[~np.isnan(swept)])


def main(points: int = 4000, seed: int = 1) -> None:
    for scene in SCENES:
        found = errors(scene(LENGTH_M, seed), points, seed)
        print(
            f"{scene.__name__}: {len(found):,} points, from {found.min():+.3f} to {found.max():+.3f} dB, "
            f"mean {found.mean():+.3f}, standard deviation {found.std():.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
