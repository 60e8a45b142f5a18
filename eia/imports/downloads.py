"""Files that the pages and the API hand out alike."""

import io

from django.http import FileResponse, Http404

from calc.exports.files import OF_GRID, OF_RUN, export
from calc.readers.kinds import KINDS
from eia.runs.models import Run

TEMPLATE_KINDS = [key for key, kind in KINDS.items() if kind.table]
TEMPLATE_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}


def template(kind: str, ending: str) -> FileResponse:
    from calc.readers.blanks import blank_csv, blank_xlsx

    if kind not in TEMPLATE_KINDS or ending not in TEMPLATE_TYPES:
        raise Http404
    return _attachment(
        blank_csv(kind) if ending == "csv" else blank_xlsx(kind), f"{kind}.{ending}", TEMPLATE_TYPES[ending]
    )


def exported(run: Run, file: str, grid: int, step_db: float) -> FileResponse:
    if file not in OF_RUN + OF_GRID:
        raise Http404
    made = export(run.project_file(), run.results(), file, grid, step_db)
    return _attachment(made.content, f"run-{run.number}-{made.name}", made.content_type)


def _attachment(content: bytes, name: str, content_type: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name, content_type=content_type)
