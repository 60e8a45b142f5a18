import csv
from pathlib import Path

import pytest

import calc
from tests.works.scenes import near

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"


def test_machines_and_trains_evaluated_directly():
    results = calc.predict(calc.read_project(HERE / "works.json"), threads=1)
    found = {(row.site, row.receiver, row.metric, row.period): row.level for row in results.results}
    with (HERE / "works.expected.csv").open(encoding="utf-8") as file:
        expected = {
            (row["site"], row["receiver"], row["metric"], row["period"]): float(row["level"])
            for row in csv.DictReader(file)
        }
    assert {key: found[key] for key in expected} == {key: near(level) for key, level in expected.items()}


@pytest.mark.parametrize("name", ["grade-separation", "incinerator"])
def test_an_example_meets_its_limits_in_the_end_with_no_doubtful_input(name):
    results = calc.predict(calc.read_project(EXAMPLES / f"{name}.json"), grids=False, threads=1)
    last = results.results[-1].scenario
    assert {row.complies for row in results.results if row.scenario == last} - {None} == {True}
    assert {notice.code for notice in results.warnings} <= {"coefficient", "substitute"}
