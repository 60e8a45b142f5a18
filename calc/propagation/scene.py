"""A built site's geometry, ready for the kernel."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.decibels import Array, decibels
from calc.propagation import edges as edges_of
from calc.propagation.indexing import edge_index, most_on_a_path
from calc.propagation.kernel import records
from calc.propagation.kernel.records import Records, World
from calc.propagation.laws import Law
from calc.propagation.radiators import Radiator
from calc.propagation.terrain import Terrain, terrain_of

if TYPE_CHECKING:
    from calc.schema.site import Site

TERRAIN = "地形"


class Scene:
    """Obstacles are numbered: the ground is 0, then come the decks, the barriers and the buildings."""

    def __init__(self, site: "Site") -> None:
        self.site = site
        self.names = [TERRAIN, *(each.name for each in (*site.decks, *site.barriers, *site.buildings))]
        self.first_barrier = 1 + len(site.decks)
        self.first_building = self.first_barrier + len(site.barriers)
        self.has_soft_ground = site.ground != "paved" or any(
            zone.surface != "paved" for zone in site.ground_zones
        )

    @cached_property
    def terrain(self) -> Terrain:
        return terrain_of(self.site.break_lines, self.site.elevation_grids)

    @property
    def has_edges(self) -> bool:
        """Whether anything can shield."""
        return len(self.names) > 1 or len(self.terrain.ridges) > 0

    def ground(self, points: ArrayLike) -> Array:
        """The ground's elevation under (n, 2) or (n, 3) points."""
        return self.terrain.elevation(np.atleast_2d(np.asarray(points, dtype=float)))

    @cached_property
    def footprints(self) -> Records:
        return edges_of.footprints(self.site.buildings)

    @cached_property
    def bases(self) -> Array:
        """The elevation that each building stands on."""
        return edges_of.lowest_ground(self.footprints, self.terrain)

    @cached_property
    def roofs(self) -> Array:
        return self.bases + np.array([building.height for building in self.site.buildings])

    @cached_property
    def building_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.footprints)

    def building_around(self, points: Array) -> Records:
        """For each of (n, 3) points, the index of a building that it is inside, or -1.

        A point on a roof or an outer wall is outside. One on a wall that two buildings share is inside.
        """
        found = np.full(len(points), -1)
        if not len(points) or not self.site.buildings:
            return found
        point, building = self._over_footprints(points)
        below = points[point, 2] < self.roofs[building] - records.ON_LINE_M
        point, building = point[below], building[below]
        near = np.unique(building)
        cores = np.empty(len(self.footprints), dtype=object)
        cores[near] = shapely.buffer(self.footprints[near], -records.ON_LINE_M, join_style="mitre")
        shapely.prepare(cores[near])
        inside = shapely.intersects_xy(cores[building], points[point, 0], points[point, 1])
        found[point[inside]] = building[inside]
        for doubtful in np.unique(point[~inside & (found[point] < 0)]):
            around = shapely.Point(points[doubtful, :2]).buffer(0.01)
            near = self.building_tree.query(around, predicate="intersects")
            near = near[self.roofs[near] > points[doubtful, 2]]
            if (
                len(near) > 1
                and around.difference(shapely.union_all(self.footprints[near])).area < 0.1 * around.area
            ):
                found[doubtful] = near[0]
        return found

    def _over_footprints(self, points: Array) -> tuple[Records, Records]:
        """The pairs of a point and a building whose footprint it lies on. Making a geometry of each point is slow."""
        order = np.argsort(points[:, 0], kind="stable")
        x, y = points[order, 0], points[order, 1]
        near = self.building_tree.query(shapely.box(x[0], y.min(), x[-1] + 1e-9, y.max() + 1e-9))
        pairs = [np.zeros((2, 0), dtype=int)]
        for building, (left, bottom, right, top) in zip(
            near, shapely.bounds(self.footprints[near]).tolist(), strict=True
        ):
            start, end = x.searchsorted(left), x.searchsorted(right, "right")
            boxed = start + np.nonzero((y[start:end] >= bottom) & (y[start:end] <= top))[0]
            if len(boxed):
                on = boxed[shapely.intersects_xy(self.footprints[building], x[boxed], y[boxed])]
                pairs.append(np.stack([order[on], np.full(len(on), building)]))
        point, building = np.concatenate(pairs, axis=1)
        return point, building

    @cached_property
    def world(self) -> World:
        site = self.site
        obstacles = np.zeros(len(self.names), records.OBSTACLE)
        obstacles["plain"], obstacles["top_factor"], obstacles["carrier"] = 1, 1, -1
        parts = [edges_of.deck_edges(deck, owner) for owner, deck in enumerate(site.decks, 1)]
        for owner, barrier in enumerate(site.barriers, self.first_barrier):
            top, deck = edges_of.barrier_edges(barrier, owner, site.decks, self.terrain)
            obstacles[owner] = edges_of.barrier_properties(barrier, deck + 1 if deck >= 0 else -1)
            parts.append(top)
        owners = self.first_building + np.arange(len(site.buildings))
        surfaces, outlines = edges_of.surface_mesh(site.ground_zones, site.ground)
        parts += [
            edges_of.outline_edges(self.footprints, self.roofs, records.BUILDING, owners),
            self.terrain.ridges,
            outlines,
        ]
        edges = np.concatenate(parts)
        edges = edges[(edges["length"] > 0) | (edges["kind"] == records.DECK)]
        return World(edges, obstacles, *edge_index(edges), self.terrain.mesh, surfaces)

    @cached_property
    def most_edges_on_a_path(self) -> int:
        return most_on_a_path(self.world.lookup)

    @cached_property
    def fingerprint(self) -> bytes:
        """Equal for scenes that propagate sound alike."""
        world, digest = self.world, hashlib.sha256()
        for mesh in (world.terrain, world.surfaces):
            digest.update(mesh.triangles.tobytes() + mesh.rim.tobytes() + mesh.fallback.tobytes())
        digest.update(world.edges.tobytes() + world.obstacles.tobytes())
        digest.update(repr([barrier.shields for barrier in self.site.barriers]).encode())
        return digest.digest()

    @cached_property
    def owners(self) -> dict[str, int]:
        """Obstacle numbers by name; of a deck, a barrier and a building with one name, the first."""
        return {name: owner for owner, name in reversed(list(enumerate(self.names))) if owner}

    def spots(self, positions: ArrayLike, names: Sequence[str] | None = None) -> "Spots":
        """Points to predict at. Only named receivers are shielded by a barrier that lists whom it `shields`."""
        return Spots(self, np.array(positions, dtype=float).reshape(-1, 3), names)


