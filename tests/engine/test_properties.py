"""What must hold in any scene."""

import copy
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calc
from calc.decibels import energy_sum
from tests.engine.scenes import block, document, house, in_the_open, predict, route, town, unit

SEEDS = st.integers(0, 10_000)
GEOMETRY = {"position": 0, "line": 1, "top": 1, "footprint": 1}


def scene(seed):
    site = town(seed, 4, 2)
    # Whole numbers put paths exactly through corners and along walls.
    site["buildings"].append(block(60, 0, 70, 10, 6))
    site["sources"] = [
        unit("fan", (50, -10, 1), group="plant"),
        unit("chiller", (65, 5, 6.5), group="plant", frequency=125),
        unit(
            "door",
            (0, -3, 1),
            character="impulsive",
            duration=None,
            events={"day": 90, "night": 4},
            max_level=88,
        ),
        route("cars", [(-60, 0, 0), (0, 1, 0), (40, -5, 1)], group="vehicles"),
        route("lorries", [(-20, -9, 0), (20, -9, 0)], group="vehicles", divisions=7),
    ]
    points = [*in_the_open(site, 5, seed, (45, 50)).tolist(), (80, 20, 1), (60, 10, 2)]
    site["receivers"] = [
        house(str(n), point, role="boundary" if n % 3 == 0 else "dwelling") for n, point in enumerate(points)
    ]
    return site


def transformed(site, move):
    site = copy.deepcopy(site)
    for item in (item for items in site.values() for item in items):
        for key in GEOMETRY.keys() & item.keys():
            item[key] = [move(point) for point in item[key]] if GEOMETRY[key] else move(item[key])
    return site


def levels(site):
    return [level for row in predict(**site).results for level in (row.level, *row.sources.values())]


@settings(max_examples=12)
@given(SEEDS, st.floats(0, 2 * math.pi), st.floats(-2e5, 2e5), st.floats(-2e5, 2e5), st.booleans())
def test_moving_turning_or_mirroring_a_scene_changes_nothing(seed, angle, east, north, mirrored):
    def move(point):
        x, y = -point[0] if mirrored else point[0], point[1]
        return [
            east + x * math.cos(angle) - y * math.sin(angle),
            north + x * math.sin(angle) + y * math.cos(angle),
            *point[2:],
        ]

    assert levels(transformed(scene(seed), move)) == pytest.approx(levels(scene(seed)), abs=0.01)


@settings(max_examples=5)
@given(SEEDS, st.floats(-50, 900))
def test_lifting_a_scene_with_its_terrain_changes_nothing(seed, lift):
    lifted = transformed(scene(seed), lambda point: [*point[:2], *(z + lift for z in point[2:])])
    lifted["break_lines"] = [{"name": str(y), "line": [[-99, y, lift], [99, y, lift]]} for y in (-99, 99)]
    assert levels(lifted) == pytest.approx(levels(scene(seed)), abs=0.01)


@settings(max_examples=8)
@given(SEEDS)
def test_contributions_add_up_and_each_source_brings_what_it_would_alone(seed):
    site = scene(seed)
    rows = [row for row in predict(**site).results if row.metric == "LAeq"]
    alone = [
        row for row in predict(**{**site, "sources": site["sources"][3:4]}).results if row.metric == "LAeq"
    ]
    assert len(rows) == 8
    for row, own in zip(rows, alone, strict=True):
        assert energy_sum(row.sources.values()) == pytest.approx(row.level, abs=1e-3)
        assert energy_sum(row.groups.values()) == pytest.approx(row.level, abs=1e-3)
        assert row.sources["cars"] == pytest.approx(own.level, abs=1e-3)


@settings(max_examples=6)
@given(SEEDS, st.sampled_from([1.2, 6.5]))
def test_a_grid_point_equals_a_receiver_at_the_same_spot(seed, height):
    site = {
        **scene(seed),
        "receivers": [],
        "grids": [{"name": "map", "bounds": [-40, 4, 76, 44], "spacing": 4, "height": height}],
    }
    day, night = predict(**site).grids
    spots = list(zip(*np.nonzero(np.isfinite(day.levels)), strict=True))
    rows = predict(
        **{
            **site,
            "grids": [],
            "receivers": [house(f"{j} {i}", (day.x[i], day.y[j], height)) for j, i in spots],
        }
    ).results
    assert 200 < len(spots) <= day.levels.size
    assert [row.level for row in rows] == pytest.approx(
        [grid.levels[spot] for spot in spots for grid in (day, night)], abs=1e-3
    )


@settings(max_examples=6)
@given(SEEDS)
def test_a_trace_adds_up_to_the_reported_level(seed):
    site = scene(seed)
    project = calc.load_project(document(background=[{"period": "day", "level": 40}], **site))
    rows = calc.predict(project).results
    for receiver in ("0", "1", "5"):
        reported = [row for row in rows if row.receiver == receiver]
        for row, traced in zip(reported, calc.trace(project, "site", receiver).quantities, strict=True):
            by_source = {}
            for part in traced.parts:
                for path in part.paths:
                    terms = {term.key: term.db for term in path.terms}
                    assert terms["distance"] == pytest.approx(
                        -20
                        * math.log10(
                            math.dist(path.origin, project.sites[0].receivers[int(receiver)].position)
                        )
                    )
                    by_source.setdefault(part.source, []).append(
                        sum(terms.values()) + sum(term.db for term in part.terms)
                    )
            summed = {name: energy_sum(paths) for name, paths in by_source.items()}
            assert summed == pytest.approx({name: row.sources[name] for name in summed}, abs=2e-3)
            assert traced.level == row.level and not traced.terms
            if row.metric == "LAeq":
                assert energy_sum([*summed.values(), traced.background or -math.inf]) == pytest.approx(
                    row.level, abs=2e-3
                )
