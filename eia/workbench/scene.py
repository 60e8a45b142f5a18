"""A site as meshes, lines and points, for checking heights in three dimensions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from calc.decibels import Array
from calc.engine.context import Context
from calc.schema import describe
from calc.schema.obstacles import Barrier, Building, Deck
from calc.schema.site import Site
from calc.text import Text
from eia.workbench.cases import Case
from eia.workbench.drafts import ground

MOST_BUILDINGS = 5000
GROUND_CELLS = 110
SMALL_SITE_M = 300
AROUND_RECEIVERS_M = 70
BARRIER_STEP_M = 5.0


@dataclass
class Mesh:
    """Triangles over vertices, each of which has the name of its object."""

    vertices: list[list[float]] = field(default_factory=list)
    triangles: list[list[int]] = field(default_factory=list)
    names: list[str] = field(default_factory=list)

    def add(self, name: str, vertices: Array, triangles: Any) -> None:
        self.triangles += (np.asarray(triangles, dtype=int).reshape(-1, 3) + len(self.vertices)).tolist()
        self.vertices += np.round(vertices, 2).tolist()
        self.names += [name] * len(vertices)

    def sheet(self, name: str, rows: Sequence[Array]) -> None:
        """The surface stretched over lines of equally many vertices."""
        index = np.arange(len(rows) * len(rows[0])).reshape(len(rows), -1)
        a, b, c, d = (
            corner.ravel() for corner in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1])
        )
        self.add(name, np.vstack(rows), np.column_stack([a, b, c, a, c, d]))


def scene_document(case: Case, whole: bool) -> dict[str, Any]:
    site = case.context.site
    meshes = {key: Mesh() for key in ("buildings", "barriers", "decks", "ground")}
    buildings = _nearest(site)
    corners = [np.array(building.footprint) for building in buildings]
    elevations = iter(ground(case, np.vstack(corners)) if corners else [])
    for building, ring in zip(buildings, corners, strict=True):
        _building(meshes["buildings"], building, min(next(elevations) for _ in ring))
    for barrier in site.barriers:
        _barrier(meshes["barriers"], barrier, case)
    for deck in site.decks:
        _deck(meshes["decks"], deck)
    lines = list(_lines(case))
    everything = [vertex for each in (*map(vars, meshes.values()), *lines) for vertex in each["vertices"]]
    window = _window(site, np.array(everything)[:, :2], whole) if everything else None
    if window is not None:
        _ground(meshes["ground"], window, case)
    titles = {key: str(describe(Site)[key].label) for key in meshes} | {"ground": str(Text("地盤", "Ground"))}
    return {
        "surfaces": [
            {"list": key, "title": titles[key], **vars(mesh)} for key, mesh in meshes.items() if mesh.names
        ],
        "lines": lines,
        "window": None if window is None else window.tolist(),
        "omitted": len(site.buildings) - len(buildings),
    }


def _nearest(site: Site) -> list[Building]:
    if len(site.buildings) <= MOST_BUILDINGS:
        return site.buildings
    places: list[Sequence[float]] = [receiver.position[:2] for receiver in site.receivers]
    places = places or [
        vertex[:2] for source in site.sources for line in source.outlines() for vertex in line
    ]
    corners = shapely.points([building.footprint[0] for building in site.buildings])
    tree = shapely.STRtree(shapely.points(places) if places else corners[:1])
    _, distances = tree.query_nearest(corners, return_distance=True, all_matches=False)
    return [site.buildings[index] for index in np.argsort(distances)[:MOST_BUILDINGS]]


def _at(plan: Any, elevation: Any) -> Array:
    return np.column_stack([plan, np.broadcast_to(elevation, len(plan))])


def _building(mesh: Mesh, building: Building, base: float) -> None:
    polygon, roof = building.polygon(), base + building.height
    for ring in (polygon.exterior, *polygon.interiors):
        mesh.sheet(building.name, [_at(ring.coords, base), _at(ring.coords, roof)])
    pieces = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)
    corners = pieces[:, :3].reshape(-1, 2)
    mesh.add(building.name, _at(corners, roof), np.arange(len(corners)))


def _barrier(mesh: Mesh, barrier: Barrier, case: Case) -> None:
    line = shapely.LineString(barrier.top)
    top = np.array(shapely.segmentize(line, max(BARRIER_STEP_M, line.length / 200)).coords)
    mesh.sheet(barrier.name, [_at(top[:, :2], feet(case.context, top)), top])


def feet(context: Context, top: Array) -> Array:
    """The elevations that a barrier reaches down to: the ground, or a roof or a deck that it stands on."""
    foot, points = context.scene.ground(top), shapely.points(top[:, :2])
    if context.site.buildings:
        for vertex, building in context.scene.building_tree.query(points, "dwithin", 0.05).T:
            if context.scene.roofs[building] <= top[vertex, 2]:
                foot[vertex] = max(foot[vertex], context.scene.roofs[building])
    for deck in context.site.decks:
        centre = shapely.LineString(deck.line)
        nearest = shapely.line_interpolate_point(centre, shapely.line_locate_point(centre, points))
        surface = shapely.get_z(nearest)
        stands = (shapely.distance(centre, points) <= deck.width / 2 + 0.5) & (surface <= top[:, 2])
        foot = np.where(stands, np.maximum(foot, surface), foot)
    return foot


def _deck(mesh: Mesh, deck: Deck) -> None:
    line = np.array(deck.line)
    along = np.gradient(line[:, :2], axis=0)
    along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-9)
    side, down = _at(along[:, ::-1] * [-1, 1], 0.0) * deck.width / 2, np.array([0, 0, -deck.depth])
    mesh.sheet(deck.name, [line + side, line - side, line - side + down, line + side + down, line + side])


def _window(site: Site, plan: Array, whole: bool) -> Array:
    """Heights cannot be seen on kilometres of road, so by default only the receivers' surroundings show."""
    low, high = plan.min(axis=0), plan.max(axis=0)
    if site.receivers and not whole and (high - low).max() > SMALL_SITE_M:
        places = np.array([receiver.position[:2] for receiver in site.receivers])
        low = np.maximum(low, places.min(axis=0) - AROUND_RECEIVERS_M)
        high = np.minimum(high, places.max(axis=0) + AROUND_RECEIVERS_M)
    margin = max(0.03 * float((high - low).max()), 2.0)
    return np.array([low - margin, high + margin])


def _ground(mesh: Mesh, window: Array, case: Case) -> None:
    site = case.context.site
    count = GROUND_CELLS + 1 if site.break_lines or site.elevation_grids else 2
    xs, ys = np.linspace(window[0], window[1], count).T
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    mesh.sheet("", list(_at(points, ground(case, points)).reshape(count, count, 3)))


def _lines(case: Case) -> Iterator[dict[str, Any]]:
    site = case.context.site
    found: list[tuple[str, str, Any]] = [
        *(("sources", source.name, line) for source in site.sources for line in source.outlines()),
        *(("receivers", receiver.name, [receiver.position]) for receiver in site.receivers),
        *(("break_lines", each.name, each.line) for each in site.break_lines),
    ]
    elevations = iter(ground(case, [vertex[:2] for _, _, line in found for vertex in line]) if found else [])
    for key, name, line in found:
        yield {
            "list": key,
            "title": str(describe(Site)[key].label),
            "name": name,
            "vertices": [[float(value) for value in vertex] for vertex in line],
            "heights": [round(float(vertex[2]) - next(elevations), 2) for vertex in line],
        }
