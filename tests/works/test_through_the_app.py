"""Every source kind, layout and assessment, as a partner's program and an assessor's browser reach them."""

import json
import math
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils.html import escape

import calc
from calc.conformance.road_scenes import count, lane, road

pytestmark = pytest.mark.django_db

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.json"))
CASE = Path(__file__).with_name("works.json")
ROADSIDE = {"name": "沿道", "position": [0, 10, 1.2], "area_type": "B", "roadside": "facing"}
MEASURED = [{"period": "day", "level": 64}, {"metric": "Lv10", "period": "day", "level": 40}]
SHAKING = {"ground_frequency": 15, "roughness": 4, "soil": "clay"}
OTHER_ROADS = {
    "format": "eia-noise/1",
    "name": "工事用車両と中央値",
    "traffic_counts": [count(small=500, large=100), count("hauls", large=10)],
    "sites": [
        {
            "name": "工事用車両",
            "assessment": "construction-traffic",
            "sources": [road(lane(300, construction_traffic="hauls"), vibration=SHAKING)],
            "receivers": [ROADSIDE | {"measured": MEASURED, "vibration_zone": 1}],
        },
        {
            "name": "積雪期",
            "assessment": "road-l50",
            "sources": [road(lane(300), model="asj-1975", l50={"tyres": "studded", "ground": "fresh-snow"})],
            "receivers": [ROADSIDE],
        },
    ],
}


def read(path):
    return json.loads(path.read_text("utf-8"))


def without_maps(document):
    for site in document["sites"]:
        site.pop("grids", None)
        for layout in site.get("layouts", []):
            if layout["kind"] == "road-section":
                layout |= {"map_reach": 0, "decay_reach": 0}
    return document


def answer(response, status=200):
    assert response.status_code == status, response.content.decode()[:2000]
    return response


def create(api, document):
    return answer(api.post("/api/v1/projects/", document, format="json"), 201).json()["id"]


def run_of(api, project_id, run_jobs):
    """The run's id and its results."""
    run_id = answer(api.post(f"/api/v1/projects/{project_id}/runs/"), 202).json()["id"]
    run_jobs()
    state = api.get(f"/api/v1/runs/{run_id}/").json()
    assert state["status"] == "done", state
    return run_id, answer(api.get(f"/api/v1/runs/{run_id}/results/")).json()


@pytest.mark.parametrize(
    "document",
    [*(without_maps(read(path)) for path in [*EXAMPLES, CASE]), OTHER_ROADS],
    ids=[*(path.stem for path in [*EXAMPLES, CASE]), "other-roads"],
)
def test_each_site_reaches_the_results_the_trace_and_the_plan(
    document, editor, api_for, client_for, run_jobs
):
    api, browser = api_for(editor), client_for(editor)
    project_id = create(api, document)
    run_id, results = run_of(api, project_id, run_jobs)
    for site in (each["name"] for each in document["sites"]):
        rows = [row for row in results["results"] if (row["site"], row["scenario"]) == (site, "base")]
        receiver = next(row["receiver"] for row in rows if row["level"] is not None)
        query = {"site": site, "receiver": receiver}
        traced = answer(api.get(f"/api/v1/runs/{run_id}/trace/", query)).json()["quantities"]
        reported = {
            (row["metric"], row["period"]): row["level"] for row in rows if row["receiver"] == receiver
        }
        assert {
            key: each["level"] for each in traced if (key := (each["metric"], each["period"])) in reported
        } == pytest.approx(reported, abs=0.01)
        for page in ("pages:run", "workbench:trace"):
            assert escape(receiver) in answer(browser.get(reverse(page, args=[run_id]), query)).text
        for page in ("workbench:plan", "workbench:plan_data"):
            answer(browser.get(reverse(page, args=[project_id]), {"site": site}))


def test_an_organizations_machine_reaches_a_run_and_stays_while_it_is_used(editor, api_for, run_jobs):
    api = api_for(editor)
    quiet = {"name": "電動バックホウ", "power_level": 93, "citation": "メーカー資料 A-1"}
    entry = answer(api.post("/api/v1/library/machine_types/", quiet, format="json"), 201)
    site = {
        "name": "掘削",
        "assessment": "construction",
        "sources": [{"name": "機械", "kind": "machine", "catalogue": quiet["name"], "position": [0, 0, 1.2]}],
        "receivers": [{"name": "境界", "position": [0, 20, 1.2], "role": "boundary"}],
    }
    document = {"format": "eia-noise/1", "name": "工事", "sites": [site]}
    project_id = create(api, document)
    refused = answer(api.delete(entry["Location"], HTTP_IF_MATCH=entry["ETag"]), 400)
    assert "工事" in json.dumps(refused.json(), ensure_ascii=False)
    run_id, results = run_of(api, project_id, run_jobs)
    assert results["results"][0]["level"] == pytest.approx(93 - 8 - 20 * math.log10(20), abs=0.01)

    site["sources"][0]["catalogue"] = "バックホウ"
    file = f"/api/v1/projects/{project_id}/file/"
    answer(api.put(file, document, format="json", HTTP_IF_MATCH=api.get(file)["ETag"]))
    answer(api.delete(entry["Location"], HTTP_IF_MATCH=entry["ETag"]), 204)
    kept = calc.load_project(json.loads(api.get(f"/api/v1/runs/{run_id}/file/").getvalue()))
    assert [machine.citation for machine in kept.machine_types] == [quiet["citation"]]
