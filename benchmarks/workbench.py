"""How soon the plan editor answers, in Chromium against a real server on loopback.

.venv/bin/python -m benchmarks.workbench

It exits 1 if the first contours after moving a barrier take over 1 s, if a project of 500 sources and
5,000 buildings takes over 2 s to open, or if it takes more queries than a small one.
"""

import json
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

from tests.design.scenes import house, shop, unit
from tests.support.browser import FLAGS
from tests.support.installation import Installation
from tests.support.machine import ROOT
from tests.workbench.driving import LAPTOP, Plan

ROUNDS = 5
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
SIGNED_IN = """
from django.test import Client
client = Client(headers={"host": "127.0.0.1"})
client.force_login(User.objects.get())
"""
SESSION = SIGNED_IN + "print(*next((name, each.value) for name, each in client.cookies.items()))"
QUERIES = (
    SIGNED_IN
    + """
from django.db import connection
made = []
with connection.execute_wrapper(lambda run, *query: made.append(query) or run(*query)):
    for route in ("", "data/backgrounds/"):
        assert client.get("/projects/%s/plan/" + route).status_code == 200
print(len(made))
"""
)


def town(sources: int, buildings: int) -> dict[str, Any]:
    """Houses on a 20 m lattice, with sources and receivers in the streets between them."""
    corners = [(20 * (number % 100), 20 * (number // 100)) for number in range(buildings)]
    houses = [
        {
            "name": f"建物 {number}",
            "footprint": [[x, y], [x + 10, y], [x + 10, y + 12], [x, y + 12]],
            "height": 7,
        }
        for number, (x, y) in enumerate(corners)
    ]
    units = [unit(f"音源 {n}", x + 15, y + 16) for n, (x, y) in enumerate(corners[:: buildings // sources])]
    receivers = [house(f"住宅 {n}", x + 15, y + 5, 55) for n, (x, y) in enumerate(corners[::101])]
    return shop(units, receivers, {"buildings": houses})


def first_contours(page: Page, project: str) -> Iterator[float]:
    """From the key that moves the barrier to the frame that shows new contours."""
    plan = Plan(page, project)
    plan.choose("屋上の腰壁")
    for number in range(ROUNDS):
        page.wait_for_selector("#contour-status[data-state=fine]")
        page.get_by_label("座標入力").fill(f"@0, {0.1 * (number + 1):.1f}")
        started = time.perf_counter()
        with page.expect_response(lambda answer: "/contours/" in answer.url and answer.ok) as answer:
            page.keyboard.press("Enter")
        answer.value.finished()
        page.evaluate(PAINTED)
        yield time.perf_counter() - started


def openings(page: Page, project: str) -> Iterator[float]:
    """From asking for the page, with no browser cache, to the frame that shows every object.

    The levels and contours that follow are not fetched, as one round's would slow the next.
    """
    page.route(re.compile("/data/(levels|contours)/"), lambda route: route.abort())
    for _ in range(ROUNDS):
        started = time.perf_counter()
        page.goto(f"/projects/{project}/plan/", wait_until="commit")
        page.wait_for_selector("#plan:not([aria-busy])", state="attached")
        page.evaluate(PAINTED)
        yield time.perf_counter() - started


def main() -> int:
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(Path(folder)) as site,
        sync_playwright() as driver,
    ):
        site.serve()
        api = site.api("firm")
        store = api.create_project(json.loads((ROOT / "examples" / "store.json").read_bytes()))
        small, large = api.create_project(town(5, 50)), api.create_project(town(500, 5000))
        name, value = site.command("shell", "-c", SESSION).stdout.split()[-2:]
        queries = [
            int(site.command("shell", "-c", QUERIES % each).stdout.split()[-1]) for each in (small, large)
        ]
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        context = browser.new_context(base_url=site.url, locale="ja-JP", viewport=LAPTOP)
        context.add_cookies([{"name": name, "value": value, "url": site.url}])
        context.set_default_timeout(120_000)
        page = context.new_page()
        measured = [
            (
                "First contours after moving a barrier in the store example",
                list(first_contours(page, store)),
                1,
            ),
            ("Opening 500 sources and 5,000 buildings", list(openings(page, large)), 2),
        ]
    for what, seconds, most in measured:
        print(
            f"{what}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s (target {most} s)"
        )
    print(f"Queries to open the plan: {queries[0]} with 55 objects, {queries[1]} with 5,500")
    return int(
        queries[1] > queries[0] or any(statistics.median(seconds) > most for _, seconds, most in measured)
    )


if __name__ == "__main__":
    sys.exit(main())
