"""Checks a project's rows. An object that has not changed is not parsed or checked by itself again."""

import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

import calc
from calc.errors import InputError, Path, Problem
from calc.schema.fields import Model
from calc.schema.loading import MAX_PROBLEMS
from calc.text import Text
from eia.projects import outline
from eia.projects.models import LibraryEntry
from eia.projects.rows import Data, Row, Rows

# Together these bound the cache at about 200 MB; 20,000 ordinary buildings take 50 MB.
CACHED_OBJECTS = 50_000
LONGEST_CACHED_TEXT = 1000

IN_USE = Text(
    "{label}「{name}」はここで使われているため削除できません。先にこの参照を変更してください。",
    'The {label} "{name}" is in use here, so it cannot be deleted. Change this reference first.',
)
NOT_STORABLE = Text(
    "NaN、無限大、または使えない文字が含まれています。", "Holds NaN, an infinity or an invalid character."
)


def with_library(document: Data, entries: Iterable[LibraryEntry]) -> Data:
    """The project file with the library's objects after its own, where it has none of the same name."""
    merged = dict(document)
    for entry in entries:
        own = merged.get(entry.key, [])
        if isinstance(own, list) and entry.name not in map(_name, own):
            merged[entry.key] = [*own, entry.data]
    return merged


def _name(item: Any) -> str:
    return outline.name_of(item if isinstance(item, dict) else getattr(item, "__dict__", {}))


def checked(rows: Rows, library: Iterable[LibraryEntry]) -> calc.Project:
    """The project, as `calc.load_project` gives it for the whole file."""
    faults = 0

    def leaf(row: Row) -> Model | Data | None:
        nonlocal faults
        # No more than these would be shown, so a file that is wrong throughout is refused quickly.
        found = _object(row) if faults < MAX_PROBLEMS else None
        faults += isinstance(found, dict)
        return found

    return calc.load_project(with_library(rows.document(leaf=leaf), library))


def _object(row: Row) -> Model | Data:
    """A faulty object stays plain data, so that the check of the whole file says where and why."""
    parse = _cached if len(row.text) <= LONGEST_CACHED_TEXT else _parsed
    try:
        return parse(row.key, row.site_id is not None, row.text)
    except (ValidationError, KeyError):
        return row.data


def _parsed(key: str, in_site: bool, text: str) -> Model:
    data = json.loads(text)
    return outline.model_of(key, in_site, data).model_validate(data)


_cached = lru_cache(CACHED_OBJECTS)(_parsed)


def tidied(row: Row) -> Row:
    """A valid row as it is stored: numbers that were typed as text, such as "50", become numbers."""
    data = row.data
    if outline.lists_of(row.key):
        valid: Any = outline.model_of(row.key, False, data).model_validate(data)
    else:
        valid = _object(row)
    tidy = row.holding(typed(data, valid.model_dump(mode="json", exclude_unset=True)))
    try:
        json.dumps(data, allow_nan=False, ensure_ascii=False).encode()
    except ValueError:
        raise InputError(Problem(NOT_STORABLE, place=Text.of(row.name))) from None
    return tidy


def typed(given: Any, understood: Any) -> Any:
    """What was given, with the numbers and truth values that the schema read from other types."""
    if given == understood and not isinstance(understood, bool):
        return given
    if isinstance(given, dict) and isinstance(understood, dict):
        return {key: typed(value, understood.get(key, value)) for key, value in given.items()}
    if isinstance(given, list) and isinstance(understood, list) and len(given) == len(understood):
        return [typed(*pair) for pair in zip(given, understood, strict=True)]
    return understood if isinstance(understood, bool | int | float) else given


def as_in_use(error: InputError, rows: Rows, deleted: list[Row]) -> InputError:
    """The error, with each reference to a deleted object worded as the reason why it must stay."""
    by_name = {row.name: row for row in deleted}
    document = rows.document()

    def reworded(problem: Problem) -> Problem:
        value = _at(document, problem.path)
        row = by_name.get(value) if isinstance(value, str) and problem.path[-1] != "name" else None
        if row is None:
            return problem
        label = outline.label_of(row.key, row.site_id is not None)
        message = IN_USE.format(label=Text(label.ja, label.en.lower()), name=row.name)
        return Problem(message, problem.path, problem.place)

    return InputError(*map(reworded, error.problems))


def _at(value: Any, path: Path) -> Any:
    try:
        for step in path:
            value = value[step]
    except (LookupError, TypeError):
        return None
    return value
