"""Names for imported objects: one printable line each, and no two alike."""

import unicodedata
from collections.abc import Iterable

from calc.readers.reading import Reading, listed

_LONGEST = 190


def one_line(value: object) -> str:
    if value is None or value != value:  # NaN is an empty attribute
        return ""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = unicodedata.normalize("NFC", text)
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())[:_LONGEST].strip()


def distinct(names: Iterable[str], reading: Reading, taken: Iterable[str] = ()) -> list[str]:
    """A name that is already in use gets a number, as in `倉庫 (2)`."""
    names = list(names)
    used, reserved, last, found, changed = set(taken), set(names), dict[str, int](), [], []
    for name in names:
        candidate = name
        while candidate in used or (candidate != name and candidate in reserved):
            last[name] = last.get(name, 1) + 1
            candidate = f"{name[:_LONGEST]} ({last[name]})"
        if candidate != name:
            changed.append(candidate)
        used.add(candidate)
        found.append(candidate)
    if changed:
        reading.note(
            f"同じ名称には番号を付けました: {listed(changed, 5)}",
            f"Repeated names were numbered: {listed(changed, 5)}",
        )
    return found
