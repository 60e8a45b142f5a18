"""What a change did to each object, field by field and in words."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from calc.errors import Path
from calc.schema import FieldSpec, describe
from calc.text import Text
from eia.projects import outline
from eia.projects.models import Change, Part, PartChange
from eia.projects.rows import as_text

MOST_FIELDS = 50
LONGEST_VALUE = 200


@dataclass(frozen=True)
class FieldChange:
    """`path` starts at the object. `values` is before and after, or None where they are too long to show."""

    path: Path
    label: Text
    spec: FieldSpec
    values: tuple[Any, Any] | None

    @property
    def words(self) -> list[Text]:
        return [_in_words(self.spec, value) + self._unit(value) for value in self.values or ()]

    def _unit(self, value: Any) -> str:
        return f" {self.spec.unit}" if self.spec.unit and value is not None else ""


def with_fields(change: Change, entries: Sequence[PartChange]) -> list[PartChange]:
    """Entries of the change, each with its `field_changes` set."""
    changed = [entry.part_id for entry in entries if entry.action == PartChange.Action.CHANGED]
    # What an object became is what the next change found, or else what is stored now.
    texts = dict(Part.objects.filter(id__in=changed).values_list("id", "text"))
    later = PartChange.objects.filter(
        change__project=change.project_id, change__version__gt=change.version, part_id__in=changed
    )
    texts.update(later.order_by("-change__version").values_list("part_id", "old_text").iterator())
    for entry in entries:
        entry.field_changes = _fields(entry, texts[entry.part_id]) if entry.part_id in texts else []
    return list(entries)


def _fields(entry: PartChange, text: str) -> list[FieldChange]:
    before, after = (
        {key: value for key, value in json.loads(each).items() if key not in outline.lists_of(entry.key)}
        for each in (entry.old_text, text)
    )
    spec = FieldSpec("", Text.of(""), model=outline.model_of(entry.key, entry.site_id is not None, after))
    return list(islice(_differences(spec, before, after, (), spec.label), MOST_FIELDS))


def _differences(spec: FieldSpec, before: Any, after: Any, path: Path, label: Text) -> Iterator[FieldChange]:
    if before == after:
        return
    if isinstance(after or before, dict) and all(isinstance(each, dict | None) for each in (before, after)):
        before, after = before or {}, after or {}
        for key in after | before:
            child = _field(spec, after or before, key)
            named = label + (" › " if path else "") + child.label
            yield from _differences(child, before.get(key), after.get(key), (*path, key), named)
    elif spec.item and isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, (old, new) in enumerate(zip(before, after, strict=True)):
            name = outline.name_of(new) if isinstance(new, dict) else ""
            which = (
                Text(f"「{name}」", f' "{name}"') if name else Text(f" {index + 1} 番目", f" no. {index + 1}")
            )
            yield from _differences(spec.item, old, new, (*path, index), label + which)
    else:
        is_short = max(len(as_text(before)), len(as_text(after))) <= LONGEST_VALUE
        yield FieldChange(path, label, spec, (before, after) if is_short else None)


def _field(spec: FieldSpec, data: dict[str, Any], key: str) -> FieldSpec:
    model = spec.model or spec.variants.get(str(data.get("kind")))
    return (describe(model).get(key) if model else None) or FieldSpec(key, Text.of(key), unit=spec.unit)


def _in_words(spec: FieldSpec, value: Any) -> Text:
    if value is None:
        return Text("（未入力）", "(not set)")
    if isinstance(value, bool):
        return Text("はい", "Yes") if value else Text("いいえ", "No")
    if isinstance(value, list):
        items = [_in_words(spec.item or spec, item) for item in value]
        return Text(f"({', '.join(item.ja for item in items)})", f"({', '.join(item.en for item in items)})")
    if isinstance(value, dict):
        return (
            Text.of(outline.name_of(value)) if outline.name_of(value) else _in_words(spec, [*value.values()])
        )
    return spec.choices.get(value) or Text.of(f"{value:.10g}" if isinstance(value, float) else str(value))
