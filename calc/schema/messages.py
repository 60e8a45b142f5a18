"""Turns pydantic's errors into problems that name the object, the field and the cause in both languages."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from calc.errors import InputError, Path, Problem
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.text import Text

_NUMBER = Text("数値を入力してください（入力値: {input}）。", "Must be a number (got {input}).")
_WHOLE = Text("整数を入力してください（入力値: {input}）。", "Must be a whole number (got {input}).")
_OBJECT = Text("キーと値の組（JSON のオブジェクト）にしてください。", "Must be a JSON object.")
_LIST = Text("配列にしてください（入力値: {input}）。", "Must be a list (got {input}).")
_TRUTH = Text("true か false にしてください（入力値: {input}）。", "Must be true or false (got {input}).")
_DATE = Text(
    "日付や時刻の形式が正しくありません（入力値: {input}）。", "Not a valid date or time (got {input})."
)
_MESSAGES = {
    "missing": Text("入力が必要です。", "Is required."),
    "finite_number": Text("有限の数値を入力してください（入力値: {input}）。", "Must be a finite number (got {input})."),
    "greater_than": Text("{gt:g} より大きい値にしてください（入力値: {input}）。", "Must be greater than {gt:g} (got {input})."),
    "greater_than_equal": Text("{ge:g} 以上にしてください（入力値: {input}）。", "Must be {ge:g} or more (got {input})."),
    "less_than": Text("{lt:g} 未満にしてください（入力値: {input}）。", "Must be less than {lt:g} (got {input})."),
    "less_than_equal": Text("{le:g} 以下にしてください（入力値: {input}）。", "Must be {le:g} or less (got {input})."),
    "too_short": Text("{min_length} 個以上必要です（現在 {actual_length} 個）。", "Needs at least {min_length} items (has {actual_length})."),
    "too_long": Text("{max_length:,} 個までです。", "Takes at most {max_length:,} items."),
    "string_too_long": Text("{max_length:,} 文字までです。", "Takes at most {max_length:,} characters."),
    "string_too_short": Text("{min_length} 文字以上にしてください。", "Needs at least {min_length} characters."),
    "string_type": Text("文字列を入力してください（入力値: {input}）。", "Must be text (got {input})."),
    "string_unicode": Text("使えない文字が含まれています。", "Holds a character that is not valid Unicode."),
    "string_pattern_mismatch": Text("形式が正しくありません（入力値: {input}）。", "Has the wrong form (got {input})."),
    "literal_error": Text("{choices} のいずれかにしてください（入力値: {input}）。", "Must be {expected} (got {input})."),
    "union_tag_invalid": Text("{expected_tags} のいずれかにしてください（入力値: {tag}）。", "Must be one of {expected_tags} (got {tag})."),
    "union_tag_not_found": Text("入力が必要です。", "Is required."),
}  # fmt: skip
_FAMILIES = {
    "float": _NUMBER, "int": _WHOLE, "bool": _TRUTH, "list": _LIST, "tuple": _LIST,
    "model": _OBJECT, "dict": _OBJECT, "date": _DATE, "datetime": _DATE, "time": _DATE,
}  # fmt: skip


@dataclass(frozen=True)
class _Step:
    """One step of a path: the key, the field that it leads to if there is one, and the value there."""

    key: str | int
    spec: FieldSpec | None
    value: Any
    owner: type[Model] | None


def _child(value: Any, key: str | int) -> Any:
    if isinstance(value, Model):
        return getattr(value, str(key), None)
    if isinstance(value, Mapping):
        return value.get(key)
    if isinstance(value, list | tuple) and isinstance(key, int) and key < len(value):
        return value[key]
    return None


def _model_of(spec: FieldSpec | None, value: Any) -> type[Model] | None:
    if spec is None:
        return None
    kind = _child(value, "kind")
    return spec.model or (spec.variants.get(kind) if isinstance(kind, str) else None)


def _walk(model: type[Model], data: Any, path: Sequence[str | int], tagged: bool = False) -> Iterator[_Step]:
    """With `tagged`, the path is pydantic's, which has the kind as an extra step after each variant."""
    spec: FieldSpec | None = FieldSpec("", model.title, "object", model=model)
    keys = iter(path)
    for key in keys:
        if tagged and spec and key in spec.variants and (key := next(keys, "")) == "":
            return
        owner = _model_of(spec, data)
        spec = describe(owner).get(str(key)) if owner else spec.item if spec else None
        data = _child(data, key)
        yield _Step(key, spec, data, owner)


def translated(fault: Mapping[str, Any], model: type[Model], data: Any) -> list[Problem]:
    steps = list(_walk(model, data, fault["loc"], tagged=True))
    path: Path = tuple(step.key for step in steps)
    kind, details = fault["type"], fault.get("ctx", {})
    if isinstance(details.get("error"), InputError):
        return [problem.under(*path) for problem in details["error"].problems]
    if kind == "extra_forbidden":
        return [Problem(_unknown_key(steps[-1]), path)]
    if kind.startswith("union_tag"):
        path = (*path, "kind")
    if kind == "missing" and isinstance(path[-1], int):
        return [Problem(Text("値の数が足りません。", "Has too few values."), path[:-1])]
    template = _MESSAGES.get(kind) or _FAMILIES.get(kind.partition("_")[0])
    if template is None:
        return [Problem(Text(f"値が正しくありません（{fault['msg']}）。", fault["msg"]), path)]
    choices = str(details.get("expected", "")).replace(" or ", ", ")
    return [Problem(template.format(**details, input=_shown(fault["input"]), choices=choices), path)]


def _shown(value: Any) -> str:
    text = {list: "[...]", dict: "{...}", type(None): "null"}.get(type(value)) or repr(value)
    return text if len(text) <= 40 else text[:40] + "…"


def _unknown_key(step: _Step) -> Text:
    message = Text("このキーは使えません。", "Unknown key.")
    near = difflib.get_close_matches(str(step.key), list(describe(step.owner)) if step.owner else [], n=1)
    return (
        message + Text(f"{near[0]} の誤りではありませんか。", f" Did you mean {near[0]}?")
        if near
        else message
    )


def located(problem: Problem, model: type[Model], data: Any) -> Problem:
    """The problem with its place in words: the named objects on its path, then the labels of its fields."""
    if problem.place:
        return problem
    words: list[Text] = []
    for step in _walk(model, data, problem.path):
        if isinstance(step.key, str):
            words.append(step.spec.label if step.spec and step.owner else Text.of(_printable(step.key)))
        elif words:
            name = _child(step.value, "name")
            if isinstance(name, str) and name.strip():
                title = _model_of(step.spec, step.value)
                label = title.title if title and title.title.ja else words[-1]
                words[-1] = Text("{label}「{name}」", '{label} "{name}"').format(
                    label=label, name=_printable(name)
                )
            else:
                words[-1] += Text(f" {step.key + 1} 番目", f" no. {step.key + 1}")
    if not words:
        return replace(problem, place=model.title if model.title.ja else None)
    return replace(problem, place=Text(" › ".join(w.ja for w in words), " › ".join(w.en for w in words)))


def _printable(name: str) -> str:
    return "".join(char if char.isprintable() or char == "\u3000" else "?" for char in name[:200])
