"""What differs between two project files, in the words of the schema."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model, Named
from reports.wording import NONE, number

MOST_VALUES = 8
MOST_OBJECTS = 30
# They change the report's look or are bookkeeping; its text is compared apart.
NOT_INPUTS = ("report", "format")


@dataclass(frozen=True)
class Difference:
    item: str
    old: str
    new: str


def input_differences(old: Model, new: Model, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    for name, spec in describe(type(new)).items():
        before, after = getattr(old, name), getattr(new, name)
        if before != after and (path or name not in NOT_INPUTS):
            yield from _field(before, after, spec, path)


def _field(old: Any, new: Any, spec: FieldSpec, path: tuple[str, ...]) -> Iterator[Difference]:
    here = (*path, spec.label.ja)
    if isinstance(old, Model) and type(old) is type(new):
        yield from input_differences(old, new, here)
    elif (
        isinstance(old, list) and isinstance(new, list) and all(isinstance(item, Named) for item in old + new)
    ):
        yield from _named(old, new, spec, path)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new) > MOST_VALUES:
        yield from _long_list(old, new, spec, here)
    else:
        before, after = shown(old, spec), shown(new, spec)
        yield Difference(" / ".join(here), before, after + "（内容を変更）" * (before == after))


def _named(
    old: list[Named], new: list[Named], spec: FieldSpec, path: tuple[str, ...]
) -> Iterator[Difference]:
    before, after = ({item.name: item for item in items} for items in (old, new))
    changed = [name for name in before | after if before.get(name) != after.get(name)]
    if len(changed) > MOST_OBJECTS and spec.name not in ("sites", "sources"):
        added, removed = len(after.keys() - before.keys()), len(before.keys() - after.keys())
        counts = f"追加{added:,}件、削除{removed:,}件、変更{len(changed) - added - removed:,}件"
        yield Difference(" / ".join((*path, spec.label.ja)), f"{len(old):,}件", f"{len(new):,}件（{counts}）")
        return
    for name in changed:
        here, first, second = (*path, f"{spec.label.ja}「{name}」"), before.get(name), after.get(name)
        if first and second and type(first) is type(second):
            yield from input_differences(first, second, here)
        else:
            yield Difference(
                " / ".join(here),
                shown(first, spec) if first else "なし",
                shown(second, spec) if second else "削除",
            )


def _long_list(
    old: list[Any], new: list[Any], spec: FieldSpec, here: tuple[str, ...]
) -> Iterator[Difference]:
    changed = [index for index, pair in enumerate(zip(old, new, strict=True)) if pair[0] != pair[1]]
    hourly = len(old) == 24 and spec.type == "list"
    if len(changed) <= MOST_VALUES:
        for index in changed:
            step = f"{index}時台" if hourly else f"{index + 1}番目"
            yield Difference(" / ".join((*here, step)), shown(old[index], spec), shown(new[index], spec))
    else:
        yield Difference(
            " / ".join(here), shown(old, spec), f"{shown(new, spec)}（{len(changed)}個の値を変更）"
        )


def shown(value: Any, spec: FieldSpec) -> str:
    match value:
        case None | []:
            return NONE
        case bool():
            return "あり" if value else "なし"
        case Model():
            specs = describe(type(value))
            given = [name for name in specs if name in value.model_fields_set and name != "name"]
            return "、".join(
                f"{specs[name].label.ja} {shown(getattr(value, name), specs[name])}" for name in given
            )
        case dict():
            return "、".join(f"{shown(key, spec)} {shown(item, spec)}" for key, item in value.items())
        case list() | tuple():
            return _sequence(value, spec)
        case datetime.datetime():
            return f"{value:%Y-%m-%d %H:%M}"
    if value in spec.choices:
        return spec.choices[value].ja
    return f"{number(value)} {spec.unit}".strip() if isinstance(value, int | float) else str(value)


def _sequence(values: list[Any] | tuple[Any, ...], spec: FieldSpec) -> str:
    if len(values) > MOST_VALUES:
        if spec.unit == "台/時" and None not in values:
            return f"{sum(values):,.0f} 台/日"
        return f"{len(values):,}件"
    if all(isinstance(value, Named) for value in values):
        return "、".join(value.name for value in values)
    if all(isinstance(value, int | float) for value in values):
        return "(" + ", ".join(number(value).replace(",", "") for value in values) + ")"
    return "、".join(shown(value, spec) for value in values)
