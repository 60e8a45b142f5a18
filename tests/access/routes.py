"""Every route of the site, found in the URL configuration, and real values for its parameters."""

import json
import re

from django.urls import URLResolver, get_resolver

from eia.projects import outline
from eia.projects.models import LibraryEntry, Part

PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
CHANGES = ("POST", "DELETE", "PATCH", "PUT")
SCOPES = ("project_id", "run_id", "organization_id")


def all_routes(patterns=None, prefix="/"):
    """Each route with the methods that change something: an API view's own, and POST for any other."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from all_routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            view = getattr(pattern.callback, "cls", None)
            changes = [name for name in CHANGES if hasattr(view, name.lower())]
            yield prefix + str(pattern.pattern), changes if view else ["POST"]


def parameters(route):
    return PARAMETER.findall(route)


def _list_before(route, name):
    """The list that an id belongs to is named by the path segment before it."""
    key = re.search(rf"([^/]+)/<\w+:{name}>", route)[1]
    return _list_key(route) if PARAMETER.match(key) else key


def _list_key(route):
    if "site_id" in route:
        return "layouts" if route.endswith("/preview/") else "receivers"
    return "coefficients" if "library" in route else "surveys"


def _part(world, route, name):
    """An object of the list. Where the project has none, one with just a name is enough to be found."""
    key = _list_before(route, name)
    if "/library/" in route:
        entries = LibraryEntry.objects.filter(organization=world.organization, key=key)
        return entries.first() or entries.create(
            organization=world.organization, key=key, name="x", text="{}"
        )
    site = world.project.parts.get(key="sites") if key in outline.lists_of(outline.SITES) else None
    text = json.dumps({"name": "x"})
    return world.project.parts.filter(key=key).first() or Part.objects.create(
        project=world.project, site=site, key=key, name="x", position=1, text=text, version=1
    )


def _site(world, route):
    """The project's store, or a new road for the route that needs a site with layouts."""
    if not route.endswith("/preview/"):
        return world.project.parts.get(key="sites")
    text = json.dumps({"name": "road", "assessment": "road"})
    return Part.objects.create(
        project=world.project, key="sites", name="road", position=9, text=text, version=1
    )


VALUES = {
    "organization_id": lambda world, route: world.organization.id,
    "project_id": lambda world, route: world.project.id,
    "run_id": lambda world, route: world.run.id,
    "site_id": lambda world, route: _site(world, route).id,
    "part_id": lambda world, route: _part(world, route, "part_id").id,
    "item_id": lambda world, route: _part(world, route, "item_id").id,
    "entry_id": lambda world, route: _part(world, route, "entry_id").id,
    "member_id": lambda world, route: world.organization.memberships.get(role="editor").id,
    "invitation_id": lambda world, route: world.invitation.id,
    "token_id": lambda world, route: world.token.id,
    "share_id": lambda world, route: world.share.id,
    "revision_id": lambda world, route: world.revision.id,
    "import_id": lambda world, route: world.upload.id,
    "study_id": lambda world, route: world.study.id,
    "background_id": lambda world, route: world.background.id,
    "key": lambda world, route: _list_key(route),
    "version": lambda world, route: 1,
    "index": lambda world, route: 0,
    "format": lambda world, route: "pdf",
    "file": lambda world, route: "results.csv",
    "kind": lambda world, route: "receivers",
    "ending": lambda world, route: "csv",
}
# Routes, by their ending, that find what they show by their query string or their form.
INPUTS = {
    "<uuid:revision_id>/comparison/": "old={world.revision.id}",
    "/comparison.pdf": "old={world.revision.id}",
    "/comparison.docx": "old={world.revision.id}",
    "/report/comparison/": "old={world.revision.id}&new={world.revision.id}",
    "/report/comparison.<str:format>": "old={world.revision.id}&new={world.revision.id}",
    "/report/block/": "key={world.paragraph}",
    "/report/trial/": "key={world.paragraph}",
    "/report/image/": "key={world.figure}",
    "/coefficients/edit/": "id=dwellings.near-space",
    "/preview/": "_kind=road-section",
}


def address(route, world, **instead):
    path = PARAMETER.sub(lambda match: str(instead.get(match[1]) or VALUES[match[1]](world, route)), route)
    query = next((f"?{query}" for ending, query in INPUTS.items() if route.endswith(ending)), "")
    return path + query.format(world=world)
