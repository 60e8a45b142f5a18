"""A stored report as a response, for the pages and the API alike."""

import re
from pathlib import Path
from typing import Any

from django.http import FileResponse

from eia.accounts import audit
from eia.projects.models import Project
from reports.formats import MEDIA_TYPES

DRAFT_LABEL, COMPARISON_LABEL = "案", "新旧対照表"


def send(request: Any, project: Project, path: Path, label: str) -> FileResponse:
    name = re.sub(r'[\\/:*?"<>|\s]+', "_", f"{project.name[:60]}_{label[:40]}") + path.suffix
    audit.record(request, project.organization, "report.downloaded", name, project=str(project.id))
    return FileResponse(
        path.open("rb"), as_attachment=True, filename=name, content_type=MEDIA_TYPES[path.suffix[1:]]
    )
