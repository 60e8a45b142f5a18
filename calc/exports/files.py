"""Every file that results can be exported as."""

from dataclasses import dataclass

from calc.errors import InputError, Problem
from calc.results import Results
from calc.schema.project import Project
from calc.text import Text

FORMATS = {
    "csv": ("CSV", "text/csv; charset=utf-8"),
    "geojson": ("GeoJSON", "application/geo+json"),
    "shp.zip": ("Shapefile", "application/zip"),
    "dxf": ("DXF", "image/vnd.dxf"),
    "tif": ("GeoTIFF", "image/tiff"),
}
_VECTORS = ("geojson", "shp.zip", "dxf")
OF_RUN = ("results.csv", "contributions.csv", *(f"receivers.{each}" for each in _VECTORS))
OF_GRID = (*(f"contours.{each}" for each in _VECTORS), "grid.tif", "grid.csv")


@dataclass(frozen=True)
class Export:
    name: str
    content_type: str
    content: bytes


def export(project: Project, results: Results, file: str, grid: int = 0, step_db: float = 5) -> Export:
    """`file` is one of OF_RUN or OF_GRID. `grid` counts the results' grids from 0."""
    from calc.exports import csv_files, geotiff, layers, vectors

    subject, _, ending = file.partition(".")
    if file not in OF_RUN + OF_GRID:
        known = ", ".join(OF_RUN + OF_GRID)
        raise InputError(Problem(Text(f"書き出せるファイル: {known}", f"The files are {known}"), ("file",)))
    if file in OF_GRID and not 0 <= grid < len(results.grids):
        raise InputError(
            Problem(Text("その平面分布図はありません。", "The results have no such grid."), ("grid",))
        )
    if subject in ("results", "contributions"):
        content = (
            csv_files.results_csv(results) if subject == "results" else csv_files.contributions_csv(results)
        )
    elif subject == "grid":
        chosen = results.grids[grid]
        content = csv_files.grid_csv(chosen) if ending == "csv" else geotiff.to_geotiff(chosen, project.crs)
    else:
        write = {"geojson": vectors.to_geojson, "shp.zip": vectors.to_shapefile, "dxf": vectors.to_dxf}[
            ending
        ]
        content = write(
            layers.receiver_layer(project, results)
            if subject == "receivers"
            else layers.contour_layer(project, results.grids[grid], step_db)
        )
    if file in OF_GRID:
        subject += f"-{grid + 1}-{results.grids[grid].metric}-{results.grids[grid].period}"
    return Export(f"{subject}.{ending}", FORMATS[ending][1], content)
