"""Each fault is refused with the object's name and the field, in both languages."""

import copy
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calc
from calc.text import language
from tests.engine.scenes import block, document, house, route, unit, wall

SOUND = document(
    sources=[unit("送風機"), route("搬入路", [(20, -9, 0), (60, -9, 0)])],
    barriers=[wall(5, 3, "塀")],
    buildings=[block(20, 20, 30, 30, 6, "倉庫")],
    receivers=[house("民家")],
    grids=[{"name": "周辺", "bounds": [0, 0, 20, 20], "spacing": 5}],
)
GONE = object()


def changed(path, value):
    faulty = holder = copy.deepcopy(SOUND)
    for step in path[:-1]:
        holder = holder[step]
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return faulty


@pytest.mark.parametrize(
    ("path", "value", "name", "cause"),
    [
        (("sources", 1, "speed"), GONE, "搬入路", "required"),
        (("sources", 0, "levle"), 80, "送風機", "Did you mean level?"),
        (("sources", 0, "level"), math.nan, "送風機", "finite"),
        (("sources", 0, "level"), True, "送風機", "true or false"),
        (("sources", 0, "level"), "loud", "送風機", "number"),
        (("sources", 0, "kind"), "fan", "送風機", "'point'"),
        (("sources", 0, "position"), [1, 2], "送風機", "too few"),
        (("sources", 0, "duration", "night"), 30000, "送風機", "28800 or less"),
        (("sources", 0, "frequency"), GONE, "送風機", "octave"),
        (("sources", 1, "speed"), -20, "搬入路", "got -20"),
        (("sources", 1, "passes", "day"), -1, "搬入路", "0 or more"),
        (("sources", 1, "line"), [[1, 1, 0], [1, 1, 0]], "搬入路", "no length"),
        (("sources", 1, "name"), "送風機", "送風機", "already in use"),
        (("receivers", 0, "position"), [0, 0, 1], "民家", "送風機"),
        (("receivers", 0, "position"), [33, -9, 0.05], "民家", "搬入路"),
        (("receivers", 0, "position"), [25, 25, 1], "民家", "倉庫"),
        (("receivers", 0, "area_type"), "D", "民家", "'AA'"),
        (("buildings", 0, "footprint"), [[0, 40], [9, 49], [9, 40], [0, 49]], "倉庫", "crosses itself"),
        (("barriers", 0, "shields"), ["隣家"], "塀", "隣家"),
        (("grids", 0, "spacing"), 0, "周辺", "0.01 or more"),
        (("grids", 0, "bounds"), [20, 0, 0, 20], "周辺", "below its minimum"),
    ],
)
def test_a_fault_names_the_object_the_field_and_the_cause(path, value, name, cause):
    with pytest.raises(calc.InputError) as caught:
        calc.load_project(changed(("sites", 0, *path), value))
    (problem,) = caught.value.problems
    assert problem.path[: len(path) + 2] == ("sites", 0, *path)
    assert f"「{name}」" in str(problem)
    with language("en"):
        assert f'"{name}"' in str(problem) and cause in str(problem)


def test_an_absurd_grid_is_refused_before_it_is_laid_out():
    with pytest.raises(calc.InputError, match=r"周辺.*400,000,040,000,001"):
        calc.load_project(changed(("sites", 0, "grids", 0, "bounds"), [0, 0, 1e8, 1e8]))


def test_a_height_typed_as_an_elevation_is_caught_on_terrain():
    terrain = [{"name": str(y), "line": [[-99, y, 35], [99, y, 35]]} for y in (-99, 99)]
    with pytest.raises(calc.InputError, match=r"民家.*35\.00 m"):
        calc.load_project(changed(("sites", 0, "break_lines"), terrain))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_a_file_opens_in_any_usual_encoding(tmp_path, encoding):
    (tmp_path / "p.json").write_text(json.dumps(SOUND, ensure_ascii=False), encoding)
    assert calc.read_project(tmp_path / "p.json").document() == SOUND


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"name": "a",\n }', "2 行目"),
        (b'{"a": 1, "a": 2}', "2 回"),
        (b"[" * 100_000, "入れ子"),
        (b"[]", "オブジェクト"),
    ],
    ids=["syntax", "repeated key", "nesting", "not an object"],
)
def test_a_file_that_is_no_project_says_why(tmp_path, content, cause):
    (tmp_path / "p.json").write_bytes(content)
    with pytest.raises(calc.InputError, match=cause):
        calc.read_project(tmp_path / "p.json")


def paths_in(value, path=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    return [found for key, child in children for found in [(*path, key), *paths_in(child, (*path, key))]]


@settings(max_examples=300)
@given(
    st.sampled_from(paths_in(SOUND)),
    st.sampled_from([GONE, None, 0, -1, 1e300, 1e-300, math.inf, "", "{x}", [], {}, [[]], True]),
)
def test_any_one_change_gives_finite_levels_or_a_clear_error(path, value):
    try:
        results = calc.predict(calc.load_project(changed(path, value)))
    except calc.InputError as error:
        assert all(problem.place and problem.message.ja for problem in error.problems)
    else:
        assert all(row.reason if row.level is None else math.isfinite(row.level) for row in results.results)
