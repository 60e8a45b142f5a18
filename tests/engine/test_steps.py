"""Tiles, threads, the path cache, progress and limits on work."""

import numpy as np
import pytest

import calc
from calc.engine import tiles
from calc.propagation.running import Pool
from tests.engine.scenes import document, house, route, town, unit, wall

GRID = {"name": "map", "bounds": [-70, 3, 70, 70], "spacing": 1.5}


def project(**changes):
    site = {
        "sources": [unit(), route(divisions=5)],
        "receivers": [house(position=(0, -9, 1))],
        "grids": [GRID],
        **town(1),
    }
    return calc.load_project(document(**{**site, **changes}))


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr(tiles, "TILE_FACTORS", 1)


def test_tiles_in_any_order_on_any_number_of_threads_give_the_same_map(request):
    whole = calc.predict(project(), threads=1)
    request.getfixturevalue("small_tiles")
    steps = calc.Prediction(project(), threads=3)
    assert len(steps.tiles) > 4 and sum(tile.points for tile in steps.tiles) == whole.grids[0].levels.size
    computed = {tile.key: steps.compute_tile(tile) for tile in reversed(steps.tiles)}
    points = steps.compute_points()
    np.testing.assert_allclose(
        steps.assemble(points, computed).grids[0].levels, whole.grids[0].levels, atol=1e-4
    )
    assert np.isnan(steps.assemble(points, {}).grids[0].levels).all()


def test_only_the_area_asked_for_is_computed(small_tiles):
    part = calc.Prediction(project(grids=[{**GRID, "within": [[-70, 3], [-60, 3], [-70, 8]]}]))
    assert len(part.tiles) == 1
    assert 10 < np.isfinite(part.compute().grids[0].levels).sum() < 25


def test_a_change_of_level_or_hours_reuses_the_paths_and_a_moved_barrier_does_not(tmp_path, monkeypatch):
    first = calc.predict(project(), cache=tmp_path)
    louder = project(
        sources=[
            unit(level=83),
            route(divisions=5, power_level=85, speed=40, passes={"day": 1000, "night": 1}),
        ]
    )
    moved = project(barriers=[wall(4, 5)])
    assert calc.predict(moved, cache=tmp_path).to_json() == calc.predict(moved).to_json()

    def no_paths(*arguments):
        raise AssertionError("the paths were found again")

    monkeypatch.setattr(Pool, "start", no_paths)
    again = calc.predict(louder, cache=tmp_path)
    np.testing.assert_allclose(again.grids[0].levels, first.grids[0].levels + 3, atol=1e-3)
    assert again.results[0].level == pytest.approx(first.results[0].level + 3, abs=1e-3)


def test_a_damaged_or_unwritable_cache_is_passed_over(tmp_path):
    expected = calc.predict(project(), cache=tmp_path).to_json()
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:200])
    assert calc.predict(project(), cache=tmp_path).to_json() == expected
    assert calc.predict(project(), cache=next(tmp_path.iterdir()) / "under a file").to_json() == expected


def test_progress_rises_to_one_and_raising_from_it_cancels(small_tiles):
    seen = []
    calc.predict(project(), progress=seen.append)
    assert np.diff(seen).min() > -1e-9 and len(seen) > 5 and seen[-1] == pytest.approx(1)

    def cancel(done):
        if done > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        calc.predict(project(), progress=cancel)


def test_too_much_work_is_refused_at_the_grid_that_causes_it():
    huge = [{"name": f"map {n}", "bounds": [0, 0, 1900 + n, 1900], "spacing": 1} for n in range(7)]
    with pytest.raises(calc.InputError, match=r"map 6.*sites\[0\].grids\[6\].spacing"):
        calc.Prediction(project(grids=huge))
