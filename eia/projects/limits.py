"""Limits on JSON from outside. They are far above real needs, and checked before memory is spent."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings

import calc
from calc.errors import InputError, Path, Problem
from calc.schema import FieldSpec
from calc.schema.messages import located
from calc.text import Text
from eia.projects import outline

MAX_DEPTH = 32
MAX_CONTAINERS = 2_000_000
MAX_VALUES = 8_000_000
MAX_OBJECTS = 250_000

TOO_MANY_BYTES = Text("{megabytes:,} MB までです。", "Must be no larger than {megabytes:,} MB.")
TOO_MANY_VALUES = Text(
    f"要素が多すぎます。値は {MAX_VALUES:,} 個、配列とオブジェクトは {MAX_CONTAINERS:,} 個までです。",
    f"Too many items: at most {MAX_VALUES:,} values, and {MAX_CONTAINERS:,} lists and objects.",
)
TOO_MANY_OBJECTS = Text(
    f"1 つのプロジェクトに置ける発生源、建物、予測地点などは、合わせて {MAX_OBJECTS:,} 個までです。",
    f"A project takes at most {MAX_OBJECTS:,} sources, buildings, receivers and other objects in all.",
)
TOO_LONG = Text("{most:,} 個までです。", "Takes at most {most:,} items.")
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


def check_objects(count: int) -> None:
    if count > MAX_OBJECTS:
        raise InputError(Problem(TOO_MANY_OBJECTS))


def check_lists(key: str, data: Any) -> None:
    """Refuse the lists of a project or a site if they are too long, before any work goes into their objects."""
    total = 0
    for path, spec, count in _lists(key, data, ()):
        total += count
        if spec.max_length and count > spec.max_length:
            problem = Problem(TOO_LONG.format(most=spec.max_length), path)
            raise InputError(located(problem, outline.model_of(key, False, data), data))
    check_objects(total)


def _lists(key: str, data: Any, path: Path) -> Iterator[tuple[Path, FieldSpec, int]]:
    for name, spec in outline.lists_of(key).items():
        items = data.get(name) if isinstance(data, dict) else None
        if isinstance(items, list):
            yield (*path, name), spec, len(items)
            for index, site in enumerate(items if name == outline.SITES else ()):
                yield from _lists(name, site, (name, index))


def _is_too_deep(value: Any) -> bool:
    level: list[Any] = [[value]]
    for _ in range(MAX_DEPTH + 1):
        level = [
            item
            for container in level
            for item in (container.values() if isinstance(container, dict) else container)
            if isinstance(item, list | dict)
        ]
    return bool(level)
