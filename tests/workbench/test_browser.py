"""Whole tasks in Chromium. Any console error, or a request to another host, fails them."""

import io
import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pypdfium2
import pytest
from PIL import Image
from playwright.sync_api import expect

from eia.projects import store
from eia.workbench.models import Background
from tests.design.scenes import WALL, house, road, shop, unit
from tests.workbench.driving import Plan


def site_of(project):
    return store.load(project).sites[0]


def test_draw_a_road_and_houses_see_the_excess_design_a_barrier_compare_and_download(page, create):
    document = road()
    document["sites"][0] |= {"sources": [], "receivers": []}
    project = create(document)
    plan = Plan(page, project.id)

    plan.tool("道路")
    plan.type("-90, 0", "@180, 0", "")
    plan.field("lane_count").fill("2")
    for lane in "01":
        plan.field(f"lanes.{lane}.speed.small").fill("50")
        plan.field(f"lanes.{lane}.speed.large").fill("50")
        plan.field(f"lanes.{lane}.traffic").select_option("本線")
    plan.apply()

    plan.tool("建物")
    with plan.saving():
        for corner in [(-6, 20), (6, 20), (6, 30), (-6, 30), (-6, 20)]:
            plan.click(*corner)
    plan.tool("予測地点")
    plan.click(0, 16)
    expect(plan.field("name")).to_have_value("予測地点 1")
    plan.field("area_type").select_option("B")
    plan.field("roadside").select_option("facing")
    plan.apply()
    expect(page.locator("#verdict-summary")).to_have_text("基準超過 1 地点")
    expect(page.locator("#contour-status")).to_contain_text("格子間隔")

    plan.tool("壁の高さを設計")
    plan.type("-90, 6", "90, 6", "")
    page.get_by_label("区間の長さ").fill("45")
    page.get_by_label("高さの刻み").fill("1")
    page.get_by_role("button", name="計算する").click()
    expect(page.locator("#findings")).to_contain_text("すべての基準を満たします")
    page.get_by_role("button", name="ケースに反映").click()

    page.get_by_role("button", name="計算して比べる").click()
    night = page.get_by_role("row").filter(has_text="夜間")
    expect(night.locator(".verdict")).to_have_text(["× 超過", "○ 適合"])
    page.get_by_role("link", name="の結果と報告書").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="報告書（PDF）").click()
    text = "".join(
        sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(download.value.path())
    )
    assert "遮音壁の設置" in text
    assert site_of(project).barriers == []


def test_move_snap_reshape_delete_and_undo_while_the_levels_follow(page, create):
    project = create(
        shop(
            receivers=[house("住宅", 10, 0, 55)],
            site={"barriers": [{**WALL, "top": [[20, -10, 3], [20, 10, 4]]}]},
        )
    )
    plan = Plan(page, project.id)
    expect(page.locator("#verdict-summary")).to_have_text("基準超過 1 地点")

    plan.click(20, 5)
    plan.drag((20, 5), (5, 5))
    assert site_of(project).barriers[0].top == [
        pytest.approx(end, abs=0.3) for end in [(5, -10, 3), (5, 10, 4)]
    ]
    expect(page.locator("#verdict-summary")).to_have_text("基準超過なし")

    plan.click(10, 0)
    corner = site_of(project).barriers[0].top[1]
    plan.drag((10, 0), (corner[0] + 0.3, corner[1] + 0.3))
    assert site_of(project).receivers[0].position == (*corner[:2], 1)

    plan.choose("壁")
    plan.drag(site_of(project).barriers[0].top[0][:2], (12, -8))
    assert site_of(project).barriers[0].top == [pytest.approx((12, -8, 3), abs=0.3), corner]

    reshaped = site_of(project).barriers[0].top
    middle = [(start + end) / 2 for start, end in zip(*reshaped, strict=True)]
    page.keyboard.down("Control")
    plan.drag(middle[:2], (middle[0] + 6, middle[1] + 2))
    page.keyboard.up("Control")
    assert site_of(project).barriers[0].top[1] == pytest.approx((middle[0] + 6, middle[1] + 2, 3.5), abs=0.3)
    page.keyboard.down("Alt")
    with plan.saving():
        plan.click(*site_of(project).barriers[0].top[1][:2])
    page.keyboard.up("Alt")
    assert site_of(project).barriers[0].top == reshaped

    with plan.saving():
        page.keyboard.press("Delete")
    assert site_of(project).barriers == []
    for _ in range(6):
        with plan.saving():
            page.keyboard.press("Control+z")
    assert (site_of(project).barriers[0].top, site_of(project).receivers[0].position) == (
        [(20, -10, 3), (20, 10, 4)],
        (10, 0, 1),
    )
    with plan.saving():
        page.get_by_role("button", name="やり直す").click()
    assert site_of(project).barriers[0].top[1] == corner


