"""A run is open to whoever may see its project."""

from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404

from eia.projects.access import project_for
from eia.runs.models import Run


def run_for(request: Any, run_id: UUID, write: bool = False) -> Run:
    run = get_object_or_404(Run, id=run_id)
    run.project = project_for(request, run.project_id, write)
    return run
