"""What a prediction gives, as objects, as the JSON of the contract, and as a stored file."""

import json
import zipfile
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import IO, Annotated, Any, Literal

import numpy as np
from pydantic import PlainSerializer, PlainValidator, TypeAdapter, WithJsonSchema

from calc.coefficients.catalogue import Coefficient
from calc.quantities import Quantity
from calc.tables import Formula, Table
from calc.text import Text

ENGINE_VERSION = "1"
DECIMALS = 4
BACKGROUND = "暗騒音・暗振動"


@dataclass(frozen=True)
class Row:
    """One level at one receiver. Silent sources are left out of `groups` and `sources`.

    A source with no group is a group of its own. `details` may hold `predicted` (the sources alone),
    `background`, `correction`, `measured`, and whatever the assessment adds.
    """

    site: str
    scenario: str
    receiver: str
    metric: str
    period: str
    level: float | None
    limit: float | None = None
    complies: bool | None = None
    groups: dict[str, float] = field(default_factory=dict)
    sources: dict[str, float] = field(default_factory=dict)
    reason: Text | None = None
    standard: Text | None = None
    zone: Text | None = None
    details: dict[str, float] = field(default_factory=dict)


def _listed(levels: Any) -> list[list[float | None]]:
    rounded = np.round(np.asarray(levels, dtype=float), 3)
    listed = rounded.astype(object)
    listed[~np.isfinite(rounded)] = None
    return list(listed.tolist())


LevelArray = Annotated[
    Any,
    PlainValidator(lambda value: np.array(value, dtype=np.float32)),
    PlainSerializer(_listed),
    WithJsonSchema({"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"]}}}),
]


@dataclass(frozen=True)
class GridResult:
    """`levels[j][i]` belongs to `y[j]`, `x[i]`, and is NaN (null in JSON) for one of the causes in `reason`.

    On a section, `x` is the distance along it, `y` the elevation, and `ground` the ground's elevation at each `x`.
    """

    site: str
    scenario: str
    name: str
    metric: str
    period: str
    x: list[float]
    y: list[float]
    levels: LevelArray
    reason: Text | None = None
    ground: list[float] | None = None


@dataclass(frozen=True)
class Notice:
    """A warning. `subject` is the name of the object that it is about."""

    code: Literal["out-of-range", "coefficient", "filled-gap", "substitute", "not-applied", "input"]
    message: Text
    site: str = ""
    subject: str = ""
    scenario: str = "base"


@dataclass(frozen=True)
class SiteSummary:
    """What the run did at one site. `formulas` and `coefficients` are keys into the lists of `Results`.

    `heights` has each receiver's height above the ground.
    """

    site: str
    scenario: str
    assessment: str
    quantities: list[Quantity]
    formulas: list[str]
    coefficients: list[str]
    heights: dict[str, float]


@dataclass(frozen=True)
class DwellingFloor:
    """One floor of a counted building, at its most exposed façade. The dictionaries go by period."""

    floor: int
    dwellings: int
    position: tuple[float, float, float]
    levels: dict[str, float | None]
    complies: dict[str, bool]


@dataclass(frozen=True)
class DwellingResult:
    site: str
    scenario: str
    section: str
    building: str
    space: Literal["proximate", "beyond"]
    limits: dict[str, float]
    floors: list[DwellingFloor]

    @property
    def verdict(self) -> Literal["both", "day-only", "night-only", "neither"]:
        """In which periods every floor meets the limit."""
        day, night = (all(floor.complies[key] for floor in self.floors) for key in ("day", "night"))
        return "both" if day and night else "day-only" if day else "night-only" if night else "neither"


@dataclass(frozen=True)
class Results:
    results: list[Row] = field(default_factory=list)
    grids: list[GridResult] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    section_grids: list[GridResult] = field(default_factory=list)
    dwellings: list[DwellingResult] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    sites: list[SiteSummary] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    coefficients: list[Coefficient] = field(default_factory=list)
    engine: str = ENGINE_VERSION

    def to_json(self) -> bytes:
        """The results document of the contract, in UTF-8. Every message is an object with `ja` and `en`."""
        return _adapter().dump_json(self)

    def to_dict(self) -> dict[str, Any]:
        return dict(_adapter().dump_python(self, mode="json"))

    def save(self, file: Path | IO[bytes]) -> None:
        """Write a zip of the document, with each grid's levels as a .npy array beside it."""
        hollow = replace(
            self,
            grids=[replace(grid, levels=[]) for grid in self.grids],
            section_grids=[replace(grid, levels=[]) for grid in self.section_grids],
        )
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("results.json", hollow.to_json(), zipfile.ZIP_DEFLATED)
            for index, grid in enumerate(self.grids + self.section_grids):
                with archive.open(f"grid-{index}.npy", "w") as member:
                    np.save(member, np.asarray(grid.levels, dtype=np.float32))

    @staticmethod
    def load(file: Path | IO[bytes]) -> "Results":
        with zipfile.ZipFile(file) as archive:
            document = json.loads(archive.read("results.json"))
            for index, grid in enumerate(document["grids"] + document["section_grids"]):
                with archive.open(f"grid-{index}.npy") as member:
                    grid["levels"] = np.load(member)
        return _adapter().validate_python(document)


@cache
def _adapter() -> TypeAdapter[Results]:
    return TypeAdapter(Results)
