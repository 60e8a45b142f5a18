"""The base of every project-file model, and the one way to declare a field."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, NoReturn, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from calc.errors import InputError, Problem
from calc.text import Text


class Model(BaseModel):
    """Unknown keys and non-finite numbers are errors. `title` names the object to a person."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)
    title: ClassVar[Text] = Text("", "")

    @model_validator(mode="before")
    @classmethod
    def _truth_is_not_a_number(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key, value in data.items():
                if isinstance(value, bool) and (info := cls.model_fields.get(key)):
                    types = get_args(info.annotation) or (info.annotation,)
                    if bool not in types and Any not in types:
                        refuse("true や false は使えません。", "Cannot be true or false.", key)
        return data


def field(
    ja: str,
    en: str,
    *,
    unit: str = "",
    help: Text | None = None,
    choices: Mapping[Any, Text] | None = None,
    refers: str | None = None,
    advanced: bool = False,
    **constraints: Any,
) -> Any:
    """Declare a field with its label. `constraints` go to pydantic: default, ge, gt, le, min_length...

    `choices` labels the values of a Literal. `refers` names the list whose names are the valid values:
    one of the site's ("receivers", "sources") or of the project's ("traffic_counts", "surveys", "sites").
    Forms fold `advanced` fields away until they are set.
    """
    extra: dict[str, Any] = {"x-label": [ja, en]}
    if unit:
        extra["x-unit"] = unit
    if help:
        extra["x-help"] = [help.ja, help.en]
    if choices:
        extra["x-choices"] = [[value, label.ja, label.en] for value, label in choices.items()]
    if refers:
        extra["x-refers"] = refers
    if advanced:
        extra["x-advanced"] = True
    description = " ".join(part for part in (f"In {unit}." if unit else "", help.en if help else "") if part)
    return Field(title=en, description=description or None, json_schema_extra=extra, **constraints)


def refuse(ja: str, en: str, *path: str | int) -> NoReturn:
    """Reject a value from inside a validator. `path` leads from the model being validated to the field."""
    raise InputError(Problem(Text(ja, en), path))


def _printable(text: str) -> str:
    if any((ord(char) < 32 and char not in "\n\r\t") or 0xD800 <= ord(char) <= 0xDFFF for char in text):
        refuse("制御文字は使えません。", "Control characters are not allowed.")
    return text


def _one_line(text: str) -> str:
    if not text.strip():
        refuse("名称を入力してください。", "Enter a name.")
    if any(char in text for char in "\n\r\t"):
        refuse("改行やタブは使えません。", "Line breaks and tabs are not allowed.")
    return text


Name = Annotated[str, Field(max_length=200), AfterValidator(_printable), AfterValidator(_one_line)]
Remark = Annotated[str, Field(max_length=20_000), AfterValidator(_printable)]
Level = Annotated[float, Field(ge=-50, le=200)]


class Named(Model):
    name: Name = field("名称", "Name")
