"""A scenario's changes in words."""

from typing import Any

from calc.design.changes import make
from calc.design.schema import ACTIONS, Change, Scenario
from calc.design.targets import Place, find, in_words, plain
from calc.schema.project import Project
from calc.tables import Cell, Column, Table
from calc.text import Text

MOST_VALUES_SHOWN = 8
_NONE = Text("なし", "None")


def changes_table(project: Project, scenario: Scenario) -> Table:
    """One row for each change, in order, with the values before and after it."""
    data: Any = project.variant(scenario.before)
    rows = []
    for change in scenario.changes:
        following = make(data, change)
        rows.append(_row(data, following, change))
        data = following
    columns = [
        Column(Text("対象", "What")),
        Column(Text("操作", "Action")),
        Column(Text("変更前", "Before")),
        Column(Text("変更後", "After")),
    ]
    title = Text("「{name}」で変更した条件", 'Conditions changed in "{name}"').format(name=scenario.name)
    return Table("scenario-changes", title, columns, rows, "conditions", scenario=scenario.name)


def _row(before: Any, after: Any, change: Change) -> list[Cell]:
    old, action = find(before, change.target), ACTIONS[change.action]
    if change.action == "add":
        new = list(find(after, change.target).children())[-1]
        return [in_words(after, new.path), action, None, _shown(new)]
    if change.action == "remove":
        return [in_words(before, old.path), action, None if old.model else _shown(old), None]
    if change.action != "set":
        action += f" ×{change.value:g}" if change.action == "scale" else f" {change.value:+g}"
    return [in_words(before, old.path), action, _shown(old), _shown(find(after, change.target))]


def _shown(place: Place) -> Text:
    value, spec = place.value, place.spec
    if value is None or value == []:
        return _NONE
    if spec.type in ("point", "line", "polygon"):
        return _geometry(plain(value), spec.type)
    if spec.item or place.model:
        return _container(place)
    if isinstance(value, bool):
        return Text("あり", "Yes") if value else Text("なし", "No")
    if spec.type == "choice":
        return spec.choices.get(value, Text.of(str(value)))
    return Text.of(f"{value:.10g} {spec.unit}".strip() if isinstance(value, int | float) else str(value))


def _container(place: Place) -> Text:
    children = [child for child in place.children() if child.path[-1] not in ("name", "kind")]
    if place.spec.item and len(children) > MOST_VALUES_SHOWN:
        values = [child.value for child in children]
        if place.spec.unit == "台/時" and None not in values:
            return Text("{n:,.0f} 台/日", "{n:,.0f} a day").format(n=sum(values))
        return Text("{n} 個の値", "{n} values").format(n=len(values))
    words = [child.spec.label + " " + _shown(child) if place.model else _shown(child) for child in children]
    return Text("、".join(word.ja for word in words), ", ".join(word.en for word in words))


def _geometry(value: Any, shape: str) -> Text:
    def point(coordinates: list[float]) -> str:
        return "(" + ", ".join(f"{round(number, 2):.10g}" for number in coordinates) + ")"

    if shape == "point":
        return Text.of(point(value))
    ends = Text("{first}～{last}", "{first} to {last}").format(first=point(value[0]), last=point(value[-1]))
    return ends if len(value) == 2 else ends + Text(f"（{len(value)} 点）", f" ({len(value)} points)")
