"""The plan's routes. A unit of 80 dB at 1 m gives 60 dB at 10 m."""

import json
import math

import pytest
from django.conf import settings
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

import calc
from eia.projects import store
from eia.workbench.kinds import kinds
from eia.workbench.live import Turn
from tests.design.scenes import WALL, change, house, road, scenario, shop, unit

SLOPE = [{"name": f"線{x}", "line": [[x, -99, x / 10], [x, 99, x / 10]]} for x in (-100, 100)]


def edit(api, project, *edits, status=200, **scope):
    listed = [
        each if isinstance(each, dict) else dict(zip(("list", "before", "after"), each, strict=True))
        for each in edits
    ]
    return api.post(f"projects/{project.id}/plan/edits/", status, {"edits": listed, **scope})


def site_of(project):
    return store.document(project)["sites"][0]


def test_every_kind_of_source_and_layout_is_offered_and_every_source_can_be_drawn():
    assert {f"layouts/{key}" for key in calc.LAYOUT_KINDS} <= set(kinds())
    assert all(kinds()[f"sources/{key}"].drawn for key in calc.SOURCE_KINDS)


def test_what_a_layout_makes_is_shown_but_is_not_an_object(api, create):
    document = road()
    document["sites"][0] |= {
        "sources": [],
        "receivers": [],
        "layouts": [{"name": "断面", "kind": "road-section", "traffic": "本線"}],
    }
    plan = api.get(f"projects/{create(document).id}/plan/")
    assert list(plan["objects"]) == ["layouts/road-section"]
    assert {"sources", "receivers"} <= {made["list"] for made in plan["generated"]}


def test_the_number_of_queries_does_not_grow_with_the_site(client, create):
    def queries(count):
        project = create(shop([unit(f"機{n}", n, 5) for n in range(count)]))
        with CaptureQueriesContext(connection) as made:
            for page in ("", "data/", "data/levels/"):
                assert client.get(f"/projects/{project.id}/plan/{page}").status_code == 200
        return len(made)

    queries(1)
    assert queries(60) == queries(2)


def test_edits_are_undone_by_what_they_return_with_the_order_of_the_list_kept(api, create):
    document = shop([unit("a", 0, 0), unit("b", 0, 1), unit("c", 0, 2)])
    project = create(document)
    a, b, c = document["sites"][0]["sources"]
    boundary = [[-5, -5], [5, -5], [5, 5]]
    answer = edit(
        api, project, ("sources", b, None), ("sources", a, None), ("sources", c, {**c, "name": "d"}),
        ("barriers", None, WALL), ("boundary", None, boundary),
    )  # fmt: skip
    assert ([each["name"] for each in site_of(project)["sources"]], site_of(project)["boundary"]) == (
        ["d"],
        boundary,
    )
    edit(api, project, *answer["undo"])
    assert {key: value for key, value in site_of(project).items() if value} == document["sites"][0]


def test_an_edit_never_overwrites_another_but_goes_beside_one_to_another_object(api, create):
    project = create(shop([unit("a", 0, 0), unit("b", 0, 1)]))
    edit(api, project, ("sources", unit("a", 0, 0), unit("a", 1, 1)))
    edit(api, project, ("sources", unit("b", 0, 1), unit("b", 2, 2)))
    refusal = edit(
        api, project, ("barriers", None, WALL), ("sources", unit("a", 0, 0), unit("a", 3, 3)), status=409
    )
    assert refusal["problems"][0]["place"] == "点音源「a」"
    assert site_of(project)["sources"] == [unit("a", 1, 1), unit("b", 2, 2)]
    assert "barriers" not in site_of(project)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (
            ("buildings", None, {"name": "家", "footprint": [[0, 0], [5, 5], [5, 0], [0, 5]], "height": 5}),
            "交差",
        ),
        (
            (
                "buildings",
                None,
                {"name": "家", "footprint": [[8, -2], [12, -2], [12, 2], [8, 2]], "height": 5},
            ),
            "住宅",
        ),
        (("sources", None, unit("室外機", 3, 3)), "同じ名称"),
        (("sources", None, {"kind": "ない"}), "編集できる要素ではありません"),
        (("receivers", None, None), "編集できる要素ではありません"),
        (("assessment", "store", "road"), "編集できる要素ではありません"),
    ],
)
@pytest.mark.parametrize("case", ["base", "案"])
def test_a_bad_edit_is_refused_with_its_cause(api, create, bad, words, case):
    project = create(shop(scenarios=[scenario()]))
    assert words in edit(api, project, bad, status=400, scenario=case)["message"]


def test_in_a_scenario_an_edit_becomes_its_change_and_a_rename_in_the_base_follows(api, create):
    project = create(shop(scenarios=[scenario()]))
    edit(api, project, ("sources", unit("室外機", 0, 0), unit("室外機", 5, 0)), scenario="案")
    assert site_of(project)["sources"] == [unit("室外機", 0, 0)]
    edit(api, project, ("sources", unit("室外機", 0, 0), unit("冷凍機", 0, 0)))
    assert store.document(project)["scenarios"][0]["changes"] == [
        change("set", "sources", "冷凍機", "position", value=[5, 0, 1])
    ]
    assert (
        "比較ケース「案」"
        in edit(api, project, ("sources", unit("冷凍機", 0, 0), None), status=400)["message"]
    )


