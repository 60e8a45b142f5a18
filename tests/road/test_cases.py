"""Levels worked out directly from the formulas, with sources every 0.5 m; and the examples."""

import csv
from pathlib import Path

import pytest

import calc

CASES = Path(__file__).parent / "cases"
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["road", "road-gradient"])
def test_a_case_gives_its_levels_limits_and_verdicts(name):
    rows = calc.predict(calc.read_project(CASES / f"{name}.json")).results
    found = {(row.site, row.receiver, row.period): (row.level, row.limit, row.complies) for row in rows}
    expected = {
        (line["site"], line["receiver"], line["period"]): (
            pytest.approx(float(line["level"]), abs=0.05), float(line["limit"]), line["complies"] == "true",
        )
        for line in csv.DictReader((CASES / f"{name}.expected.csv").read_text("utf-8").splitlines())
    }  # fmt: skip
    assert found == expected


@pytest.mark.parametrize("name", ["road", "bypass"])
def test_in_an_example_every_trace_adds_up_to_its_level(name):
    project = calc.read_project(EXAMPLES / f"{name}.json")
    for site in project.sites:
        receiver = site.built().receivers[0].name
        for quantity in calc.trace(project, site.name, receiver).to_dict()["quantities"]:
            energy = sum(
                10 ** (part["level"] / 10) for part in quantity["parts"] if part["level"] is not None
            )
            assert energy == pytest.approx(10 ** (quantity["level"] / 10), rel=0.002)
