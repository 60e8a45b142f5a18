import pytest
from django.urls import reverse
from playwright.sync_api import expect

from eia.projects import store
from tests.projects.documents import part, shop


def test_an_assessor_finds_a_change_and_goes_back(page, project, owner):
    store.patch_part(project, part(project, "住宅A").id, {"area_type": "C", "name": "<b>東</b>"}, owner, 1)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(reverse("projects:history", args=[project.id]))
    page.get_by_role("link", name="予測地点「<b>東</b>」を変更").click()
    expect(page.get_by_role("main")).to_contain_text("地域の類型: B 類型 → C 類型")
    page.go_back()
    page.get_by_role("button", name="この版に戻す").click()
    expect(page.get_by_text("版 1 の状態に戻しました。")).to_be_visible()
    assert store.document(project) == shop()


def test_a_change_deep_in_an_object_is_shown_in_words_even_after_later_ones(client_for, project, reader):
    for night in 100, 200:
        store.patch_part(
            project, part(project, "室外機").id, {"duration": {"day": 57600, "night": night}}, None, None
        )
    page = client_for(reader).get(reverse("projects:change", args=[project.id, 2]))
    [change] = page.context["entries"][0]["fields"]
    assert (change.path, change.values) == (("duration", "night"), (28800, 100))
    assert "継続時間 › 夜間" in page.text


@pytest.mark.parametrize("seen", ["2", "", "x"])
def test_restoring_does_not_undo_a_change_that_the_page_did_not_show(client_for, project, editor, seen):
    for name in "二", "三":
        store.patch_part(project, project.id, {"name": name}, editor, None)
    address = reverse("projects:restore", args=[project.id, 1])
    assert "元に戻していません" in client_for(editor).post(address, {"base_version": seen}, follow=True).text
    assert store.document(project)["name"] == "三"


def test_an_earlier_version_downloads_as_a_project_file(client_for, project, reader):
    store.patch_part(project, project.id, {"name": 'a"b'}, None, 1)
    response = client_for(reader).get(reverse("projects:file", args=[project.id, 1]))
    assert (response.json(), response["Content-Disposition"]) == (
        shop(),
        r'attachment; filename="a\"b-v1.json"',
    )


def test_sharing_takes_an_exact_name_and_can_be_ended(client_for, project, owner, outsider):
    boss, partner = client_for(owner), client_for(outsider)
    address = reverse("projects:sharing", args=[project.id])
    refused = boss.post(address, {"organization": "テスト協力", "access": "read"}).text
    assert "この名称の組織はありません" in refused
    assert 'value="テスト協力"' in refused
    assert partner.get(address).status_code == 404
    boss.post(address, {"organization": "テスト協力会社", "access": "read"})
    assert "管理者に依頼" in partner.get(address).text
    boss.post(reverse("projects:unshare", args=[project.id, project.shares.get().id]))
    assert partner.get(address).status_code == 404


def test_only_its_own_firm_sees_a_deleted_project_and_can_bring_it_back(
    client_for, project, editor, outsider
):
    project.shares.create(organization=outsider.memberships.get().organization, access="edit")
    own, partner = client_for(editor), client_for(outsider)
    history, undelete = (reverse(f"projects:{name}", args=[project.id]) for name in ("history", "undelete"))
    assert "店舗計画" in own.post(reverse("projects:delete", args=[project.id]), follow=True).text
    assert "店舗計画" not in partner.get(reverse("projects:deleted")).text
    assert [
        each.status_code for each in (own.get(history), partner.get(history), partner.post(undelete))
    ] == [404] * 3
    own.post(undelete)
    assert partner.get(history).status_code == 200
