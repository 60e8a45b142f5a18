import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from eia.workbench.models import Background
from tests.design.scenes import shop


def picture(format, mode="RGB", **options):
    content = io.BytesIO()
    Image.new("RGB", (400, 200), "red").convert(mode).save(content, format, **options)
    return content.getvalue()


@pytest.fixture
def route(create):
    return f"/api/v1/projects/{create(shop()).id}/plan/backgrounds/"


def upload(api, route, content, **more):
    return api.client.post(
        route, {"file": SimpleUploadedFile("配置図.bin", content), "bounds": "0,0,100,100", **more}
    )


@pytest.mark.parametrize(("format", "mode"), [("PNG", "P"), ("JPEG", "CMYK"), ("TIFF", "1"), ("PDF", "RGB")])
def test_a_drawing_is_served_as_an_image_of_the_same_shape(api, route, format, mode):
    added = upload(api, route, picture(format, mode)).json()
    served = Image.open(io.BytesIO(api.client.get(f"{route}{added['id']}/image/").getvalue()))
    assert served.size == (added["width"], added["height"]) == (2 * added["height"], added["height"])
    assert (added["name"], added["scaled"]) == ("配置図.bin", False)


@pytest.mark.parametrize(
    ("content", "more", "words"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", {}, "図面として読めません"),
        (picture("PNG")[:200], {}, "図面として読めません"),
        (b"%PDF-1.7 broken", {}, "PDF を読めません"),
        (picture("PDF"), {"page": 2}, "1 ページまで"),
    ],
    ids=["svg", "cut-off", "broken-pdf", "no-such-page"],
)
def test_a_file_that_is_no_drawing_is_refused(api, route, content, more, words):
    response = upload(api, route, content, **more)
    assert (response.status_code, words in response.json()["message"]) == (400, True)
    assert not Background.objects.exists()


def test_placing_needs_two_distinct_points_and_the_latest_revision(api, route):
    one = f"{route}{upload(api, route, picture('PNG')).json()['id']}/"
    placement = {"pixels": [[0, 0], [400, 0]], "points": [[0, 0], [80, 0]], "revision": 0}
    api.put(one, 400, placement | {"points": [[1, 1], [1, 1]]})
    assert api.put(one, 200, placement)["scaled"]
    api.put(one, 409, placement | {"points": [[0, 0], [9, 0]]})
    assert api.get(route)["results"][0]["points"] == [[0, 0], [80, 0]]


def test_deleting_a_drawing_removes_its_file(api, route, django_capture_on_commit_callbacks):
    added = upload(api, route, picture("PNG")).json()
    file = Background.objects.get().file
    with django_capture_on_commit_callbacks(execute=True):
        api.delete(f"{route}{added['id']}/", 204)
    assert not file.exists()
