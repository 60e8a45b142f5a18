"""Small projects for the tests of construction, railways, factories and standards."""

import math

import pytest

import calc
from calc.text import language


def project(assessment, *, extra=None, **site):
    document = {
        "format": "eia-noise/1",
        "name": "P",
        "sites": [{"name": "S", "assessment": assessment, **site}],
    }
    return document | (extra or {})


def run(document, grids=False):
    return calc.predict(calc.load_project(document), grids=grids, threads=1)


def at(*position, name="R", **more):
    return {"name": name, "position": position, **more}


def row(results, metric, period=None, receiver=None):
    return next(
        each
        for each in results.results
        if each.metric == metric and period in (None, each.period) and receiver in (None, each.receiver)
    )


def level(document, metric, period=None, receiver=None):
    return row(run(document), metric, period, receiver).level


def table(results, key):
    """Its rows as dictionaries by English heading, with texts in English."""
    found = next(each for each in results.tables if each.key == key)
    return [
        {
            column.label.en: getattr(cell, "en", cell)
            for column, cell in zip(found.columns, cells, strict=True)
        }
        for cells in found.rows
    ]


def warned(results, code, words):
    return [notice for notice in results.warnings if notice.code == code and words in notice.message.en]


def refusal(document):
    """The first problem as "field: message", in English."""
    with pytest.raises(calc.InputError) as caught, language("en"):
        run(document)
    problem = caught.value.problems[0]
    return f"{problem.field.removeprefix('sites[0].')}: {problem.message.en}"


def db(ratio):
    return 10 * math.log10(ratio)


def added(*levels):
    return db(sum(10 ** (each / 10) for each in levels))


def near(value, tolerance=0.02):
    return pytest.approx(value, abs=tolerance)
