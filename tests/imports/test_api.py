import json

import pytest
import shapely

from eia.imports import control
from eia.imports.models import Import
from eia.projects import store
from eia.runs import control as runs
from tests.api.client import Api
from tests.imports.support import Imports
from tests.projects.documents import part, site_of
from tests.readers import shapes
from tests.readers.support import SMALL, TRAFFIC, rion
from tests.readers.test_traffic import CENSUS

HEADER = ["名称", "x", "y", "z"]
HOUSE = shapes.geojson((shapely.Polygon(shapes.DEGREES), {"height": 7}))


def asked(record):
    return [question["option"] for question in record["preview"]["questions"]]


def names(project, key):
    return [each["name"] for each in site_of(project)[key]]


def test_nothing_changes_until_it_is_applied_and_only_once(imports, project):
    record = imports.start("traffic", TRAFFIC)
    assert (record["status"], record["preview"]["changes"][0]["ja"]) == ("ready", "交通量: 1 件を追加")
    assert imports.get(record, "data/")["traffic_counts"][0]["hourly"]["small"] == SMALL
    assert "traffic_counts" not in store.document(project)
    assert imports.apply(record)["applied_version"] == 2
    assert store.document(project)["traffic_counts"][0]["hourly"]["small"] == SMALL
    imports.apply(record, 409)
    imports.change(record, 409)


def test_questions_are_answered_one_after_another(imports, project):
    record = imports.start("receivers", [HEADER, ["甲", 5, 5, "1-2"], ["乙", 6, 6, "不明"]])
    assert asked(record) == ["answers.D2", "answers.D3"]
    imports.apply(record, 409)
    assert asked(imports.change(record, options={"answers": {"D2": "2"}})) == ["answers.D3"]
    imports.change(record, options={"answers": {"D3": "skip"}})
    imports.apply(record, 409, revision=1)
    imports.apply(record, revision=3)
    assert names(project, "receivers") == ["住宅A", "住宅B", "甲"]


@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        ("update", ["住宅A", "住宅B", "新"]),
        ("add", ["住宅A", "住宅B", "住宅A (2)", "新"]),
        ("replace", ["住宅A", "新"]),
    ],
)
def test_a_name_in_use_is_asked(imports, project, mode, expected):
    record = imports.start("receivers", [HEADER, ["住宅A", 20, 0, 1], ["新", 30, 0, 1]])
    assert asked(record) == ["mode"]
    imports.apply(imports.change(record, mode=mode))
    assert names(project, "receivers") == expected
    assert part(project, "住宅A").data.get("area_type") == (None if mode == "replace" else "B")


def test_the_preview_shows_what_the_project_would_refuse(imports, project):
    rows = [[*HEADER, "パワーレベル", "周波数"], ["クレーン", 5, 5, 1, 100, 500]]
    record = imports.start("machines", rows)
    assert record["status"] == "failed" and "クレーン" in record["error"]
    imports.apply(record, 409)
    assert names(project, "sources") == ["室外機"]


def test_a_change_after_the_preview_gives_a_new_preview(imports, project, editor):
    record = imports.start("receivers", [HEADER, ["新", 30, 0, 1]])
    store.add_part(
        project, "receivers", {"name": "新", "position": [9, 9, 1]}, editor, part(project, "店舗").id
    )
    imports.apply(record, 409)
    assert asked(imports.get(record)) == ["mode"]


def test_a_long_import_goes_to_the_worker(imports, monkeypatch, run_jobs):
    monkeypatch.setattr(control, "QUICK_BYTES", 0)
    record = imports.start("traffic", CENSUS, options=json.dumps({"section": "13000/10"}))
    assert (record["status"], record["progress"], record["preview"]) == ("reading", 0, None)
    imports.apply(record, 409)
    imports.change(record, options={"section": "13100/10"})
    run_jobs()
    assert imports.get(record, "data/")["traffic_counts"][0]["name"] == "13100/10 下り"


def test_discarding_removes_the_files(imports):
    record = imports.start("traffic", TRAFFIC)
    folder = Import.objects.get().path()
    imports.api.delete(f"{imports.path}{record['id']}/", 204)
    assert not folder.exists() and imports.api.get(imports.path)["count"] == 0


def test_the_first_map_data_sets_the_system_and_distance_is_warned_of(imports, project):
    record = imports.do("buildings", HOUSE)
    assert (
        store.document(project)["crs"] == "EPSG:6677" and "35.9 km" in record["preview"]["warnings"][0]["en"]
    )
    assert "EPSG:6677" in imports.start("buildings", HOUSE, options='{"crs": "EPSG:6678"}')["error"]


