"""Who changed what. Each change keeps only the earlier form of the parts that it touched."""

from collections import Counter

from django.contrib.auth.models import User

from calc.text import Text
from eia.projects import outline
from eia.projects.merging import place_of
from eia.projects.models import Change, PartChange, Project
from eia.projects.rows import Row, Rows

Action = PartChange.Action
Difference = tuple[Row | None, Row | None]

ACTIONS = {
    "added": Text("追加", "Added"),
    "changed": Text("変更", "Changed"),
    "moved": Text("並べ替え", "Reordered"),
    "removed": Text("削除", "Deleted"),
}


def author_of(user: User | None) -> str:
    return user.get_username() if user else ""


def record(project: Project, differences: list[Difference], user: User | None, summary: Text | str) -> None:
    """Note the step to the project's present version. The first has nothing before it to keep."""
    text = Text.of(summary or _summary(differences))
    change = Change.objects.create(
        project=project,
        version=project.version,
        user=user,
        author=author_of(user),
        time=project.updated,
        summary_ja=text.ja,
        summary_en=text.en,
    )
    if project.version > 1:
        PartChange.objects.bulk_create(_entry(change, *difference) for difference in differences)


def state_at(current: Rows, version: int) -> Rows:
    """The project as it was at an earlier version."""
    if version == current.version:
        return current
    rows = current.copy()
    rows.version = version
    later = PartChange.objects.filter(
        change__project=current.project_id, change__version__gt=version, change__version__lte=current.version
    )
    columns = ("action", "part_id", "site_id", "key", "old_name", "old_position", "old_text")
    for action, *values in later.order_by("-change__version").values_list(*columns).iterator():
        if action == Action.ADDED:
            rows.remove(values[0])
        else:
            rows.put(Row(*values))
    return rows


def _action(before: Row | None, after: Row | None) -> Action:
    if before is None or after is None:
        return Action.REMOVED if before else Action.ADDED
    return Action.MOVED if before.says_the_same_as(after) else Action.CHANGED


def _entry(change: Change, before: Row | None, after: Row | None) -> PartChange:
    row = after or before
    assert row
    entry = PartChange(
        change=change,
        action=_action(before, after),
        part_id=row.id,
        site_id=row.site_id,
        key=row.key,
        name=row.name,
    )
    if before:
        entry.old_name, entry.old_position, entry.old_text = before.name, before.position, before.text
    return entry


def _summary(differences: list[Difference]) -> Text:
    done = [(row, _action(*pair)) for pair in differences if (row := pair[1] or pair[0])]
    whole_sites = {row.id for row, action in done if action in (Action.ADDED, Action.REMOVED)}
    done = [(row, action) for row, action in done if row.site_id not in whole_sites]
    examples = {(row.key, row.site_id is not None, action): row for row, action in done}
    counts = Counter((row.key, row.site_id is not None, action) for row, action in done)
    phrases = []
    for (key, in_site, action), count in counts.most_common(4):
        if count == 1:
            what = place_of(examples[key, in_site, action])
        else:
            label = outline.list_spec(key, in_site).label
            what = Text(f"{label.ja} {count:,} 件", f"{count:,} {label.en.lower()}")
        phrases.append(Text("{what}を{action}", "{action} {what}").format(what=what, action=ACTIONS[action]))
    text = Text("、".join(phrase.ja for phrase in phrases), "; ".join(phrase.en for phrase in phrases))
    return text + Text("ほか", "; and more") if len(counts) > len(phrases) else text
