"""The raw records behind survey points: the files as they were uploaded, and the log that was read from them.

They are never changed or removed, since any version in a project's history may refer to them.
"""

import json
import shutil
import uuid
from collections.abc import Sequence
from pathlib import Path

from calc.readers.files import InputFile
from calc.surveys.log import LevelLog
from eia.jobs import files
from eia.projects.models import Project

_LOG = "log.npz"
_NAMES = "names.json"


def keep(project: Project, log_id: uuid.UUID, log: Path, originals: Sequence[InputFile]) -> None:
    folder = files.path("surveys", project.id, log_id)
    for name, source in {_LOG: log, **{str(n): each.path for n, each in enumerate(originals)}}.items():
        with files.writing(folder / name) as draft:
            shutil.copyfile(source, draft)
    files.write(folder / _NAMES, json.dumps([each.name for each in originals]).encode())


def load(project: Project, log_id: str | None) -> LevelLog | None:
    """None if there is no log, as when the project file came from elsewhere."""
    folder = _folder(project, log_id)
    return LevelLog.load(folder / _LOG) if folder else None


def originals(project: Project, log_id: str | None) -> list[InputFile]:
    if (folder := _folder(project, log_id)) is None:
        return []
    return [
        InputFile(folder / str(n), name) for n, name in enumerate(json.loads((folder / _NAMES).read_bytes()))
    ]


def _folder(project: Project, log_id: str | None) -> Path | None:
    try:
        folder = files.path("surveys", project.id, uuid.UUID(log_id or ""))
    except ValueError:
        return None
    return folder if (folder / _NAMES).is_file() else None
