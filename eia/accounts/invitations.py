"""One-time links: into an organization, or to the first account of an installation."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from calc.text import Text
from eia.accounts import audit, mail
from eia.accounts.models import Invitation, Membership, Organization, Role, digest_of, new_key

VALID_DAYS = 7
SUBJECT = Text("組織への招待", "Invitation")
BODY = Text(
    "「{organization}」に招待されました。{days} 日以内に次のリンクを開いて参加してください。\n{link}",
    'You are invited to "{organization}". Open this link within {days} days to join.\n{link}',
)


def _create(organization: Organization | None, role: str, email: str = "") -> tuple[Invitation, str]:
    key = new_key()
    expires = timezone.now() + timedelta(days=VALID_DAYS)
    invitation = Invitation.objects.create(
        organization=organization, role=role, email=email, digest=digest_of(key), expires=expires
    )
    return invitation, reverse("accounts:join", args=[key])


def needs_first_account() -> bool:
    """Users that `create_token` made have no password, and cannot sign in."""
    return not User.objects.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def first_account_path() -> str:
    return _create(None, Role.OWNER)[1]


def invite(request: Any, organization: Organization, role: str, email: str) -> tuple[Invitation, str, bool]:
    """The invitation, its link, and whether the link was mailed. `request` is None for the operator."""
    invitation, path = _create(organization, role, email)
    audit.record(request, organization, "invitation.created", email, role=role)
    link = mail.link_to(path, request)
    body = BODY.format(organization=organization.name, days=VALID_DAYS, link=link)
    return invitation, link, mail.send(email, SUBJECT, body)


def pending() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now())


def find(key: str) -> Invitation | None:
    invitation = pending().filter(digest=digest_of(key)).first()
    if invitation and invitation.organization is None and not needs_first_account():
        return None
    return invitation


def withdraw(invitation: Invitation, by: Any) -> None:
    audit.record(by, invitation.organization, "invitation.revoked", invitation.email)
    invitation.delete()


@transaction.atomic
def accept(invitation: Invitation, user: User, organization: Organization) -> None:
    """Use the link up. Someone who is a member already keeps their role."""
    if not Invitation.objects.filter(id=invitation.id).delete()[0]:
        raise Http404
    Invitation.objects.filter(organization=None).delete()
    defaults = {"role": invitation.role}
    if Membership.objects.get_or_create(user=user, organization=organization, defaults=defaults)[1]:
        audit.record(user, organization, "member.added", user.username, role=invitation.role)
