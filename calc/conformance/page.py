"""docs/conformance.md, made from the clauses."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import get_args

from calc.conformance.clauses import Check, Method, Status
from calc.text import Text, language

INTRODUCTION = """\
# Conformance

Each clause of each method is **built** as published, **substituted** by a rule of ours, or **absent**.
Beside it stand the values that check it: *printed* in the publication named, given by a *closed form*, or
required by a *physical limit*. A check shows that the formula is implemented. It does not confirm a coefficient
that the coefficient list marks as unconfirmed.

`python -m calc.conformance > docs/conformance.md` writes this page. A test fails if the page is out of date or a
value is outside its tolerance.
"""


@language("en")
def markdown(methods: Sequence[Method]) -> str:
    statuses = get_args(Status)
    counts = [Counter(clause.status for clause in method.clauses) for method in methods]
    summary = (
        [
            method.title,
            *(str(count[status]) for status in statuses),
            str(sum(len(each.checks) for each in method.clauses)),
        ]
        for method, count in zip(methods, counts, strict=True)
    )
    lines = [INTRODUCTION, *_table(["Method", *map(str.capitalize, statuses), "Checks"], summary)]
    for method in methods:
        lines += [f"## {method.title}", "", f"Source: {method.source}", ""]
        lines += _table(
            ["Clause", "Status", "Note"], ([each.name, each.status, each.note] for each in method.clauses)
        )
        if rows := [[clause.name, *_cells(check)] for clause in method.clauses for check in clause.checks]:
            lines += _table(["Clause", "Check", "Basis", "Expected", "Computed", "Tolerance"], rows)
    return "\n".join(lines)


def _cells(check: Check) -> list[Text | str]:
    decimals = 2 if check.tolerance >= 0.01 else 3
    expected = f"{check.expected:g}" if check.basis == "printed" else _fixed(check.expected, decimals)
    computed = _fixed(check.computed, decimals) + ("" if check.holds else " **fails**")
    return [check.what, check.basis, expected, computed, f"{check.tolerance:g} {check.unit}".strip()]


def _fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def _table(header: list[str], rows: Iterable[Sequence[Text | str]]) -> Iterator[str]:
    for row in (header, ["---"] * len(header), *rows):
        yield "| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |"
    yield ""