def test_two_people_edit_one_source_and_neither_overwrites_the_other(page, create, owner):
    project = create(shop())
    plan = Plan(page, project.id)
    plan.choose("室外機")
    store.save(project, shop([unit("室外機", 0, 0, 70)]), owner)
    plan.type("@0, 5")
    expect(page.get_by_role("alert")).to_contain_text("ほかの人が先に変更")
    expect(plan.field("level")).to_have_value("70")

    plan.field("level").fill("75")
    store.save(project, shop([unit("室外機", 0, 0, 72, group="設備")]), owner)
    plan.apply()
    expect(page.locator("#properties")).to_contain_text("ほかの人がこの項目を変更しました")
    assert site_of(project).sources[0].level == 72
    plan.apply()
    source = site_of(project).sources[0]
    assert (source.level, source.group, source.position) == (75, "設備", (0, 0, 1))


def png(size):
    content = io.BytesIO()
    Image.new("RGB", size, "#fcc").save(content, "PNG")
    return content.getvalue()


@pytest.fixture
def tile_requests(settings):
    """The paths that a mock tile server on loopback was asked for."""
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(png((256, 256)))

        def log_message(self, *entry):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        origin = f"http://127.0.0.1:{server.server_port}"
        settings.MAP_TILES_URL = origin + "/{layer}/{z}/{x}/{y}.{ext}"
        directives = settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]
        settings.CONTENT_SECURITY_POLICY = {
            "DIRECTIVES": directives | {"img-src": [*directives["img-src"], origin]}
        }
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield asked
        server.shutdown()


def test_scale_a_site_plan_by_two_points_and_turn_on_map_tiles(tile_requests, page, create):
    plan = Plan(page, create(shop(crs="EPSG:6677")).id)
    plan.tab("背景")
    page.get_by_label("図面のファイル").set_input_files(
        {"name": "配置図.png", "mimeType": "image/png", "buffer": png((800, 400))}
    )
    page.get_by_role("button", name="読み込む").click()
    expect(page.locator("#hint")).to_contain_text("2 点をクリック")
    (west, middle), (east, _) = Background.objects.get().points
    plan.type(f"{west}, {middle}", f"{east}, {middle}")
    for name, value in {"x1": "0", "y1": "0", "x2": "0", "y2": "10", "distance": "120"}.items():
        page.locator(f"#placing [name={name}]").fill(value)
        page.keyboard.press("Tab")
    page.get_by_role("button", name="合わせる", exact=True).click()
    expect(page.get_by_text("縮尺は未設定")).to_have_count(0)
    placed = Background.objects.get()
    assert (placed.pixels, placed.points) == (
        [pytest.approx([0, 200], abs=0.01), pytest.approx([800, 200], abs=0.01)],
        [[0, 0], [0, 120]],
    )

    assert tile_requests == []
    with page.expect_response(lambda answer: "/pale/" in answer.url):
        page.get_by_label("地理院タイル").select_option("pale")
    # The origin of system IX is 36° N, 139° 50' E.
    zoom, column, row = map(int, tile_requests[0].removesuffix(".png").split("/")[2:])
    assert column == pytest.approx(2**zoom * (180 + 139 + 50 / 60) / 360, abs=3)
    assert row == pytest.approx(2**zoom * (1 - math.asinh(math.tan(math.radians(36))) / math.pi) / 2, abs=3)


def test_quieten_a_store_follow_a_level_to_its_path_and_check_the_heights(page, create):
    grid = {"name": "面", "bounds": [-10, -10, 20, 10], "spacing": 1}
    sources = [unit("<b>冷凍機</b>", 0, 0, 95), unit("換気扇", 0, 4, 60)]
    project = create(shop(sources, [house("住宅", 10, 0, 50)], {"barriers": [WALL], "grids": [grid]}))
    plan = Plan(page, project.id)
    plan.tab("予測値")
    page.locator("#levels").get_by_role("link").first.click()
    expect(page.locator("#ranking a")).to_have_text(["<b>冷凍機</b>", "換気扇"])
    expect(page.locator("#section")).to_contain_text("壁 δ = 0.770 m")

    page.get_by_role("link", name="保全措置").click()
    page.get_by_role("link", name="必要低減量を求める").click()
    page.get_by_role("button", name="計算する").click()
    expect(page.locator("#findings")).to_contain_text("1 個の音源に低減が必要")
    page.get_by_role("button", name="ケースに反映").click()
    page.get_by_role("button", name="計算して比べる").click()
    expect(page.get_by_role("row").filter(has_text="昼間").locator(".verdict")).to_have_text(
        ["× 超過", "○ 適合"]
    )
    expect(page.locator("#difference .hm image").first).to_be_attached()

    page.goto(f"/projects/{project.id}/plan/3d/")
    expect(page.locator("#scene .legendtext")).to_have_text(["遮音壁", "地盤", "発生源", "予測地点"])
