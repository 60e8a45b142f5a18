"""A survey point of a stored project, and the changes after which its log is summarised again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.http import FileResponse, Http404

import calc
from calc.errors import InputError, Problem
from calc.readers.cells import CellError
from calc.readers.times import parse_moment, to_datetime
from calc.surveys.analysis import summarised, summary_of
from calc.surveys.log import LevelLog
from calc.surveys.plot import Trace, trace
from calc.surveys.schema import Survey
from calc.text import Text
from eia.projects import store
from eia.projects.access import part_of
from eia.projects.models import Part, Project
from eia.surveys import logs

Data = dict[str, Any]
KEY = "surveys"
NO_LOG = Text(
    "この調査地点には測定記録がありません。記録を取り込んでください。",
    "This point has no log. Import one first.",
)


@dataclass
class Point:
    project: Project
    part: Part

    @staticmethod
    def of(project: Project, part_id: UUID) -> "Point":
        return Point(project, part_of(project, part_id, KEY))

    @cached_property
    def loaded(self) -> calc.Project:
        return store.load(self.project)

    @cached_property
    def survey(self) -> Survey:
        return calc.validate(Survey, self.part.data)

    @cached_property
    def log(self) -> LevelLog | None:
        return logs.load(self.project, self.survey.log)

    def required_log(self) -> LevelLog:
        if self.log is None:
            raise InputError(Problem(NO_LOG))
        return self.log

    def trace(self, start: str | None, end: str | None) -> Trace:
        if self.log is None:
            raise Http404
        return trace(
            self.log, seconds_of(start, "start") if start else None, seconds_of(end, "end") if end else None
        )

    def original(self, index: int) -> FileResponse:
        found = logs.originals(self.project, self.survey.log)
        if index >= len(found):
            raise Http404
        return FileResponse(
            found[index].path.open("rb"),
            as_attachment=True,
            filename=found[index].name,
            content_type="application/octet-stream",
        )

    def save(self, data: Data, user: User, base_version: int | None) -> None:
        """Store the point, with the levels that its log now gives."""
        survey = calc.validate(Survey, data)
        if self.log is not None:
            if survey.quantity != self.log.quantity:
                message = Text(
                    "測定記録があるため、調査項目は変えられません。", "The log fixes the quantity."
                )
                raise InputError(Problem(message, ("quantity",)))
            data = summarised(self.loaded, survey, self.log)
        store.update_part(self.project, self.part.id, data, user, base_version)

    def change_analysis(self, change: Callable[[Data], Data], user: User) -> None:
        """Apply a change to the analysis as it stands at this moment, so that others' marks are kept."""
        self.required_log()
        with transaction.atomic():
            store.lock(self.project)
            current = Point.of(self.project, self.part.id)
            data = current.part.data
            current.save(data | {"analysis": change(data.get("analysis") or {})}, user, None)

    def events_as_pass_bys(self, user: User) -> int:
        """Add a pass-by for each event that has none at its time yet, and say how many."""
        taken = {each.time for each in self.survey.pass_bys}
        peak = "max_level" if self.survey.quantity == "noise" else "vibration_level"
        added = [
            {
                "time": time.isoformat(),
                "train": event.label,
                "exposure_level": event.exposure_level,
                peak: event.max_level,
            }
            for event in summary_of(self.loaded, self.survey, self.required_log()).events
            if event.max_level is not None
            and (time := event.start.time().replace(microsecond=0)) not in taken
        ]
        added = [{key: value for key, value in each.items() if value is not None} for each in added]
        pass_bys = [*self.part.data.get("pass_bys", []), *added]
        store.patch_part(self.project, self.part.id, {"pass_bys": pass_bys}, user, self.project.version)
        return len(added)


def seconds_of(text: str, field: str) -> float:
    """A time on a log's axis. One with no date lies on the first day of a log that has none."""
    try:
        moment = parse_moment(text)
    except CellError as fault:
        raise InputError(Problem(fault.message, (field,))) from None
    return (moment.day or 0.0) + (moment.clock or 0.0)


def mark_in(log: LevelLog, start: str, end: str) -> Data:
    """The stretch between two typed times, provided that it touches the log."""
    first, last = seconds_of(start, "start"), seconds_of(end, "end")
    rows = log.between(first, last)
    if last > first and rows.start >= rows.stop:
        raise InputError(
            Problem(
                Text("その区間には記録がありません。", "The log has no rows in that stretch."), ("start",)
            )
        )
    return {"start": to_datetime(first).isoformat(), "end": to_datetime(last).isoformat()}
