"""The report of a stored run, with the project's present settings and edits."""

import datetime
import json
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django.utils import timezone

import calc
from calc.authoring import ReportSettings
from eia.projects.models import Part, Project
from eia.runs.models import Run

if TYPE_CHECKING:
    from reports.material import Material
    from reports.report import Report

Data = dict[str, Any]


def settings_of(project: Project) -> Data:
    """The project file's `report`."""
    return dict(Part.objects.get(id=project.id).data.get("report") or {})


def report_of(run: Run, settings: Data | None = None, day: datetime.date | None = None) -> "Report":
    """Shared between requests, and so not to be changed."""
    settings = settings_of(run.project) if settings is None else settings
    return _report(run, json.dumps(settings), day or timezone.localdate())


@lru_cache(maxsize=2)
def material_of(run: Run) -> "Material":
    from reports.material import Material

    return Material(run.project_file(), run.results())


@lru_cache(maxsize=2)
def _report(run: Run, settings: str, day: datetime.date) -> "Report":
    from reports.report import Report

    return Report(material_of(run), calc.validate(ReportSettings, json.loads(settings)), day)
