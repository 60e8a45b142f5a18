"""Objects in a few words, for the tables that list them."""

from collections.abc import Iterable
from typing import Any

from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.text import Text
from eia.pages.forms.markup import unit_text
from eia.pages.forms.series import HOURS
from eia.pages.forms.suggestions import suggested
from eia.pages.tables import number_text
from eia.projects.rows import Data

MOST_COLUMNS = 12
LONGEST = 48


def brief(spec: FieldSpec, value: Any) -> str:
    if value is None or value == []:
        return ""
    if isinstance(value, bool):
        return str(Text("はい", "Yes") if value else Text("いいえ", "No"))
    if isinstance(value, list):
        return _brief_list(spec, value)
    if isinstance(value, dict):
        model = spec.model or spec.variants.get(value.get("kind", ""))
        return _brief_object(model, value) if model else _count(len(value))
    if value in (choices := suggested(spec).choices):
        return str(choices[value])
    return number_text(value) if isinstance(value, int | float) else str(value)


def _count(number: int) -> str:
    return str(Text(f"{number:,} 件", f"{number:,} item{'s' * (number != 1)}"))


def _brief_list(spec: FieldSpec, values: list[Any]) -> str:
    if spec.type == "point":
        return ", ".join(number_text(round(value, 2)) for value in values)
    if spec.item is None:
        return str(Text(f"{len(values):,} 点", f"{len(values):,} points"))
    if spec.min_length == HOURS:
        gaps = values.count(None)
        total = f"{sum(filter(None, values)):,.0f}"
        text = Text(f"計 {total}", f"{total} in all")
        return str(text + Text(f"（未観測 {gaps} 時間）", f" ({gaps} h not counted)") if gaps else text)
    if isinstance(values[0], dict) and values[0].keys() == {"start", "end"}:
        return ", ".join(f"{span['start']}–{span['end']}" for span in values)
    if isinstance(values[0], dict | list):
        return _count(len(values))
    return ", ".join(brief(spec.item, value) for value in values)


def _with_unit(spec: FieldSpec, value: Any) -> str:
    text = brief(spec, value)
    return f"{text} {unit_text(spec.unit)}".rstrip() if text and spec.type == "number" else text


def _brief_object(model: type[Model], value: Data) -> str:
    specs, colon = describe(model), Text("", ":")
    words = (
        f"{str(specs[key].label).partition('（')[0].partition(' (')[0]}{colon} {_with_unit(specs[key], each)}"
        for key, each in value.items()
        if key in specs and each not in (None, [])
    )
    return str(Text("、", ", ")).join(words) or str(Text("あり", "Yes"))


def columns(model: type[Model], objects: Iterable[Data]) -> list[FieldSpec]:
    """The fields worth a column: those that some object sets, the everyday ones first."""
    used = {key for data in objects for key, value in data.items() if value not in (None, [])}
    specs = [spec for key, spec in describe(model).items() if key in used - {"name", "kind"}]
    return sorted(specs, key=lambda spec: spec.advanced)[:MOST_COLUMNS]


def cells(specs: list[FieldSpec], data: Data) -> list[str]:
    texts = (
        brief(spec, data.get(spec.name, spec.default if spec.type == "choice" else None)) for spec in specs
    )
    return [text if len(text) <= LONGEST else text[:LONGEST] + "…" for text in texts]


def facts(model: type[Model], data: Data) -> list[tuple[Text, str]]:
    """Each field that is set, with its value."""
    return [
        (spec.label, text)
        for key, spec in describe(model).items()
        if key != "name" and (text := _with_unit(spec, data.get(key)))
    ]
