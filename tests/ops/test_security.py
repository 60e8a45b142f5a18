import re
import stat

import pytest
from django.conf import settings

from eia import environment
from eia.ops import pango


def test_check_deploy_is_clean_with_an_https_address(eia_command):
    done = eia_command("check", "--deploy", "--fail-level", "WARNING", EIA_URL="https://noise.example")
    assert done.returncode == 0, done.stderr


def test_each_installation_generates_a_secret_of_its_own(tmp_path):
    first, second = (environment.stored_secret(tmp_path / name) for name in "ab")
    assert first != second and len(first) >= 50
    assert environment.stored_secret(tmp_path / "a") == first
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == 0o600


def test_only_our_own_script_files_may_run(client, db):
    policy = client.get("/accounts/sign-in/")["Content-Security-Policy"].split("; ")
    assert {"default-src 'self'", "script-src 'self'", "object-src 'none'", "frame-ancestors 'none'"} <= set(
        policy
    )


def test_no_template_has_an_inline_script_or_handler():
    inline = re.compile(r"<script(?![^>]*(src=|application/json))|<[^<>]*\s(on[a-z]+|hx-on\S*)=[\"']")
    templates = list((settings.BASE_DIR / "templates").rglob("*.html"))
    assert templates
    assert [path for path in templates if inline.search(path.read_text())] == []


@pytest.mark.parametrize(
    ("manager", "command"), [("dnf", "dnf install -y pango"), ("apt-get", "libpango-1.0-0")]
)
def test_without_pango_a_user_gets_the_command_for_their_system(monkeypatch, capsys, manager, command):
    monkeypatch.setattr(pango, "find_library", lambda name: None)
    monkeypatch.setattr("shutil.which", lambda name: name == manager)
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    pango.ensure()
    advice = capsys.readouterr().err
    assert "sudo" in advice and command in advice
