"""Every coefficient, with its citation and status, read from the tables beside this module.

A table is a TOML file. Its top-level `title` and `citation` serve all of its entries:

    [knife-edge]                                # id "<file name>.knife-edge"
    label = ["ナイフウェッジ", "Knife wedge"]
    status = "published"                        # or "derived", "unconfirmed"
    values = { deep = -20.0, grazing = -5.0 }   # nan where no value is known: the user must give one
    citation = "..."                            # if it differs from the table's
    note = ["...", "..."]                       # optional
"""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from calc.text import Text

Status = Literal["published", "derived", "unconfirmed", "confirmed", "overridden"]
STATUSES: dict[Status, Text] = {
    "published": Text("公表値", "Published"),
    "derived": Text("公表値から導出", "Derived"),
    "unconfirmed": Text("原典未確認", "Unconfirmed"),
    "confirmed": Text("利用者が確認済み", "Confirmed by the assessor"),
    "overridden": Text("利用者が設定", "Set by the assessor"),
}


@dataclass(frozen=True)
class Coefficient:
    """A value is None where none is known."""

    id: str
    table: Text
    label: Text
    values: dict[str, float | None]
    status: Status
    citation: str
    note: Text | None = None


@cache
def all_coefficients() -> dict[str, Coefficient]:
    found = {}
    for path in sorted((Path(__file__).parent / "tables").glob("*.toml")):
        table = tomllib.loads(path.read_text("utf-8"))
        title, citation = Text(*table.pop("title")), table.pop("citation", "")
        for key, entry in table.items():
            found[f"{path.stem}.{key}"] = Coefficient(
                id=f"{path.stem}.{key}",
                table=title,
                label=Text(*entry["label"]),
                values={
                    name: None if math.isnan(value) else float(value)
                    for name, value in entry["values"].items()
                },
                status=entry["status"],
                citation=entry.get("citation", citation),
                note=Text(*entry["note"]) if "note" in entry else None,
            )
    return found
