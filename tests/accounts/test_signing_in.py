import re
from datetime import timedelta

import pytest
from django.contrib.auth import get_user
from django.db.models import F

from eia.accounts.models import AuditEvent
from tests.support.cast import PASSWORD

SIGN_IN = "/accounts/sign-in/"
NEW_PASSWORD = {"new_password1": "a wholly new phrase", "new_password2": "a wholly new phrase"}


def sign_in(client, name="editor", password=PASSWORD, **extra):
    return client.post(SIGN_IN, {"username": name, "password": password}, **extra)


@pytest.fixture
def mail_server(settings):
    settings.EMAIL_HOST = "127.0.0.1"


def test_signing_in_is_noted_in_the_audit_log(client, editor, organization):
    assert sign_in(client).status_code == 302
    assert get_user(client) == editor
    event = organization.audit_events.get()
    assert (event.action, event.actor, event.address) == ("account.signed_in", "editor", "127.0.0.1")


def test_ten_wrong_passwords_close_the_account_for_a_while(client, editor, owner):
    spellings = ["editor", " editor", "ｅｄｉｔｏｒ"]
    assert {sign_in(client, spellings[n % 3], "wrong").status_code for n in range(10)} == {200}
    refusal = sign_in(client)
    assert refusal.status_code == 429
    assert 0 < int(refusal["Retry-After"]) <= 900
    assert sign_in(client, "owner").status_code == 302
    AuditEvent.objects.update(time=F("time") - timedelta(minutes=15))
    assert sign_in(client).status_code == 302


def test_one_address_cannot_try_name_after_name(client, editor, settings):
    settings.SIGN_IN_FAILURES_PER_ADDRESS = 3
    assert [sign_in(client, f"user{n}").status_code for n in range(4)] == [200, 200, 200, 429]
    assert sign_in(client, REMOTE_ADDR="127.0.0.2").status_code == 302


def test_a_mailed_link_resets_the_password_once(client, editor, mail_server, mailoutbox):
    client.post("/accounts/reset/", {"email": "EDITOR@example.com"})
    link = re.search(r"http\S+", mailoutbox[0].body)[0]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert sign_in(client).status_code == 200
    assert sign_in(client, password=NEW_PASSWORD["new_password1"]).status_code == 302
    assert "使用済み" in client.get(link).text


def test_an_unknown_address_gets_the_same_answer_and_no_mail(client, db, mail_server, mailoutbox):
    assert "送信しました" in client.post("/accounts/reset/", {"email": "nobody@example.com"}).text
    assert mailoutbox == []


def test_without_mail_the_page_names_the_command(client, db):
    assert "reset_password" in client.get("/accounts/reset/").text


def test_a_new_password_ends_the_other_sessions(client_for, editor):
    here, elsewhere = client_for(editor), client_for(editor)
    here.post("/accounts/password/", {"old_password": PASSWORD, **NEW_PASSWORD})
    assert (here.get("/accounts/").status_code, elsewhere.get("/accounts/").status_code) == (200, 302)


def test_changing_the_address_takes_the_password(client_for, editor):
    for password, address in [("wrong", "editor@example.com"), (PASSWORD, "new@example.com")]:
        client_for(editor).post("/accounts/", {"email": "new@example.com", "password": password})
        editor.refresh_from_db()
        assert editor.email == address


def test_htmx_is_sent_to_sign_in_and_then_back_to_its_page(client, db):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/runs/1/"}
    assert client.get("/accounts/", headers=headers)["HX-Redirect"] == f"{SIGN_IN}?next=/runs/1/"
