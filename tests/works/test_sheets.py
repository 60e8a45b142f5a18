import math
from pathlib import Path

import pytest

import calc
from tests.works.scenes import near

EXAMPLES = Path(__file__).parents[2] / "examples"
FUNCTIONS = {
    "LOG10": lambda value: math.log10(value) if value > 0 else math.nan,
    "ATAN": math.atan,
    "MIN": min,
    "MAX": max,
    "IF": lambda test, then, otherwise: then if test else otherwise,
}


@pytest.mark.parametrize(
    ("example", "site", "receiver"),
    [
        ("grade-separation", "仮線", "20m 高さ1.2m"),
        ("grade-separation", "高架橋", "12.5m 高さ1.2m"),
        ("grade-separation", "高架橋", "12.5m 高さ15m"),
        ("incinerator", "施設の稼働", "東側住居"),
    ],
)
def test_a_spreadsheet_expression_gives_its_term(example, site, receiver):
    trace = calc.trace(calc.read_project(EXAMPLES / f"{example}.json"), site, receiver)
    paths = [path for quantity in trace.quantities for part in quantity.parts for path in part.paths]
    live = [(path, term) for path in paths for term in path.terms if term.sheet]
    assert live
    for path, term in live:
        expression = term.sheet.format(r=path.distance, delta=f"({path.path_difference})").replace("^", "**")
        assert eval(expression, dict(FUNCTIONS)) == near(term.db, 1e-6)
