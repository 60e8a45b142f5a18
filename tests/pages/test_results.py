import math

import numpy as np
import pytest

from calc.conformance.clauses import Check, Clause, Method
from calc.results import GridResult
from calc.tables import Column, Plot, Table
from calc.text import Text
from eia.jobs.models import Job
from eia.jobs.presence import Presence
from eia.pages import maps, tables
from eia.projects import store
from eia.runs import control, tiles
from tests.pages.posting import text
from tests.projects.documents import part


@pytest.fixture
def run(project, editor, run_jobs):
    grid = {"name": "周辺", "bounds": [2, -20, 40, 20], "spacing": 2, "height": 1}
    store.add_part(project, "grids", grid, editor, part(project, "店舗").id)
    started = control.start(project, editor)
    run_jobs()
    return started


def test_levels_are_shown_with_their_limits_and_verdicts(client, run):
    shown = text(client.get(f"/runs/{run.id}/"))
    assert "住宅A 1.0 B 類型 50.0 (50) 55 ○ 適合 50.0 (50) 45 × 超過" in shown
    assert "4 件のうち、1 件が基準値を超えています" in shown


def test_the_breakdown_has_each_source_at_each_receiver(client, run):
    assert "室外機50.030.0" in text(client.get(f"/runs/{run.id}/?view=breakdown&quantity=LAeq-night"))


def test_results_say_when_they_are_older_than_the_inputs(client, run, project, editor):
    assert "入力より古い" not in text(client.get(f"/runs/{run.id}/"))
    store.patch_part(project, part(project, "室外機").id, {"level": 60}, editor, None)
    assert "入力より古い" in text(client.get(f"/runs/{run.id}/"))


def test_the_map_has_the_levels_where_they_belong(client, run):
    data = client.get(f"/runs/{run.id}/map/?grid=1&view=10,4,22,12").json()
    grid = data["grid"]
    assert grid["z"][grid["y"].index(8)][grid["x"].index(20)] == round(
        70 - 20 * math.log10(math.hypot(20, 8)), 1
    )
    assert max(grid["x"]) < 30
    assert [each["complies"] for each in data["receivers"]] == [False, True]


@pytest.mark.parametrize("view", ["nan,0,1,1", "a", "5,5,0,0", "900,900,901,901"])
def test_any_view_gives_a_map(client, run, view):
    assert client.get(f"/runs/{run.id}/map/", {"grid": 0, "view": view}).json()["grid"]["x"]


def test_a_corridor_is_thinned_to_the_view_and_whole_when_close():
    x, y = np.arange(0, 10_000, 5.0), np.arange(0, 5000, 5.0)
    grid = GridResult("道路", "base", "沿道", "LAeq", "day", list(x), list(y), np.add.outer(y, x))
    far, _ = maps.thinned(grid, maps.EVERYWHERE)
    assert far.levels.size <= maps.MOST_CELLS
    assert np.array_equal(far.levels, np.add.outer(far.y, far.x))
    assert maps.thinned(grid, (1000, 1000, 1500, 1500))[1] == 1


def test_the_map_of_a_run_in_progress_has_the_tiles_that_are_done(client, project, editor):
    grid = {"name": "周辺", "bounds": [2, 2, 1400, 200], "spacing": 2, "height": 1}
    store.add_part(project, "grids", grid, editor, part(project, "店舗").id)
    run = control.start(project, editor)
    assert client.get(f"/runs/{run.id}/map/").json() == {}
    prediction = tiles.prediction_of(run)
    first = prediction.tiles[0]
    tiles.store_tile(run, first.key, prediction.compute_tile(first, lambda fraction: None))
    levels = [level for row in client.get(f"/runs/{run.id}/map/").json()["grid"]["z"] for level in row]
    assert 0 < len(levels) - levels.count(None) == first.points < len(levels)


def test_a_run_can_be_followed_and_cancelled(client, project):
    url = client.post(f"/projects/{project.id}/runs/").url
    assert "待機中" in text(client.get(f"{url}progress/"))
    assert "中止" in text(client.post(f"{url}cancel/", follow=True))
    assert client.get(f"{url}progress/").headers["HX-Refresh"] == "true"
    assert project.runs.get().status == "cancelled"


def test_a_queued_run_tells_a_worker_that_has_not_started_from_one_that_is_busy(client, project, editor):
    url = f"/runs/{control.start(project, editor).id}/progress/"
    assert "起動を待っています" in text(client.get(url))
    worker = Presence()
    shown = text(client.get(url))
    worker.withdraw()
    assert "空くのを待っています" in shown
    assert "起動を待っています" not in shown


