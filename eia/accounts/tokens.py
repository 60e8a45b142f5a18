"""Issuing and revoking API tokens."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from eia.accounts import audit
from eia.accounts.models import ApiToken, Membership, Organization, Scope, digest_of, new_key

DEFAULT_DAYS = 365
MAX_DAYS = 3650


def issue(
    user: User,
    organization: Organization,
    name: str = "token",
    scope: str = Scope.WRITE,
    days: int = DEFAULT_DAYS,
    by: Any = None,
) -> tuple[ApiToken, str]:
    """A new token and its key. The key is not stored and cannot be shown again."""
    key = f"eia_{new_key()}"
    token = ApiToken.objects.create(
        user=user,
        organization=organization,
        name=name,
        scope=scope,
        digest=digest_of(key),
        prefix=key[:10],
        expires=timezone.now() + timedelta(days=days),
    )
    audit.record(by, organization, "token.created", name, user=user.username, scope=scope)
    return token, key


def revoke(token: ApiToken, by: Any) -> None:
    if ApiToken.objects.filter(id=token.id, revoked=None).update(revoked=timezone.now()):
        audit.record(by, token.organization, "token.revoked", token.name, user=token.user.username)


def visible_to(membership: Membership) -> QuerySet[ApiToken]:
    """An owner sees, and may revoke, every token of the organization; others their own."""
    found = ApiToken.objects.filter(organization=membership.organization_id).select_related("user")
    return found if membership.is_owner else found.filter(user=membership.user_id)
