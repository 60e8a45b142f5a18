"""Choices for fields that the project file leaves as free text, so that nobody has to type a key."""

from dataclasses import replace

from calc.quantities import Period
from calc.schema.description import FieldSpec
from calc.surveys.periods import PERIOD_LABELS
from calc.text import Text

_SYSTEMS = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX"
_FIRST_SYSTEM_EPSG = 6669

SUGGESTIONS: dict[str, dict[str, Text]] = {
    "period": {**PERIOD_LABELS, **{each.key: each.label for each in map(Period.hour, range(24))}},
    "crs": {
        f"EPSG:{code}": Text(f"平面直角座標系 {zone} 系（EPSG:{code}）", f"Plane system {zone} (EPSG:{code})")
        for code, zone in enumerate(_SYSTEMS.split(), _FIRST_SYSTEM_EPSG)
    },
}


def suggested(spec: FieldSpec) -> FieldSpec:
    if spec.type != "text" or spec.choices or spec.refers or spec.name not in SUGGESTIONS:
        return spec
    return replace(spec, choices=SUGGESTIONS[spec.name], help=None)