def test_a_run_says_why_it_waits_and_why_it_failed(client, project, editor, run_jobs):
    run = control.start(project, editor)
    Job.objects.update(broker_down=True)
    assert "メッセージブローカーに接続できない" in text(client.get(f"/runs/{run.id}/"))
    project.runs.update(engine="an older one")
    run_jobs()
    assert "計算エンジンが更新されました" in text(client.get(f"/runs/{run.id}/"))
    assert "計算 1 は失敗しました" in text(client.get(f"/projects/{project.id}/"))


def one_lane_road(hourly):
    lane = {
        "name": "上り",
        "line": [[-99, 0, 0], [99, 0, 0]],
        "speed": {"small": 60, "large": 60},
        "traffic": "台数",
    }
    road = {"name": "本線", "kind": "road", "lane_count": 2, "lanes": [lane]}
    return {
        "format": "eia-noise/1",
        "name": "道路",
        "traffic_counts": [{"name": "台数", "hourly": hourly}],
        "sites": [{"name": "沿道", "assessment": "road", "sources": [road]}],
    }


def test_a_project_that_cannot_run_says_why_and_links_to_the_object(client, organization, editor):
    project = store.create(organization, one_lane_road({"small": [None] + [9] * 23}), editor)
    response = client.post(f"/projects/{project.id}/runs/")
    assert "このままでは計算できません" in text(response)
    assert client.get(response.context["refusals"][0][1]).context["item"].name in ("本線", "台数")
    assert not project.runs.exists()


def test_merged_cells_end_where_the_cell_to_their_left_ends():
    columns = [
        Column(Text.of("a"), merge=True),
        Column(Text.of("b"), merge=True),
        Column(Text.of("c"), decimals=1),
    ]
    table = Table("t", Text.of("t"), columns, [["A", "x", 0.25], ["A", "x", None], ["B", "x", 1.0]])
    assert [[(cell.text, cell.rowspan) for cell in row] for row in tables.body_rows(table)] == [
        [("A", 2), ("x", 2), ("0.3", 1)], [("—", 1)], [("B", 1), ("x", 1), ("1.0", 1)],
    ]  # fmt: skip


def test_a_plot_has_a_series_for_each_value_of_its_by_column():
    columns = [Column(Text.of("h")), Column(Text.of("r"), "m"), Column(Text.of("L"), "dB")]
    table = Table("t", Text.of("t"), columns, [["1F", 0.0, 70.0], ["2F", 0.0, 71.0], ["1F", 10.0, math.nan]])
    plot = tables.plot_data(table, Plot(1, (2,), by=0))
    assert [(each["name"], each["x"], each["y"]) for each in plot["series"]] == [
        ("1F", [0, 10], [70, None]), ("2F", [0], [71]),
    ]  # fmt: skip
    by_distance = tables.plot_data(table, Plot(0, (2,), by=1))
    assert [each["name"] for each in by_distance["series"]] == ["0 m", "10 m"]


def test_the_conformance_page_shows_a_check_that_fails_and_a_clause_that_is_absent(client, monkeypatch):
    clauses = [
        Clause("Spreading", [Check("10 m", 50, 50.2)]),
        Clause("Wind", status="absent", note="Not published"),
    ]
    answers = [[Method("Point", "A book", clauses)]]
    monkeypatch.setattr("calc.conformance.clauses.all_methods", answers.pop)
    monkeypatch.setattr("eia.pages.views.reference._methods", [])
    assert "照合の計算をしています" in text(client.get("/conformance/"))
    assert answers
    for _ in range(2):
        client.get("/conformance/", headers={"HX-Request": "true"})
    shown = text(client.get("/conformance/"))
    assert "1 件のうち 1 件が許容差を超えています" in shown
    assert "Wind 未対応 Not published" in shown


def test_counted_buildings_are_mapped_by_verdict(client, organization, editor, run_jobs):
    def house(name, y):
        return {
            "name": name,
            "footprint": [[0, y], [8, y], [8, y + 8], [0, y + 8]],
            "height": 3,
            "dwellings": 1,
        }

    # About 76 dB at the near house by day and night, and well under 60 dB at the far one.
    document = one_lane_road({"small": [4000] * 24})
    section = {
        "name": "区間",
        "line": [[-99, 0], [99, 0]],
        "width": 7,
        "lane_count": 2,
        "area_type": "C",
        "reach": 500,
    }
    document["sites"][0] |= {
        "buildings": [house("近い家", 6), house("遠い家", -480)],
        "dwelling_sections": [section],
    }
    run = control.start(store.create(organization, document, editor), editor)
    run_jobs()
    assert "建物ごとの判定" in text(client.get(f"/runs/{run.id}/"))
    groups = client.get(f"/runs/{run.id}/map/?grid=dwellings").json()["dwellings"]
    verdicts = {point["text"]: group["verdict"] for group in groups for point in group["points"]}
    assert verdicts == {"近い家": "neither", "遠い家": "both"}
