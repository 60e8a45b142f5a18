"""Walks every route, by every method, as each kind of visitor who must be kept out.

A new route is walked without being listed. It must be named here only to be more open than the rules.
"""

import logging
import re
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import quote

from django.db import connection, transaction
from django.test import Client

from eia.accounts import tokens
from eia.accounts.models import Organization
from eia.jobs import files
from eia.projects import store
from eia.projects.models import Project
from reports.stored import report_of
from tests.access.routes import SCOPES, VALUES, address, all_routes, parameters
from tests.ops.scene import one_fan
from tests.support.cast import member
from tests.support.world import populate

PUBLIC = {
    "/healthz",
    "/language/",
    "/accounts/sign-in/",
    "/accounts/sign-out/",
    "/accounts/reset/",
    "/accounts/reset/<uidb64>/<token>/",
    "/accounts/join/<key>/",
    "/api/v1/schema/",
    "/api/v1/schema/project-file.json",
    "/api/v1/docs/",
}
# Endings of routes where a reader may POST: to their own account, or to have something computed and not stored.
OPEN_TO_READERS = ("/accounts/", "/accounts/password/", "<uuid:organization_id>/tokens/", "/preview/")
# Only the layouts of a site have a preview, so these are 404 for everyone.
EMPTY = ("/library/<slug:key>/preview/", "/conditions/<slug:key>/preview/")
CHANGES = dict(all_routes())
ROUTES = sorted(set(CHANGES) - PUBLIC)
SECRET = "CONFIDENTIAL"
WRITE = re.compile(
    r'(?:INSERT INTO|UPDATE|DELETE FROM) "(?!django_session|accounts_apitoken" SET "last_used)'
)


@dataclass
class Answer:
    status: int
    text: str
    location: str
    wrote: bool


class Visitor:
    """Has a session for pages and a token for the API. Whatever a request changes is undone."""

    def __init__(self, user=None, scope="write"):
        self.client, self.headers = Client(raise_request_exception=False), {}
        if user:
            self.client.force_login(user)
            key = tokens.issue(user, user.memberships.get().organization, scope=scope)[1]
            self.headers = {"Authorization": f"Token {key}"}

    def ask(self, method, path):
        statements = []

        def note(execute, sql, *rest):
            statements.append(sql)
            return execute(sql, *rest)

        is_api = path.startswith("/api/")
        form = (f"name=x&{path.partition('?')[2]}", "application/x-www-form-urlencoded")
        body = ('{"name": "x"}', "application/json") if is_api else form
        with undone(), connection.execute_wrapper(note):
            headers = self.headers if is_api else {}
            response = self.client.generic(method, path, *(body if method != "GET" else ()), headers=headers)
            text = response.getvalue().decode(errors="replace")
        self.client.cookies.pop("messages", None)
        without_csrf_tokens = re.sub(r'"[A-Za-z0-9]{64}"', "", text)
        wrote = any(map(WRITE.match, statements))
        return Answer(response.status_code, without_csrf_tokens, response.get("Location", ""), wrote)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def is_scoped(route):
    return any(name in SCOPES for name in parameters(route))


def names_an_object(route):
    return any(name.endswith("_id") for name in parameters(route))


class Walk:
    """Each check yields the requests that were answered wrongly."""

    def __init__(self, owner, reader, outsider):
        document = one_fan()
        document["name"] = document["sites"][0]["receivers"][0]["name"] = SECRET
        partner = member("partner", Organization.objects.create(name="共有先"), "owner")
        self.world = populate(owner, document, partner.memberships.get().organization)
        entries = report_of(self.world.run).edited.entries
        blocks = {type(entry.block).__name__: key for key, entry in entries.items()}
        self.world.paragraph, self.world.figure = quote(blocks["Paragraph"]), quote(blocks["Figure"])
        files.write(self.world.upload.result("map.json"), b"{}")
        their_firm = outsider.memberships.get().organization
        self.theirs = {
            "organization_id": their_firm.id,
            "project_id": store.create(their_firm, one_fan(), None).id,
        }
        self.anonymous, self.owner, self.read_token = Visitor(), Visitor(owner), Visitor(owner, "read")
        self.reader, self.outsider, self.partner = Visitor(reader), Visitor(outsider), Visitor(partner)

    def faults(self, route):
        with undone():
            if route.endswith("/undelete/"):
                Project.objects.filter(id=self.world.project.id).update(deleted=self.world.project.created)
            path = address(route, self.world)
            checks = (self.is_real, self.keeps_out_anonymous, self.keeps_out_outsider, self.readers_only_read)
            return [f"{route}: {fault}" for check in checks for fault in check(route, path)]

    def is_real(self, route, path):
        """An outsider's 404 proves something only if the owner finds the thing there."""
        if names_an_object(route) and not route.endswith(EMPTY):
            answers = (self.owner.ask(method, path) for method in ("GET", *CHANGES[route]))
            if all(answer.status in (403, 404, 405) for answer in answers):
                yield "the owner does not find it either, so it is not covered: see tests/access/routes.py"

    def keeps_out_anonymous(self, route, path):
        for method in ("GET", *CHANGES[route]):
            answer = self.anonymous.ask(method, path)
            if answer.status != 401 and not answer.location.startswith("/accounts/sign-in/"):
                yield f"anonymous {method} got {answer.status}"

    def keeps_out_outsider(self, route, path):
        paths = {path}
        if sum(name.endswith("_id") for name in parameters(route)) > 1:
            paths.add(address(route, self.world, **self.theirs))
        for method, tried in [(method, tried) for method in ("GET", *CHANGES[route]) for tried in paths]:
            answer = self.outsider.ask(method, tried)
            if SECRET in answer.text or self.world.organization.name in answer.text:
                yield f"an outsider's {method} shows the project"
            if names_an_object(route) and (answer.status not in (404, 405) or answer.wrote):
                yield f"an outsider's {method} got {answer.status}" + " under their own project" * (
                    tried != path
                )

    def readers_only_read(self, route, path):
        visitors = {"reader": self.reader}
        if is_scoped(route):
            visitors["partner who may read"] = self.partner
        if route.startswith("/api/"):
            visitors["read-only token"] = self.read_token
        for name, visitor, method in [
            (*each, method) for each in visitors.items() for method in CHANGES[route]
        ]:
            answer = visitor.ask(method, path)
            if answer.status in (403, 404, 405) and not answer.wrote:
                continue
            if route.endswith(OPEN_TO_READERS) and visitor is not self.read_token:
                continue
            # A page that only shows something may answer every method alike.
            if answer.wrote or answer != visitor.ask("GET", path):
                yield f"{method} by a {name} got {answer.status}"


def test_every_parameter_has_a_real_value():
    assert {route for route in ROUTES if set(parameters(route)) - set(VALUES) or "(?" in route} == set()
    assert set(CHANGES) >= PUBLIC


def test_every_route_keeps_out_those_who_have_no_right_to_it(
    owner, editor, reader, outsider, caplog, monkeypatch
):
    caplog.set_level(logging.CRITICAL, "django.request")
    walk = Walk(owner, reader, outsider)
    # A rollback would not bring back the files of what the owner deletes.
    monkeypatch.setattr(files, "remove", lambda target: None)
    faults = [fault for route in ROUTES for fault in walk.faults(route)]
    assert not faults, "\n".join(faults)
    assert len(ROUTES) > 100
