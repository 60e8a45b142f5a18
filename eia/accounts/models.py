"""Organizations, their members, and the keys that let people and programs in."""

import hashlib
import secrets
import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

from calc.text import Text
from eia.accounts import actions


class Role(models.TextChoices):
    OWNER = "owner"
    EDITOR = "editor"
    READER = "reader"


class Scope(models.TextChoices):
    READ = "read"
    WRITE = "write"


ROLE_LABELS = {
    "owner": Text("管理者", "Owner"),
    "editor": Text("編集者", "Editor"),
    "reader": Text("閲覧者", "Reader"),
}
SCOPE_LABELS = {"read": Text("閲覧のみ", "Read only"), "write": Text("閲覧と編集", "Read and write")}


def new_key() -> str:
    return secrets.token_hex(24)


def digest_of(key: str) -> str:
    """Keys are long and random, so a fast hash is enough to keep them out of the database."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


class Organization(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200, unique=True)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created"]
        constraints = [models.UniqueConstraint(fields=["organization", "user"], name="one_role_per_member")]

    @property
    def can_write(self) -> bool:
        return self.role != Role.READER

    @property
    def is_owner(self) -> bool:
        return self.role == Role.OWNER

    @property
    def role_label(self) -> Text:
        return ROLE_LABELS[self.role]


class ApiToken(models.Model):
    """Acts as its user within one organization, and never beyond that user's role."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="tokens")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    scope = models.CharField(max_length=10, choices=Scope)
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=12)
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField()
    revoked = models.DateTimeField(null=True)
    last_used = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created"]

    @property
    def is_usable(self) -> bool:
        return self.revoked is None and self.expires > timezone.now()

    @property
    def scope_label(self) -> Text:
        return SCOPE_LABELS[self.scope]


class Invitation(models.Model):
    """A one-time link into an organization. With no organization, it creates the first account."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organization = models.ForeignKey(Organization, models.CASCADE, null=True, related_name="invitations")
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=10, choices=Role)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField()

    class Meta:
        ordering = ["-created"]

    @property
    def role_label(self) -> Text:
        return ROLE_LABELS[self.role]


class AuditEvent(models.Model):
    """Who did what. Names are copied in, so that the record outlives the people and things it names."""

    organization = models.ForeignKey(Organization, models.CASCADE, null=True, related_name="audit_events")
    time = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150, blank=True)
    token = models.CharField(max_length=100, blank=True)
    address = models.CharField(max_length=45, blank=True)
    action = models.CharField(max_length=50)
    target = models.CharField(max_length=300, blank=True)
    details = models.JSONField(default=dict)

    class Meta:
        ordering = ["-time", "-id"]
        indexes = [models.Index(fields=["organization", "time"]), models.Index(fields=["action", "time"])]

    @property
    def action_label(self) -> Text:
        return actions.label(self.action)
