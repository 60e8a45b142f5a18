import json
import re

import pytest
import shapely
from django.urls import reverse
from playwright.sync_api import expect

from calc.readers.kinds import KINDS
from eia.imports import control
from eia.imports.models import Import
from eia.projects import store
from eia.runs import control as runs
from tests.imports.support import uploads
from tests.pages.posting import submit
from tests.projects.documents import part, site_of
from tests.readers import shapes
from tests.readers.support import TRAFFIC, rion, samples_log
from tests.readers.test_mangled import FILES, original
from tests.readers.test_objects import SOURCES


@pytest.fixture
def client(client_for, editor):
    return client_for(editor)


def start_url(project):
    return reverse("imports:start", args=[project.id])


def test_every_kind_can_be_reached(client, project):
    assert set(re.findall(r'href="\?kind=([\w-]+)', client.get(start_url(project)).text)) == set(KINDS)


def test_a_failed_start_keeps_what_was_pasted(client, project):
    page = client.post(
        start_url(project), {"kind": "traffic", "text": "<b>表", "file": uploads(TRAFFIC)}
    ).text
    assert "どちらか一方" in page and "&lt;b&gt;表" in page


def test_changed_options_are_previewed_before_they_are_applied(client, project):
    preview = client.post(
        start_url(project), {"kind": "traffic", "file": uploads([TRAFFIC[0], *TRAFFIC[8:20]])}
    ).url
    assert "未観測" in client.get(preview).text
    assert 'value="abc"' in client.post(preview, {"o:fill_ratio": "abc"}).text
    client.post(preview, {"apply": "1", "o:fill_ratio": "1.3"})
    assert "traffic_counts" not in store.document(project)
    client.post(preview, {"apply": "2", "o:fill_ratio": "1.3"})
    assert "1.3" in store.document(project)["traffic_counts"][0]["filled"]


def test_a_reader_sees_the_preview_and_cannot_apply(imports, client_for, reader, project):
    preview = reverse("imports:preview", args=[project.id, imports.start("traffic", TRAFFIC)["id"]])
    assert 'name="apply"' not in client_for(reader).get(preview).text
    assert client_for(reader).post(preview, {"apply": "1"}).status_code == 403


def test_the_exports_page(client, project, editor, run_jobs):
    url = reverse("imports:exports", args=[runs.start(project, editor).id])
    assert "結果がありません" in client.get(url).text
    run_jobs()
    assert "receivers.shp.zip" in client.get(url).text
    assert (
        client.get(url, {"file": "receivers.dxf"})["Content-Disposition"]
        == 'attachment; filename="run-1-receivers.dxf"'
    )


def test_editing_a_point_summarises_its_log_over_the_new_periods(imports, client, project):
    imports.do("levels", {"No.1.rnd": rion([60] * 108 + [80] * 6)})  # loud from 6:00 to 7:00
    point = part(project, "No.1")
    submit(client, reverse("surveys:edit", args=[project.id, point.id]), {"category": "rail"})
    assert store.load(project).surveys[0].level("LAeq", "day") == 60
    assert "昼間（7～22時）" in client.get(reverse("surveys:list", args=[project.id])).text


def test_marks_need_a_reason_and_a_place_in_the_log(imports, client, project):
    imports.do("levels", {"No.1.csv": samples_log([50] * 10 + [80] * 10 + [50] * 10)})
    ids = [project.id, part(project, "No.1").id]
    marks, train = (
        reverse("surveys:marks", args=ids),
        {"start": "2024/11/19 12:00:10", "end": "2024/11/19 12:00:20"},
    )
    assert "除外の理由" in client.post(marks, train).text
    assert (
        "記録がありません"
        in client.post(marks, {"start": "2023/1/1 0:00", "end": "2023/1/2 0:00", "text": "x"}).text
    )
    client.post(marks, train | {"list": "events", "text": "急行"})
    client.post(reverse("surveys:pass_bys", args=ids))
    assert part(project, "No.1").data["pass_bys"] == [
        {"time": "12:00:10", "train": "急行", "exposure_level": 90, "max_level": 80}
    ]
    client.post(marks, {"list": "events", "remove": "2024-11-19T12:00:10/2024-11-19T12:00:20"})
    assert part(project, "No.1").data["analysis"]["events"] == []


