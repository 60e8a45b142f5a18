"""Turns an edit made while looking at a scenario into that scenario's changes."""

from collections.abc import Iterator, Sequence
from typing import Any

from calc.design.changes import make
from calc.design.schema import Change
from calc.design.targets import Place, Target, find, member, plain
from calc.errors import InputError
from calc.schema.fields import refuse


def with_edit(parent: Any, changes: Sequence[Change], target: Target, value: Any) -> list[Change]:
    """The changes to `parent` after which the object at `target` is `value`, or is gone if that is None.

    Only what differs becomes a change, so that the object's other fields still follow the base. Earlier
    changes to a field that the edit left alone stay as they are: "3 dB quieter" remains just that.
    """
    target = list(target)
    others = [change for change in changes if not _concerns(change, target)]
    inherited = _place(_made(parent, others), target)
    if inherited is None or inherited.value is None:
        if value is None:
            return others
        is_item = inherited is None
        return [*others, _change("add", target[:-1], value) if is_item else _change("set", target, value)]
    if value is None:
        return [*others, Change(action="remove", target=target)]
    if member(value, "name") != member(inherited.value, "name"):
        refuse(
            "元のケースから引き継いだ要素の名称は、元のケースで変更してください。",
            "Rename an inherited object in the case that it comes from.",
            "name",
        )
    now = _place(_made(parent, changes), target)
    shown = plain(now.value) if now else None

    def still_holds(change: Change) -> bool:
        if not _concerns(change, target):
            return True
        key = change.target[len(target) :][:1]
        return bool(key and shown) and member(shown, str(key[0])) == member(value, str(key[0]))

    kept = [change for change in changes if still_holds(change)]
    return [*kept, *differences(find(_made(parent, kept), target), value)]


def differences(old: Place, new: Any) -> Iterator[Change]:
    """The changes that turn what is at a place into `new`, as far inside it as they can be put."""
    before = plain(old.value)
    if before == new:
        return
    if (
        old.model
        and isinstance(before, dict)
        and isinstance(new, dict)
        and before.get("kind") == new.get("kind")
    ):
        for key in before | new:
            child = old.child(key)
            if new.get(key) is not None:
                yield from differences(child, new[key])
            elif key in new and child.spec.default is not None:
                yield _change("set", child.target, None)
            elif before.get(key) is not None:
                yield Change(action="remove", target=list(child.target))
    elif old.holds_named and isinstance(new, list) and before and _names(before) == _names(new):
        for child, item in zip(old.children(), new, strict=True):
            yield from differences(child, item)
    else:
        yield _change("set", old.target, new)


def _names(items: list[Any]) -> list[Any]:
    return [member(item, "name") for item in items]


def _change(action: Any, target: Target, value: Any) -> Change:
    return Change(action=action, target=list(target), value=value)


def _concerns(change: Change, target: list[str | int]) -> bool:
    adds_it = change.action == "add" and [*change.target, member(change.value, "name")] == target
    return adds_it or change.target[: len(target)] == target


def _made(parent: Any, changes: Sequence[Change]) -> Any:
    for change in changes:
        parent = make(parent, change)
    return parent


def _place(project: Any, target: Target) -> Place | None:
    try:
        return find(project, target)
    except InputError:
        return None
