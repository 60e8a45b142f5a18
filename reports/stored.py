"""The report of a stored run, with what the project says now wherever that changes no level."""

import datetime
import json
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django.utils import timezone

import calc
from calc.authoring import ReportSettings
from calc.errors import InputError
from eia.projects import store
from eia.projects.models import Part, Project
from eia.projects.rows import WITHOUT_EFFECT_ON_LEVELS
from eia.runs.models import Run

if TYPE_CHECKING:
    from reports.material import Material
    from reports.report import Report

Data = dict[str, Any]


def settings_of(project: Project) -> Data:
    """The project file's `report`."""
    return dict(Part.objects.get(id=project.id).data.get("report") or {})


def authored(project: Project) -> Data:
    """The keys of the project file that can change without making a run stale: its name, measures, report..."""
    own = Part.objects.get(id=project.id).data
    measures = [part.data for part in store.parts(project, "measures")]
    return {key: value for key, value in own.items() if key in WITHOUT_EFFECT_ON_LEVELS} | {
        "measures": measures
    }


def report_of(run: Run, words: Data | None = None, day: datetime.date | None = None) -> "Report":
    """`words` is what `authored` gave, by default now. The report is shared between requests: do not change it."""
    return _report(run, json.dumps(words or authored(run.project)), day or timezone.localdate())


def material_of(run: Run, words: Data) -> "Material":
    return _material(run, json.dumps({key: value for key, value in words.items() if key != "report"}))


@lru_cache(maxsize=2)
def _material(run: Run, words: str) -> "Material":
    from reports.material import Material

    as_run, now = run.document(), json.loads(words)
    inputs = {key: value for key, value in as_run.items() if key not in WITHOUT_EFFECT_ON_LEVELS}
    try:
        project = calc.load_project(inputs | now)
    except InputError:
        # A measure names a site or a scenario that is newer than the run, which is therefore stale.
        project = calc.load_project(inputs | now | {"measures": as_run.get("measures", [])})
    return Material(project, run.results())


@lru_cache(maxsize=2)
def _report(run: Run, words: str, day: datetime.date) -> "Report":
    from reports.report import Report

    given = json.loads(words)
    return Report(material_of(run, given), calc.validate(ReportSettings, given.get("report") or {}), day)
