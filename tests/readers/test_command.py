import json

import pytest
from django.core.management import call_command

from calc.errors import InputError
from tests.readers.support import rion
from tests.readers.test_traffic import CENSUS


def printed(capsys, *arguments):
    call_command("read", *map(str, arguments))
    return json.loads(capsys.readouterr().out)


def test_traffic_gives_one_section_or_all(tmp_path, capsys):
    (file := tmp_path / "zkntrf13.csv").write_bytes(CENSUS)
    assert len(printed(capsys, "traffic", file)["traffic_counts"]) == 2
    assert [
        each["name"] for each in printed(capsys, "traffic", file, "--section", "13000/10")["traffic_counts"]
    ] == ["13000/10 上り"]
    with pytest.raises(InputError, match="fill_ratio"):
        printed(capsys, "traffic", file, "--fill-ratio", "many")


def test_levels(tmp_path, capsys):
    (file := tmp_path / "a.rnd").write_text(rion([68.7] * 6))
    assert printed(capsys, "levels", file)["summary"][0] == {"metric": "LAeq", "period": "day", "level": 68.7}


def test_a_question_exits_2_and_says_how_to_answer(tmp_path, capsys, eia_command):
    (file := tmp_path / "a.csv").write_text("name,x,y,z\nA,1,2,4-5\n")
    done = eia_command("read", "receivers", file)
    assert (done.returncode, done.stdout) == (2, "") and "--answer D2=4 | 5 | skip" in done.stderr
    assert printed(capsys, "receivers", file, "--answer", "D2=5")["receivers"][0]["position"] == [1, 2, 5]
