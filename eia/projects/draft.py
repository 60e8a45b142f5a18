"""An edit in the making: changes to the state of a project that the editor saw."""

import uuid
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from calc.errors import InputError, Problem
from calc.text import Text
from eia.projects import limits, outline
from eia.projects.merging import GONE, Conflict
from eia.projects.ordering import positions
from eia.projects.outline import PROJECT, SITES
from eia.projects.rows import Data, Row, Rows, as_text

NOT_AN_OBJECT = Text("キーと値の組（JSON のオブジェクト）にしてください。", "Must be a JSON object.")
GIVEN_TWICE = Text("同じ行が 2 回あります。", "The same row is given twice.")


class Draft:
    """Nothing is checked or stored until `store.editing` ends. `site_id` is None for the project's lists."""

    def __init__(self, base: Rows) -> None:
        self.base = base
        self.rows = base.copy()
        self._updated: set[UUID] = set()
        self._deleted: list[UUID] = []
        self._ends: dict[tuple[UUID | None, str], float] = {}

    def add(self, key: str, data: Data, site_id: UUID | None = None) -> UUID:
        """Append an object to a list. A site may come with its lists."""
        self._check_list(key, site_id)
        limits.check_lists(key, data)
        if (site_id, key) not in self._ends:
            self._ends[site_id, key] = max(
                (row.position for row in self.rows.listed(key, site_id)), default=-1
            )
        self._ends[site_id, key] += 1
        row = Row(uuid.uuid4(), site_id, key, "", self._ends[site_id, key], "{}")
        self._write(row, data, whole=True)
        return row.id

    def update(self, part_id: UUID, data: Data) -> None:
        """Replace an object; references follow a new name. The project's id stands for its own fields.

        Of the lists of a site or of the project, those in `data` are replaced and the others stay.
        """
        row = self._row(part_id)
        limits.check_lists(row.key, data)
        self._write(row, data, whole=False)
        self._updated.add(part_id)

    def patch(self, part_id: UUID, values: Data) -> None:
        """Set some fields of an object. None takes a field back to its default."""
        _check_object(values)
        data = self._row(part_id).fields | values
        self.update(
            part_id, {key: value for key, value in data.items() if value is not None or key not in values}
        )

    def delete(self, part_id: UUID) -> None:
        row = self._row(part_id)
        if row.key == PROJECT:
            raise ValueError("The project's own fields cannot be deleted")
        self._remove(row)
        self._deleted.append(part_id)

    def set_list(
        self, key: str, items: Sequence[tuple[UUID | None, Data]], site_id: UUID | None = None
    ) -> list[UUID]:
        """Make a list these objects, in this order. Each comes with its id, or with None if it is new."""
        self._check_list(key, site_id)
        present = {row.id: row for row in self.rows.listed(key, site_id)}
        kept = [part_id for part_id, _ in items if part_id]
        if len(set(kept)) < len(kept):
            raise InputError(Problem(GIVEN_TWICE))
        if not present.keys() >= set(kept):
            raise Conflict(Problem(GONE))
        self._updated.update(kept)
        self._deleted += present.keys() - set(kept)
        pairs = [(present[part_id] if part_id else None, data) for part_id, data in items]
        return self._arrange(key, site_id, pairs, whole=False)

    def assign(self, document: Data) -> None:
        """Make the project this project file. Objects keep their ids by name; references are as given."""
        root = self.rows.by_id.get(self.rows.project_id) or Row(
            self.rows.project_id, None, PROJECT, "", 0, "{}"
        )
        limits.check_lists(PROJECT, document)
        self._write(root, document, whole=True)

    def problems_of(self, error: InputError, part_id: UUID) -> list[Problem]:
        """The error's problems in one object, with paths that start at it."""
        path = self.rows.path_of(part_id)
        inside = [problem for problem in error.problems if problem.path[: len(path)] == path]
        return [Problem(problem.message, problem.path[len(path) :], problem.place) for problem in inside]

    def seen_from(self, error: InputError, part_id: UUID) -> InputError:
        """The error with paths that start at one object. Problems elsewhere keep only their worded place."""
        if isinstance(error, Conflict) or part_id not in self.rows.by_id:
            return error
        path = self.rows.path_of(part_id)
        elsewhere = [problem for problem in error.problems if problem.path[: len(path)] != path]
        return InputError(
            *self.problems_of(error, part_id), *(Problem(each.message, (), each.place) for each in elsewhere)
        )

    def updated(self) -> list[Row]:
        """The objects that were changed by id, as they were."""
        return [self.base.by_id[part_id] for part_id in self._updated if part_id in self.base.by_id]

    def deleted(self) -> list[Row]:
        return [self.base.by_id[part_id] for part_id in self._deleted if part_id in self.base.by_id]

    def _row(self, part_id: UUID) -> Row:
        if part_id not in self.rows.by_id:
            raise Conflict(Problem(GONE))
        return self.rows.by_id[part_id]

    def _check_list(self, key: str, site_id: UUID | None) -> None:
        if key not in outline.lists_of(self._row(site_id).key if site_id else PROJECT):
            raise ValueError(f"There is no list {key!r} here")

    def _remove(self, row: Row) -> None:
        for _, children in list(self.rows.lists_in(row)):
            for child in children:
                self.rows.remove(child.id)
        self.rows.remove(row.id)

    def _write(self, row: Row, data: Data, whole: bool) -> None:
        """With `whole`, a list that `data` lacks is emptied. A malformed list stays inline, to be refused."""
        _check_object(data)
        lists = outline.lists_of(row.key)
        given = {key: data[key] for key in lists if _is_list_of_objects(data.get(key))}
        untouched: Data = {} if whole else {key: [] for key in lists if key in row.data and key not in data}
        written = row.holding({key: [] if key in given else value for key, value in data.items()} | untouched)
        self.rows.put(row if row.id in self.rows.by_id and row.says_the_same_as(written) else written)
        site_id = row.id if row.key == SITES else None
        for key in lists:
            if whole or key in data:
                pairs = _matched(self.rows.listed(key, site_id), given.get(key, []))
                self._arrange(key, site_id, pairs, whole=True)

    def _arrange(
        self, key: str, site_id: UUID | None, pairs: list[tuple[Row | None, Data]], whole: bool
    ) -> list[UUID]:
        kept = {row.id for row, _ in pairs if row}
        for leaving in self.rows.listed(key, site_id):
            if leaving.id not in kept:
                self._remove(leaving)
        self._ends.pop((site_id, key), None)
        ids = []
        for (row, data), position in zip(
            pairs, positions([row and row.position for row, _ in pairs]), strict=True
        ):
            placed = (
                row._replace(position=position)
                if row
                else Row(uuid.uuid4(), site_id, key, "", position, "{}")
            )
            self._write(placed, data, whole)
            ids.append(placed.id)
        return ids


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _check_object(data: Any) -> None:
    if not isinstance(data, dict):
        raise InputError(Problem(NOT_AN_OBJECT))


def _matched(rows: list[Row], items: list[Data]) -> list[tuple[Row | None, Data]]:
    """Each object with the row that it continues: that of its name, else one that differs only in name."""
    by_name = {row.name: row for row in rows}
    found = [by_name.pop(outline.name_of(item), None) for item in items]
    by_content = {_nameless(row.key, row.data): row for row in by_name.values()}
    return [
        (row or (by_content.pop(_nameless(rows[0].key, item), None) if by_content else None), item)
        for row, item in zip(found, items, strict=True)
    ]


def _nameless(key: str, data: Data) -> str:
    left_out = {"name", *outline.lists_of(key)}
    return as_text(sorted((name, value) for name, value in data.items() if name not in left_out))
