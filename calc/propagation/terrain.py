"""The shape of the ground as one net of triangles, and those of its edges that can shield."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from calc.decibels import Array
from calc.propagation.indexing import edge_records, mesh_of, sample
from calc.propagation.kernel.records import SHOULDER, SLOPE, Mesh, Records
from calc.schema.ground import BreakLine, ElevationGrid

SHOULDER_BEND_DEG = 10.0
"""A ridge that bends this much is a wedge. A gentler one counts only where it hides the source."""


@dataclass(frozen=True)
class Terrain:
    """Beyond `extent`, the ground keeps the elevation of the nearest point on the terrain's rim."""

    mesh: Mesh
    ridges: Records
    extent: shapely.Geometry | None

    def elevation(self, points: Array) -> Array:
        return sample(self.mesh, points)


def terrain_of(break_lines: Sequence[BreakLine], grids: Sequence[ElevationGrid]) -> Terrain:
    """Break lines stand for designed ground: elevation grids are left out within their convex hull."""
    lines = tuple(np.array(each.line, dtype=float).tobytes() for each in break_lines)
    return _terrain(lines, b"".join(_grid_points(grid).tobytes() for grid in grids))


def _grid_points(grid: ElevationGrid) -> Array:
    elevations = np.array(grid.elevations, dtype=float)
    rows, columns = np.nonzero(np.isfinite(elevations))
    x, y = grid.origin[0] + columns * grid.spacing, grid.origin[1] + rows * grid.spacing
    return np.column_stack([x, y, elevations[rows, columns]])


@lru_cache(maxsize=16)
def _terrain(packed_lines: tuple[bytes, ...], packed_points: bytes) -> Terrain:
    lines = [np.frombuffer(line).reshape(-1, 3) for line in packed_lines]
    points = np.frombuffer(packed_points).reshape(-1, 3)
    if not lines and not len(points):
        return Terrain(mesh_of(np.zeros((0, 3, 3)), 0.0), _edges(np.zeros((0, 2, 3))), None)
    if lines:
        hull = shapely.multipoints(np.concatenate(lines)).convex_hull
        points = points[~shapely.intersects_xy(hull.buffer(0.01), points[:, 0], points[:, 1])]
    corners = _triangulate(lines, points)
    if not len(corners):  # everything lies on one line
        chains = [*lines, *([points] if len(points) else [])]
        rim = _edges(np.concatenate([np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains]))
        return Terrain(mesh_of(corners, chains[0][0, 2], rim), _edges(np.zeros((0, 2, 3))), None)
    ridges, rim = _ridges_and_rim(corners)
    extent = shapely.multipoints(np.column_stack([rim["x"], rim["y"]])).convex_hull
    return Terrain(mesh_of(corners, 0.0, rim), ridges, extent)


def _edges(segments: Array, kind: int | Records = SLOPE) -> Records:
    edges = edge_records(segments[:, 0], segments[:, 1], kind, 0)
    return edges[edges["length"] > 0]


def _corners(triangles: Records) -> Array:
    return np.asarray(shapely.get_coordinates(triangles, include_z=True).reshape(-1, 4, 3)[:, :3])


def _triangulate(lines: list[Array], points: Array) -> Array:
    """Delaunay triangles; those that a break line cuts are made anew so that it becomes their edge."""
    noded = shapely.union_all([shapely.linestrings(line) for line in lines])
    vertices = np.concatenate([shapely.get_coordinates(noded, include_z=True), points])
    vertices = vertices[np.unique(np.round(vertices[:, :2], 6), axis=0, return_index=True)[1]]
    triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(vertices)))
    if not lines or not len(triangles):
        return _corners(triangles)
    parts = [shapely.get_coordinates(part, include_z=True) for part in shapely.get_parts(noded)]
    segments = shapely.linestrings(
        np.concatenate([np.stack([part[:-1], part[1:]], axis=1) for part in parts])
    )
    segment, triangle = shapely.STRtree(triangles).query(segments, predicate="intersects")
    cut = np.zeros(len(triangles), dtype=bool)
    cut[triangle[shapely.relate_pattern(segments[segment], triangles[triangle], "T********")]] = True
    if not cut.any():
        return _corners(triangles)
    cavity = shapely.union_all(triangles[cut])
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([cavity.boundary, noded])]))
    faces = faces[shapely.intersects(cavity, shapely.point_on_surface(faces))]
    remade = shapely.get_parts(
        shapely.constrained_delaunay_triangles([_slit(face, segments) for face in faces])
    )
    return np.concatenate([_corners(triangles[~cut]), _corners(remade)])


def _slit(face: shapely.Polygon, segments: Records) -> shapely.Geometry:
    """A break line that ends inside a face does not divide it; a hair-thin slit makes it an edge all the same."""
    loose = segments[shapely.relate_pattern(segments, face, "T********")]
    for segment in loose:
        start, end = shapely.get_coordinates(segment, include_z=True)
        aside = np.array([start[1] - end[1], end[0] - start[0], 0]) / segment.length * 1e-5
        face = face.difference(shapely.Polygon([start, end, (start + end) / 2 + aside]))
    return face


def _ridges_and_rim(corners: Array) -> tuple[Records, Records]:
    """The edges where the ground bends downward, and those with a triangle on one side only."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    proper = np.abs(normals[:, 2]) > 1e-9
    corners, normals = corners[proper], normals[proper]
    corners = np.where((normals[:, 2] < 0)[:, None, None], corners[:, ::-1], corners)
    gradients = np.repeat(-normals[:, :2] / normals[:, 2:], 3, axis=0)
    segments = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    plan = np.round(segments[:, :, :2].reshape(-1, 2), 6)
    ids = np.unique(plan[:, 0] + 1j * plan[:, 1], return_inverse=True)[1].reshape(-1, 2)
    keys = ids.min(axis=1) * (ids.max() + 1) + ids.max(axis=1)
    _, first, shared, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)

    # Each triangle lies to the left of its edges. Add up how steeply the ground rises away from an edge on
    # both sides; beyond the rim it is level.
    step = segments[:, 1, :2] - segments[:, 0, :2]
    inward = np.column_stack([-step[:, 1], step[:, 0]]) / np.linalg.norm(step, axis=1)[:, None]
    bend = -np.degrees(np.bincount(shared, np.arctan((gradients * inward).sum(axis=1))))
    convex = bend > 0.01
    kinds = np.where(bend[convex] >= SHOULDER_BEND_DEG, SHOULDER, SLOPE)
    return _edges(segments[first[convex]], kinds), _edges(segments[first[counts == 1]])
