import pytest
from django.template import Context, Template

from eia.i18n import environment_language, use_language


def test_the_tag_follows_the_language_and_escapes():
    template = Template('{% t "<{n}> 件" "<{n}> items" n=name %} {% t "甲&" "A&" %}')
    with use_language("en"):
        assert template.render(Context({"name": "{x}<b>"})) == "&lt;{x}&lt;b&gt;&gt; items A&amp;"
    assert template.render(Context({"name": 2})) == "&lt;2&gt; 件 甲&amp;"


def test_pages_are_japanese_until_the_browser_or_the_switch_says_otherwise(client, db):
    def page(**headers):
        return client.get("/accounts/sign-in/", headers=headers).text

    assert "パスワードを忘れた" in page()
    assert "Forgot your password" in page(accept_language="en-GB")
    client.post("/language/", {"language": "en"})
    assert "Forgot your password" in page(accept_language="ja")


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "ja"),
        ({"LANG": "C.UTF-8"}, "ja"),
        ({"LANG": "en_US.UTF-8"}, "en"),
        ({"LANG": "en", "EIA_LANG": "ja"}, "ja"),
    ],
)
def test_commands_take_their_language_from_the_environment(monkeypatch, variables, expected):
    monkeypatch.setattr("os.environ", variables)
    assert environment_language()[:2] == expected
