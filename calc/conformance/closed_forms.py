"""A check whose expected value is a formula evaluated directly."""

from calc.conformance.clauses import Check
from calc.text import Text


def closed_form(what: Text | str, expected: float, computed: float, unit: str = "dB") -> Check:
    return Check(what, float(expected), float(computed) + 0.0, basis="closed form", unit=unit)
