"""The names that a form's reference fields offer. Each is looked up only if the form has such a field."""

from functools import partial
from typing import Any

import calc
from calc.catalogues.choices import suggestions
from calc.errors import InputError
from calc.schema.project import FORMAT
from calc.text import Text
from eia.accounts.models import Organization
from eia.pages.forms.widget import Names
from eia.projects import library, outline, store, validation
from eia.projects.models import LibraryEntry, Part, Project

CATALOGUES = ("machine_catalogue", "material_catalogue", "land_uses")


def references(project: Project, site: Part | None = None) -> dict[str, Names]:
    """For `SchemaForm`: the project's lists, the catalogues and, with a site, that site's lists."""
    found: dict[str, Names] = {key: partial(_catalogue, project, key) for key in CATALOGUES}
    found |= {key: partial(_project_names, project, key) for key in outline.lists_of(outline.PROJECT)}
    if site:
        found |= {key: partial(_site_names, project, site, key) for key in outline.lists_of(outline.SITES)}
    return found


def catalogued(organization: Organization, project: Project | None = None) -> calc.Project:
    """A project that holds nothing but the library's lists, with the project's own entries in them."""
    own: dict[str, Any] = (
        {key: [part.data for part in store.parts(project, key)] for key in library.KEYS} if project else {}
    )
    entries = LibraryEntry.objects.filter(organization=organization)
    return calc.validate(
        calc.Project, validation.with_library({"format": FORMAT, "name": "-", **own}, entries)
    )


def _catalogue(project: Project, key: str) -> dict[str, Text]:
    return dict(suggestions(key, catalogued(project.organization, project)) or {})


def _project_names(project: Project, key: str) -> list[str]:
    own = store.parts(project, key).values_list("name", flat=True)
    shared = library.entries(project.organization, key).values_list("name", flat=True)
    return list(dict.fromkeys([*own, *shared]))


def _site_names(project: Project, site: Part, key: str) -> list[str]:
    """With those of the objects that the site's cross-sections make."""
    entered = list(store.parts(project, key, site.id).values_list("name", flat=True))
    if not store.parts(project, "layouts", site.id).exists():
        return entered
    try:
        return [item.name for item in getattr(store.load(project).site(site.name).built(), key)]
    except InputError:
        return entered
