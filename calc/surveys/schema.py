"""Survey points, as the project file holds them."""

from calc.schema.fields import Named


class Survey(Named):
    def level(self, metric: str, period: str) -> float | None:
        """The measured level for a key of calc.quantities.METRICS and a period's key, if there is one."""
        return None
