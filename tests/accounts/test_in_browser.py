from playwright.sync_api import expect

from tests.support.cast import PASSWORD


def test_an_owner_invites_a_colleague_who_then_makes_a_token(page_for, owner, organization):
    owners = page_for(None)
    owners.goto(f"/organizations/{organization.id}/")
    owners.get_by_label("ユーザー名").fill("owner")
    owners.get_by_label("パスワード").fill(PASSWORD)
    owners.get_by_role("button", name="サインイン").click()
    owners.get_by_role("button", name="招待する").click()

    theirs = page_for(None, locale="en-GB")
    theirs.goto(owners.locator(".secret").inner_text())
    theirs.get_by_label("Username").fill("colleague")
    theirs.get_by_label("Password", exact=True).fill(PASSWORD)
    theirs.get_by_label("Password confirmation").fill(PASSWORD)
    theirs.get_by_role("button", name="Create an account and join").click()
    theirs.get_by_role("link", name="Account", exact=True).click()
    theirs.get_by_role("link", name="API tokens").click()
    theirs.get_by_label("Purpose").fill("nightly export")
    theirs.get_by_role("button", name="Create", exact=True).click()
    expect(theirs.locator(".secret")).to_contain_text("eia_")

    owners.get_by_role("link", name="監査ログ").click()
    expect(owners.get_by_role("row", name="nightly export")).to_contain_text("API トークンの作成")
