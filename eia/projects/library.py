"""An organization's coefficient settings, local standards and catalogues, which all its projects use."""

import hashlib
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

import calc
from calc.errors import InputError, Problem
from calc.schema.fields import Model
from calc.text import Text
from eia.accounts import audit
from eia.accounts.models import Organization
from eia.projects import outline, store, validation
from eia.projects.merging import CHANGED, Conflict
from eia.projects.models import LibraryEntry, Project
from eia.projects.rows import Data, as_text

KEYS = [
    key
    for key in ("coefficients", "standards", "machine_types", "materials")
    if key in calc.Project.model_fields
]

TAKEN = Text("同じ名称がすでにあります。", "That name is already in use.")
IN_USE = Text(
    "プロジェクト「{project}」で使われているため、変更できません。",
    'The project "{project}" depends on it, so this change cannot be made.',
)
TOO_MANY = Text("{most:,} 件までです。", "The library takes at most {most:,} of these.")


def model_of(key: str) -> type[Model]:
    return outline.model_of(key, False, {})


def entries(organization: Organization, key: str) -> QuerySet[LibraryEntry]:
    return LibraryEntry.objects.filter(organization=organization, key=key)


def digest(library: Iterable[LibraryEntry]) -> str:
    return hashlib.sha256("".join(entry.key + entry.text for entry in library).encode()).hexdigest()


@transaction.atomic
def save(
    request: Any,
    organization: Organization,
    key: str,
    data: Data,
    entry: LibraryEntry | None = None,
    base_version: int | None = None,
) -> LibraryEntry:
    """Add an object, or replace `entry`. `base_version` is the entry's version as the editor saw it."""
    valid = calc.validate(model_of(key), data)
    name, old_name = outline.name_of(data), entry.name if entry else None
    _lock(organization, entry, base_version)
    if name != old_name and entries(organization, key).filter(name=name).exists():
        raise InputError(Problem(TAKEN, ("name" if "name" in data else "id",)))
    # Half of a project's list is left for the project's own objects.
    most = (outline.list_spec(key, False).max_length or 2000) // 2
    if entry is None and entries(organization, key).count() >= most:
        raise InputError(Problem(TOO_MANY.format(most=most)))
    saved = (
        LibraryEntry.objects.get(id=entry.id)
        if entry
        else LibraryEntry(organization=organization, key=key, version=0)
    )
    saved.name, saved.text = (
        name,
        as_text(validation.typed(data, valid.model_dump(mode="json", exclude_unset=True))),
    )
    saved.version, saved.author, saved.updated = (
        saved.version + 1,
        request.user.get_username(),
        timezone.now(),
    )
    saved.save()
    if old_name:
        _check_users(organization, key, old_name)
    audit.record(request, organization, "library.changed", name, list=key, data=saved.data)
    return saved


@transaction.atomic
def delete(request: Any, entry: LibraryEntry, base_version: int | None = None) -> None:
    _lock(entry.organization, entry, base_version)
    LibraryEntry.objects.filter(id=entry.id).delete()
    _check_users(entry.organization, entry.key, entry.name)
    audit.record(request, entry.organization, "library.deleted", entry.name, list=entry.key, data=entry.data)


def _lock(organization: Organization, entry: LibraryEntry | None, base_version: int | None) -> None:
    Organization.objects.select_for_update(no_key=True).get(id=organization.id)
    if entry:
        version = LibraryEntry.objects.filter(id=entry.id).values_list("version", flat=True).first()
        if version is None or base_version not in (None, version):
            raise Conflict(Problem(CHANGED, place=Text.of(entry.name)))


def _check_users(organization: Organization, key: str, name: str) -> None:
    """Refuse a change that leaves a project which names the entry invalid."""
    projects = Project.objects.filter(organization=organization, deleted=None)
    # Catalogue names match loosely, so every project that names any entry is checked.
    mention = {"machine_types": "catalogue", "materials": "material"}.get(key, name)
    for project in projects.filter(parts__text__contains=as_text(mention)).distinct():
        try:
            store.load(project)
        except InputError as error:
            reasons = (Problem(problem.message, (), problem.place) for problem in error.problems)
            raise InputError(Problem(IN_USE.format(project=project.name)), *reasons) from None
