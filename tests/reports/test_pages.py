from io import BytesIO

import docx
from django.urls import reverse
from playwright.sync_api import expect

from eia.projects import store
from eia.runs import control
from reports.stored import settings_of
from tests.pages.posting import submit
from tests.projects.documents import shop
from tests.reports.drafting import AVOIDANCE, RESULTS, home, homes
from tests.reports.test_editing import png
from tests.support.machine import wait_until


def test_without_a_run_the_pages_say_what_to_do(organization, editor, client_for):
    project = store.create(organization, shop(), editor)
    for name in ("chapter", "check", "revisions"):
        assert (
            "先に予測を実行してください"
            in client_for(editor).get(reverse(f"reports:{name}", args=[project.id])).text
        )


def test_the_preview_escapes_names_and_serves_its_figures(predicted, reader, client_for):
    run, client = predicted(shop(receivers=[home("<script>x</script>", 10)])), client_for(reader)
    page = client.get(reverse("reports:chapter", args=[run.project_id])).text
    assert "&lt;script&gt;x" in page
    assert "<script>x" not in page
    image = client.get(reverse("reports:image", args=[run.id]), {"key": "store/figure/location/店舗"})
    assert image["Content-Type"] == "image/svg+xml"
    assert client.get(reverse("reports:image", args=[run.id]), {"key": RESULTS}).status_code == 404


def test_two_people_keep_their_own_paragraphs_and_a_clash_loses_nothing(predicted, editor, owner, client_for):
    project = predicted(homes(100)).project
    url = reverse("reports:block", args=[project.id])
    client_for(editor).post(url, {"key": RESULTS, "text": "甲の文章", "seen": ""})
    client_for(owner).post(url, {"key": AVOIDANCE, "text": "乙の見解", "seen": ""})
    clash = client_for(owner).post(url, {"key": RESULTS, "text": "乙の文章", "seen": ""}).text
    assert "現在の文章：甲の文章" in clash
    assert "乙の文章</textarea>" in clash
    assert [edit["text"] for edit in settings_of(project)["edits"]] == ["甲の文章", "乙の見解"]


def test_settings_keep_the_edits_and_leave_the_run_fresh(predicted, editor, client_for):
    edits = [{"key": RESULTS, "text": "文章"}]
    project = predicted(homes(100) | {"report": {"edits": edits}}).project
    url = reverse("reports:settings", args=[project.id])
    assert submit(client_for(editor), url, {"chapter_number": "第1章"}).status_code == 200
    submit(client_for(editor), url, {"chapter_number": "8.1.2", "style": "polite"})
    assert settings_of(project) == {"edits": edits, "chapter_number": "8.1.2", "style": "polite"}
    project.refresh_from_db()
    assert not control.latest(project).is_stale


def test_an_assessor_writes_reruns_rereads_and_downloads(page, predicted, editor):
    project = predicted(homes(100)).project
    page.goto(reverse("reports:chapter", args=[project.id]))
    preview = page.locator("article")
    preview.get_by_text("事業者の見解").click()
    page.get_by_label("文章", exact=True).fill("夜間は")
    page.get_by_label("数値を差し込む").select_option("store/value/range/LAeq/night")
    expect(preview).to_contain_text("夜間は30.0")
    page.get_by_role("button", name="保存する").click()
    expect(page.locator("#editor")).to_contain_text("編集済み")

    page.get_by_text("この後に追加する").click()
    page.get_by_label("追加するもの").select_option("picture")
    page.get_by_label("追加する文章").fill("防音壁の例")
    page.get_by_label("画像（PNG").set_input_files(
        {"name": "a.png", "mimeType": "image/png", "buffer": png()}
    )
    page.get_by_role("button", name="追加する").click()
    expect(preview).to_contain_text("図 1-3　防音壁の例")

    store.save(project, store.document(project) | {"sites": homes(10)["sites"]}, editor)
    control.start(project, editor)
    wait_until(lambda: control.latest(project).number == 2)
    page.get_by_role("link", name="提出前チェック").click()
    page.get_by_role("row").filter(has_text="判定が変化").first.get_by_role("link").click()
    expect(preview).to_contain_text("夜間は50.0")
    expect(page.locator("#editor")).to_contain_text("基準との比較の結果が変わりました")

    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("link", name="Word").click()
    paragraphs = docx.Document(BytesIO(download.value.path().read_bytes())).paragraphs
    assert "夜間は50.0" in [paragraph.text for paragraph in paragraphs]
