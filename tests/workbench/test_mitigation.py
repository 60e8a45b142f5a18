"""Scenarios, measures and studies, through the API and the pages. A unit of 80 dB at 1 m gives 60 dB at 10 m."""

import json
import math

import pytest
from lxml import html

from eia.projects import store
from eia.runs import control
from tests.design.scenes import WALL, change, house, road, scenario, shop, unit
from tests.pages.posting import submit

BARRIER = {"line": [[5, -30], [5, 30]], "section_length": 20, "height_step": 1}
GRID = {"name": "面", "bounds": [2, 2, 6, 4], "spacing": 2}


def page_of(response):
    assert response.status_code == 200
    return html.fromstring(response.content.decode())


def test_a_barrier_is_designed_on_the_worker_adopted_and_compared(api, create, run_jobs):
    project = create(shop())
    started = api.post(f"projects/{project.id}/studies/", 202, {"kind": "barrier", "request": BARRIER})
    study, adoption = (
        f"projects/{project.id}/studies/{started['id']}/",
        {"adoption": {"name": "壁", "into": "対策後"}},
    )
    api.post(f"{study}adopt/", 400, adoption)
    run_jobs()
    # An edge at the height of source and receiver grazes the path, which takes off 5 dB.
    assert api.get(study)["outcome"]["heights"] == [0, 1, 0]
    api.post(f"{study}adopt/", 201, adoption)
    assert (
        store.document(project)["measures"][0]["description"] == "高さ 1 m の壁を延長 20 m にわたり設置する。"
    )
    run = api.post(f"projects/{project.id}/runs/", 202, {})
    run_jobs()
    tables = api.get(f"runs/{run['id']}/comparison/")
    assert [(table["key"], table["rows"][0][-2:]) for table in tables] == [
        ("comparison", [-5, True]),
        ("measure-effect", [-5, True]),
    ]


def test_a_study_works_on_the_project_as_it_was_and_says_when_that_is_past(api, create, editor, run_jobs):
    project = create(shop())
    started = api.post(f"projects/{project.id}/studies/", 202, {"kind": "reduction", "request": {}})
    store.save(project, shop([unit("室外機", 0, 0, 90)]), editor)
    run_jobs()
    study = api.get(f"projects/{project.id}/studies/{started['id']}/")
    assert (study["outcome"]["needs"][0]["reduction"], study["is_stale"]) == (5, True)


def test_a_study_that_fails_says_why_and_one_can_be_cancelled(api, create, run_jobs):
    studies = f"projects/{create(shop(receivers=[house('家', 10, 0)])).id}/studies/"
    first, second = (api.post(studies, 202, {"kind": "barrier", "request": BARRIER})["id"] for _ in range(2))
    assert api.post(f"{studies}{second}/cancel/")["status"] == "cancelled"
    run_jobs()
    assert "基準値のある予測地点がありません" in api.get(f"{studies}{first}/")["error"]
    assert (
        api.post(studies, 400, {"kind": "barrier", "request": {**BARRIER, "max_height": -1}})["problems"][0][
            "field"
        ]
        == "request.max_height"
    )


def test_measures_gather_in_one_scenario_whose_map_differs_by_their_sum(api, create, run_jobs):
    project = create(shop(site={"grids": [GRID]}))
    for kind, reduction in (("silencer", 4), ("quieter-machine", 3)):
        body = {
            "type": kind,
            "entries": {"applies_to": ["室外機"], "reduction": reduction},
            "adoption": {"name": kind, "into": "対策後"},
        }
        api.post(f"projects/{project.id}/measures/computed/", 201, body)
    run = api.post(f"projects/{project.id}/runs/", 202, {})
    run_jobs()
    found = api.get(f"runs/{run['id']}/difference/?after=対策後&site=店&name=面&metric=LAeq&period=day")
    assert found["differences"] == [[-7] * 3] * 2
    api.post(f"projects/{project.id}/measures/computed/", 400, body | {"type": "planting"})


def test_the_catalogue_says_which_measures_can_be_computed(api):
    computed = {each["computation"] for each in api.get("measure-types/")["results"]}
    assert computed == {"barrier", "pavement", "speed", "silencer", "quieter", "hours", "traffic", None}


def test_a_scenario_is_made_and_its_traffic_and_ground_changed_by_forms(client, create):
    project = create(road())
    made = submit(client, f"/projects/{project.id}/scenarios/new/", {"name": "将来"}).url
    submit(client, f"{made}traffic/", {"applies_to.0": "本線", "percent": "20"})
    submit(client, f"{made}object/?list=sites&name=店", {"ground": "grass"})
    future = store.load(project).variant("将来")
    assert (future.traffic("本線").hourly.small[0], future.sites[0].ground) == (1200, "grass")
    assert store.load(project).sites[0].ground == "paved"
    assert "倍率 ×1.2" in page_of(client.get(made)).get_element_by_id("changes").text_content()


