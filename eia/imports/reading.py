"""Reads an import's files for its project, tries the result, and stores the preview."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import calc
from calc.decibels import Array
from calc.errors import InputError, Problem
from calc.readers.crs import LOCAL, crs_code, describe_crs
from calc.readers.kinds import KINDS, read
from calc.readers.options import Options, load_options
from calc.readers.reading import Reading, Unanswered
from calc.surveys.log import LevelLog
from calc.text import Text
from eia.imports import maps, previews
from eia.imports.merging import Merge
from eia.imports.models import Import
from eia.imports.outcome import Outcome
from eia.jobs import files
from eia.projects import store, validation
from eia.projects.models import Part

if TYPE_CHECKING:
    from calc.propagation.scene import Scene

Data = dict[str, Any]
_SHAPES_THE_GROUND = ("layouts", "break_lines", "elevation_grids")
_GONE = Text("取り込み先が削除されています。", "The destination has been deleted.")


@dataclass
class Destination:
    """Where an import goes, in the project file as it stands."""

    record: Import
    document: Data

    @cached_property
    def name(self) -> str | None:
        """That of the site or the survey point."""
        if self.record.target is None:
            return None
        part = Part.objects.filter(project=self.record.project, id=self.record.target).first()
        if part is None:
            raise InputError(Problem(_GONE))
        return part.name

    @cached_property
    def owner(self) -> Data:
        into = KINDS[self.record.kind].into
        return next((each for each in self.document.get(f"{into}s", []) if each["name"] == self.name), {})

    @cached_property
    def project(self) -> calc.Project:
        return store.load(self.record.project)

    @cached_property
    def site(self) -> calc.Site | None:
        return (
            self.project.site(self.name).built()
            if self.name and KINDS[self.record.kind].into == "site"
            else None
        )

    def ground(self, xy: Array) -> Array:
        has_terrain = self.site and (self.site.break_lines or self.site.elevation_grids)
        return self._scene.ground(xy) if has_terrain else xy[:, 0] * 0.0

    @cached_property
    def _scene(self) -> "Scene":
        from calc.propagation.scene import Scene

        assert self.site
        return Scene(self.site)

    def options(self) -> Options:
        """The user's, with what the project and the survey point already settle."""
        given, own = self.record.options, self.document.get("crs")
        if own and given.get("crs") and crs_code(given["crs"], "crs") != own:
            message = Text("このプロジェクトの座標系は {crs} です。", "This project's system is {crs}.")
            raise InputError(Problem(message.format(crs=describe_crs(own)), ("options", "crs")))
        settled = {"crs": own} if own else {}
        if self.record.kind == "levels" and self.owner:
            settled["category"] = self.owner.get("category", "general")
            settled |= {"quantity": "vibration"} if self.owner.get("quantity") == "vibration" else {}
        return load_options(settled | given)

    def basis(self) -> str:
        """A digest of all in the project that the preview rests on."""
        holder = self.owner if KINDS[self.record.kind].into != "project" else self.document
        keys = (*_SHAPES_THE_GROUND, *Merge.lists_of(self.record.kind))
        parts = [
            self.document.get("crs"),
            holder if KINDS[self.record.kind].into == "survey" else [holder.get(key) for key in keys],
        ]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

    def merge(self, reading: Reading) -> Merge:
        merge = Merge(self.record, self.document, self.owner, reading, lambda: self.project)
        merge.run()
        return merge

    def merged_with_result(self) -> Data:
        """The project file with the stored reading in it."""
        record = self.record
        reading = Reading(
            data=json.loads(record.result("data.json").read_bytes()),
            crs=record.outcome.crs if record.outcome else None,
        )
        reading.log = LevelLog.load(record.result("log.npz")) if record.kind == "levels" else None
        return self.merge(reading).document


def read_import(record: Import, progress: Callable[[float], None]) -> None:
    destination = Destination(record, store.document(record.project))
    names = [count["name"] for count in destination.document.get("traffic_counts", [])]
    reading = Reading(lambda fraction: progress(0.9 * fraction), destination.ground, names)
    outcome = Outcome()
    try:
        outcome.basis = destination.basis()
        read(record.kind, record.uploads, destination.options(), reading)
        progress(0.9)
        _preview(destination, reading, outcome)
        if not reading.questions:
            _try(destination, reading, outcome)
    except InputError as error:
        outcome.problems = error.problems
    for name in ("questions", "notes", "skipped", "skipped_count", "layout", "choices", "source_crs", "crs"):
        setattr(outcome, name, getattr(reading, name))
    outcome.warnings += reading.warnings
    progress(1.0)
    files.write(record.result("data.json"), json.dumps(reading.data, ensure_ascii=False).encode())
    if reading.log is not None:
        with files.writing(record.result("log.npz")) as draft:
            reading.log.save(draft)
    outcome.save(record.result("outcome.json"))


def _preview(destination: Destination, reading: Reading, outcome: Outcome) -> None:
    record = destination.record
    outcome.tables = previews.tables(record.kind, reading)
    crs = None if reading.crs == LOCAL else reading.crs or destination.document.get("crs")
    if drawn := maps.drawing(reading.data, destination.site, crs):
        files.write(record.result("map.json"), json.dumps(drawn.data, ensure_ascii=False).encode())
        outcome.has_map = True
        outcome.warnings += drawn.warnings


def _try(destination: Destination, reading: Reading, outcome: Outcome) -> None:
    """Check the project as it would be, so that the preview shows what applying would refuse."""
    with suppress(Unanswered):
        merge = destination.merge(reading)
        outcome.changes = merge.changes
        outcome.warnings += merge.warnings
        calc.load_project(
            validation.with_library(merge.document, store.library_of(destination.record.project))
        )
