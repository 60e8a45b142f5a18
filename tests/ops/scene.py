"""A project whose answer is known: 80 dB at 1 m, all day and night, is 60 dB at 10 m."""

import pytest


def one_fan(grid_spacing=10):
    fan = {
        "name": "送風機",
        "kind": "point",
        "position": [0, 0, 1.2],
        "level": 80,
        "reference_distance": 1,
        "frequency": 500,
        "duration": {"day": 57600, "night": 28800},
    }
    site = {
        "name": "店舗",
        "assessment": "store",
        "sources": [fan],
        "receivers": [{"name": "住居", "position": [10, 0, 1.2], "area_type": "B"}],
        "grids": [{"name": "平面", "bounds": [-45, -45, 45, 45], "spacing": grid_spacing}],
    }
    return {"format": "eia-noise/1", "name": "送風機 1 台", "sites": [site]}


def assert_right(api, run_id):
    run = api.ended_run(run_id)
    assert run["status"] == "done", run
    levels = [row["level"] for row in api.get(f"runs/{run_id}/results/").json()["results"]]
    assert levels == pytest.approx([60, 60], abs=0.01)
