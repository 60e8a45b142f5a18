"""The columns of a table that follow from a model of the project file, and the value of each cell."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from calc.readers.cells import CellError, clean, parse_number
from calc.readers.headers import header_key
from calc.readers.names import one_line
from calc.readers.times import DAY, parse_duration, parse_moment, to_datetime
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.sources.fresnel import OCTAVES_HZ
from calc.sources.operation import Span
from calc.text import Text

AXES = {
    "x": Text("x（東）", "x (east)"),
    "y": Text("y（北）", "y (north)"),
    "z": Text("z（標高）", "z (elevation)"),
}
ENDS = {"start": Text("起点", "Start"), "end": Text("終点", "End")}
_SCALARS = ("text", "number", "integer", "boolean", "choice", "date", "datetime", "time")
_YES = re.compile(r"1|true|yes|y|はい|有り?|あり|該当|[○〇◯●✓]")
_NO = re.compile(r"0|false|no|n|いいえ|無し?|なし|非該当|×")


def leaves(model: type[Model], prefix: str = "", group: Text | None = None) -> Iterator[FieldSpec]:
    """Each value that one cell can hold, named by its dotted path: `position.x`, `duration.day`."""
    for name, spec in describe(model).items():
        spec = replace(spec, name=prefix + name, label=group + " " + spec.label if group else spec.label)
        number = replace(spec, type="number", min_length=None, max_length=None)
        axes = list(AXES)[: spec.dimensions]
        if name == "kind":
            continue
        if spec.type in _SCALARS or _is_spans(spec):
            yield spec
        elif spec.type == "point":
            yield from (replace(number, name=f"{spec.name}.{axis}", label=AXES[axis]) for axis in axes)
        elif spec.type == "line":
            for end, label in ENDS.items():
                yield from (
                    replace(number, name=f"{spec.name}.{end}.{axis}", label=label + " " + AXES[axis])
                    for axis in axes
                )
        elif spec.type == "object" and spec.model and not prefix:
            for leaf in leaves(spec.model, f"{spec.name}.", spec.label):
                yield replace(leaf, required=leaf.required and spec.required, unit=leaf.unit or spec.unit)
        elif name == "octave_levels":
            for hz in OCTAVES_HZ:
                yield replace(number, name=f"{spec.name}.{hz}", label=Text.of(f"{hz} Hz"), advanced=True)


def nested(values: Mapping[str, Any], model: type[Model]) -> dict[str, Any]:
    """The object that flat values stand for. A part of a point or a spectrum that is missing is None."""
    found: dict[str, Any] = {}
    for name, spec in describe(model).items():
        inner = {key.partition(".")[2]: value for key, value in values.items() if key.startswith(name + ".")}
        axes = list(AXES)[: spec.dimensions]
        if name in values:
            found[name] = values[name]
        elif inner and spec.type == "point":
            found[name] = [inner.get(axis) for axis in axes]
        elif inner and spec.type == "line":
            found[name] = [[inner.get(f"{end}.{axis}") for axis in axes] for end in ENDS]
        elif inner and spec.model:
            found[name] = nested(inner, spec.model)
        elif inner:
            found[name] = [inner.get(str(hz)) for hz in OCTAVES_HZ]
    return found


def parse_value(spec: FieldSpec, text: str, column_unit: str = "") -> Any:
    """A cell as the project file holds it."""
    if spec.type in ("number", "integer"):
        return _number(spec, text, column_unit)
    if spec.type == "choice":
        return parse_choice(text, spec.choices)
    if spec.type == "boolean":
        if not _YES.fullmatch(shown := clean(text).lower()) and not _NO.fullmatch(shown):
            raise CellError(
                Text(f"「{text}」が該当か非該当か分かりません", f"'{text}' is neither yes nor no"), "有", "無"
            )
        return bool(_YES.fullmatch(shown))
    if spec.type in ("date", "datetime", "time"):
        return _moment(spec.type, text)
    return [_span(part) for part in re.split(r"[,、;]", clean(text))] if _is_spans(spec) else one_line(text)


def parse_choice(text: str, choices: Mapping[Any, Text]) -> Any:
    """The choice whose value or label is written, or the only one whose label starts so."""
    key = header_key(text)
    spellings = {
        value: {header_key(each) for each in (str(value), label.ja, label.en)}
        for value, label in choices.items()
    }
    key = re.sub(
        r"^第?([1-4一二三四])種(区域)?$", lambda found: str("1234一二三四".index(found[1]) % 4 + 1), key
    )
    key = re.sub(r"^(?:類型)?(aa|a|b|c)(?:類型|地域)?$", r"\1", key)
    matches = [
        value for value, known in spellings.items() if key in known or key.removesuffix("騒音") in known
    ]
    if not matches and len(key) > 1:
        matches = [value for value, known in spellings.items() if any(each.startswith(key) for each in known)]
    if len(matches) != 1:
        message = Text(f"「{text[:40]}」は選択肢にありません", f"'{text[:40]}' is not one of the choices")
        raise CellError(message, *(label.ja for label in list(choices.values())[:20]))
    return matches[0]


def _is_spans(spec: FieldSpec) -> bool:
    return spec.type == "list" and spec.item is not None and spec.item.model is Span


def _number(spec: FieldSpec, text: str, column_unit: str) -> float | None:
    if spec.name == "floor":
        text = re.sub(r"(?i)f$", "", clean(text))
    value = (
        parse_duration(text, column_unit) if spec.unit == "s" else parse_number(text, spec.unit, column_unit)
    )
    if value is None:
        return None
    if spec.unit == "s" and 0 < value <= 24 and not column_unit and clean(text).replace(".", "").isdecimal():
        message = Text(f"{value:g} の単位は時間ですか、秒ですか", f"Is {value:g} in hours or in seconds?")
        raise CellError(message, f"{value:g}h", f"{value:g}s")
    low, high = spec.minimum, spec.maximum
    if (low is not None and value < low) or (high is not None and value > high):
        bounds = (
            f"{'' if low is None else f'{low:g}'}～{'' if high is None else f'{high:g}'} {spec.unit}".strip()
        )
        raise CellError(
            Text(
                f"{value:g} はありえない値です（{bounds}）",
                f"{value:g} is impossible (the range is {bounds})",
            )
        )
    if spec.type == "integer" and not value.is_integer():
        raise CellError(Text(f"{value:g} は整数ではありません", f"{value:g} is not a whole number"))
    return int(value) if spec.type == "integer" else value


def _moment(kind: str, text: str) -> str:
    day, clock, _ = parse_moment(text)
    if (clock if kind == "time" else day) is None:
        wanted = Text("時刻", "a time") if kind == "time" else Text("日付", "a date")
        raise CellError(
            Text("「{text}」に{wanted}がありません", "'{text}' lacks {wanted}").format(
                text=text, wanted=wanted
            )
        )
    moment = to_datetime((day or 0.0) + (clock or 0.0))
    return (moment.time() if kind == "time" else moment.date() if kind == "date" else moment).isoformat()


def _span(text: str) -> dict[str, str]:
    if re.fullmatch(r"終日|24 ?(時間|h)|all day", text.strip().lower()):
        return {"start": "0:00", "end": "24:00"}
    _, clock, length = parse_moment(text)
    if clock is None or length is None:
        raise CellError(
            Text(
                f"「{text}」は 8:30～21:00 のような時間帯ではありません",
                f"'{text}' is not a span such as 8:30-21:00",
            )
        )
    start = 0.0 if length == DAY else clock % DAY
    minutes = [round(start / 60), round(((start + length) % DAY or DAY) / 60)]
    return dict(zip(("start", "end"), (f"{each // 60}:{each % 60:02}" for each in minutes), strict=True))
