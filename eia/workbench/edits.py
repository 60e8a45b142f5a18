"""Stores edits made on the plan. Each says what its editor saw, so it never overwrites another's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User

import calc
from calc.design.editing import with_edit
from calc.design.targets import member, plain
from calc.errors import InputError, Problem
from calc.text import Text
from eia.projects import store
from eia.projects.draft import Draft
from eia.projects.models import Project
from eia.workbench.cases import Case, case_of
from eia.workbench.kinds import Kind, kind_for

OVERTAKEN = Text(
    "ほかの人が先に変更又は削除したため、この操作は保存していません。最新の状態を確かめてからやり直してください。",
    "Someone else changed or deleted it first, so your edit was not saved. Look at it as it is now, then retry.",
)
NOT_ON_THE_PLAN = Text("平面図で編集できる要素ではありません。", "Not an object that the plan can edit.")


@dataclass(frozen=True)
class Edit:
    """One object of the site's field `list`, before and after; None where it does not exist.

    `index` is the place in the list for an object that is added, which is otherwise the end.
    """

    list: str
    before: Any
    after: Any
    index: int | None = None

    @property
    def kind(self) -> Kind:
        kind = kind_for(self.list, self.before if self.after is None else self.after)
        if kind is None or kind.list != self.list:
            raise InputError(Problem(NOT_ON_THE_PLAN, ("list",)))
        return kind


def stored(case: Case, kind: Kind, name: Any) -> Any:
    """The object as it stands in the case, in the project file's form, or None."""
    held = getattr(case.site, kind.list)
    return plain(held if kind.single else next((item for item in held if item.name == name), None))


def checked(kind: Kind, value: Any) -> Any:
    """The value as it will be read back once stored. The problems' paths start at it."""
    if kind.model and not kind.single:
        return plain(calc.validate(kind.model, value))
    holder = {"name": kind.title.ja, "assessment": next(iter(calc.ASSESSMENTS)), kind.list: value}
    return plain(getattr(calc.validate(calc.Site, holder), kind.list))


def is_complete(kind: Kind, value: Any) -> bool:
    """Whether a drawn object can be stored as it is. A source never is: its defaults must be looked at."""
    try:
        checked(kind, value)
    except InputError:
        return False
    return kind.list not in ("sources", "layouts")


def save(project: Project, user: User, site: str, scenario: str, edits: Sequence[Edit]) -> list[Edit]:
    """Store all of the edits or none, and give the edits that take them back."""
    edits = [
        edit if edit.after is None else replace(edit, after=checked(edit.kind, edit.after)) for edit in edits
    ]
    with store.editing(project, user) as draft:
        case = case_of(store.load(project), site, scenario)
        _refuse_overtaken(case, edits)
        (_edit_scenario if case.before else _edit_base)(draft, case, edits)
    undo = [Edit(edit.list, edit.after, edit.before, _index(case, edit)) for edit in edits]
    return sorted(undo, key=lambda edit: edit.index or 0)


def _refuse_overtaken(case: Case, edits: Sequence[Edit]) -> None:
    seen = set()
    for edit in edits:
        kind, name = edit.kind, member(edit.before, "name")
        place = (
            kind.title
            if kind.single
            else Text("{title}「{name}」", '{title} "{name}"').format(title=kind.title, name=name)
        )
        if edit.before is None and not kind.single:
            if edit.after is None:
                raise InputError(Problem(NOT_ON_THE_PLAN, ("after",)))
        elif stored(case, kind, name) != edit.before or (edit.list, name) in seen:
            raise store.Conflict(Problem(OVERTAKEN, place=place))
        else:
            seen.add((edit.list, name))


def _index(case: Case, edit: Edit) -> int | None:
    if edit.after is not None or edit.kind.single:
        return None
    return [item.name for item in getattr(case.site, edit.list)].index(edit.before["name"])


def _row_id(draft: Draft, key: str, name: str, site_id: Any = None) -> Any:
    return next(row.id for row in draft.rows.listed(key, site_id) if row.name == name)


def _edit_base(draft: Draft, case: Case, edits: Sequence[Edit]) -> None:
    site_id = _row_id(draft, "sites", case.site.name)
    for edit in edits:
        if edit.kind.single:
            draft.patch(site_id, {edit.list: edit.after})
        elif edit.before is None and edit.index is not None:
            items: list[Any] = [(row.id, row.data) for row in draft.rows.listed(edit.list, site_id)]
            items.insert(edit.index, (None, edit.after))
            draft.set_list(edit.list, items, site_id)
        elif edit.before is None:
            draft.add(edit.list, edit.after, site_id)
        elif edit.after is None:
            draft.delete(_row_id(draft, edit.list, edit.before["name"], site_id))
        else:
            draft.update(_row_id(draft, edit.list, edit.before["name"], site_id), edit.after)


def _edit_scenario(draft: Draft, case: Case, edits: Sequence[Edit]) -> None:
    scenario = next(each for each in case.base.scenarios if each.name == case.scenario)
    parent, changes = case.base.variant(scenario.before), scenario.changes
    for edit in edits:
        target = ["sites", case.site.name, edit.list]
        if not edit.kind.single:
            name = (edit.before or edit.after)["name"]
            if edit.before is None and stored(case, edit.kind, name) is not None:
                raise InputError(
                    Problem(Text("同じ名称がすでにあります。", "That name is already in use."), ("name",))
                )
            target.append(name)
        changes = with_edit(parent, changes, target, edit.after)
    draft.patch(_row_id(draft, "scenarios", scenario.name), {"changes": plain(changes)})
