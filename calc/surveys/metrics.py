"""What a meter records, and the names under which surveys report it."""

from typing import Literal

from calc.quantities import METRICS
from calc.text import Text

Measured = Literal["noise", "vibration"]

STATISTICS = ("leq", "l5", "l10", "l50", "l90", "l95", "lmax")
PERCENTILES = {"l5": 5, "l10": 10, "l50": 50, "l90": 90, "l95": 95}
_PREFIXES = {"noise": "LA", "vibration": "Lv"}


def metric_key(quantity: Measured, statistic: str) -> str:
    """`LA50` for the `l50` of noise, `Lv10` for the `l10` of vibration. With no statistic, the legal reading."""
    return _PREFIXES[quantity] + statistic[1:]


SURVEY_METRICS: dict[str, Text] = {
    **{
        metric_key(quantity, statistic): Text.of(metric_key(quantity, statistic))
        for quantity in ("noise", "vibration")
        for statistic in STATISTICS
    },
    "LAE": Text.of("LAE"),
    "LA": Text("騒音レベル", "Noise level"),
    "Lv": METRICS["Lv"].label,
}
