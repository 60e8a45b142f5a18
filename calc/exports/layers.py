"""Receivers and contours as features, ready for any vector format."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import shapely

from calc.contours import contour_lines
from calc.decibels import round_level
from calc.results import GridResult, Results
from calc.schema.project import Project


@dataclass(frozen=True)
class Shape:
    """`cad_layer` and `label` are what a drawing shows in place of the attributes."""

    geometry: Any
    attributes: dict[str, Any]
    cad_layer: str
    label: str


@dataclass(frozen=True)
class Layer:
    """`fields` has each attribute's type, under a name short enough for a Shapefile."""

    name: str
    geometry_type: str
    fields: dict[str, type]
    shapes: list[Shape]
    crs: str | None


def receiver_layer(project: Project, results: Results) -> Layer:
    """One point for each row of the results."""

    @cache
    def positions(scenario: str, site: str) -> dict[str, tuple[float, float, float]]:
        return {each.name: each.position for each in project.variant(scenario).site(site).built().receivers}

    fields = dict.fromkeys(("site", "scenario", "receiver", "metric", "period"), str)
    shapes = [
        Shape(
            shapely.Point(position),
            {key: getattr(row, key) for key in (*fields, "level", "limit", "complies")},
            f"{row.site}_{row.scenario}_{row.metric}_{row.period}",
            row.receiver if row.level is None else f"{row.receiver} {round_level(row.level, 1):.1f} dB",
        )
        for row in results.results
        if (position := positions(row.scenario, row.site).get(row.receiver))
    ]
    return Layer(
        "receivers",
        "Point Z",
        {**fields, "level": float, "limit": float, "complies": bool},
        shapes,
        project.crs,
    )


def contour_layer(project: Project, grid: GridResult, step_db: float) -> Layer:
    common = {
        "site": grid.site,
        "scenario": grid.scenario,
        "grid": grid.name,
        "metric": grid.metric,
        "period": grid.period,
    }
    shapes = [
        Shape(
            shapely.LineString(line.round(3)),
            {**common, "level": level},
            f"{grid.metric}_{level:g}dB",
            f"{level:g}",
        )
        for level, lines in contour_lines(grid, step_db).items()
        for line in lines
        if len(line) > 1
    ]
    return Layer(
        "contours", "LineString", {**dict.fromkeys(common, str), "level": float}, shapes, project.crs
    )
