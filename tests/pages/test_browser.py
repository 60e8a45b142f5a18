"""Whole tasks in Chromium. Any console error fails them."""

import math

import pypdfium2
import pytest
from playwright.sync_api import expect

from eia.projects import store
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
from tests.projects.documents import part, shop, site_of, unit


def levels(page, receiver):
    row = page.locator(".levels tbody tr", has=page.get_by_role("rowheader", name=receiver)).first
    return [float(text) for text in row.get_by_role("link").all_inner_texts()]


def test_a_store_goes_from_an_empty_project_through_the_forms_to_the_pdf(page):
    start_project(page, "みどり店", "大規模小売店舗")
    press(page, "作成")
    follow(page, "店舗の営業: 発生源を登録してください。")
    add(page, "点音源")
    place = {"position.0": 0, "position.1": 0, "position.2": 1.2}
    timing = {"duration.day": 57600, "duration.night": 28800}
    save(
        page,
        {"name": "室外機", "level": "７０", "reference_distance": 1, "frequency": -500, **place, **timing},
    )
    expect(page.locator("[data-field=frequency]")).to_contain_text("10 以上にしてください")
    expect(page.get_by_label("卓越周波数")).to_be_focused()
    save(page, {"frequency": 500})

    open_list(page, "予測地点")
    add(page)
    fill(page, {"name": "隣の住宅", **place, "position.0": 10, "land_use": "第一種住居地域"})
    expect(page.get_by_label("地域の類型")).to_have_value("B")
    save(page)
    open_list(page, "平面分布図")
    add(page)
    save(
        page, {"name": "周辺", "spacing": 2} | {f"bounds.{n}": at for n, at in enumerate([-21, -21, 21, 21])}
    )

    run(page)
    assert levels(page, "隣の住宅") == [50.0, 50.0]
    expect(page.locator(".levels .verdict")).to_have_text(["○ 適合", "× 超過"])
    show_map(page)
    with page.expect_response(lambda response: "view=" in response.url) as closer:
        page.locator(".map").hover()
        page.mouse.wheel(0, -300)
    assert closer.value.ok

    with page.expect_download() as download:
        follow(page, "報告書（PDF）")
    printed = "".join(
        each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(download.value.path())
    )
    assert all(words in printed for words in ("みどり店", "隣の住宅", "室外機", "50.0"))


def test_a_road_is_predicted_from_pasted_traffic_and_a_cross_section(page):
    start_project(page, "市道整備", "道路事業", without=["建設機械の稼働", "工事用車両の運行"])
    press(page, "作成")
    follow(page, "自動車の走行: 交通量を登録してください。", "追加")
    fill(page, {"name": "計画交通量", "hourly._on": True})
    page.locator('[name="hourly.small.0"]').focus()
    paste(page, [["1,000", 0]] * 24)
    expect(page.locator("[data-field='hourly.small'] output")).to_contain_text("24,000")
    save(page)

    follow(page, "自動車の走行")
    open_list(page, "予測断面")
    add(page)
    fill(page, {"name": "標準断面", "lane_count": 1, "traffic": "計画交通量", "area_type": "B 類型"})
    expect(page.locator(".preview .measure", has_text="6.5")).to_be_visible()
    save(page)

    run(page)
    # An endless line: Lw - 8 + 10 lg(pi / (d v)) + 10 lg(N / T). The air takes a few tenths off.
    distance = math.hypot(3.5 / 2 + 1.5 + 3, 1.2)
    line = 45.8 + 30 * math.log10(60) - 8 + 10 * math.log10(math.pi / (distance * 60 / 3.6) * 1000 / 3600)
    assert levels(page, "北側 0 m 高さ 1.2")[0] == pytest.approx(line - 0.15, abs=0.2)
    show_map(page)
    page.get_by_role("link", name="図表").click()
    expect(page.locator(".plot .scatterlayer .trace").first).to_be_attached()


