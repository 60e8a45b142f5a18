"""Objects refer to one another by name, so a new name is carried to every reference.

A field declares a reference with `refers`. Within an object that names a site, references to a site's
objects mean that site's. A model whose references cannot be declared so defines the classmethod
`follow_renames(data, new_name, site) -> data`, with `new_name(key, name, site)` as below and the old names in `data`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from calc.schema import FieldSpec, describe
from calc.schema.fields import Model
from calc.schema.site import Calibration
from eia.projects import outline
from eia.projects.outline import SITES
from eia.projects.rows import Data, Row, Rows, as_text

# The name that an object of a list now has, given its old name and, for a site's list, the site's old name.
NewName = Callable[[str, str, str | None], str]

# These refer to another site's objects, which `refers` cannot say.
_ACROSS_SITES: dict[tuple[type[Model], str], str] = {(Calibration, "receiver"): "receivers"}


@dataclass(frozen=True)
class Rename:
    """`site` is the old name of the site that holds the object."""

    key: str
    site: str | None
    old: str
    new: str


def carried(rows: Rows, renames: list[Rename]) -> Iterator[Row]:
    """The rows that referred to a renamed object, rewritten."""
    names = {(rename.key, rename.old, rename.site): rename.new for rename in renames}
    old_site_names = {rename.new: rename.old for rename in renames if rename.key == SITES}
    # A name may be part of a longer text, such as the names of the receivers that a layout makes.
    traces = {as_text(rename.old)[1:-1] for rename in renames}

    def new_name(key: str, name: str, site: str | None = None) -> str:
        return names.get((key, name, site)) or names.get((key, name, None), name)

    for row in list(rows):
        if len(traces) > 20 or any(trace in row.text for trace in traces):
            holder = row if row.key == SITES else rows.by_id[row.site_id] if row.site_id else None
            site = old_site_names.get(holder.name, holder.name) if holder else None
            data = row.data
            try:
                model = outline.model_of(row.key, row.site_id is not None, data)
            except KeyError:
                continue
            if (followed := _follow_object(model, data, new_name, site)) != data:
                yield row.holding(followed)


def _follow_object(model: type[Model], data: Data, new_name: NewName, site: str | None) -> Data:
    specs = describe(model)
    named_sites = (data.get(key) for key, spec in specs.items() if spec.refers == SITES)
    site = next((name for name in named_sites if isinstance(name, str)), site)
    if own_way := getattr(model, "follow_renames", None):
        return dict(own_way(data, new_name, site))
    return {
        key: _follow(specs[key], value, _ACROSS_SITES.get((model, key), specs[key].refers), new_name, site)
        if key in specs
        else value
        for key, value in data.items()
    }


def _follow(spec: FieldSpec, value: Any, refers: str | None, new_name: NewName, site: str | None) -> Any:
    if isinstance(value, str):
        return new_name(refers, value, site) if refers else value
    if spec.item and isinstance(value, list):
        return [_follow(spec.item, item, refers, new_name, site) for item in value]
    if not isinstance(value, dict):
        return value
    if spec.item:
        return {key: _follow(spec.item, item, refers, new_name, site) for key, item in value.items()}
    model = spec.model or spec.variants.get(str(value.get("kind")))
    return _follow_object(model, value, new_name, site) if model else value
