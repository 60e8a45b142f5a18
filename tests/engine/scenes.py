"""Small projects for the engine's tests."""

import math

import numpy as np

import calc
from calc.engine.context import Context
from calc.propagation.laws import Curve, Law
from calc.propagation.radiators import Radiator, divide
from calc.propagation.running import transfer_factors
from calc.propagation.scene import Scene

ASJ = Law(Curve(-20, -5, 17, 0.415), Curve(-17.5, -2.5, 17, 0.415))
ALWAYS = {"day": 57600, "night": 28800}


def unit(name="unit", position=(0, 0, 1), **fields):
    source = {"name": name, "kind": "point", "position": list(position), "level": 80, "reference_distance": 1}
    return {
        key: value
        for key, value in {**source, "frequency": 1000, "duration": ALWAYS, **fields}.items()
        if value is not None
    }


def route(name="route", line=((0, 0, 0), (50, 0, 0)), **fields):
    given = {
        "name": name,
        "kind": "route",
        "line": [list(point) for point in line],
        "power_level": 82,
        "speed": 20,
    }
    return {**given, "passes": {"day": 500, "night": 20}, **fields}


def house(name="house", position=(0, 10, 1), **fields):
    return {"name": name, "position": list(position), **fields}


def wall(y, height, name=None, x=(-500, 500), **fields):
    return {"name": name or f"wall {y}", "top": [[x[0], y, height], [x[1], y, height]], **fields}


def block(left, bottom, right, top, height, name=None, **fields):
    footprint = [[left, bottom], [right, bottom], [right, top], [left, top]]
    return {"name": name or f"block {left} {bottom}", "footprint": footprint, "height": height, **fields}


def document(assessment="store", project=None, **site):
    return {
        "format": "eia-noise/1",
        "name": "test",
        "sites": [{"name": "site", "assessment": assessment, **site}],
        **(project or {}),
    }


def predict(**site):
    return calc.predict(calc.load_project(document(**site)))


def row(results, receiver="house", period="day", metric="LAeq"):
    (found,) = (
        each
        for each in results.results
        if (each.receiver, each.period, each.metric) == (receiver, period, metric)
    )
    return found


def level(period="day", **site):
    return row(predict(**site), period=period).level


def scene_of(**site):
    return Scene(calc.validate(calc.Site, {"name": "site", "assessment": "store", **site}))


def shielding(source, receiver, law=ASJ, **site):
    return float(scene_of(**site).spots(receiver).cuts(source, law).diffraction_db[0])


def line_levels(line, receivers, site, law=ASJ):
    return 10 * np.log10(transfer_factors([Radiator.line(line, law)], scene_of(**site).spots(receivers))[0])


def summed(line, parts, receivers, scene, law=ASJ):
    """The line as so many point sources. The rules are the same in both directions, so the receivers radiate."""
    middles, step = divide(line, parts)
    backward = transfer_factors([Radiator.points(each, law) for each in receivers], scene.spots(middles))
    return 10 * np.log10(backward.sum(axis=1, dtype=float) * step)


def context_of(**site):
    project = calc.load_project(document(**site))
    return Context(project, project.sites[0])


def town(seed, columns=6, rows=3):
    """Turned houses, terraces with shared walls and narrow gaps, and two barriers, north of y = 5."""
    random, buildings = np.random.default_rng(seed), []
    for column in range(columns):
        for line in range(rows):
            x, y, height = 22.0 * (column - columns / 2), 12.0 + 18 * line, random.uniform(3, 14)
            if random.random() < 0.4:
                gap = random.choice([0, 0.05, 0.5])
                buildings += [
                    block(x, y, x + 10, y + 8, height),
                    block(x + 10 + gap, y, x + 22, y + 8, height * random.uniform(0.7, 1.3)),
                ]
            else:
                turn = random.uniform(0, math.pi)
                corners = [
                    (x + 11 + 7 * math.cos(turn + step), y + 5 + 7 * math.sin(turn + step))
                    for step in (0, 1.2, math.pi, math.pi + 1.2)
                ]
                buildings.append({"name": f"house {column} {line}", "footprint": corners, "height": height})
    barriers = [
        {"name": "bent", "top": [[-50, 6, 2], [-10, 7, 3], [5, 9.5, random.uniform(1, 4)]]},
        wall(8, random.uniform(0.5, 4), x=(-20, 45)),
    ]
    return {"buildings": buildings, "barriers": barriers}


def in_the_open(site, count, seed, reach=(60, 75)):
    """Random points outside the buildings, some of them over the roofs."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(-reach[0], reach[0], 3 * count), random.uniform(5, reach[1], 3 * count)
    points = np.column_stack([x, y, random.choice([1.2, 1.2, 4.2, 15], 3 * count)])
    return points[scene_of(**site).building_around(points) < 0][:count]
