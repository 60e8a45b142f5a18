"""Makes a scenario's changes. Only what they touch is copied and validated again."""

from collections.abc import Callable, Sequence
from typing import Any

from pydantic import ValidationError

from calc.design.schema import Change, Scenario
from calc.design.targets import ROOT, Place, Target, find, in_words, member, plain
from calc.errors import InputError, Path, Problem
from calc.schema.fields import Model, refuse
from calc.schema.messages import translated
from calc.schema.project import Project
from calc.text import Text

CHANGEABLE = ("sites", "traffic_counts", "surveys", "standards", "coefficients")
_GONE = object()


def applied(project: Project, scenario: Scenario) -> Project:
    """Problems have paths into `project`, at the change that caused them."""
    variant = project.model_copy(update={"scenarios": [], "measures": []})
    for link in lineage(project, scenario):
        try:
            variant = changed(variant, link.changes)
        except InputError as error:
            where = _position(project, link)
            raise InputError(*(problem.under(*where) for problem in error.problems)) from None
    return variant


def lineage(project: Project, scenario: Scenario) -> list[Scenario]:
    """The scenarios whose changes are made, from the one on the base case to this one."""
    by_name = {each.name: each for each in project.scenarios}
    chain = [scenario]
    while (name := chain[0].builds_on) is not None:
        if any(link.name == name for link in chain):
            refuse(
                "元にするケースをたどると、同じケースに戻ります。",
                "The scenarios build on each other in a circle.",
                *_position(project, scenario),
                "builds_on",
            )
        chain.insert(0, by_name[name])
    return chain


def _position(project: Project, scenario: Scenario) -> Path:
    names = [each.name for each in project.scenarios]
    return ("scenarios", names.index(scenario.name)) if scenario.name in names else ()


def changed(project: Project, changes: Sequence[Change]) -> Project:
    """The project with the changes made in order. Problems have paths that start at "changes"."""
    data: Any = project
    for index, change in enumerate(changes):
        try:
            data = make(data, change)
        except InputError as error:
            faults = (problem.under("changes", index) for problem in error.problems)
            raise InputError(*faults) from None
    try:
        return Project.model_validate(data)
    except ValidationError as error:
        problems = [problem for fault in error.errors()[:20] for problem in translated(fault, Project, data)]
        raise InputError(*(blamed(problem, data, changes) for problem in problems)) from None


def blamed(problem: Problem, variant: Any, changes: Sequence[Change]) -> Problem:
    """A fault of the changed project, as a fault of the change whose target lies nearest to it."""

    def nearness(index: int) -> tuple[int, int]:
        place, depth = Place(ROOT, variant), 0
        for step, key in zip(changes[index].target, problem.path, strict=False):
            try:
                place = place.child(step)
            except InputError:
                break
            if place.path[-1] != key:
                break
            depth += 1
        return depth, index

    message = Text("このケースでは、{place}: {cause}", "In this scenario, {place}: {cause}")
    path: Path = ("changes", max(range(len(changes)), key=nearness)) if changes else ()
    place = problem.place or in_words(variant, problem.path)
    return Problem(message.format(place=place, cause=problem.message), path)


def make(project: Any, change: Change) -> Any:
    """One change to a project or a project file, not validated. The original is left as it is."""
    if change.target[0] not in CHANGEABLE:
        keys = ", ".join(CHANGEABLE)
        refuse(f"比較ケースで変更できるのは {keys} です。", f"A scenario can change only {keys}.")
    return replaced(project, change.target, _new_value(find(project, change.target), change))


def replaced(project: Any, target: Target, value: Any) -> Any:
    def below(place: Place, steps: Target) -> Any:
        if not steps:
            return value
        child = place.child(steps[0])
        opened, new = _opened(place.value), below(child, steps[1:])
        if new is not _GONE:
            opened[child.path[-1]] = new
        elif isinstance(opened, list) or child.path[-1] in opened:
            del opened[child.path[-1]]  # type: ignore[arg-type]
        return opened

    return below(Place(ROOT, project), target)


def _opened(value: Any) -> Any:
    if isinstance(value, Model):
        return {key: item for key, item in value if key in value.model_fields_set}
    if isinstance(value, list | tuple):
        return list(value)
    return dict(value) if isinstance(value, dict) else {}


def _new_value(place: Place, change: Change) -> Any:
    match change.action:
        case "remove":
            return _GONE
        case "add":
            return _with_item(place, change.value)
        case "scale":
            return _recomputed(place, lambda number: number * change.value)
        case "shift":
            return _recomputed(place, lambda number: number + change.value)
    name = member(place.value, "name") if isinstance(place.path[-1], int) else None
    if place.path[-1] == "name" or (name is not None and member(change.value, "name") != name):
        refuse(
            "結果を名称で対応付けるため、比較ケースでは名称を変更できません。",
            "A scenario cannot rename an object, as results are matched by name.",
        )
    return change.value


def _with_item(place: Place, item: Any) -> list[Any]:
    label = place.spec.label
    if place.spec.type != "list":
        refuse(f"「{label.ja}」は一覧ではないので追加できません。", f'"{label.en}" is not a list to add to.')
    items = list(place.value) if isinstance(place.value, list | tuple) else []
    name = member(item, "name")
    if place.holds_named and any(member(other, "name") == name for other in items):
        refuse(
            f"{label.ja}に「{name}」はすでにあります。",
            f'There is already a "{name}" among the {label.en.lower()}.',
        )
    return [*items, item]


def _recomputed(place: Place, operation: Callable[[float], float]) -> Any:
    """Every number at or below the place, passed through the operation."""
    count = 0

    def visit(value: Any) -> Any:
        nonlocal count
        if isinstance(value, dict):
            return {key: visit(item) for key, item in value.items()}
        if isinstance(value, list):
            return [visit(item) for item in value]
        if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e100:
            return value
        count += 1
        return round(operation(value), 9)

    result = visit(plain(place.value))
    if not count:
        label = place.spec.label
        refuse(f"「{label.ja}」に数値が入力されていません。", f'"{label.en}" holds no number.')
    return result
