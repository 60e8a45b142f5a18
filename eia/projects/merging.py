"""Joins an edit with what others stored since its editor looked."""

from uuid import UUID

from calc.errors import InputError, Problem
from calc.text import Text
from eia.projects import outline
from eia.projects.outline import PROJECT
from eia.projects.rows import Row, Rows

CHANGED = Text(
    "編集を始めた後に、ほかの操作で変更または削除されました。保存していません。最新の内容を確認してください。",
    "It was changed or deleted after you began, so nothing was saved. Look at the latest version.",
)
GONE = Text(
    "編集の対象が、ほかの操作で追加または削除されています。保存していません。最新の内容を確認してください。",
    "Something in this edit was added or deleted meanwhile, so nothing was saved. Reload first.",
)
MOST_SHOWN = 20
_ABSENT = object()


class Conflict(InputError):
    """Saving would overwrite someone else's edit. The problems' places name the objects."""


def merged(base: Rows, mine: Rows, theirs: Rows) -> Rows:
    """`theirs` with the changes that lead from `base` to `mine`."""
    if base.version == theirs.version:
        return mine
    result = theirs.copy()
    clashes: list[Row] = []
    for before, after in mine.differences(base):
        row = after or before
        assert row
        stored = theirs.by_id.get(row.id)
        if before is None:
            result.put(row)
        elif after is None:
            clashes += [stored] if stored and not stored.says_the_same_as(before) else []
            result.remove(row.id)
        elif stored and (joined := _joined(before, after, stored)):
            result.put(joined)
        elif not after.says_the_same_as(before):
            clashes.append(before)
    clashes += [base.by_id[site_id] for site_id in _lost_sites(result)]
    if clashes:
        raise Conflict(*(Problem(CHANGED, place=place_of(row)) for row in clashes[:MOST_SHOWN]))
    return result


def _lost_sites(rows: Rows) -> set[UUID]:
    """Sites that one side deleted while the other added to them."""
    return {row.site_id for row in rows if row.site_id and row.site_id not in rows.by_id}


def _joined(before: Row, mine: Row, theirs: Row) -> Row | None:
    position = theirs.position if mine.position == before.position else mine.position
    if mine.says_the_same_as(before) or mine.says_the_same_as(theirs):
        return theirs._replace(position=position)
    if theirs.says_the_same_as(before):
        return mine._replace(position=position)
    return _joined_by_key(before, mine, theirs) if mine.key == PROJECT else None


def _joined_by_key(before: Row, mine: Row, theirs: Row) -> Row | None:
    """The project's own fields, such as its report and its design settings, count as separate objects."""
    old, new, data = before.fields, mine.fields, theirs.data
    for key in old | new:
        was, wanted = old.get(key, _ABSENT), new.get(key, _ABSENT)
        if wanted != was:
            if data.get(key, _ABSENT) not in (was, wanted):
                return None
            data[key] = wanted
    return theirs.holding({key: value for key, value in data.items() if value is not _ABSENT})


def place_of(row: Row) -> Text:
    label = outline.label_of(row.key, row.site_id is not None)
    return Text("{label}「{name}」", '{label} "{name}"').format(label=label, name=row.name)
