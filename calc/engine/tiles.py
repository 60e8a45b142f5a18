"""Grids, cut into tiles that can be computed apart and in any order."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from calc.decibels import Array
from calc.engine.cache import Slot, kept, paths_key
from calc.engine.context import Context
from calc.propagation.kernel.records import Records
from calc.propagation.running import Pending, Pool, Progress, seconds_per_spot
from calc.quantities import METRICS, Quantity
from calc.results import GridResult
from calc.schema.grids import Grid, SectionGrid
from calc.schema.placement import UNDERGROUND_M
from calc.text import Text

TILE_SECONDS = 3.0
TILE_FACTORS = 8_000_000
NO_LEVEL = Text(
    "建物の内部、地中、発生源の上、計算する区域の外、又は音の届かない点には値がありません。",
    "There is no level inside a building, under the ground, on a source, outside the area, or where nothing is heard.",
)


@dataclass(frozen=True)
class Tile:
    key: str
    sheet: int
    rows: tuple[int, int]
    columns: tuple[int, int]

    @property
    def points(self) -> int:
        return (self.rows[1] - self.rows[0]) * (self.columns[1] - self.columns[0])


class Sheet:
    """One grid of one site in one scenario."""

    def __init__(self, number: int, context: Context, grid: Grid | SectionGrid) -> None:
        self.number, self.context, self.grid = number, context, grid
        self.x, self.y = grid.axes()
        mapped = context.site.method.mapped(context)
        self.quantities: list[Quantity] = [
            quantity
            for quantity in dict.fromkeys(mapped)
            if isinstance(grid, Grid)
            or not METRICS[quantity.metric].vibration  # it does not vary with height
        ]
        self.radiators = context.field.radiators(self.quantities)
        closed_forms = len(context.field.closed_forms) * len(self.quantities)
        self.seconds_per_point = 1e-6 * (1 + 3 * closed_forms) + seconds_per_spot(
            self.radiators, context.site, grid.spacing
        )

    @cached_property
    def _area(self) -> shapely.Polygon | None:
        within = self.grid.within if isinstance(self.grid, Grid) else None
        return shapely.Polygon(within) if within else None

    @property
    def points(self) -> int:
        """About how many points are computed."""
        count = len(self.x) * len(self.y)
        return count if self._area is None else min(count, math.ceil(self._area.area / self.grid.spacing**2))

    def tiles(self) -> list[Tile]:
        most = min(
            TILE_SECONDS / self.seconds_per_point, TILE_FACTORS / max(len(self.context.field.emissions), 1)
        )
        size = max(2 ** int(math.log2(min(most, 65_536))), 1024)
        height = min(len(self.y), max(2 ** (int(math.log2(size)) // 2), size // len(self.x)))
        width = size // height
        tiles = [
            Tile(
                f"{self.number}-{row}-{column}",
                self.number,
                (row, min(row + height, len(self.y))),
                (column, min(column + width, len(self.x))),
            )
            for column in range(0, len(self.x), width)
            for row in range(0, len(self.y), height)
        ]
        return [tile for tile in tiles if self._area is None or self._area.intersects(self._box(tile))]

    def _box(self, tile: Tile) -> shapely.Geometry:
        (row, rows), (column, columns) = tile.rows, tile.columns
        return shapely.box(
            self.x[column] - 0.01, self.y[row] - 0.01, self.x[columns - 1] + 0.01, self.y[rows - 1] + 0.01
        )

    def _plan(self, distances: Array) -> Array:
        """Where on the plan the points of a section lie."""
        assert isinstance(self.grid, SectionGrid)
        start, end = np.array(self.grid.line)
        share = (distances - self.grid.start_distance) / np.linalg.norm(end - start)
        return np.asarray(start + share[:, None] * (end - start))

    def _positions(self, tile: Tile) -> Array:
        x, y = (axis.ravel() for axis in np.meshgrid(self.x[slice(*tile.columns)], self.y[slice(*tile.rows)]))
        if isinstance(self.grid, SectionGrid):
            return np.column_stack([self._plan(x), y])
        points = np.column_stack([x, y, np.full(len(x), self.grid.height)])
        points[:, 2] += self.context.scene.ground(points)
        return points

    def _open_air(self, points: Array) -> Records:
        scene = self.context.scene
        wanted = points[:, 2] >= scene.ground(points) - UNDERGROUND_M / 10
        if self._area is not None:
            wanted &= shapely.intersects_xy(self._area, points[:, 0], points[:, 1])
        wanted[wanted] = scene.building_around(points[wanted]) < 0
        return wanted

    @cached_property
    def _key(self) -> bytes:
        return paths_key(self.context, self.radiators) + self.grid.model_dump_json(exclude={"name"}).encode()

    def start(self, tile: Tile, cache: Path | None, pool: Pool) -> Pending:
        """Set the pool to work on a tile's levels, by quantity, row and column."""
        context, points, place = self.context, self._positions(tile), repr((tile.rows, tile.columns)).encode()
        wanted = kept(cache, lambda: self._key + place + b"wanted", lambda: self._open_air(points))
        spots, slot = context.scene.spots(points[wanted]), Slot(cache, lambda: self._key + place)
        found = slot.load()
        pending = pool.start(self.radiators, spots) if found is None else None

        def result(progress: Progress | None) -> Records:
            factors = slot.save(pending(progress)) if pending else found
            levels = np.full((len(self.quantities), len(points)), np.nan, np.float32)
            if len(spots):
                levels[:, wanted] = context.field.levels(spots, self.quantities, factors)
            levels[~np.isfinite(levels)] = np.nan
            return levels.reshape(
                len(self.quantities), tile.rows[1] - tile.rows[0], -1 if len(self.quantities) else 0
            )

        return result

    def assemble(self, computed: list[tuple[Tile, Records]]) -> list[GridResult]:
        levels = np.full((len(self.quantities), len(self.y), len(self.x)), np.nan, np.float32)
        for tile, array in computed:
            levels[:, slice(*tile.rows), slice(*tile.columns)] = array
        context = self.context
        ground = (
            context.scene.ground(self._plan(self.x)).round(3).tolist()
            if isinstance(self.grid, SectionGrid)
            else None
        )
        x, y = self.x.round(6).tolist(), self.y.round(6).tolist()
        return [
            GridResult(
                context.site.name, context.scenario, self.grid.name, quantity.metric, quantity.period.key,
                x, y, each, NO_LEVEL if np.isnan(each).any() else None, ground,
            )
            for quantity, each in zip(self.quantities, levels, strict=True)
        ]  # fmt: skip