def test_taking_a_change_back_from_an_outdated_page_is_refused(client, create):
    changes = change("add", "barriers", value=WALL), change("set", "ground", value="grass")
    project = create(shop(scenarios=[scenario(*changes)]))
    route = f"/projects/{project.id}/scenarios/{store.parts(project, 'scenarios').get().id}/take-back/"
    client.post(route, {"index": 0, "version": 1})
    assert "保存していません" in client.post(route, {"index": 1, "version": 1}, follow=True).content.decode()
    assert store.document(project)["scenarios"][0]["changes"] == [changes[1]]


def test_a_measure_is_recorded_from_the_catalogue_and_a_used_scenario_cannot_be_deleted(client, create):
    project = create(road(scenarios=[scenario()]))
    submit(
        client,
        f"/projects/{project.id}/mitigation/measures/new/?type=planting&site=店",
        {"scenario": "案", "reason": "<b>理由</b>"},
    )
    [measure] = store.load(project).measures
    assert (measure.name, measure.sites, measure.reason) == ("植栽による遮蔽", ["店"], "<b>理由</b>")
    route = f"/projects/{project.id}/scenarios/{store.parts(project, 'scenarios').get().id}/delete/"
    assert "削除できません" in client.post(route, {"version": 2}, follow=True).content.decode()


def test_ranges_are_saved_for_the_report_and_the_page_names_what_could_flip(client, create, run_jobs):
    project = create(shop(receivers=[house("家", 10, 0, 61)]))
    made = submit(
        client,
        f"/projects/{project.id}/mitigation/uncertainty/",
        {"power.low": "-1", "power.high": "2"},
    )
    run_jobs()
    assert store.document(project)["design"] == {"uncertainty": {"power": {"low": -1, "high": 2}}}
    assert (
        "家（LAeq 昼間）: 59.0～62.0 dB、基準 61 dB"
        in page_of(client.get(made.url)).get_element_by_id("findings").text_content()
    )


def test_the_trace_ranks_sources_and_draws_the_path_over_the_edge(client, create, editor, run_jobs):
    project = create(shop([unit("<i>陰</i>", 0, 0), unit("手前", 20, 0, 70)], site={"barriers": [WALL]}))
    run = control.start(project, editor)
    run_jobs()
    page = page_of(client.get(f"/runs/{run.id}/trace/", {"receiver": "住宅", "source": "<i>陰</i>"}))
    assert page.xpath("//*[@id='ranking']//a/text()") == ["手前", "<i>陰</i>"]
    section = json.loads(page.get_element_by_id("section").get("data-section"))
    assert section["edges"] == [
        {"name": "壁", "at": [5, 3], "path_difference": pytest.approx(2 * math.hypot(5, 2) - 10)}
    ]
    assert section["obstacles"] == [
        {"kind": "barrier", "name": "壁", "from": 5, "to": 5, "bottom": 0, "top": 3}
    ]
    *terms, total = map(float, page.xpath("//*[@id='terms']//td/text()"))
    assert sum(terms) == pytest.approx(total, abs=0.02)


def test_a_roads_unit_pattern_peaks_abeam_at_the_level_of_one_vehicle(client, create):
    page = page_of(client.get(f"/projects/{create(road()).id}/plan/trace/"))
    peak = max(
        json.loads(page.get_element_by_id("pattern").get("data-pattern")), key=lambda point: point["level"]
    )
    heavy_power = 53.2 + 30 * math.log10(60)
    assert peak["along"] == pytest.approx(200, abs=3)
    assert peak["level"] == pytest.approx(heavy_power - 8 - 20 * math.log10(15), abs=0.3)


@pytest.mark.parametrize("route", ["plan/", "plan/3d/", "plan/trace/", "mitigation/", "mitigation/barrier/"])
def test_with_no_site_a_page_says_what_to_do(client, create, route):
    project = create({"format": "eia-noise/1", "name": "空"})
    assert "予測箇所がまだありません" in page_of(client.get(f"/projects/{project.id}/{route}")).text_content()


def test_a_measure_that_could_not_be_computed_is_refused_before_it_stops_every_run(api, create):
    document = road()
    document["sites"][0]["sources"][0]["flow"] = "junction"
    project = create(document)
    entries = {"applies_to": ["道路"], "pavement": "type-ii", "age": 0}
    body = {"type": "pavement", "entries": entries, "adoption": {"name": "舗装", "into": "対策後"}}
    assert (
        "値が分かっていません" in api.post(f"projects/{project.id}/measures/computed/", 400, body)["message"]
    )
    assert store.document(project) == document
