import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.machine import ROOT, program


def block(language):
    [code] = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)
    return code


def test_the_curl_and_python_examples_run(live_server, background_worker, api, tmp_path):
    program("curl")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "EIA_URL": live_server.url, "EIA_TOKEN": api.client.key}

    def run(*command):
        done = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    run("sh", "-ec", block("sh"))
    rows = json.loads((tmp_path / "results.json").read_bytes())["results"]
    assert [row["level"] for row in rows] == pytest.approx([50, 50], abs=0.01)
    assert run(sys.executable, "-c", block("python")) == block("text")


def test_the_error_example_is_what_the_api_answers(api):
    site = {"name": "Store", "assessment": "store", "receivers": [{"name": "House"}]}
    file = {"format": "eia-noise/1", "name": "x", "sites": [site]}
    assert api.post("projects/", 400, file, Accept_Language="en") == json.loads(block("json"))
