"""Which projects a request may see or change. An outsider gets 404, a reader 403."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from calc.text import Text
from eia.accounts.access import memberships
from eia.accounts.models import Role
from eia.projects.models import Part, Project, Share

READ_ONLY = Text("このプロジェクトは閲覧のみ可能です。", "You can read this project but not change it.")
NEEDS_OWN_EDITOR = Text(
    "この操作は、プロジェクトを所有する組織の編集者と管理者だけが行えます。",
    "Only editors and owners of the project's own organization can do this.",
)
NEEDS_OWN_OWNER = Text(
    "共有の設定は、プロジェクトを所有する組織の管理者だけが変更できます。",
    "Only an owner of the project's own organization can change its sharing.",
)


def projects(request: Any, *, deleted: bool = False) -> QuerySet[Project]:
    """The request's own and shared projects, each with `can_write`, `can_delete` and `can_share`.

    A deleted project is seen only by its own organization, and only when asked for.
    """
    member = memberships(request).order_by()
    writer = member.exclude(role=Role.READER)
    own = {"organization": OuterRef("organization")}
    shares = Share.objects.filter(project=OuterRef("id"))
    is_own = Q(organization__in=member.values("organization"))
    is_shared = Exists(shares.filter(organization__in=member.values("organization")))
    shared_to_edit = shares.filter(access=Share.Access.EDIT, organization__in=writer.values("organization"))
    found: Any = Project.objects.filter(
        is_own if deleted else is_own | is_shared, deleted__isnull=not deleted
    )
    return found.select_related("organization").annotate(
        can_write=Exists(writer.filter(**own)) | Exists(shared_to_edit),
        can_delete=Exists(writer.filter(**own)),
        can_share=Exists(member.filter(role=Role.OWNER, **own)),
    )


def project_for(
    request: Any,
    project_id: UUID,
    write: bool = False,
    *,
    delete: bool = False,
    share: bool = False,
    deleted: bool = False,
) -> Project:
    project = get_object_or_404(projects(request, deleted=deleted), id=project_id)
    if write and not project.can_write:
        raise PermissionDenied(str(READ_ONLY))
    if delete and not project.can_delete:
        raise PermissionDenied(str(NEEDS_OWN_EDITOR))
    if share and not project.can_share:
        raise PermissionDenied(str(NEEDS_OWN_OWNER))
    return project


def project_to_undelete(request: Any, project_id: UUID) -> Project:
    """It may be back already, as after a double click."""
    is_deleted = Project.objects.filter(id=project_id, deleted__isnull=False).exists()
    return project_for(request, project_id, delete=True, deleted=is_deleted)


def part_of(project: Project, part_id: UUID, key: str | None = None) -> Part:
    """A part of a project that `project_for` gave, if need be of one list only."""
    part = get_object_or_404(project.parts, id=part_id)
    if key not in (None, part.key):
        raise Http404
    return part