@dataclass(frozen=True)
class Cuts:
    """One path to each spot. Where no edge is crossed, the edge's values are NaN."""

    distance: Array
    path_difference: Array
    second_path_difference: Array
    diffraction_db: Array
    ground_db: Array
    air_db: Array
    edge: Array
    edge_height: Array
    transmission_loss: Array
    obstacle: list[str | None]


@dataclass(frozen=True, eq=False)
class Spots:
    scene: Scene
    xyz: Array
    names: Sequence[str] | None = None

    def __len__(self) -> int:
        return len(self.xyz)

    @cached_property
    def ground(self) -> Array:
        return self.scene.ground(self.xyz)

    @cached_property
    def packed(self) -> Records:
        spots = np.zeros(len(self), records.SPOT)
        spots["x"], spots["y"], spots["z"] = self.xyz.T
        spots["lips"] = self._lips()
        return spots

    def _lips(self) -> Records:
        """The side edges of the deck nearest above or below each spot."""
        lips, nearest = np.full((len(self), 2), -1), np.full(len(self), np.inf)
        edges = self.scene.world.edges
        for owner in range(1, self.scene.first_barrier):
            for pair in np.nonzero(edges["owner"] == owner)[0].reshape(2, -1).T:
                right, left = edges[pair]
                x, y = self.xyz[:, 0] - right["x"], self.xyz[:, 1] - right["y"]
                along, side = x * right["ex"] + y * right["ey"], y * right["ex"] - x * right["ey"]
                other_side = (self.xyz[:, 1] - left["y"]) * left["ex"] - (self.xyz[:, 0] - left["x"]) * left[
                    "ey"
                ]
                gap = np.abs(self.xyz[:, 2] - right["z"] - right["slope"] * along)
                slack = max(left["length"] - right["length"], 0.0)
                within = (
                    (np.minimum(side, other_side) > 0)
                    & (along >= -slack)
                    & (along <= right["length"] + slack)
                )
                within &= gap < nearest
                lips[within], nearest[within] = pair, gap[within]
        return lips

    def by_shielding(self) -> Iterator[tuple[Records, Records]]:
        """The indices of spots that the same obstacles shield, with a mask of those obstacles."""
        scene = self.scene
        partial = {
            owner: set(barrier.shields)
            for owner, barrier in enumerate(scene.site.barriers, scene.first_barrier)
            if barrier.shields is not None
        }
        groups: dict[tuple[int, ...], Records] = {tuple(partial): np.arange(len(self))}
        if partial and self.names:
            groups = {}
            for index, name in enumerate(self.names):
                absent = tuple(owner for owner, shielded in partial.items() if name not in shielded)
                groups.setdefault(absent, []).append(index)
        for absent, indices in groups.items():
            active = np.ones(len(scene.names), dtype=np.bool_)
            active[list(absent)] = False
            yield np.asarray(indices, dtype=int), active

    def cuts(self, origins: ArrayLike, law: Law, ignores: str | None = None) -> Cuts:
        """The path to each spot from one origin, or from an origin of its own."""
        from calc.propagation.running import paths_between

        starts = np.broadcast_to(np.asarray(origins, dtype=float), self.xyz.shape)
        paths = paths_between(Radiator.points([(0, 0, 0)], law, ignores=ignores), starts, self)
        world, crossed = self.scene.world, paths["edge"] >= 0
        edges = world.edges[paths["edge"][crossed]]
        edge = starts + paths["t"][:, None] * (self.xyz - starts)
        edge[:, 2] = paths["z"]
        height, transmission = np.full(len(self), np.nan), np.zeros(len(self))
        along = np.hypot(edge[crossed, 0] - edges["x"], edge[crossed, 1] - edges["y"]) / edges["length"]
        of_barrier = edges["base_start"] + along * (edges["base_end"] - edges["base_start"])
        above_ground = edge[crossed, 2] - self.scene.ground(edge[crossed])
        height[crossed] = np.where(edges["kind"] == records.BARRIER, of_barrier, above_ground)
        transmission[crossed] = world.obstacles["transmission"][edges["owner"]]
        owners = iter(edges["owner"].tolist())
        return Cuts(
            distance=paths["distance"],
            path_difference=paths["delta"],
            second_path_difference=paths["second_delta"],
            diffraction_db=decibels(paths["diffraction"]),
            ground_db=decibels(paths["ground"]),
            air_db=decibels(paths["air"]),
            edge=edge,
            edge_height=height,
            transmission_loss=-decibels(transmission),
            obstacle=[self.scene.names[next(owners)] if has else None for has in crossed.tolist()],
        )
