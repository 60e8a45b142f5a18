import pytest

import calc
from calc.conformance.road_scenes import road_level, road_project
from calc.errors import InputError
from calc.text import language


def level(source, at, vehicle="small", **site):
    """With air absorption, as a real run has it."""
    return road_level(source, at, vehicle, **({"coefficients": []} | site))


def run(source, at=(0, 20, 1.2), vehicle="small", **site):
    return calc.predict(road_project(source, at, vehicle, **({"coefficients": []} | site)), threads=1)


def along(y, z, half_length=2000):
    return [[-half_length, y, z], [half_length, y, z]]


def wall(y, z, **more):
    return {"name": f"wall {y}", "top": along(y, z)} | more


def terrain(*points):
    return [{"name": f"line {y}", "line": along(y, z)} for y, z in points]


def warnings(results, code):
    with language("en"):
        return " ".join(str(notice.message) for notice in results.warnings if notice.code == code)


def refusal(source, at=(0, 20, 1.2), **site):
    """The field and the English message of the first problem."""
    with pytest.raises(InputError) as caught:
        run(source, at, **site)
    problem = caught.value.problems[0]
    return problem.field.removeprefix("sites[0]."), problem.message.en


def table(results, key):
    return next(each for each in results.tables if each.key == key)
