"""Carries a renamed object's new name into everything that refers to it."""

import copy
from collections.abc import Iterator
from typing import Any

from calc.design.targets import ROOT, Place, member
from calc.errors import Path
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.schema.project import Project
from calc.schema.site import Site

Renames = dict[Path, str]
"""The new name, by the object's former target."""


def follow_renames(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """`after`, with references and scenarios following what was renamed since `before`.

    An object counts as renamed when, in a list of unchanged length, a new name stands where one that is gone
    stood. `after` need not be valid, and is not altered.
    """
    renames = dict(_renames(Place(ROOT, before), Place(ROOT, after)))
    if not renames:
        return after
    document = copy.deepcopy(after)
    former = {new: target[1] for target, new in renames.items() if target[:-1] == ("sites",)}
    for part in Place(ROOT, document).children():
        if part.path == ("sites",):
            for site in part.children():
                name = str(site.target[-1])
                _redirect(site, ("sites", former.get(name, name)), renames)
        else:
            _redirect(part, (), renames)
    for scenario in _listed(document.get("scenarios")):
        for change in _listed(member(scenario, "changes")):
            target = _listed(member(change, "target"))
            if target and all(isinstance(step, str | int) for step in target):
                _follow(change, renames)
    return document


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _renames(old: Place, new: Place) -> Iterator[tuple[Path, str]]:
    if old.value == new.value:
        return
    olds = {child.target[-1]: child for child in old.children()}
    news = [child for child in new.children() if isinstance(child.target[-1], str | int)]
    kept = {child.target[-1] for child in news}
    by_position = list(olds.values()) if old.holds_named and len(olds) == len(news) else []
    for index, child in enumerate(news):
        earlier = olds.get(child.target[-1])
        if earlier is None and by_position:
            candidate = by_position[index]
            if candidate.target[-1] not in kept and candidate.model is child.model:
                earlier = candidate
                yield earlier.target, str(child.target[-1])
        if earlier:
            yield from _renames(earlier, child)


def _redirect(place: Place, site: Path, renames: Renames) -> None:
    """Rewrite, in place, the references below a place. `site` is the former target of its site, if it is in one."""
    for child in place.children():
        if isinstance(child.value, str):
            place.value[child.path[-1]] = _followed(child.spec, child.value, site, renames)
        elif child.spec.refers or child.spec.item or child.model:
            _redirect(child, site, renames)
    if place.spec.name == "calibration" and isinstance(place.value, dict):
        _follow_calibration(place.value, renames)


def _follow_calibration(calibration: dict[str, Any], renames: Renames) -> None:
    """Its receiver belongs to the site that it names, whose name is the new one by now."""
    for target, name in renames.items():
        now = ("sites", renames.get(target[:2], target[1]), *target[2:])
        if now == ("sites", calibration.get("site"), "receivers", calibration.get("receiver")):
            calibration["receiver"] = name
            return


def _followed(spec: FieldSpec, name: str, site: Path, renames: Renames) -> str:
    if spec.refers is None:
        return name
    scope = site if site and spec.refers in describe(Site) and spec.refers != "standards" else ()
    return renames.get((*scope, spec.refers, name), name)


def _follow(change: dict[str, Any], renames: Renames) -> None:
    target = tuple(change["target"])
    change["target"] = [renames.get(target[: depth + 1], step) for depth, step in enumerate(target)]
    site = target[:2] if target[0] == "sites" else ()
    if specs := _specs(Project, target):
        spec = (specs[0].item or specs[0]) if change.get("action") == "add" else specs[0]
        if isinstance(change.get("value"), str):
            change["value"] = _followed(spec, change["value"], site, renames)
        else:
            _redirect(Place(spec, change.get("value")), site, renames)
    if target in renames and isinstance(change.get("value"), dict):
        change["value"]["name"] = renames[target]


def _specs(model: type[Model], target: Path) -> tuple[FieldSpec, ...]:
    """What a target may lead to, judged by the schema alone: its object may exist only in a scenario."""
    spec, rest = describe(model).get(str(target[0])), target[1:]
    while spec and spec.item and rest:
        spec, rest = spec.item, rest[1:]
    if spec is None or not rest:
        return (spec,) if spec else ()
    models = [spec.model] if spec.model else spec.variants.values()
    return tuple(found for each in models for found in _specs(each, rest))
