"""Opening a project to a partner firm. Both firms' audit logs record it."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import audit
from eia.accounts.access import memberships
from eia.accounts.models import Organization
from eia.projects.models import Project, Share

UNKNOWN = Text(
    "この名称の組織はありません。相手先に登録されている名称を確認し、そのとおりに入力してください。",
    "There is no organization of that name. Ask the partner for its name exactly as it is registered.",
)
OWN = Text("プロジェクトを所有する組織には共有できません。", "That is the project's own organization.")


def visible(request: Any, project: Project) -> QuerySet[Share]:
    """The project's shares. A partner does not learn which other firms have one."""
    shares = project.shares.select_related("organization")
    own = memberships(request).values("organization")
    return shares if own.filter(organization=project.organization_id) else shares.filter(organization__in=own)


@transaction.atomic
def share(request: Any, project: Project, organization_name: str, access: str) -> Share:
    """Share with the firm of exactly that name, or change its access."""
    partner = Organization.objects.filter(name=organization_name).first()
    if partner is None or partner.id == project.organization_id:
        raise InputError(Problem(OWN if partner else UNKNOWN, ("organization",)))
    made, _ = Share.objects.update_or_create(
        project=project, organization=partner, defaults={"access": access}
    )
    _record(request, made, "project.shared")
    return made


@transaction.atomic
def unshare(request: Any, ended: Share) -> None:
    _record(request, ended, "project.unshared")
    ended.delete()


def _record(request: Any, subject: Share, action: str) -> None:
    project = subject.project
    details = {"project": str(project.id), "partner": subject.organization.name, "access": subject.access}
    audit.record(request, project.organization, action, project, **details)
    # The partner learns who shared it, but not from which address or token.
    audit.record(request.user, subject.organization, action, project, **details)
