"""The designer against exhaustive search, in which every choice of heights goes through `calc.predict`."""

import itertools
import random

import numpy as np
import pytest

import calc
from calc.design.barrier import design_barrier
from calc.design.barrier_line import BarrierRequest
from calc.design.height_search import HeightSearch
from calc.design.targets import plain
from tests.design.scenes import WALL, house, route, shop, unit

SECTIONS, LENGTH, HEIGHTS = 3, 20, (0, 1.5, 3, 4.5)
REQUEST = {"line": [[-30, 5], [30, 5]], "section_length": LENGTH, "height_step": 1.5, "max_height": 4.5}


def designed(document, **more):
    return design_barrier(calc.load_project(document), "店", calc.validate(BarrierRequest, REQUEST | more))


def rows_with(document, heights):
    walls = [
        {"name": f"壁{index}", "top": [[-30 + LENGTH * index, 5, height], [-10 + LENGTH * index, 5, height]]}
        for index, height in enumerate(heights)
        if height
    ]
    site = {**document["sites"][0], "barriers": walls}
    return calc.predict(calc.load_project({**document, "sites": [site]}), grids=False).results


def random_scene(seed):
    """Limits lie between the levels with no barrier and with the tallest, so that the choice matters."""
    draw = random.Random(seed)
    at_boundary = seed % 2
    sources = [
        unit(f"機{n}", draw.uniform(-28, 28), draw.uniform(-4, 2), draw.uniform(72, 80), group="設備")
        for n in range(4)
    ]
    sources.append(
        route("経路", [[-30, 0, 0.3], [30, 0, 0.3]], power_level=84, passes={"day": 9000, "night": 50})
    )
    role, metric, period = ("boundary", "LAmax", "night") if at_boundary else ("dwelling", "LAeq", "day")
    receivers = [
        house(f"家{n}", draw.uniform(-25, 25), draw.uniform(9, 25), z=draw.choice([1.2, 4.2]), role=role)
        for n in range(3)
    ]
    document = shop(sources, receivers)
    bare, tallest = (
        [row.level for row in rows_with(document, [each] * 3) if row.period == period] for each in (0, 4.5)
    )
    for receiver, loud, quiet in zip(receivers, bare, tallest, strict=True):
        limit = round(quiet + 0.5 + draw.uniform(0.1, 0.8) * (loud - quiet))
        receiver["limits"] = [{"metric": metric, "period": period, "limit": limit}]
    return document


@pytest.mark.parametrize("seed", range(6))
def test_the_area_equals_that_of_exhaustive_search(seed):
    document = random_scene(seed)
    by_area = sorted(itertools.product(HEIGHTS, repeat=SECTIONS), key=sum)
    best = next(
        each for each in by_area if all(row.complies is not False for row in rows_with(document, each))
    )
    design = designed(document)
    assert sum(best) > 0
    assert (design.area, design.is_least, design.unmet) == (pytest.approx(sum(best) * LENGTH), True, [])
    assert all(row.complies is not False for row in rows_with(document, design.heights))


@pytest.mark.parametrize("seed", range(20))
def test_the_search_is_exact_where_sections_interact(seed):
    draw = np.random.default_rng(seed)
    shares = -np.sort(-draw.uniform(0, 1, (4, 5, 3)), axis=1)
    areas = np.outer(draw.uniform(1, 3, 4), np.arange(5))

    def energies(steps):
        each = shares[np.arange(4), steps]
        return each.sum(axis=0) + 0.3 * each[0] * each[1]

    allowed = energies((4,) * 4) + 0.4 * (energies((0,) * 4) - energies((4,) * 4))
    found = HeightSearch(areas, lambda steps: energies(steps) / allowed, np.ones(3, bool)).run(
        lambda done: None
    )
    feasible = [
        steps for steps in itertools.product(range(5), repeat=4) if (energies(steps) <= allowed).all()
    ]
    assert found.steps == min(feasible, key=lambda steps: areas[np.arange(4), steps].sum())


def test_a_receiver_that_cannot_be_met_is_named_with_its_excess_and_the_rest_are_met():
    # The tower looks far over the barrier: 80 dB at 1 m gives 80 - 20 lg 50 = 46.02 dB at 50 m.
    document = shop([unit("機", 0, 0)], [house("塔", 0, 14, 40, z=49), house("家", 0, 10, 50)])
    design = designed(document)
    assert [(each.receiver, each.period) for each in design.unmet] == [("塔", "day")]
    assert design.unmet[0].excess == pytest.approx(6.02, abs=0.01)
    assert design.heights == [0, 3, 0]


def test_the_changes_give_the_levels_that_the_design_shows():
    document = random_scene(0)
    design = designed(document, margin=1)
    document["scenarios"] = [{"name": "壁", "changes": plain(design.changes)}]
    rows = calc.predict(calc.load_project(document), grids=False).results
    after = [row for row in rows if row.scenario == "壁" and row.limit]
    assert [row.level for row in after] == [line[6] for line in design.tables[0].rows]
    assert all(
        row.level + 1 < row.limit + 0.5
        for row in after
        if row.receiver not in {each.receiver for each in design.unmet}
    )


def test_a_barrier_of_the_same_name_is_replaced_and_heights_are_above_the_ground():
    plateau = [{"name": f"線{y}", "line": [[-99, y, 10], [99, y, 10]]} for y in (-99, 99)]
    wall = {**WALL, "top": [[-30, 5, 19], [30, 5, 19]]}
    document = shop(
        [unit("機", 0, 0, z=11)], [house("家", 0, 10, 50, z=11)], {"barriers": [wall], "break_lines": plateau}
    )
    removal, addition = designed(document, name="壁").changes
    assert (removal.action, removal.target[-1]) == ("remove", "壁")
    assert addition.value == {"name": "壁", "top": [[-10, 5, 13], [10, 5, 13]]}


def test_no_barrier_is_built_where_none_is_needed():
    assert designed(shop([unit("機", 0, 0)], [house("家", 0, 10, 60)])).changes == []


def test_a_site_with_no_limit_is_refused():
    with pytest.raises(calc.InputError, match="基準値のある予測地点がありません"):
        designed(shop(receivers=[house("家", 0, 10)]))


@pytest.mark.parametrize(
    ("entries", "field"),
    [
        ({"height_step": 0.05}, "height_step"),
        ({"line": [[0, 0], [5000, 0]]}, "section_length"),
        ({"min_height": 6}, "max_height"),
    ],
)
def test_a_request_that_cannot_be_searched_is_refused(entries, field):
    with pytest.raises(calc.InputError) as caught:
        calc.validate(BarrierRequest, REQUEST | entries)
    assert caught.value.problems[0].field == field
