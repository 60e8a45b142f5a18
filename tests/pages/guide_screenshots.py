"""Walks through the user guide and takes its screenshots. It runs only when named:

./run test tests/pages/guide_screenshots.py
"""

import io

import pytest
from django.conf import settings
from PIL import Image
from playwright.sync_api import expect

import calc
from eia.projects import store
from eia.runs import control
from tests.pages.driving import (
    add,
    cell,
    fill,
    follow,
    open_list,
    paste,
    press,
    run,
    save,
    show_map,
    start_project,
)

DOCS = settings.BASE_DIR / "docs"
LAPTOP = {"width": 1366, "height": 768}
# Invented, like everything else that is typed here.
LIGHT = [160, 110, 80, 80, 120, 320, 900, 1900, 1750, 1350, 1290, 1260]
LIGHT += [1220, 1240, 1310, 1430, 1610, 1980, 1790, 1290, 920, 670, 440, 250]
HEAVY = [110, 100, 110, 130, 170, 240, 310, 330, 380, 430, 440, 400]
HEAVY += [330, 370, 400, 380, 320, 240, 190, 150, 130, 120, 120, 110]


@pytest.fixture
def shot(page):
    page.set_viewport_size(LAPTOP)

    def take(name, height=LAPTOP["height"], folder="guide/images"):
        page.mouse.move(0, 0)
        page.wait_for_load_state("networkidle")
        picture = Image.open(io.BytesIO(page.screenshot(clip={"x": 0, "y": 0, **LAPTOP, "height": height})))
        small = picture.convert("RGB").quantize(192, Image.Quantize.FASTOCTREE)
        small.save(DOCS / folder / f"{name}.png", optimize=True)

    return take


def test_a_road(page, shot):
    start_project(page, "県道拡幅事業（例）", "道路事業", without=["建設機械の稼働", "工事用車両の運行"])
    shot("road-new", 640)
    press(page, "作成")
    shot("road-overview", 520)
    follow(page, "自動車の走行: 交通量を登録してください。", "追加")
    fill(page, {"name": "計画交通量", "hourly._on": True})
    page.locator('[name="hourly.small.0"]').focus()
    paste(page, zip(LIGHT, HEAVY, strict=True))
    shot("road-traffic", 640)
    save(page)

    follow(page, "自動車の走行")
    open_list(page, "予測断面")
    add(page)
    fill(page, {"name": "A断面", "structure": "盛土", "height": 2, "lane_count": 4})
    fill(page, {"traffic": "計画交通量", "area_type": "B 類型"})
    expect(page.locator(".preview .measure", has_text="3.6").first).to_be_visible()
    page.get_by_label("名称").first.focus()
    page.evaluate("scrollTo(0, 0)")
    shot("road-section")
    save(page)
    run(page)
    expect(page.locator(".levels .verdict.fail").first).to_be_visible()
    shot("road-exceeded", 560)

    follow(page, "予測条件", "自動車の走行")
    open_list(page, "予測断面")
    follow(page, "A断面")
    for side in ("left", "right"):
        barriers = page.locator(f"[data-field='{side}.barriers']")
        barriers.get_by_role("button", name="行を追加").click()
        barriers.get_by_label("高さ (m)").fill("3")
    save(page)
    run(page)
    expect(page.locator(".levels .verdict.fail")).to_have_count(0)
    show_map(page)
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    shot("road-results")
    page.locator(".levels a").first.click()
    page.locator(".main-svg, svg").first.wait_for()
    shot("road-trace")
    follow(page, "報告書")
    shot("road-report")


def test_a_store(page, shot):
    start_project(page, "みどり店（例）", "大規模小売店舗")
    press(page, "作成")
    follow(page, "店舗の営業: 発生源を登録してください。", "表形式で編集")
    cell(page, 0, 0).click()
    paste(page, [
        ["冷凍機", "設備機器", "定常騒音", 8, 32, 1, 66, 1, "", "", 500, 57600, 28800],
        ["空調室外機", "設備機器", "定常騒音", 14, 32, 1, "62dB", 1, "", "", "1kHz", 46800, 0],
        ["換気扇", "設備機器", "定常騒音", 30, 31, 3, "58-60", 1, "", "", 250, 46800, 0],
    ])  # fmt: skip
    press(page, "保存")
    expect(page.locator("#sheet .fault")).to_have_text("58-60")
    shot("store-sheet", 480)
    cell(page, 6, 2).click()
    page.keyboard.type("60\n")
    save(page)

    follow(page, "一覧に戻る")
    add(page, "敷地内の走行経路")
    fill(page, {"name": "来客車両", "group": "自動車走行", "power_level": 82, "speed": 20})
    page.locator('[name="line.0.0"]').focus()
    paste(page, [[46, -20, 0], [46, -8, 0], [0, -8, 0]])
    save(page, {"passes.day": 0, "passes.night": 0})
    follow(page, "来店台数の算定")
    fill(page, {"floor_area": 1200, "population": 80000, "routes.0": True})
    press(page, "算定")
    shot("store-cars")
    press(page, "算定して経路に設定")

    open_list(page, "建物")
    add(page)
    page.locator('[name="footprint.0.0"]').focus()
    paste(page, [[0, 0], [40, 0], [40, 30], [0, 30]])
    save(page, {"name": "店舗", "height": 6})
    for role, y in (("住居等", 44), ("敷地境界", 37)):
        open_list(page, "予測地点")
        follow(page, "階別の予測地点")
        fill(page, {"place": "北側住宅", "position.0": 10, "position.1": y, "floors": 2, "role": role})
        fill(page, {"land_use": "第一種住居地域"})
        save(page)
    open_list(page, "平面分布図")
    add(page)
    save(
        page,
        {"name": "店舗周辺", "spacing": 1} | {f"bounds.{n}": at for n, at in enumerate([-25, -30, 70, 60])},
    )
    open_list(page, "概要と設定")
    shot("store-site", 660)

    run(page)
    show_map(page)
    page.evaluate("scrollTo(0, 0)")
    shot("store-results")
    follow(page, "内訳")
    shot("store-breakdown", 640)


def test_the_readme(page, shot, organization, editor):
    document = calc.read_project(settings.EXAMPLES_DIR / "store.json").document()
    page.goto(f"/runs/{control.start(store.create(organization, document, editor), editor).id}/")
    show_map(page)
    page.evaluate("scrollTo(0, 0)")
    shot("results", folder="images")
