"""One list of objects that pages show and edit: a project's, a site's, or an organization's library's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Max, QuerySet
from django.http import Http404, HttpRequest
from django.urls import reverse

from calc.errors import InputError, Path, Problem
from calc.schema.fields import Model
from calc.text import Text
from eia.accounts.access import membership_for
from eia.accounts.models import Membership
from eia.pages import menus
from eia.pages.forms.widget import Names
from eia.pages.references import references
from eia.projects import access, library, outline, store
from eia.projects.models import Part, Project
from eia.projects.rows import Data


@dataclass(frozen=True)
class Edit:
    """An object to add (no `item`), to replace, or to delete (no `data`)."""

    item: Any
    data: Data | None


class Listing:
    """Its items have `id`, `name`, `data` and `version`."""

    can_write: bool
    routes = ""
    """What the names of its pages' routes start with."""

    def __init__(self, key: str, in_site: bool, address: dict[str, UUID]) -> None:
        self.key = key
        self.spec = outline.list_spec(key, in_site)
        self.label = self.spec.label
        self._address = address

    def kinds(self) -> dict[str, type[Model]]:
        """The models that may be added, by kind. A list of one model has the kind ""."""
        assert self.spec.item
        return self.spec.item.variants or {"": outline.item_models(self.spec)[0]}

    def kind_of(self, data: Data) -> str:
        return "" if "" in self.kinds() else str(data.get("kind"))

    def url(self, name: str = "list", **more: UUID) -> str:
        return reverse(f"pages:{self.routes}{name}", kwargs={**self._address, "key": self.key, **more})

    def items(self) -> QuerySet[Any]:
        raise NotImplementedError

    def references(self) -> Mapping[str, Names]:
        return {}

    def version_of(self, item: Any) -> int:
        """Changes whenever anything changes that deleting the item would take with it."""
        if self.key != outline.SITES:
            return int(item.version)
        return int(max(item.version, item.parts.aggregate(last=Max("version"))["last"] or 0))

    def apply(self, request: HttpRequest, edits: list[Edit]) -> list[UUID]:
        """Store all the edits or none. A problem's path starts with its edit's index, or is empty."""
        raise NotImplementedError

    def context(self) -> dict[str, Any]:
        """What the frame around its pages needs."""
        raise NotImplementedError


class ProjectListing(Listing):
    def __init__(self, project: Project, key: str, site: Part | None = None) -> None:
        super().__init__(key, bool(site), {"project_id": project.id} | ({"site_id": site.id} if site else {}))
        self.project, self.site, self.can_write = project, site, project.can_write
        self._site_id = site.id if site else None

    def kinds(self) -> dict[str, type[Model]]:
        assessment = self.site.data["assessment"] if self.site else None
        return {kind: model for kind, model in super().kinds().items() if menus.allows(model, assessment)}

    def items(self) -> QuerySet[Part]:
        return store.parts(self.project, self.key, self._site_id)

    def references(self) -> Mapping[str, Names]:
        return references(self.project, self.site)

    def apply(self, request: Any, edits: list[Edit]) -> list[UUID]:
        ids: list[UUID] = []
        try:
            with store.editing(self.project, request.user, self.project.version) as draft:
                for edit in edits:
                    if edit.data is None:
                        draft.delete(edit.item.id)
                    elif edit.item:
                        draft.update(edit.item.id, edit.data)
                    ids.append(
                        edit.item.id if edit.item else draft.add(self.key, edit.data or {}, self._site_id)
                    )
        except InputError as error:
            kept = {index: each for index, each in enumerate(ids) if each in draft.rows.by_id}
            paths = {draft.rows.path_of(each): index for index, each in kept.items()}
            raise InputError(*(_of_edit(problem, paths) for problem in error.problems)) from None
        return ids

    def context(self) -> dict[str, Any]:
        menu = menus.project_menu(self.project, self.site, self.url())
        return {"listing": self, "project": self.project, "site": self.site, "menu": menu}


def _of_edit(problem: Problem, paths: dict[Path, int]) -> Problem:
    depth = len(next(iter(paths), ()))
    index = paths.get(problem.path[:depth])
    return replace(problem, path=() if index is None else (index, *problem.path[depth:]))


class LibraryListing(Listing):
    routes = "library_"
    note = Text(
        "組織のすべてのプロジェクトで使えます。プロジェクトに同じ名称があるときは、そちらが優先されます。",
        "Every project of the organization can use these. A project's own entry of the same name comes first.",
    )

    def __init__(self, membership: Membership, key: str) -> None:
        super().__init__(key, False, {"organization_id": membership.organization_id})
        self.membership, self.can_write = membership, membership.can_write

    def items(self) -> QuerySet[Any]:
        return library.entries(self.membership.organization, self.key)

    @transaction.atomic
    def apply(self, request: HttpRequest, edits: list[Edit]) -> list[UUID]:
        return [self._apply(request, edit, index) for index, edit in enumerate(edits)]

    def _apply(self, request: HttpRequest, edit: Edit, index: int) -> UUID:
        version = edit.item.version if edit.item else None
        try:
            if edit.data is None:
                library.delete(request, edit.item, version)
                return UUID(str(edit.item.id))
            return library.save(
                request, self.membership.organization, self.key, edit.data, edit.item, version
            ).id
        except InputError as error:
            raise InputError(*(problem.under(index) for problem in error.problems)) from None

    def context(self) -> dict[str, Any]:
        return {"listing": self, "menu": menus.library_menu(self.membership, self.url())}


def listing_for(
    request: HttpRequest,
    key: str,
    project_id: UUID | None = None,
    site_id: UUID | None = None,
    organization_id: UUID | None = None,
    write: bool = False,
) -> Listing:
    """The list at a page's address, if the request may have it."""
    if organization_id:
        membership = membership_for(request, organization_id, write=write)
        if key in library.KEYS:
            return LibraryListing(membership, key)
    elif project_id:
        project = access.project_for(request, project_id, write)
        site = access.part_of(project, site_id, outline.SITES) if site_id else None
        if key in outline.lists_of(outline.SITES if site else outline.PROJECT):
            return ProjectListing(project, key, site)
    raise Http404
