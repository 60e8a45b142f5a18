"""Choices for fields that the project file leaves as free text, so that nobody has to type a key."""

import json
from dataclasses import asdict, replace

from calc.quantities import Period
from calc.rail.passing import PASSING
from calc.schema.description import FieldSpec
from calc.standards.land_use import LAND_USES
from calc.surveys.periods import PERIOD_LABELS
from calc.text import Text
from eia.pages.project_types import PROJECT_TYPES

_SYSTEMS = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX"
_FIRST_SYSTEM_EPSG = 6669

SUGGESTIONS: dict[str, dict[str, Text]] = {
    "period": PERIOD_LABELS | {each.key: each.label for each in (PASSING, *map(Period.hour, range(24)))},
    "project_type": {name: each.label for name, each in PROJECT_TYPES.items()},
    "crs": {"": Text("任意座標系（現場の座標）", "A local system")}
    | {
        f"EPSG:{code}": Text(f"平面直角座標系 {zone} 系（EPSG:{code}）", f"Plane system {zone} (EPSG:{code})")
        for code, zone in enumerate(_SYSTEMS.split(), _FIRST_SYSTEM_EPSG)
    },
}


def fills(spec: FieldSpec, name: str) -> str | None:
    """The values that picking a suggestion offers to the fields beside it, as JSON."""
    return json.dumps(asdict(LAND_USES[name])) if spec.refers == "land_uses" and name in LAND_USES else None


def suggested(spec: FieldSpec) -> FieldSpec:
    if spec.name == "land_use":
        return replace(spec, refers="land_uses", advanced=False)
    if spec.type != "text" or spec.choices or spec.refers or spec.name not in SUGGESTIONS:
        return spec
    return replace(spec, choices=SUGGESTIONS[spec.name], help=None)
