"""What each release stored must still open. Mend the product when these fail, never the stored files."""

import json
import re
import shutil
from pathlib import Path

import pytest

import calc
from tests.ops.scene import assert_right
from tests.support.cast import PASSWORD
from tests.support.installation import Installation

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def project_files(release):
    return json.loads((release / "project-files.json").read_text())


@each_release
def test_its_project_files_load(release):
    for document in project_files(release).values():
        assert [site.name for site in calc.load_project(document).sites] == [
            site["name"] for site in document["sites"]
        ]


def from_data_directory(release, site):
    shutil.unpack_archive(release / "data-directory.zip", site.data)


def from_backup(release, site):
    site.command("restore", release / "backup.zip")


@each_release
@pytest.mark.parametrize("install", [from_data_directory, from_backup])
def test_its_data_opens_and_can_be_worked_on(release, install, tmp_path):
    with Installation(tmp_path) as site:
        install(release, site)
        site.serve()
        api, documents = site.api("テスト環境調査"), project_files(release)
        for project_id, document in documents.items():
            assert calc.load_project(api.get(f"projects/{project_id}/file/").json()) == calc.load_project(
                document
            )

        fan = next(iter(documents))
        (run,) = api.get(f"projects/{fan}/runs/").json()["results"]
        (revision,) = api.get(f"projects/{fan}/revisions/").json()["results"]
        assert_right(api, run["id"])
        assert api.get(f"projects/{fan}/revisions/{revision['id']}/report.pdf").content.startswith(b"%PDF")
        assert_right(api, api.start_run(fan))

        visitor, sign_in = site.visitor(), f"{site.url}/accounts/sign-in/"
        token = re.search(r'data-csrf="(\w+)"', visitor.get(sign_in).text)[1]
        home = visitor.post(
            sign_in, {"username": "owner", "password": PASSWORD, "csrfmiddlewaretoken": token}
        )
        assert documents[fan]["name"] in home.text
        for page in ("history/", "surveys/", "imports/", "mitigation/", "report/revisions/"):
            assert visitor.get(f"{site.url}/projects/{fan}/{page}").status_code == 200
        assert visitor.get(f"{site.url}/runs/{run['id']}/").status_code == 200
