import json

import pytest
from django.core.management import call_command

from calc.errors import InputError
from tests.projects.documents import shop, unit


@pytest.fixture
def file(tmp_path):
    def write(document):
        path = tmp_path / "店舗.json"
        path.write_text(json.dumps(document))
        return path

    return write


def test_it_prints_utf8_json_and_needs_no_database(eia_command, file, tmp_path):
    done = eia_command("predict", file(shop()), "--cache", tmp_path / "paths", PYTHONIOENCODING="ascii")
    row = json.loads(done.stdout)["results"][0]
    assert (row["receiver"], row["level"]) == ("住宅A", pytest.approx(50, abs=0.01))
    assert list((tmp_path / "paths").iterdir())
    assert not list(tmp_path.rglob("*.sqlite3"))


def test_bad_input_exits_2_with_place_and_cause(eia_command, file):
    done = eia_command("predict", file(shop(sources=[unit("室外機", level="大")])), EIA_LANG="en")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert all(text in done.stderr for text in ("室外機", "sites[0].sources[0].level", "Must be a number"))


def test_it_traces_a_receiver(file, capfd):
    call_command("predict", file(shop()), trace="住宅B")
    assert json.loads(capfd.readouterr().out)["quantities"][0]["level"] == pytest.approx(30, abs=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trace": "住宅A"}, "複数の予測箇所"),
        ({"trace": "住宅Z"}, "住宅Z"),
        ({"trace": "住宅A", "scenario": "案"}, "比較ケース「案」"),
        ({"site": "店舗"}, "--trace"),
        ({"threads": 0}, "--threads"),
    ],
)
def test_a_bad_option_is_explained(file, options, cause):
    document = shop()
    document["sites"].append(document["sites"][0] | {"name": "別棟"})
    with pytest.raises(InputError, match=cause):
        call_command("predict", file(document), **options)
