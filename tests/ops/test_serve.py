import re
import signal
import socket

import pytest

from tests.ops.scene import assert_right, one_fan
from tests.support.installation import Installation
from tests.support.machine import ROOT, wait_until


def test_the_printed_link_leads_to_the_examples_and_a_stop_leaves_no_worker(tmp_path):
    with Installation(tmp_path / "騒音 予測 100%25") as site:
        site.serve()
        link = re.search(r"first account: (\S+)", site.log)[1]
        assert f"running at {site.url}/" in site.log
        visitor = site.visitor()
        visitor.get(link)
        password = "a long enough phrase"
        form = {"organization": "firm", "username": "first", "password1": password, "password2": password}
        home = visitor.post(link, {**form, "csrfmiddlewaretoken": visitor.cookies["csrftoken"]})
        assert (home.status_code, site.visitor().get(link).status_code) == (200, 404)

        api = site.api("firm")
        assert api.get("projects/").json()["count"] == len(list((ROOT / "examples").glob("*.json"))) > 0
        assert_right(api, api.start_run(api.create_project(one_fan())))

        site.processes[0].send_signal(signal.SIGTERM)
        assert site.processes[0].wait(120) == 0
        assert "Traceback" not in site.log and (site.data / "broker.sqlite3").exists()
        wait_until(lambda: not any((site.data / "workers").iterdir()))


def test_a_port_in_use_is_named(eia_command):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = eia_command("serve", "--port", port, EIA_LANG="en")
    assert done.returncode == 2
    assert f"Cannot listen on 127.0.0.1:{port}" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EIA_WORKER_THREADS", "many"),
        ("EIA_URL", "noise.example"),
        ("EIA_DATA_DIR", f"{__file__}/data"),
        ("DATABASE_URL", f"sqlite:///{__file__}/eia.sqlite3"),
    ],
)
def test_a_setting_that_cannot_work_is_named(eia_command, name, value):
    done = eia_command("create_token", "user", "--organization", "firm", **{name: value})
    assert (done.returncode, done.stderr.startswith(name)) == (2, True), done.stderr
