import math

import pytest

from eia.projects import store
from tests.projects.documents import part, shop, site_of

GRID = {"name": "平面", "bounds": [-20.5, -20.5, 20.5, 20.5], "spacing": 0.5, "height": 1}


@pytest.fixture
def done(api, organization, run_jobs):
    """The address of a run that is done."""
    project = store.create(organization, shop(grids=[GRID]), None)
    api.post(f"projects/{project.id}/runs/", 202)
    address = api.last["Location"]
    run_jobs()
    return address


def test_a_run_from_start_to_results(api, project, run_jobs):
    assert api.get(f"projects/{project.id}/estimate/")["points"] == 2
    run = api.post(f"projects/{project.id}/runs/", 202, Idempotency_Key="once")
    assert api.post(f"projects/{project.id}/runs/", 202, Idempotency_Key="once") == run
    address = f"runs/{run['id']}/"
    assert api.get(address + "results/", 409)["code"] == "not_ready"
    assert len(run_jobs()) == 1
    assert [api.get(address)[key] for key in ("status", "progress", "is_stale")] == ["done", 1, False]
    rows = [row for row in api.get(address + "results/")["results"] if row["receiver"] == "住宅A"]
    assert [(row["period"], row["limit"], row["complies"]) for row in rows] == [
        ("day", 55, True),
        ("night", 45, False),
    ]
    assert [row["level"] for row in rows] == pytest.approx([50, 50], abs=0.01)
    assert api.get(f"projects/{project.id}/runs/?status=done")["count"] == 1
    api.post(address + "cancel/", 409)


def test_a_cancelled_run_has_no_results(api, project):
    address = f"runs/{api.post(f'projects/{project.id}/runs/', 202)['id']}/"
    assert [api.post(address + "cancel/")["status"] for _ in range(2)] == ["cancelled"] * 2
    assert [api.get(address + tail, 409)["code"] for tail in ("results/", "grids/")] == ["no_results"] * 2


def test_the_contour_of_a_point_source_is_a_circle(api, done):
    [listed] = api.get(done + "grids/?period=night&metric=LAeq")["results"]
    grid = api.get(f"{done}grids/{listed['index']}/")
    assert grid["levels"][grid["y"].index(0)][grid["x"].index(10)] == pytest.approx(50, abs=0.01)
    contours = api.get(f"{done}grids/{listed['index']}/contours/?step=10")["contours"]
    [circle] = next(each["lines"] for each in contours if each["level"] == 50)
    assert [math.hypot(*point) for point in circle] == pytest.approx([10] * len(circle), abs=0.02)
    assert api.get(done + "results/?grids=false")["grids"] == []
    api.get(done + "grids/99/", 404)


def test_a_trace_gives_the_path_behind_a_level(api, done):
    [path] = api.get(done + "trace/?site=店舗&receiver=住宅A")["quantities"][0]["parts"][0]["paths"]
    assert (path["distance"], path["level"]) == pytest.approx((10, 50), abs=0.01)
    assert "住宅Z" in api.get(done + "trace/?site=店舗&receiver=住宅Z", 400)["message"]


def test_the_store_helpers(api, project):
    given = {"floor_area": 2000, "population": 300_000, "visitors": 1000, "car_share": 70, "occupancy": 2}
    assert api.post(f"projects/{project.id}/cars-a-day/", 200, given)["cars"] == 700
    address = f"projects/{project.id}/sites/{part(project, '店舗').id}/receiver-stack/"
    stack = {"place": "アパート", "position": [30, 0], "floors": 2}
    assert len(api.post(address, 201, stack)["ids"]) == 2
    assert [each["position"][2] for each in site_of(project)["receivers"][2:]] == [4.7, 1.2]
    assert "アパート 2F" in api.post(address, 400, stack)["message"]
