"""Which organizations a request may act in. An outsider gets 404, a member without the role 403."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from calc.text import Text
from eia.accounts.models import ApiToken, Membership

NEEDS_EDITOR = Text("閲覧者は変更できません。", "Readers cannot make changes.")
NEEDS_OWNER = Text("この操作は組織の管理者だけが行えます。", "Only an owner of the organization can do this.")


def token_of(request: Any) -> ApiToken | None:
    token = getattr(request, "auth", None)
    return token if isinstance(token, ApiToken) else None


def memberships(request: Any) -> QuerySet[Membership]:
    """The user's memberships, oldest first; with an API token, only that in the token's organization."""
    if not request.user.is_authenticated:
        return Membership.objects.none()
    found = Membership.objects.filter(user=request.user).select_related("organization")
    token = token_of(request)
    return found.filter(organization=token.organization_id) if token else found


def membership_for(
    request: Any, organization_id: UUID, *, write: bool = False, owner: bool = False
) -> Membership:
    membership = memberships(request).filter(organization=organization_id).first()
    if membership is None:
        raise Http404
    if owner and not membership.is_owner:
        raise PermissionDenied(str(NEEDS_OWNER))
    if write and not membership.can_write:
        raise PermissionDenied(str(NEEDS_EDITOR))
    return membership
