"""Chromium against the live server. A console error or a request to another host fails the test."""

import re

import pytest
from django.conf import settings

from tests.support.machine import program

TIMEOUT_MS = 90_000
ELSEWHERE = re.compile(r"^https?://(?!(localhost|127\.0\.0\.1)[:/])")
FLAGS = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def browser_errors():
    """What went wrong in the browser. A test that provokes an error takes it out of this list."""
    errors = []
    yield errors
    assert not errors


@pytest.fixture
def page_for(chromium, live_server, background_worker, client_for, browser_errors):
    """`page_for(user)` is a new page, signed in unless `user` is None, on which `goto("/path/")` works."""
    contexts = []

    def note_console(message):
        # Chromium logs every 4xx answer, and a form with a mistake in it is one.
        if message.type == "error" and not re.search(r"status of (400|409|422)", message.text):
            browser_errors.append(f"{message.text} ({message.location['url']})")

    def refuse(route):
        browser_errors.append(f"request to another host: {route.request.url}")
        route.abort()

    def make(user, locale="ja-JP"):
        context = chromium.new_context(
            base_url=live_server.url, locale=locale, viewport={"width": 1400, "height": 900}
        )
        contexts.append(context)
        context.set_default_timeout(TIMEOUT_MS)
        context.route(ELSEWHERE, refuse)
        context.on("console", note_console)
        context.on("weberror", lambda error: browser_errors.append(str(error.error)))
        if user:
            name = settings.SESSION_COOKIE_NAME
            session = client_for(user).cookies[name].value
            context.add_cookies([{"name": name, "value": session, "url": live_server.url}])
        return context.new_page()

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def page(page_for, editor):
    """A page signed in as the editor."""
    return page_for(editor)