def test_pasting_a_table_with_doubtful_cells(page, project):
    page.goto(start_url(project) + "?kind=sources")
    page.get_by_label("又は表を貼り付け").fill(SOURCES.replace("\t480\t", "\t不明\t"))
    page.get_by_role("button", name="読み込んで確認する").click()
    for name, value in {
        "values.reference_distance": "1",
        "values.duration.day": "16時間",
        "values.duration.night": "0",
    }.items():
        page.locator(f'.question [name="o:{name}"]').fill(value)
    for suggestion in ("82", "75", "8.5"):
        page.get_by_role("button", name=suggestion, exact=True).click()
    page.get_by_role("button", name="この行を読み込まない").nth(2).click()
    page.get_by_role("button", name="同じ内容のほか 1 件にも適用").click()
    page.get_by_role("button", name="回答して読み直す").click()
    page.get_by_role("button", name="この内容で取り込む").click()
    expect(page.get_by_text("取り込みました")).to_be_visible()
    assert [each["level"] for each in site_of(project)["sources"]] == [70, 75, 82, 8.5]


def test_a_map_is_previewed_after_the_worker_has_read_it(page, project, monkeypatch, settings):
    monkeypatch.setattr(control, "QUICK_BYTES", 0)
    settings.MAP_TILES_URL = "/tiles/{layer}/{z}/{x}/{y}.{ext}"
    page.route("**/tiles/**", lambda route: route.fulfill(path=settings.BASE_DIR / "static/img/icon.svg"))
    content = shapes.geojson((shapely.Polygon(shapes.DEGREES), {"height": 7}))["a.geojson"]
    page.goto(start_url(project) + "?kind=buildings")
    page.get_by_label("ファイル").set_input_files(
        {"name": "a.geojson", "mimeType": "application/json", "buffer": content.encode()}
    )
    page.get_by_role("button", name="読み込んで確認する").click()
    expect(page.get_by_text("北緯 35.68129°")).to_be_visible()
    with page.expect_request("**/tiles/pale/18/232847/103226.png"):  # the station's tile
        page.get_by_label("地理院タイルを重ねる").check()
    page.get_by_label("プロジェクトの座標系").select_option("EPSG:6676")
    page.get_by_role("button", name="設定を変えて読み直す").click()
    expect(page.get_by_text("プロジェクトの座標系を 平面直角座標系 VIII 系")).to_be_visible()
    assert Import.objects.get().job.status == "done"


def test_dragging_on_the_time_plot_excludes_a_sound(page, imports, project):
    imports.do("levels", {"No.1.csv": samples_log([50] * 290 + [95] * 20 + [50] * 290)})
    page.goto(reverse("surveys:point", args=[project.id, part(project, "No.1").id]))
    box = page.locator("#time-plot .nsewdrag").bounding_box()
    page.get_by_role("button", name="ドラッグで区間を選ぶ").click()
    page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.55 * box["width"], box["y"] + 50, steps=4)
    page.mouse.up()
    expect(page.get_by_label("終了")).to_have_value(re.compile("2024-11-19 12:05"))
    page.get_by_label("理由・内容").fill("<b>救急車</b>")
    page.get_by_role("button", name="除外する").click()
    expect(page.get_by_role("cell", name="<b>救急車</b>")).to_be_visible()
    assert store.load(project).surveys[0].level("LAmax", "day") == 50


@pytest.mark.parametrize("name", FILES)
def test_every_format_has_a_preview(name, imports, client, project):
    kind, files, options = original(name)
    record = imports.start(kind, files, options=json.dumps(options))
    page = client.get(reverse("imports:preview", args=[project.id, record["id"]])).text
    assert record["preview"]["tables"] or record["preview"]["has_map"]
    assert "読み方と仮定" in page
