"""The periods over which a survey is summarised."""

from calc.quantities import DAY, NIGHT, WORK, Period
from calc.standards.rules import RAIL_DAY, RAIL_NIGHT, Standards
from calc.standards.schema import PERIODS

PERIOD_LABELS = {**PERIODS, WORK.key: WORK.label}


def standard_periods(
    standards: Standards, quantity: str, category: str, zone: int | None = None
) -> list[Period]:
    """Those of the standard by which such a survey is judged."""
    if category == "construction":
        return [WORK]
    if quantity == "vibration":
        return standards.vibration_periods(zone)
    if category == "factory":
        return standards.noise_periods(zone)
    return [RAIL_DAY, RAIL_NIGHT] if category == "rail" else [DAY, NIGHT]
