"""Finds the source kinds, layouts and assessments, so that adding one means adding one module."""

import importlib
import pkgutil
from typing import Any


def subclasses_in(package: str, base: type) -> list[Any]:
    """The subclasses of `base` that the package's modules define, leaving out its `base` module."""
    found = []
    for entry in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if entry.name != "base":
            module = importlib.import_module(f"{package}.{entry.name}")
            found += [
                value
                for value in vars(module).values()
                if isinstance(value, type) and issubclass(value, base) and value.__module__ == module.__name__
            ]
    return found
