import re

import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from eia.accounts import invitations
from eia.accounts.models import ApiToken, Invitation, Membership, digest_of

NEWCOMER = {"username": "newcomer", "password1": "a long enough phrase", "password2": "a long enough phrase"}


@pytest.fixture
def home(organization):
    return f"/organizations/{organization.id}/"


@pytest.fixture
def link(client_for, owner, home):
    return client_for(owner).post(home, {"role": "reader", "email": "new@example.com"}).context["link"]


def role_of(user, organization):
    return Membership.objects.get(user=user, organization=organization).role


def test_the_first_account_link_works_once(client, db):
    first, second = invitations.first_account_path(), invitations.first_account_path()
    client.post(first, {**NEWCOMER, "organization": "最初の会社"})
    membership = get_user(client).memberships.get()
    assert (membership.organization.name, membership.role) == ("最初の会社", "owner")
    assert (Client().get(first).status_code, Client().get(second).status_code) == (404, 404)


def test_a_weak_password_keeps_the_link_and_the_other_entries(client, db):
    path = invitations.first_account_path()
    page = client.post(path, {**NEWCOMER, "password1": "123", "password2": "123", "organization": "会社"})
    assert 'value="会社"' in page.text and "短すぎます" in page.text
    assert invitations.needs_first_account() and client.get(path).status_code == 200


def test_an_invitation_admits_one_newcomer_with_its_role(client, link, organization):
    assert Invitation.objects.get().digest == digest_of(link.split("/")[-2])
    client.post(link, NEWCOMER)
    assert role_of(get_user(client), organization) == "reader"
    assert Client().post(link, {**NEWCOMER, "username": "second"}).status_code == 404
    assert not User.objects.filter(username="second").exists()


def test_an_existing_user_joins_only_by_pressing_the_button(client_for, outsider, link, organization):
    client_for(outsider).get(link)
    assert outsider.memberships.count() == 1
    client_for(outsider).post(link)
    assert role_of(outsider, organization) == "reader"


def test_an_expired_invitation_admits_nobody(client, link):
    Invitation.objects.update(expires=timezone.now())
    assert client.post(link, NEWCOMER).status_code == 404


def test_a_withdrawn_invitation_admits_nobody(client, client_for, owner, home, link):
    client_for(owner).post(f"{home}invitations/{Invitation.objects.get().id}/withdraw/")
    assert client.post(link, NEWCOMER).status_code == 404


def test_an_invitation_is_mailed_where_mail_is_set_up(client_for, owner, home, settings, mailoutbox):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "127.0.0.1", "https://noise.example"
    client_for(owner).post(home, {"role": "editor", "email": "new@example.com"})
    assert mailoutbox[0].to == ["new@example.com"]
    assert re.search(r"https://noise\.example/accounts/join/\w+/", mailoutbox[0].body)


def test_an_editor_manages_nobody(client_for, editor, reader, home):
    client, member = client_for(editor), reader.memberships.get().id
    for path in ("", "rename/", f"members/{member}/role/", f"members/{member}/remove/"):
        assert client.post(home + path, {"role": "owner", "name": "x"}).status_code == 403
    assert client.get(f"{home}audit/").status_code == 403
    assert client.post("/organizations/new/", {"name": "x"}).status_code == 403


def test_the_last_owner_stays_until_there_is_another(client_for, owner, editor, organization, home):
    client, me = client_for(owner), f"{home}members/{owner.memberships.get().id}/"
    client.post(f"{me}role/", {"role": "reader"})
    assert "管理者が 1 人以上必要" in client.post(f"{me}remove/", follow=True).text
    assert role_of(owner, organization) == "owner"
    client.post(f"{home}members/{editor.memberships.get().id}/role/", {"role": "owner"})
    client.post(f"{me}remove/")
    assert not owner.memberships.exists()


def test_removal_revokes_tokens_and_shows_in_the_audit_log(client_for, api_for, owner, editor, home):
    api_for(editor)
    client_for(owner).post(f"{home}members/{editor.memberships.get().id}/remove/")
    assert not ApiToken.objects.get().is_usable
    assert "メンバーの削除" in client_for(owner).get(f"{home}audit/", {"search": "editor"}).text


def test_an_owner_sets_up_a_partners_organization_under_a_free_name(client_for, owner, other_organization):
    client = client_for(owner)
    assert "既にあります" in client.post("/organizations/new/", {"name": other_organization.name}).text
    page = client.post("/organizations/new/", {"name": "<b>新会社</b>"}, follow=True)
    assert "&lt;b&gt;新会社" in page.text and "<b>新会社" not in page.text
    assert [each.role for each in owner.memberships.all()] == ["owner", "owner"]
