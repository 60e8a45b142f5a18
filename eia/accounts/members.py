"""Changing organizations and who belongs to them. Each keeps at least one owner."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import audit, tokens
from eia.accounts.access import NEEDS_OWNER, memberships
from eia.accounts.models import ApiToken, Membership, Organization, Role

LAST_OWNER = Text(
    "組織には管理者が 1 人以上必要です。先に別のメンバーを管理者にしてください。",
    "An organization needs an owner. Make another member an owner first.",
)
NAME_TAKEN = Text("この名前の組織は既にあります。", "An organization of this name already exists.")


def may_found(request: Any) -> bool:
    return memberships(request).filter(role=Role.OWNER).exists()


@transaction.atomic
def found(request: Any, name: str) -> Organization:
    """An owner sets up another organization, such as a partner firm's, and becomes its first owner."""
    if not may_found(request):
        raise PermissionDenied(str(NEEDS_OWNER))
    organization, is_new = Organization.objects.get_or_create(name=name)
    if not is_new:
        raise InputError(Problem(NAME_TAKEN, ("name",)))
    Membership.objects.create(user=request.user, organization=organization, role=Role.OWNER)
    audit.record(request, organization, "organization.created", name)
    return organization


@transaction.atomic
def rename(organization: Organization, name: str, by: Any) -> None:
    if Organization.objects.filter(name=name).exclude(id=organization.id).exists():
        raise InputError(Problem(NAME_TAKEN, ("name",)))
    if name != organization.name:
        audit.record(by, organization, "organization.renamed", name, before=organization.name)
        organization.name = name
        organization.save(update_fields=["name"])


@transaction.atomic
def set_role(membership: Membership, role: str, by: Any) -> None:
    if role != Role.OWNER:
        _refuse_if_last_owner(membership)
    if role != membership.role:
        details = {"role": role, "before": membership.role}
        audit.record(by, membership.organization, "member.role_changed", membership.user.username, **details)
        membership.role = role
        membership.save(update_fields=["role"])


@transaction.atomic
def remove(membership: Membership, by: Any) -> None:
    _refuse_if_last_owner(membership)
    for token in ApiToken.objects.filter(user=membership.user, organization=membership.organization):
        tokens.revoke(token, by)
    audit.record(by, membership.organization, "member.removed", membership.user.username)
    membership.delete()


def _refuse_if_last_owner(membership: Membership) -> None:
    owners = Membership.objects.filter(organization=membership.organization_id, role=Role.OWNER)
    if list(owners.select_for_update()) == [membership]:
        raise InputError(Problem(LAST_OWNER))
