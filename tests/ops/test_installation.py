"""The package, installed in a new environment outside the checkout. These tests use the registries."""

import json
import os
import re
import subprocess
import sys
import zipfile

import pypdfium2
import pytest

from eia.ops.vendor import FROM_NPM
from tests.ops.scene import assert_right, one_fan
from tests.support.installation import Installation
from tests.support.machine import ROOT

pytestmark = [
    pytest.mark.installation,
    pytest.mark.skipif(os.environ.get("CI") != "true", reason="runs in CI"),
]
PINS = ROOT / "requirements.txt"


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *map(str, arguments)], check=True)


def from_wheel(folder):
    uv("build", "--wheel", "--build-constraints", PINS, "--out-dir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    assert {name.split("/")[0].split("-")[0] for name in zipfile.ZipFile(wheel).namelist()} == {
        *("calc", "eia", "reports", "eia_noise")
    }
    return wheel


def from_git(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_the_eia_command_serves_the_whole_site_and_writes_a_pdf(tmp_path, package):
    venv = tmp_path / "venv"
    uv("venv", "--python", sys.executable, venv)
    uv(
        "pip",
        "install",
        "--python",
        venv,
        "--constraints",
        PINS,
        "--build-constraints",
        PINS,
        package(tmp_path),
    )
    with Installation(
        tmp_path / "elsewhere", [venv / "bin/eia"], PYTHONPATH="", PYTHONDONTWRITEBYTECODE=""
    ) as site:
        (site.folder / "fan.json").write_text(json.dumps(one_fan()))
        site.command("report", "fan.json", "-o", "fan.pdf")
        text = "".join(
            page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(site.folder / "fan.pdf")
        )
        assert "送風機" in text

        site.serve()
        visitor = site.visitor()
        page = visitor.get(re.search(r"first account: (\S+)", site.log)[1])
        own = [path.relative_to(ROOT / "static") for path in (ROOT / "static").rglob("*.*")]
        vendored = [f"vendor/{name}" for name in [*FROM_NPM, "plotly/plotly.min.js"]]
        assert page.status_code == 200
        assert [name for name in own + vendored if not visitor.head(f"{site.url}/static/{name}").ok] == []
        assert len(list(venv.glob("lib/*/site-packages/eia/assets/examples/*.json"))) > 0

        api = site.api("firm")
        run = api.start_run(api.create_project(one_fan()))
        assert_right(api, run)
        assert api.report(run).content.startswith(b"%PDF")
