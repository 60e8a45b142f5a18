"""The audit log."""

from typing import Any

from django.contrib.auth.models import User

from eia.accounts.access import token_of
from eia.accounts.models import AuditEvent, Organization


def record(
    by: Any, organization: Organization | None, action: str, target: object = "", **details: Any
) -> AuditEvent:
    """Note an action such as "project.deleted". `by` is a request, a user, or None for the operator."""
    user = getattr(by, "user", by)
    token = token_of(by)
    return AuditEvent.objects.create(
        organization=organization,
        actor=user.get_username() if user and user.is_authenticated else "",
        token=token.name if token else "",
        address=client_address(by),
        action=action,
        target=str(target).replace("\0", "")[:300],
        details=details,
    )


def client_address(request: Any) -> str:
    return getattr(request, "META", {}).get("REMOTE_ADDR", "")[:45]


def record_in_all(by: Any, user: User, action: str) -> None:
    """Note something about an account in each organization that it belongs to."""
    for organization in Organization.objects.filter(memberships__user=user):
        record(by, organization, action, user.username)
