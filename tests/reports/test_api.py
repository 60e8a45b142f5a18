import base64
from io import BytesIO

import docx
import pypdfium2
import pytest

from eia.projects import store
from eia.runs import control
from reports.formats import MEDIA_TYPES
from reports.models import Rendering
from tests.api.client import Api
from tests.reports.drafting import AVOIDANCE, RESULTS, finished, homes
from tests.reports.test_editing import OWN_TEXT, png


@pytest.fixture
def api(api_for, editor):
    return Api(api_for(editor))


def fetched(api, run_jobs, path):
    api.get(path, 202)
    assert api.last["Retry-After"] == "1"
    run_jobs()
    response = api.client.get(
        f"/api/v1/{path}", headers={"Accept": MEDIA_TYPES[path.split("?")[0].rpartition(".")[2]]}
    )
    assert response.status_code == 200
    return response


def word_text(response):
    file = docx.Document(BytesIO(response.getvalue()))
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    return "\n".join(
        [*(each.text for each in (*file.sections[0].header.paragraphs, *file.paragraphs)), *cells]
    )


def test_a_report_is_made_on_the_worker_once(api, predicted, run_jobs):
    run = predicted(finished(homes(100)) | {"name": 'a/"b"'})
    api.get(f"runs/{run.id}/report.pdf", 202)
    response = fetched(api, run_jobs, f"runs/{run.id}/report.pdf")
    assert response["Content-Type"] == "application/pdf"
    assert response["Content-Disposition"].endswith("a_b__%E6%A1%88.pdf")
    assert "30.0" in pypdfium2.PdfDocument(response.getvalue())[1].get_textpage().get_text_range()
    assert Rendering.objects.count() == 1


def test_an_edit_needs_no_new_run_and_replaces_the_stored_draft(api, predicted, run_jobs):
    run = predicted(finished(homes(100)))
    fetched(api, run_jobs, f"runs/{run.id}/report.docx").getvalue()
    block = api.patch(f"projects/{run.project_id}/report/blocks/?key={RESULTS}", 200, {"text": OWN_TEXT})
    assert block["printed"] == "LAeqは夜間で30.0dB（表 1-2）。"
    assert api.get(f"runs/{run.id}/")["is_stale"] is False
    text = word_text(fetched(api, run_jobs, f"runs/{run.id}/report.docx"))
    assert block["printed"] in text
    assert text.startswith("（案）")
    assert len(list(run.path("reports").glob("*.docx"))) == 1


def test_a_run_that_is_not_done_has_no_report_yet(api, organization, editor):
    run = control.start(store.create(organization, homes(100), editor), editor)
    assert api.get(f"runs/{run.id}/report.xlsx", 202)["status"] == "queued"
    api.get(f"projects/{run.project_id}/report/check/", 409)
    control.cancel(run)
    api.get(f"runs/{run.id}/report.xlsx", 409)


def test_a_failure_is_told_and_the_next_request_tries_again(api, predicted, run_jobs):
    broken = base64.b64encode(png()[:60]).decode()
    addition = {
        "key": "own/a",
        "parent": "store/prediction",
        "kind": "picture",
        "text": "写真",
        "picture": broken,
    }
    run = predicted(homes(100) | {"report": {"additions": [addition]}})
    api.get(f"runs/{run.id}/report.docx", 202)
    run_jobs()
    assert "additions[0].picture" in api.get(f"runs/{run.id}/report.docx", 409)["message"]
    api.get(f"runs/{run.id}/report.docx", 202)


