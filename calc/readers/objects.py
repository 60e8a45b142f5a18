"""A table with one object of the project file to a row: sources, routes, receivers, machines and the like."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from calc.errors import InputError, Path
from calc.readers import positions, synonyms
from calc.readers.cells import clean, is_nothing
from calc.readers.fields import AXES, ENDS, leaves, nested, parse_value
from calc.readers.files import InputFile
from calc.readers.headers import Column
from calc.readers.names import distinct, one_line
from calc.readers.options import Options
from calc.readers.reading import Reading
from calc.readers.records import Record
from calc.readers.table import Table
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.schema.loading import validate
from calc.text import Text

_NUMBER = Column(
    "number", Text("No.", "No."), ("番号", "id", "#"), r"(音源|機器|地点|線分|調査地点)(番号|no)"
)
_STOREY = Column("storey", Text("設置階", "Storey"), ("階", "floor"), merged=True)


@dataclass(frozen=True)
class ObjectTable:
    """How the rows of a table become objects of `model`."""

    model: type[Model]
    fixed: Mapping[str, Any] = field(default_factory=dict)
    only: tuple[str, ...] = ()  # if given, the model's other fields have no column
    extra: tuple[Column, ...] = ()  # columns that the caller reads from the records
    patterns: Mapping[str, str] = field(default_factory=dict)
    merged: tuple[str, ...] = ()
    usual: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # a value outside is queried
    named_within: str = ""  # a column within whose values names need differ
    records: Callable[[Table], Iterable[Record]] = Table.records
    needs: Callable[[Table], list[str]] = lambda table: []

    @cached_property
    def specs(self) -> dict[str, FieldSpec]:
        return {
            spec.name: spec
            for spec in leaves(self.model)
            if not self.only or spec.name.split(".")[0] in self.only
        }

    @cached_property
    def columns(self) -> list[Column]:
        patterns = synonyms.COMMON | dict(self.patterns)
        own = [
            Column(
                key, spec.label, (), patterns.get(key, ""), spec.unit or None,
                required=spec.required and key != "name" and not positions.is_coordinate(key),
                merged=key in self.merged,
                takes_value=key != "name" and not key.endswith((".x", ".y")),
            )
            for key, spec in self.specs.items()
        ]  # fmt: skip
        naming = (
            [_NUMBER, *([] if "floor" in self.specs else [_STOREY])] if "name" in self.specs else [_NUMBER]
        )
        return [*own, *naming, *positions.columns(self.specs), *self.extra]


@dataclass
class Row:
    record: Record
    values: dict[str, Any]
    data: dict[str, Any] = field(default_factory=dict)


def read_objects(shape: ObjectTable, file: InputFile, options: Options, reading: Reading) -> list[Row]:
    """The rows that gave a valid object. Each of the others has become a question."""
    table = Table(file, shape.columns, options, reading)
    needed = [*positions.needs(shape.specs, table), *shape.needs(table)]
    table.check_columns(*needed)
    complete = not reading.questions
    for key, value in options.values.items():
        label = table.columns[key].label
        reading.note(
            f"{label.ja}: 値のない行は「{value}」としました", f"{label.en}: '{value}' for rows that have none"
        )
    _note_defaults(shape, table)
    rows = [Row(record, _values(shape, record, needed)) for record in shape.records(table)]
    positions.place([(row.record, row.values) for row in rows], shape.specs, table)
    if "name" in shape.specs:
        groups = defaultdict(list)
        for row in rows:
            groups[row.record.text(shape.named_within)].append(row)
        for group in groups.values():
            _name(group, shape.model.title.ja, reading)
    return [row for row in rows if complete and row.record.ok and _build(shape, row)]


def _note_defaults(shape: ObjectTable, table: Table) -> None:
    for key, spec in shape.specs.items():
        if spec.default and not spec.advanced and not table.has(key):
            value = Text.of(spec.choices.get(spec.default, f"{spec.default} {spec.unit}".strip()))
            table.reading.note(
                f"{spec.label.ja}の列がないため「{value.ja}」としました",
                f"{spec.label.en} has no column, so it is '{value.en}'",
            )


def _values(shape: ObjectTable, record: Record, needed: list[str]) -> dict[str, Any]:
    table, values = record.table, {}
    for key, spec in shape.specs.items():
        if not table.has(key):
            continue
        required = table.columns[key].required or key in needed
        if (
            value := record.read(key, partial(parse_value, spec, column_unit=record.unit(key)), required)
        ) is not None:
            values[key] = value
            _query_unusual(record, key, value, shape.usual.get(key), spec.unit)
    return values


def _query_unusual(
    record: Record, key: str, value: Any, usual: tuple[float, float] | None, unit: str
) -> None:
    if (
        usual
        and not usual[0] <= value <= usual[1]
        and record.index(key) is not None
        and not record.is_answered(key)
    ):
        message = Text(
            f"{value:g} {unit} は通常の範囲（{usual[0]:g}～{usual[1]:g}）の外です。正しければ同じ値を選んでください",
            f"{value:g} {unit} is outside the usual {usual[0]:g} to {usual[1]:g}; choose it again if it is right",
        )
        record.ask(key, message, clean(record.text(key)))


def _name(rows: list[Row], prefix: str, reading: Reading) -> None:
    """The names as written if they differ; otherwise with the number or the floor that tells them apart."""
    written = [row.values.get("name", "") for row in rows]
    if not all(written) or len(set(written)) < len(written):
        written = []
        for count, row in enumerate(rows, 1):
            name, floor = row.values.get("name", ""), row.values.get("floor")
            if name and floor is not None:
                row.values.setdefault("place", name)
                name = f"{name} {floor}F"
            parts = [clean(row.record.text(key)) for key in ("storey", "number")]
            code = "-".join(part for part in parts if not is_nothing(part))
            written.append(one_line(f"{code} {name}") or f"{prefix}{count}")
    for row, name in zip(rows, distinct(written, reading), strict=True):
        row.values["name"] = name


def _build(shape: ObjectTable, row: Row) -> bool:
    data = nested(row.values, shape.model)
    row.data = {
        key: each[key] for key in describe(shape.model) for each in (shape.fixed, data) if key in each
    }
    try:
        validate(shape.model, row.data)
    except InputError as error:
        for problem in error.problems:
            row.record.ask(_field_at(problem.path, shape, row.record.table), problem.message)
    return row.record.ok


def _field_at(path: Path, shape: ObjectTable, table: Table) -> str | None:
    """The column that a problem of the object points to; None for the row as a whole."""
    steps = list(path)
    if len(steps) > 1 and isinstance(steps[-1], int) and steps[-1] < len(AXES):
        steps[-1] = list(AXES)[steps[-1]]
        steps = [list(ENDS)[step] if isinstance(step, int) and step < len(ENDS) else step for step in steps]
    key = ".".join(map(str, steps))
    return (
        key
        if key in shape.specs and (table.index(key) is not None or key not in table.options.values)
        else None
    )
