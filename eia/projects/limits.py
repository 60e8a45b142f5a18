"""Limits on JSON from outside. They are far above real needs, and checked before memory is spent."""

from typing import Any

from django.conf import settings

import calc
from calc.errors import InputError, Problem
from calc.text import Text

MAX_DEPTH = 32
MAX_CONTAINERS = 2_000_000
MAX_VALUES = 8_000_000

TOO_MANY_BYTES = Text("{megabytes:,} MB までです。", "Must be no larger than {megabytes:,} MB.")
TOO_MANY_VALUES = Text(
    f"要素が多すぎます。値は {MAX_VALUES:,} 個、配列とオブジェクトは {MAX_CONTAINERS:,} 個までです。",
    f"Too many items: at most {MAX_VALUES:,} values, and {MAX_CONTAINERS:,} lists and objects.",
)
TOO_DEEP = Text(f"入れ子は {MAX_DEPTH} 段までです。", f"Must be nested no deeper than {MAX_DEPTH} levels.")


class TooLarge(InputError):
    """The API answers 413."""


def check_size(size_bytes: int, name: str = "JSON") -> None:
    if size_bytes > settings.MAX_BODY_BYTES:
        message = TOO_MANY_BYTES.format(megabytes=settings.MAX_BODY_BYTES // 2**20)
        raise TooLarge(Problem(message, place=Text.of(name)))


def read_json(file: Any, name: str = "JSON") -> Any:
    """Parse a request's body or an uploaded file."""
    check_size(getattr(file, "size", 0), name)
    content = file.read(settings.MAX_BODY_BYTES + 1)
    check_size(len(content), name)
    if content.count(b",") > MAX_VALUES or content.count(b"[") + content.count(b"{") > MAX_CONTAINERS:
        raise TooLarge(Problem(TOO_MANY_VALUES, place=Text.of(name)))
    parsed = calc.parse_json(content, name)
    if _is_too_deep(parsed):
        raise InputError(Problem(TOO_DEEP, place=Text.of(name)))
    return parsed


def _is_too_deep(value: Any) -> bool:
    level = [[value]]
    for _ in range(MAX_DEPTH + 1):
        level = [
            item
            for container in level
            for item in (container.values() if isinstance(container, dict) else container)
            if isinstance(item, list | dict)
        ]
    return bool(level)
