"""What is beyond a limit is refused before memory is spent on it. benchmarks/limits.py times the refusals."""

import tracemalloc

import pytest

from tests.ops.excess import EXCESSES
from tests.ops.scene import one_fan


@pytest.mark.parametrize("name", EXCESSES)
def test_an_excess_is_refused_in_little_more_memory_than_its_own_bytes(api_for, editor, name):
    make, statuses = EXCESSES[name]
    client, body = api_for(editor), make()
    client.post("/api/v1/projects/", one_fan(), format="json")
    tracemalloc.start()
    answer = client.post("/api/v1/projects/", body, content_type="application/json")
    if answer.status_code == 201:
        answer = client.post(f"/api/v1/projects/{answer.json()['id']}/runs/")
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert answer.status_code in statuses, answer.text[:500]
    assert answer.json()["problems"]
    assert peak_bytes < 20 * len(body) + 20e6


@pytest.mark.parametrize("path", ["/api/v1/projects/", "/accounts/sign-in/"])
def test_a_body_is_refused_by_its_stated_length(client, db, settings, path):
    answer = client.post(path, "{}", "application/json", CONTENT_LENGTH=str(settings.MAX_BODY_BYTES + 1))
    assert (answer.status_code, "上限 64 MB" in answer.text) == (413, True)