def test_blocks_are_added_moved_hidden_and_deleted(api, predicted):
    blocks = f"projects/{predicted(homes(100)).project_id}/report/blocks/"
    section = api.post(blocks, 201, {"at": RESULTS, "kind": "section", "text": "補足"})
    picture = {
        "at": section["key"],
        "kind": "picture",
        "text": "写真",
        "picture": base64.b64encode(png()).decode(),
    }
    inner = api.post(blocks, 201, picture)

    def order():
        return [block["key"] for block in api.get(f"{blocks}?page_size=1000")["results"]]

    assert order()[order().index(RESULTS) :][:3] == [RESULTS, section["key"], inner["key"]]
    assert api.patch(f"{blocks}?key={section['key']}", 200, {"move": -1, "hidden": True})["hidden"]
    assert order().index(inner["key"]) == order().index(RESULTS) - 1
    api.delete(f"{blocks}?key={section['key']}", 204)
    assert not [key for key in order() if key.startswith("own/")]
    api.patch(f"{blocks}?key=nothing", 404, {"hidden": True})
    api.post(blocks, 400, {"kind": "paragraph", "text": "どこにも属さない"})


def test_issuing_is_refused_while_the_check_objects(api, predicted, editor):
    run = predicted(homes(10))
    revisions = f"projects/{run.project_id}/revisions/"
    assert "未記入" in api.post(revisions, 409, {"name": "準備書", "accept_findings": True})["message"]
    report = finished({})["report"]
    report["edits"].append({"key": "store/text/conclusion", "text": "上回る。"})
    store.patch_part(run.project, run.project_id, {"report": report}, editor, None)
    assert api.post(revisions, 400, {"name": "準備書"})["problems"][0]["field"] == "accept_findings"
    assert (
        api.post(revisions, 202, {"name": "準備書", "accept_findings": True})["findings"][0]["kind"]
        == "exceedance"
    )
    api.post(revisions, 400, {"name": "準備書", "accept_findings": True})
    store.save(run.project, homes(11) | {"report": report}, editor)
    assert "結果が古い" in api.post(revisions, 409, {"name": "評価書", "accept_findings": True})["message"]


def test_revisions_stay_as_issued_and_two_give_a_comparison(api, predicted, run_jobs, client_for, reader):
    project = predicted(finished(homes(100, 200))).project
    revisions = f"projects/{project.id}/revisions/"
    old = api.post(revisions, 202, {"name": "準備書"})["id"]
    api.get(f"{revisions}{old}/report.docx", 202)
    api.patch(f"projects/{project.id}/report/blocks/?key={AVOIDANCE}", 200, {"text": "さらに低減する。"})
    predicted(homes(1000, 200), project)
    new = api.post(revisions, 202, {"name": "評価書"})["id"]
    run_jobs()

    issued = word_text(api.client.get(f"/api/v1/{revisions}{old}/report.docx"))
    assert "低減に努める。" in issued
    assert "（案）" not in issued
    found = api.get(f"{revisions}{new}/comparison/?old={old}")
    assert found["inputs"] == [
        {"item": "予測箇所「店舗」 / 予測地点「住宅1」 / 座標", "old": "(100, 0, 1)", "new": "(1000, 0, 1)"}
    ]
    assert [(each["receiver"], each["old"]["level"], each["new"]["level"]) for each in found["levels"]] == [
        ("住宅1", 30, 10)
    ] * 2
    assert ("低減に努める。", "さらに低減する。") in [(each["old"], each["new"]) for each in found["text"]]
    assert "-20.0" in word_text(fetched(api, run_jobs, f"{revisions}{new}/comparison.docx?old={old}"))
    printed = fetched(api, run_jobs, f"{revisions}{new}/comparison.pdf?old={old}").getvalue()
    assert "-20.0" in pypdfium2.PdfDocument(printed)[0].get_textpage().get_text_range()
    page = client_for(reader).get(f"/projects/{project.id}/report/comparison/", {"old": old, "new": new})
    assert "さらに低減する。" in page.text


def test_a_measure_entered_after_the_run_reaches_the_report(api, predicted):
    project = predicted(homes(100)).project
    api.post(f"projects/{project.id}/measures/", 201, {"name": "夜間の荷さばきの中止", "adopted": True})
    blocks = api.get(f"projects/{project.id}/report/blocks/?page_size=1000")["results"]
    assert "「夜間の荷さばきの中止」を実施する" in next(
        each["printed"] for each in blocks if each["key"] == AVOIDANCE
    )