def test_heights_stand_on_the_sites_terrain(imports, project, editor):
    flat = {"name": "地盤", "origin": [-200, -200], "spacing": 400, "elevations": [[-5, -5], [-5, -5]]}
    store.add_part(project, "elevation_grids", flat, editor, part(project, "店舗").id)
    imports.do("receivers", [["名称", "x", "y", "高さ"], ["新", 30, 0, 1.2]])
    assert part(project, "新").data["position"] == [30, 0, -3.8]


def test_land_use_classes_only_what_has_no_class(imports, project):
    imports.do("zones", shapes.geojson((shapely.box(5, -5, 50, 50), {"用途地域": "商業地域"})))
    inside, outside = site_of(project)["receivers"]
    assert (inside["area_type"], inside["noise_zone"], inside["land_use"]) == (
        "B",
        3,
        "商業地域",
    ) and "land_use" not in outside


def test_a_timetable_goes_to_its_track(api, organization, editor):
    trains = [{"name": "普通", "length": 80, "speed": 60, "passes": {"day": 1, "night": 1}}]
    track = {
        "name": "上り線",
        "kind": "track",
        "model": "ishii-1980",
        "line": [[-99, 0, 1], [99, 0, 1]],
        "rolling_power": {"a": 68, "b": 18},
        "trains": trains,
    }
    project = store.create(
        organization,
        {
            "format": "eia-noise/1",
            "name": "鉄道",
            "sites": [{"name": "R", "assessment": "rail", "sources": [track]}],
        },
        editor,
    )
    imports = Imports(api, project)
    record = imports.start(
        "timetables", [["上下", "種別", "列車長", "速度", "昼間", "夜間"], ["上り", "特急", 140, 85, 23, 6]]
    )
    assert asked(record) == ["answers.track:上り"]
    imports.apply(imports.change(record, options={"answers": {"track:上り": "上り線"}}))
    assert [train["name"] for train in part(project, "上り線").data["trains"]] == ["普通", "特急"]


def test_a_log_is_kept_and_summarised_again_with_exclusions(imports, project):
    raw = rion([60, 90, 60])
    imports.do("levels", {"No.1.rnd": raw})
    api, point = imports.api, f"projects/{project.id}/surveys/{part(project, 'No.1').id}/"
    siren = {"start": "2024-11-19T12:10", "end": "2024-11-19T12:20", "reason": "救急車"}
    assert api.post(f"{point}analysis/", 200, {"exclusions": [siren]})["verdicts"][0]["level"] == 60
    assert max(filter(None, api.get(f"{point}plot/?start=2024-11-19 12:05")["highest"])) == 90
    assert api.client.get(f"/api/v1/{point}files/0/").getvalue().decode() == raw
    api.patch(point, 200, {"analysis": None})
    assert "predate" in api.get(f"{point}summary/")["notes"][0]["en"]


def test_a_log_takes_the_periods_of_its_point(imports, project, editor):
    point = store.add_part(
        project,
        "surveys",
        {"name": "境界", "category": "factory", "noise_zone": 2, "standards": {"region": "tokyo"}},
        editor,
    )
    imports.do("levels", rion([50] * 144), survey=point.id)
    assert [(band["start"], band["end"]) for band in part(project, "境界").data["bands"]] == [
        (6, 8),
        (8, 19),
        (19, 23),
        (23, 6),
    ]


def test_bad_requests_and_other_people(imports, project, api_for, reader, outsider):
    assert (
        imports.start("traffic", TRAFFIC, 400, options='{"colour": 1}')["problems"][0]["field"]
        == "options.colour"
    )
    imports.start("traffic", {}, 400)
    imports.start("receivers", [HEADER], 400, site=project.id)
    assert imports.start("traffic", b"\x00\x01\x02")["status"] == "failed"
    Imports(Api(api_for(reader)), project).start("traffic", TRAFFIC, 403)
    Imports(Api(api_for(outsider)), project).start("traffic", TRAFFIC, 404)


def test_templates_and_exports(api, project, editor, run_jobs):
    assert "時間帯" in api.client.get("/api/v1/import-templates/traffic.csv").getvalue().decode()
    path = f"/api/v1/runs/{runs.start(project, editor).id}/exports/"
    api.get(f"{path}results.csv", 409)
    run_jobs()
    assert "住宅A,LAeq,day,50.0,55" in api.client.get(f"{path}results.csv").getvalue().decode()
    api.get(f"{path}grid.tif", 400)
    api.get(f"{path}results.exe", 404)