def test_a_road_is_entered_by_pasting_its_lanes(page, organization, editor):
    counts = [{"name": "計画", "hourly": {"small": [100] * 24}}]
    sites = [{"name": "沿道", "assessment": "road"}]
    project = store.create(organization, shop() | {"traffic_counts": counts, "sites": sites}, editor)
    page.goto(f"/projects/{project.id}/conditions/sites/{part(project, '沿道').id}/sources/new/?kind=road")
    fill(page, {"name": "市道", "lane_count": 2})
    page.locator("[data-sheet=lanes]").click()
    expect(page.get_by_role("heading")).to_have_text("市道 › 車線")
    cell(page, 0, 0).click()
    paste(
        page,
        [["上り", "0,2,0; 500,2,0", "６０", 50, "計画"], ["下り", "500,-2,0; 0,-2,0", "速い", 50, "計画"]],
    )
    press(page, "入力画面に反映")
    expect(cell(page, 2, 1)).to_have_attribute("title", "「速い」は数値ではありません")

    cell(page, 2, 1).click()
    page.keyboard.type("55\n")
    with page.expect_navigation():
        press(page, "入力画面に反映")
    expect(page.locator('[name="lanes.1.name"]')).to_have_value("下り")
    page.locator("[data-sheet=lanes]").click()
    expect(cell(page, 1, 1)).to_have_text("500, -2, 0; 0, -2, 0")
    with page.expect_navigation():
        press(page, "キャンセル")
    save(page)
    assert site_of(project)["sources"] == [{"kind": "road", "name": "市道", "lane_count": 2, "lanes": [
        {"name": "上り", "line": [[0, 2, 0], [500, 2, 0]], "speed": {"small": 60, "large": 50}, "traffic": "計画"},
        {"name": "下り", "line": [[500, -2, 0], [0, -2, 0]], "speed": {"small": 55, "large": 50}, "traffic": "計画"},
    ]}]  # fmt: skip


def test_construction_work_is_predicted_from_the_quick_form(page):
    start_project(page, "宅地造成", "住宅地造成事業", without=["工事用車両の運行"])
    press(page, "作成")
    follow(page, "建設機械の稼働: 予測断面か発生源を登録してください。", "追加")
    machines = page.locator("[data-field=machines]")
    machines.get_by_role("button", name="行を追加").click()
    paste(page, [["掘削工", "バックホウ", 1, 1.2, 100], ["整地工", "バックホウ", 2, 1.2, 100]])
    expect(machines.locator("[data-item]")).to_have_count(2)
    expect(machines.locator("output").last).to_contain_text("dB")
    save(page, {"name": "標準断面", "hoarding_height": 0})

    run(page)
    one_machine = 100 - 8 - 20 * math.log10(2.5)
    assert levels(page, "敷地境界")[0] == pytest.approx(one_machine + 10 * math.log10(2), abs=0.06)
    expect(page.locator(".levels .verdict").first).to_have_text("× 超過")


def test_receivers_are_pasted_into_the_grid_and_mended_in_their_cells(page, project, site_url):
    page.goto(f"{site_url}receivers/sheet/")
    cell(page, 0, 2).click()
    paste(page, [["=1+1", "２０", 0, 1.2, "", "A"], ["<b>寮</b>", "不明", 5, 1.2, "", "C 類型"]])
    press(page, "保存")
    expect(cell(page, 1, 3)).to_have_attribute("title", "「不明」は数値ではありません")
    assert len(site_of(project)["receivers"]) == 2

    press(page, "4 行目 座標 x (m)")
    page.keyboard.type("30\n")
    cell(page, 0, 0).click()
    expect(page.get_by_label("表", exact=True)).to_be_focused()
    ime = page.context.new_cdp_session(page)
    ime.send("Input.imeSetComposition", {"text": "ひがし", "selectionStart": 3, "selectionEnd": 3})
    ime.send("Input.insertText", {"text": "東の住宅"})
    page.keyboard.press("Enter")
    press(page, "選択した行を削除")
    save(page)
    assert [(each["name"], each["position"][0], each["area_type"]) for each in site_of(project)["receivers"]] == [
        ("東の住宅", 10, "B"), ("=1+1", 20, "A"), ("<b>寮</b>", 30, "C"),
    ]  # fmt: skip
    expect(cell(page, 0, 2)).to_have_text("<b>寮</b>")


def test_two_people_edit_one_source_and_neither_loses_anything(page, page_for, owner, project, site_url):
    other = page_for(owner, locale="en-GB")
    for each in (page, other):
        each.goto(f"{site_url}sources/{part(project, '室外機').id}/edit/")
    other.get_by_label("Level at the reference distance").fill("75")
    other.get_by_label("Dominant frequency").fill("250")
    with other.expect_navigation():
        press(other, "Save")

    save(page, {"level": 65, "group": "設備"})
    expect(page.get_by_role("alert").get_by_label("基準距離の騒音レベル")).to_have_value("75")
    expect(page.locator("[name=level]")).to_have_value("65")
    assert site_of(project)["sources"][0]["level"] == 75
    save(page)
    assert store.document(project)["sites"][0]["sources"] == [
        unit("室外機", level=65) | {"frequency": 250, "group": "設備"}
    ]