def test_a_drawn_object_stands_on_the_terrain_and_repeats_the_last_receivers_area(api, create):
    project = create(shop(receivers=[house("予測地点 1", 0, 20, area_type="B")], site={"break_lines": SLOPE}))
    draft = api.post(f"projects/{project.id}/plan/drafts/", 200, {"kind": "receivers", "vertices": [[50, 0]]})
    assert draft == {
        "value": {"name": "予測地点 2", "position": [50, 0, 6.2], "area_type": "B"},
        "complete": True,
    }


def test_a_drawn_road_has_a_lane_each_way_that_keeps_left(api, create):
    body = {"kind": "sources/road", "vertices": [[0, 0], [100, 0]]}
    draft = api.post(f"projects/{create(road()).id}/plan/drafts/", 200, body)
    assert [lane["line"] for lane in draft["value"]["lanes"]] == [
        [[0, 1.75, 0], [100, 1.75, 0]],
        [[100, -1.75, 0], [0, -1.75, 0]],
    ]
    assert not draft["complete"]


def test_live_levels_and_contours_follow_the_inverse_square_law(api, create):
    plan = f"projects/{create(shop(scenarios=[scenario(change('shift', 'sources', '室外機', 'level', value=-4))])).id}/plan/"
    day = api.get(f"{plan}levels/")["rows"][0]
    assert (day["level"], day["limit"], day["complies"]) == (pytest.approx(60), 55, False)
    query = "metric=LAeq&period=day&bounds=-30,-30,30,30&points=6000&height=1"
    [ring] = next(
        line["paths"] for line in api.get(f"{plan}contours/?{query}")["lines"] if line["level"] == 60
    )
    assert [math.hypot(*point) for point in ring] == pytest.approx([10] * len(ring), abs=0.05)
    bands = api.get(f"{plan}contours/?{query}&scenario=案&difference=true")["bands"]
    assert [(band["low"], band["high"]) for band in bands if band["polygons"]] == [(-5, -3)]


@pytest.mark.parametrize(
    "query",
    [
        "bounds=1,2,3",
        "bounds=0,0,nan,5",
        "bounds=0,0,5,5&difference=true",
        "bounds=0,0,5,5&site=ない",
        "bounds=-1e8,-1e8,1e8,1e8",
    ],
)
def test_bad_contour_requests_are_refused(api, create, query):
    assert api.get(f"projects/{create(shop()).id}/plan/contours/?metric=LAeq&period=day&{query}", 400)[
        "problems"
    ][0]["field"]


def test_in_three_dimensions_a_roof_lies_its_height_above_the_lowest_corner(api, create):
    building = {"name": "棟", "footprint": [[20, 20], [40, 20], [40, 30], [20, 30]], "height": 7}
    project = create(
        shop(receivers=[house("家", 10, 0, z=4)], site={"break_lines": SLOPE, "buildings": [building]})
    )
    scene = api.get(f"projects/{project.id}/plan/scene/")
    assert {z for _, _, z in scene["surfaces"][0]["vertices"]} == {2, 9}
    assert next(line["heights"] for line in scene["lines"] if line["name"] == "家") == [3]


def test_the_browsers_routes_need_the_csrf_token(create, editor):
    project, strict = create(shop()), Client(enforce_csrf_checks=True)
    strict.force_login(editor)
    body = {"edits": [{"list": "barriers", "before": None, "after": WALL}]}
    assert (
        strict.post(f"/projects/{project.id}/plan/data/edits/", body, "application/json").status_code == 403
    )


def test_a_views_newer_request_overtakes_its_older_one_only():
    older, elsewhere = Turn("a"), Turn("b")
    newer = Turn("a")
    newer.check(0)
    elsewhere.check(0)
    with pytest.raises(store.Conflict):
        older.check(0)


@pytest.mark.parametrize("example", sorted(settings.EXAMPLES_DIR.glob("*.json")), ids=lambda path: path.stem)
def test_a_reader_can_look_at_every_site_of_an_example(client_for, reader, create, example):
    project, client = create(json.loads(example.read_bytes())), client_for(reader)
    for site in store.load(project).sites:

        def get(route, site=site, **query):
            response = client.get(f"/projects/{project.id}/plan/{route}", {"site": site.name, **query})
            assert response.status_code == 200, response.content.decode()
            return response

        assert 'id="ranking"' in get("trace/").content.decode()
        assert get("data/scene/").json()["window"]
        for kind, (first, *_) in get("data/").json()["objects"].items():
            name = {} if kinds()[kind].single else {"name": first["name"]}
            assert "data-schema-form" in get("properties/", kind=kind, **name).json()["html"]
