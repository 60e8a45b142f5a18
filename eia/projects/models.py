"""A project is stored as rows, one for each object of its project file. Change them only through `store`."""

import json
import uuid
from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.utils import timezone

from calc.schema.fields import Model
from calc.text import Text
from eia.accounts.models import Organization
from eia.projects import outline

ACCESS_LABELS = {"read": Text("閲覧のみ", "Read only"), "edit": Text("閲覧と編集", "Read and edit")}


class Project(models.Model):
    """`version` counts the changes. `digest` changes only with those that can alter a level."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="projects")
    name = models.CharField(max_length=200)
    project_type = models.CharField(max_length=200, blank=True)
    version = models.PositiveIntegerField(default=0)
    digest = models.CharField(max_length=64)
    created = models.DateTimeField(default=timezone.now)
    updated = models.DateTimeField(default=timezone.now)
    deleted = models.DateTimeField(null=True)
    deleted_by = models.CharField(max_length=150, blank=True)

    # What the request may do with it; `access` sets these.
    can_write: bool
    can_delete: bool
    can_share: bool

    class Meta:
        ordering = ["-updated", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def own_fields(self) -> dict[str, Any]:
        """The project file without its lists."""
        return self.parts.get(id=self.id).data


class Part(models.Model):
    """One object of the list `key`, in the project or in `site`. The project's own fields are the part
    with the project's id. JSON is kept as text, since PostgreSQL's JSON type reorders keys.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="parts", db_index=False)
    site = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="parts")
    key = models.CharField(max_length=50)
    name = models.CharField(max_length=200)
    position = models.FloatField()
    text = models.TextField()
    version = models.PositiveIntegerField()

    class Meta:
        ordering = ["position", "id"]
        indexes = [models.Index(fields=["project", "key"])]

    def __str__(self) -> str:
        return self.name

    @cached_property
    def data(self) -> dict[str, Any]:
        """The object as the project file has it, less the lists whose objects are parts themselves."""
        lists = outline.lists_of(self.key)
        return {key: value for key, value in json.loads(self.text).items() if key not in lists}

    @property
    def schema(self) -> type[Model]:
        """Its model in `calc`."""
        return outline.model_of(self.key, self.site_id is not None, self.data)


class PartsOfLists(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().filter(key__in=self.model.keys)


class Site(Part):
    keys = ("sites",)
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class Source(Part):
    keys = ("sources",)
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class Obstacle(Part):
    keys = ("barriers", "buildings", "decks")
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class Receiver(Part):
    keys = ("receivers",)
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class TrafficCount(Part):
    keys = ("traffic_counts",)
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class Survey(Part):
    keys = ("surveys",)
    objects: ClassVar[PartsOfLists] = PartsOfLists()

    class Meta:
        proxy = True


class Change(models.Model):
    """One entry of a project's history: the step that led to `version`."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="changes", db_index=False)
    version = models.PositiveIntegerField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    author = models.CharField(max_length=150, blank=True)
    time = models.DateTimeField(default=timezone.now)
    summary_ja = models.TextField()
    summary_en = models.TextField()

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["project", "version"], name="one_change_per_version")]

    @property
    def summary(self) -> Text:
        return Text(self.summary_ja, self.summary_en)


class PartChange(models.Model):
    """What a change did to one part, with the part as it was before, so that the step can be undone."""

    class Action(models.TextChoices):
        ADDED = "added"
        CHANGED = "changed"
        MOVED = "moved"
        REMOVED = "removed"

    change = models.ForeignKey(Change, models.CASCADE, related_name="parts")
    action = models.CharField(max_length=10, choices=Action)
    part_id = models.UUIDField()
    site_id = models.UUIDField(null=True)
    key = models.CharField(max_length=50)
    name = models.CharField(max_length=200)
    old_name = models.CharField(max_length=200, blank=True)
    old_position = models.FloatField(default=0)
    old_text = models.TextField(blank=True)

    # `comparison.with_fields` sets it.
    field_changes: list[Any]

    class Meta:
        ordering = ["id"]


class Share(models.Model):
    """Opens a project to a partner firm. Its members never get more than their own role allows."""

    class Access(models.TextChoices):
        READ = "read"
        EDIT = "edit"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="shares")
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="shares")
    access = models.CharField(max_length=10, choices=Access)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created", "id"]
        constraints = [models.UniqueConstraint(fields=["project", "organization"], name="one_share_per_firm")]

    @property
    def access_label(self) -> Text:
        return ACCESS_LABELS[self.access]


class LibraryEntry(models.Model):
    """An object of the list `key` that every project of the organization has beneath its own."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organization = models.ForeignKey(Organization, models.CASCADE, related_name="library")
    key = models.CharField(max_length=50)
    name = models.CharField(max_length=200)
    text = models.TextField()
    version = models.PositiveIntegerField(default=1)
    author = models.CharField(max_length=150, blank=True)
    updated = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["key", "name"]
        constraints = [
            models.UniqueConstraint(fields=["organization", "key", "name"], name="one_library_entry_per_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def data(self) -> dict[str, Any]:
        return dict(json.loads(self.text))
