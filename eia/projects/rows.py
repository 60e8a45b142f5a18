"""A project's parts in memory, and the project file that they make."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple
from uuid import UUID

from pydantic_core import to_jsonable_python

from calc.errors import Path
from eia.projects import outline
from eia.projects.models import Part, Project
from eia.projects.outline import PROJECT, SITES

Data = dict[str, Any]

# The keys of the project file that no level depends on.
WITHOUT_EFFECT_ON_LEVELS = {"name", "project_type", "description", "report", "design", "measures"}


def as_text(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"), default=to_jsonable_python)


class Row(NamedTuple):
    """A `Part`, light enough to have 100,000 of. In `text`, a list that is stored as rows is empty."""

    id: UUID
    site_id: UUID | None
    key: str
    name: str
    position: float
    text: str

    @property
    def data(self) -> Data:
        return dict(json.loads(self.text))

    @property
    def fields(self) -> Data:
        """The data, less the empty lists that stand for rows."""
        lists = outline.lists_of(self.key)
        return {key: value for key, value in self.data.items() if key not in lists or value != []}

    def holding(self, data: Data) -> "Row":
        return self._replace(name=outline.name_of(data), text=as_text(data))

    def says_the_same_as(self, other: "Row") -> bool:
        return self.text == other.text or _canonical(self.fields) == _canonical(other.fields)


def _canonical(value: Any) -> Any:
    """For comparing: 1 equals 1.0, as in JSON, but not true."""
    if isinstance(value, dict):
        return {key: _canonical(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_canonical(item) for item in value]
    return (value,) if isinstance(value, bool) else value


class Rows:
    """All the rows of one state of a project."""

    def __init__(self, project_id: UUID, rows: Iterable[Row] = (), version: int = 0) -> None:
        self.project_id = project_id
        self.version = version
        self.by_id: dict[UUID, Row] = {}
        self._lists: dict[tuple[UUID | None, str], dict[UUID, Row]] = defaultdict(dict)
        for row in rows:
            self.put(row)

    @classmethod
    def read(cls, project: Project) -> "Rows":
        """The stored state. One query reads it with its version, so the two always agree."""
        found = list(
            Part.objects.filter(project=project).order_by().values_list(*Row._fields, "project__version")
        )
        return cls(project.id, (Row(*values[:-1]) for values in found), found[0][-1] if found else 0)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.by_id.values())

    @property
    def root(self) -> Row:
        return self.by_id[self.project_id]

    def copy(self) -> "Rows":
        return Rows(self.project_id, self, self.version)

    def put(self, row: Row) -> None:
        self.by_id[row.id] = self._lists[row.site_id, row.key][row.id] = row

    def remove(self, part_id: UUID) -> None:
        if row := self.by_id.pop(part_id, None):
            del self._lists[row.site_id, row.key][part_id]

    def listed(self, key: str, site_id: UUID | None = None) -> list[Row]:
        return sorted(self._lists[site_id, key].values(), key=lambda row: (row.position, row.id))

    def lists_in(self, owner: Row) -> Iterator[tuple[str, list[Row]]]:
        """The lists of the project or of a site that have any rows."""
        for key in outline.lists_of(owner.key):
            if rows := self.listed(key, owner.id if owner.key == SITES else None):
                yield key, rows

    def document(self, owner: Row | None = None, leaf: Callable[[Row], Any] = lambda row: row.data) -> Data:
        """The project file, or one site of it. `leaf` gives what stands for any other object, or None."""
        owner = owner or self.root
        data = owner.data
        for key, rows in self.lists_in(owner):
            if not data.get(key):
                items = (self.document(row, leaf) if key == SITES else leaf(row) for row in rows)
                data[key] = [item for item in items if item is not None]
        return data

    def path_of(self, part_id: UUID) -> Path:
        """Where the part is in the project file."""
        row = self.by_id[part_id]
        if row.key == PROJECT:
            return ()
        above = self.path_of(row.site_id) if row.site_id else ()
        return (*above, row.key, self.listed(row.key, row.site_id).index(row))

    def differences(self, earlier: "Rows") -> list[tuple[Row | None, Row | None]]:
        """Before and after, for each row that is not as it was."""
        changed = [(earlier.by_id.get(row.id), row) for row in self if earlier.by_id.get(row.id) != row]
        return [*changed, *((row, None) for row in earlier if row.id not in self.by_id)]

    def digest(self) -> str:
        """A fingerprint of everything that a level can depend on."""
        digest = hashlib.sha256()

        def include(owner: Row, ignored: set[str]) -> None:
            fields = {key: value for key, value in owner.fields.items() if key not in ignored}
            digest.update(json.dumps(fields, sort_keys=True).encode())
            for key, rows in self.lists_in(owner):
                if key == SITES:
                    for row in rows:
                        include(row, set())
                elif key not in ignored:
                    digest.update("".join([key, *(row.text for row in rows)]).encode())

        include(self.root, WITHOUT_EFFECT_ON_LEVELS)
        return digest.hexdigest()
