"""How each method's clauses are met, with the values that show it.

A module of this package that defines `methods() -> list[Method]` is found by itself. Words are a `Text`; a
plain string is for symbols and citations, which read the same in both languages.
"""

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from calc.text import Text

Status = Literal["built", "substituted", "absent"]
Basis = Literal["printed", "closed form", "physical limit"]


@dataclass(frozen=True)
class Check:
    """`expected` never comes from the code under test. `computed` always does."""

    what: Text | str
    expected: float
    computed: float
    tolerance: float = 0.05
    basis: Basis = "printed"
    unit: str = "dB"

    @property
    def holds(self) -> bool:
        return bool(abs(self.computed - self.expected) <= self.tolerance + 1e-9)


@dataclass(frozen=True)
class Clause:
    """A clause that is substituted or absent says why in `note`."""

    name: Text | str
    checks: Sequence[Check] = ()
    status: Status = "built"
    note: Text | str = ""


@dataclass(frozen=True)
class Method:
    """`source` names the publication that its printed values come from."""

    title: Text | str
    source: Text | str
    clauses: Sequence[Clause]


def all_methods() -> list[Method]:
    """Runs every check, which takes a few seconds."""
    package = importlib.import_module("calc.conformance")
    names = [entry.name for entry in pkgutil.iter_modules(package.__path__) if not entry.name.startswith("_")]
    modules = [importlib.import_module(f"calc.conformance.{name}") for name in names]
    return [method for module in modules if hasattr(module, "methods") for method in module.methods()]
