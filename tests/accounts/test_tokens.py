import pytest
from django.core import serializers
from django.core.management import call_command
from django.utils import timezone

from calc.errors import InputError
from eia.accounts.models import ApiToken, AuditEvent, Membership
from tests.api.client import Api
from tests.ops.scene import one_fan


def test_a_key_is_shown_once_and_never_stored(client_for, client, editor, organization):
    path = f"/organizations/{organization.id}/tokens/"
    key = client_for(editor).post(path, {"name": "連携", "scope": "read", "days": 30}).context["key"]
    assert client.get("/api/v1/projects/", headers={"Authorization": f"Token {key}"}).status_code == 200
    stored = serializers.serialize("json", [*ApiToken.objects.all(), *AuditEvent.objects.all()])
    assert key not in stored + client_for(editor).get(path).text
    assert ApiToken.objects.get().last_used


def test_a_read_token_changes_nothing(api_for, owner):
    api = Api(api_for(owner, "read"))
    api.get("projects/")
    assert "閲覧専用" in api.post("projects/", 403, one_fan())["message"]


def test_an_expired_token_says_so(api_for, editor):
    api = Api(api_for(editor))
    ApiToken.objects.update(expires=timezone.now())
    assert "有効期限" in api.get("projects/", 401)["message"]


def test_an_owner_revokes_anyones_token_and_others_only_their_own(api_for, owner, editor):
    owners, editors = Api(api_for(owner)), Api(api_for(editor))
    ids = {token["user"]: token["id"] for token in owners.get("organization/tokens/")["results"]}
    editors.delete(f"organization/tokens/{ids['owner']}/", 404)
    owners.delete(f"organization/tokens/{ids['editor']}/", 204)
    assert "無効" in editors.get("projects/", 401)["message"]


def test_a_token_reaches_only_its_own_organization(api_for, editor, outsider, other_organization):
    theirs = Api(api_for(outsider)).post("projects/", 201, one_fan())["id"]
    Membership.objects.create(user=editor, organization=other_organization, role="owner")
    Api(api_for(editor)).get(f"projects/{theirs}/", 404)


def test_the_api_rate_limit_is_each_users_own(api_for, owner, editor, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    for status in (200, 200, 429):
        api = Api(api_for(editor))
        api.get("projects/", status)
    assert 0 < int(api.last["Retry-After"]) <= 60
    Api(api_for(owner)).get("projects/")


def test_an_owner_manages_the_organization_through_the_api(api_for, client_for, owner, editor, outsider):
    api = Api(api_for(owner))
    Api(api_for(editor)).post("organization/invitations/", 403, {"role": "owner"})
    client_for(outsider).post(api.post("organization/invitations/", 201, {"role": "reader"})["link"])
    me, _, newcomer = api.get("organization/members/")["results"]
    assert (
        api.post(f"organization/members/{newcomer['id']}/role/", 200, {"role": "editor"})["role"] == "editor"
    )
    api.delete(f"organization/members/{newcomer['id']}/", 204)
    api.delete(f"organization/members/{me['id']}/", 400)
    assert api.post("organization/rename/", 200, {"name": "新社名"})["name"] == "新社名"
    assert [event["action"] for event in api.get("organization/audit/?actor=owner")["results"]] == [
        *("organization.renamed", "member.removed", "member.role_changed", "invitation.created")
    ]


def test_create_token_makes_what_is_new_and_prints_the_key_last(client, transactional_db, capsys):
    for user, role in [("first", "owner"), ("second", "editor"), ("first", "owner")]:
        call_command("create_token", user, organization="新会社")
        headers = {"Authorization": f"Token {capsys.readouterr().out.splitlines()[-1]}"}
        answer = client.get("/api/v1/organization/", headers=headers).json()
        assert (answer["name"], answer["role"]) == ("新会社", role)
    with pytest.raises(InputError, match="user"):
        call_command("create_token", "two words", organization="新会社")


def test_reset_password_prints_a_link_that_works(client, editor, capsys):
    call_command("reset_password", "editor")
    path = capsys.readouterr().out.strip().removeprefix("http://127.0.0.1:8000")
    assert client.get(path, follow=True).context["validlink"]
