"""Objects refer to one another by name, so a new name is carried to every reference."""

from collections.abc import Iterator

from calc.design.renaming import follow_renames
from eia.projects import outline
from eia.projects.rows import Data, Row, Rows, as_text

MOST_NAMES_SEARCHED = 20


def carried(rows: Rows, earlier: list[Row]) -> list[Row]:
    """The rows that refer to a renamed object, rewritten. `earlier` has the updated rows as they were."""
    earlier = [row for row in earlier if row.id in rows.by_id and row.text != rows.by_id[row.id].text]
    old_names = {as_text(row.name)[1:-1] for row in earlier if row.name != rows.by_id[row.id].name}
    # Scenarios also refer to what is inside an object, such as a road's lanes.
    if not old_names and not (earlier and rows.listed("scenarios")):
        return []
    updated = {row.id for row in earlier}

    def may_matter(row: Row) -> bool:
        if row.id in updated or row.key == "scenarios" or outline.lists_of(row.key):
            return True
        return len(old_names) > MOST_NAMES_SEARCHED or any(name in row.text for name in old_names)

    after = Rows(rows.project_id, filter(may_matter, rows))
    before = after.copy()
    for row in earlier:
        before.put(row._replace(position=after.by_id[row.id].position))
    followed = follow_renames(before.document(), after.document())
    return list(_rewritten(after, after.root, followed))


def _rewritten(rows: Rows, row: Row, data: Data) -> Iterator[Row]:
    own = row.data
    for key, children in rows.lists_in(row):
        if not own.get(key):
            for child, item in zip(children, data.pop(key), strict=True):
                yield from _rewritten(rows, child, item)
    if own | data != own:
        yield row.holding(own | data)
