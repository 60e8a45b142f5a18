"""The changes that an assessor makes to the report, for the pages and the API alike.

Each is made on the project as it is now, so people who work on different blocks never get in each other's way.
"""

import base64
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User
from django.db import transaction

from calc.errors import InputError, Problem
from calc.text import Text
from eia.projects import store
from eia.projects.models import Project
from reports.stored import Data, settings_of
from reports.tree.blocks import Formula, Section

if TYPE_CHECKING:
    from reports.editing import Edited, Entry

GONE = Text("この項目は、いまの報告書にはありません。", "The report no longer has this block.")
NO_TEXT = Text(
    "文章を入力してください。載せない場合は「載せない」を選びます。",
    "Enter some text. To leave it out, hide it.",
)
CHANGED = Text(
    "編集している間に、この文章がほかの人によって変更されました。現在の文章：{text}",
    "Someone changed this text while you were editing. It now reads: {text}",
)


@contextmanager
def _changing(project: Project, user: User, summary: Text) -> Iterator[Data]:
    with transaction.atomic():
        store.lock(project)
        settings = settings_of(project)
        yield settings
        kept = {key: value for key, value in settings.items() if value not in ([], {})}
        with store.editing(project, user, None, summary) as draft:
            draft.patch(project.id, {"report": kept or None})


def entry_of(edited: "Edited", key: str) -> "Entry":
    if key not in edited.entries:
        raise store.Conflict(Problem(GONE, ("key",)))
    return edited.entries[key]


def _normal(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


def _required(text: str) -> str:
    if not _normal(text):
        raise InputError(Problem(NO_TEXT, ("text",)))
    return _normal(text)


def write(project: Project, user: User, entry: "Entry", text: str, seen: str | None = None) -> None:
    """Give a block new text. `seen` is the assessor's text as the editor had it, empty if there was none."""
    from reports.live_text import to_text

    key, text = entry.block.key, _required(text)
    if isinstance(entry.block, Formula):
        raise InputError(Problem(Text("式は編集できません。", "A formula cannot be edited."), ("key",)))
    with _changing(project, user, Text("報告書の文章を編集", "Edited the report's text")) as settings:
        name = "additions" if entry.added else "edits"
        earlier: Data = next((item for item in settings.get(name, []) if item["key"] == key), {})
        if seen is not None and _normal(seen) != _normal(earlier.get("text", "")):
            raise store.Conflict(
                Problem(CHANGED.format(text=earlier.get("text", to_text(entry.drafted or ()))), ("text",))
            )
        if entry.added and not earlier:
            raise store.Conflict(Problem(GONE, ("key",)))
        items = {item["key"]: item for item in settings.get(name, [])}
        items[key] = earlier | {"key": key, "text": text, "verdict": entry.verdict}
        # Text that is still the draft goes on following the run.
        if not entry.added and text == to_text(entry.drafted or ()):
            del items[key]
        settings[name] = list(items.values())


def remove(project: Project, user: User, key: str) -> None:
    """Go back to the drafted text, or delete a block of the assessor's own with all that it holds."""
    with _changing(
        project, user, Text("報告書の編集を取り消し", "Took back an edit of the report")
    ) as settings:
        gone = {item["key"] for item in settings.get("additions", []) if item["key"] == key}
        for addition in settings.get("additions", []):
            if addition.get("parent") in gone:
                gone.add(addition["key"])
        settings["edits"] = [item for item in settings.get("edits", []) if item["key"] != key]
        settings["additions"] = [item for item in settings.get("additions", []) if item["key"] not in gone]
        settings["hidden"] = [each for each in settings.get("hidden", []) if each not in gone]
        orders = settings.get("order", {}).items()
        settings["order"] = {
            parent: [k for k in keys if k not in gone] for parent, keys in orders if parent not in gone
        }


def hide(project: Project, user: User, key: str, hidden: bool) -> None:
    with _changing(
        project, user, Text("報告書に載せる項目を変更", "Changed what the report shows")
    ) as settings:
        settings["hidden"] = [each for each in settings.get("hidden", []) if each != key] + [key] * hidden


def siblings(edited: "Edited", parent: str) -> list[str]:
    holder: Any = edited.entries[parent].block.children if parent else edited.full.sections  # type: ignore[union-attr]
    return [block.key for block in holder]


def move(project: Project, user: User, edited: "Edited", entry: "Entry", steps: int) -> None:
    """Move a block within its section; negative steps go up."""
    keys = siblings(edited, entry.parent)
    index = keys.index(entry.block.key)
    keys.insert(max(index + steps, 0), keys.pop(index))
    with _changing(project, user, Text("報告書の順序を変更", "Reordered the report")) as settings:
        settings["order"] = settings.get("order", {}) | {entry.parent: keys}


def add(
    project: Project, user: User, edited: "Edited", at: str, kind: str, text: str, picture: bytes | None
) -> str:
    """Add a block at the end of the section `at`, or after any other block. With no `at`, add a chapter."""
    from reports.pictures import shrunk

    entry = entry_of(edited, at) if at else None
    if entry is None and kind != "section":
        raise InputError(
            Problem(
                Text("最上位には項（見出し）だけを追加できます。", "Only a section can stand at the top."),
                ("kind",),
            )
        )
    if (kind == "picture") != (picture is not None):
        raise InputError(
            Problem(
                Text(
                    "図・写真のときだけ、画像を選んでください。",
                    "Choose an image for a picture, and only then.",
                ),
                ("picture",),
            )
        )
    parent = entry.parent if entry and not isinstance(entry.block, Section) else at
    addition = {"key": f"own/{uuid.uuid4().hex[:10]}", "kind": kind, "text": _required(text)}
    addition |= {"parent": parent, "verdict": edited.entries[parent].verdict} if parent else {}
    addition |= {"picture": base64.b64encode(shrunk(picture)).decode()} if picture is not None else {}
    with _changing(project, user, Text("報告書に項目を追加", "Added to the report")) as settings:
        settings["additions"] = [*settings.get("additions", []), addition]
        if parent != at:
            keys = siblings(edited, parent)
            keys.insert(keys.index(at) + 1, addition["key"])
            settings["order"] = settings.get("order", {}) | {parent: keys}
    return addition["key"]
