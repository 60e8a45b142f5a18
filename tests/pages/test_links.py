import re
from urllib.parse import urljoin

import lxml.html
from django.urls import resolve

from eia.runs import control


def test_every_link_between_the_pages_leads_to_a_page(client, project, editor, run_jobs):
    control.start(project, editor)
    run_jobs()
    waiting, shapes = ["/"], set()
    while waiting:
        url = waiting.pop()
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        if "text/html" not in response["Content-Type"]:
            continue
        for link in lxml.html.fromstring(response.content.decode()).xpath("//a/@href | //@hx-get"):
            target = urljoin(url, link).partition("#")[0]
            shape = re.sub(r"[0-9a-f-]{36}|id=.*|(?<=/sheet/).*", "", target)
            match = resolve(target.partition("?")[0])
            if match.app_name == "pages" and match.url_name != "conformance" and shape not in shapes:
                shapes.add(shape)
                waiting.append(target)
    assert len(shapes) > 60
