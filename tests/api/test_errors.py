import uuid

import pytest
from rest_framework.test import APIClient

from eia.projects import limits
from tests.api.client import Api
from tests.projects.documents import part, shop, unit


def test_bad_input_names_the_path_the_place_and_the_cause(api):
    error = api.post("projects/", 400, shop(sources=[unit("室外機", level="大")]), Accept_Language="en")
    [problem] = error["problems"]
    assert (problem["field"], problem["path"]) == (
        "sites[0].sources[0].level",
        ["sites", 0, "sources", 0, "level"],
    )
    assert "室外機" in problem["place"]
    assert problem["message"] == "Must be a number (got '大')."
    assert (error["code"], problem["message"] in error["message"]) == ("invalid", True)


def test_paths_start_at_the_body_that_was_sent(api, project):
    sources = f"projects/{project.id}/sites/{part(project, '店舗').id}/sources/"
    assert api.post(sources, 400, unit("室外機", 1))["problems"][0]["field"] == "name"


@pytest.mark.parametrize(
    ("query", "field"), [("serach=x", "serach"), ("page=0", "page"), ("search=%00", "search")]
)
def test_a_bad_filter_is_refused_not_ignored(api, query, field):
    assert api.get(f"projects/?{query}", 400)["problems"][0]["field"] == field


def test_every_error_has_the_one_shape(api, api_for, reader):
    errors = [
        Api(APIClient()).get("projects/", 401),
        Api(api_for(reader)).post("projects/", 403, shop()),
        api.get(f"projects/{uuid.uuid4()}/", 404),
        api.put("projects/", 405, {}),
    ]
    assert [error["code"] for error in errors] == [
        "not_authenticated",
        "forbidden",
        "not_found",
        "method_not_allowed",
    ]
    assert all(list(error) == ["code", "message", "problems"] and error["message"] for error in errors)


def post_raw(api, content, content_type="application/json"):
    response = api.client.post("/api/v1/projects/", content, content_type=content_type)
    return response.status_code, response.json()["message"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"name": ', "1 行目"),
        (b"[]", "オブジェクト"),
        (b'{"name": "a", "name": "b"}', "2 回"),
        (b'{"\\ud800": 1}', "文字"),
        (b'{"name": ' + b"9" * 5000 + b"}", "桁"),
        (b'{"a":' * 33 + b"1" + b"}" * 33, "32 段"),
        (b"[" * 100_000, "入れ子"),
    ],
    ids=range(7),
)
def test_malformed_json_is_explained(api, content, cause):
    status, detail = post_raw(api, content)
    assert (status, cause in detail) == (400, True), detail


def test_json_is_read_when_curl_calls_it_a_form(api):
    response = api.client.post(
        "/api/v1/projects/",
        b'{"format": "eia-noise/1", "name": "a"}',
        content_type="application/x-www-form-urlencoded",
    )
    assert response.status_code == 201


def test_an_oversized_body_is_refused_unparsed(api, settings, monkeypatch):
    monkeypatch.setattr("calc.parse_json", lambda *args: pytest.fail("parsed"))
    assert post_raw(api, b"[" + b"[]," * limits.MAX_CONTAINERS + b"[]]")[0] == 413
    assert post_raw(api, b"[" + b"0," * (limits.MAX_VALUES + 1) + b"0]")[0] == 413
    settings.MAX_BODY_BYTES = 2**20
    assert post_raw(api, b" " * (2**20 + 1))[0] == 413
