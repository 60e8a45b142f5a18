"""Reading and changing projects. Every change is checked as a whole project file, and kept in the history.

`base_version` is the project's version when the editor read what they changed. Changes that others made
since then to other objects are kept; one to the same object raises `Conflict`. None means the latest version.
Each function that changes a project brings the given `Project` up to date.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

import calc
from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts.models import Organization
from eia.projects import history, limits, references, validation
from eia.projects.draft import Draft
from eia.projects.merging import Conflict as Conflict
from eia.projects.merging import merged
from eia.projects.models import LibraryEntry, Part, Project
from eia.projects.rows import Data, Rows

CREATED = Text("プロジェクトを作成", "Created the project")
RESTORED = Text("版 {version} の状態に復元", "Restored version {version}")
NO_SUCH_VERSION = Text("版 {version} はありません。", "There is no version {version}.")
DELETE_BATCH = 900


def library_of(project: Project) -> list[LibraryEntry]:
    return list(LibraryEntry.objects.filter(organization=project.organization_id))


def document(project: Project, version: int | None = None) -> Data:
    """The project file, as it is or as it was at a version."""
    return _state(Rows.read(project), version).document()


def standalone(project: Project) -> Data:
    """The project file with the organization's library merged in: it gives the same levels anywhere."""
    return validation.with_library(document(project), library_of(project))


def load(project: Project) -> calc.Project:
    """The project for `calc`, with the organization's library merged in."""
    return validation.checked(Rows.read(project), library_of(project))


def parts(project: Project, key: str, site_id: UUID | None = None) -> QuerySet[Part]:
    """One list of the project or of a site, in order."""
    return Part.objects.filter(project=project, key=key, site=site_id)


def create(
    organization: Organization, document: Data, user: User | None, summary: Text | str = CREATED
) -> Project:
    project = Project(organization=organization)
    empty = Rows(project.id)
    draft = Draft(empty)
    draft.assign(document)
    differences = _checked_differences(project, draft.rows, empty)
    with transaction.atomic():
        project.save()
        _write(project, draft.rows, differences, user, summary)
    return project


@contextmanager
def editing(
    project: Project, user: User | None, base_version: int | None = None, summary: Text | str = ""
) -> Iterator[Draft]:
    """Make any number of changes as one: all are stored when the block ends, or none.

    The paths of an `InputError` start at the project file. The summary defaults to what changed.
    """
    with _locked(project) as current:
        draft = Draft(_state(current, base_version))
        yield draft
        draft.rows = rows = merged(draft.base, draft.rows, current)
        for row in references.carried(rows, draft.updated()):
            rows.put(row)
        try:
            differences = _checked_differences(project, rows, current)
        except InputError as error:
            raise validation.as_in_use(error, rows, draft.deleted()) from None
        _write(project, rows, differences, user, summary)


def save(
    project: Project,
    document: Data,
    user: User | None,
    base_version: int | None = None,
    summary: Text | str = "",
) -> None:
    """Replace the project file. Only the objects that differ are written."""
    with editing(project, user, base_version, summary) as draft:
        draft.assign(document)


def add_part(project: Project, key: str, data: Data, user: User | None, site_id: UUID | None = None) -> Part:
    """Append an object to a list. The paths of an `InputError` start at the object."""
    with _editing_one(project, user, None) as (draft, subject):
        subject.append(draft.add(key, data, site_id))
    return Part.objects.get(id=subject[0])


def update_part(
    project: Project, part_id: UUID, data: Data, user: User | None, base_version: int | None
) -> None:
    """As `Draft.update`. The paths of an `InputError` start at the object."""
    with _editing_one(project, user, base_version) as (draft, subject):
        draft.update(part_id, data)
        subject.append(part_id)


def patch_part(
    project: Project, part_id: UUID, values: Data, user: User | None, base_version: int | None
) -> None:
    """As `Draft.patch`. The paths of an `InputError` start at the object."""
    with _editing_one(project, user, base_version) as (draft, subject):
        draft.patch(part_id, values)
        subject.append(part_id)


def delete_part(project: Project, part_id: UUID, user: User | None, base_version: int | None) -> None:
    with editing(project, user, base_version) as draft:
        draft.delete(part_id)


def restore(project: Project, version: int, user: User | None, base_version: int | None = None) -> None:
    """Bring back an earlier state, with its objects' ids, as a new version. Nothing leaves the history."""
    with _locked(project) as current:
        if base_version not in (None, current.version):
            message = Text(
                "履歴を表示した後に、新しい変更がありました。内容を確認してからやり直してください。",
                "The project has changed since you looked at its history. Look again, then retry.",
            )
            raise Conflict(Problem(message))
        rows = _state(current, version).copy()
        _write(
            project,
            rows,
            _checked_differences(project, rows, current),
            user,
            RESTORED.format(version=version),
        )


def lock(project: Project) -> None:
    """Within a transaction, wait for the project's other editors, and bring it up to date."""
    stored = Project.objects.select_for_update(no_key=True).filter(id=project.id)
    vars(project).update(stored.values("name", "project_type", "version", "digest", "updated").get())


@contextmanager
def _locked(project: Project) -> Iterator[Rows]:
    with transaction.atomic():
        lock(project)
        yield Rows.read(project)


@contextmanager
def _editing_one(
    project: Project, user: User | None, base_version: int | None
) -> Iterator[tuple[Draft, list[UUID]]]:
    """As `editing`, with errors seen from the part whose id the block puts in the list."""
    subject: list[UUID] = []
    try:
        with editing(project, user, base_version) as draft:
            yield draft, subject
    except InputError as error:
        raise (draft.seen_from(error, subject[0]) if subject else error) from None


def _state(current: Rows, version: int | None) -> Rows:
    if version is not None and not 1 <= version <= current.version:
        raise InputError(Problem(NO_SUCH_VERSION.format(version=version)))
    return history.state_at(current, version or current.version)


def _checked_differences(project: Project, rows: Rows, current: Rows) -> list[history.Difference]:
    limits.check_objects(len(rows.by_id) - 1)
    validation.checked(rows, library_of(project))
    differences: list[history.Difference] = []
    for before, after in rows.differences(current):
        if after:
            after = validation.tidied(after)
            rows.put(after)
        if before != after:
            differences.append((before, after))
    return differences


def _write(
    project: Project,
    rows: Rows,
    differences: list[history.Difference],
    user: User | None,
    summary: Text | str,
) -> None:
    if not differences:
        return
    project.version += 1
    project.name, project.project_type = rows.root.name, rows.root.data.get("project_type") or ""
    project.digest, project.updated = rows.digest(), timezone.now()
    project.save(update_fields=["name", "project_type", "version", "digest", "updated"])
    removed = [before.id for before, after in differences if before and not after]
    for start in range(0, len(removed), DELETE_BATCH):
        Part.objects.filter(id__in=removed[start : start + DELETE_BATCH]).delete()
    Part.objects.bulk_create(
        [
            Part(project=project, version=project.version, **after._asdict())
            for _, after in differences
            if after
        ],
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["name", "position", "text", "version"],
    )
    history.record(project, differences, user, summary)
