"""Widgets for lists that grow: a table where an item fits in a row, or else a stack of panels."""

import csv
import io
from typing import Any

from django.utils.safestring import SafeString

from calc.schema.description import FieldSpec
from calc.text import Text
from eia.pages.forms.groups import Group
from eia.pages.forms.markup import button, hidden, join, tag, unit_text, with_unit
from eia.pages.forms.series import bulk_text
from eia.pages.forms.widget import BLANK, REQUIRED, Cursor, Entry, Leaf, Widget, get, parts_of, put, text_of

MOST_COLUMNS = 10
MOST_ROWS = 200
"""A longer table is edited as text, which a browser and a request can hold."""
BULK = "_text"


class Rows(Widget):
    def __init__(self, spec: FieldSpec, item: Widget) -> None:
        super().__init__(spec)
        self.item = item
        leaves = item.leaves() or []
        self.columns = leaves if len(leaves) <= MOST_COLUMNS else []
        self.block = not 0 < len(self.columns) <= 3

    def entry(self, value: Any) -> Entry:
        return {str(index): self.item.entry(each) for index, each in enumerate(value or [])}

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        values: list[Any] = []
        for key, row in self.rows(entry, at).items():
            value = self.item.parse(row, at.into(key, len(values)))
            if value is not BLANK:
                values.append(value)
        return values or BLANK

    def rows(self, entry: Entry | None, at: Cursor) -> dict[str, Entry]:
        entries = parts_of(self.entry(self.default) if entry is None else entry)
        if BULK not in entries:
            return {key: row for key, row in entries.items() if not key.startswith("_")}
        try:
            lines = list(csv.reader(io.StringIO(text_of(entries[BULK])), "excel-tab"))
        except csv.Error:
            at.fail(Text("表として読めません。", "Cannot be read as a table."))
            return {}
        rows: dict[str, Entry] = {}
        for number, cells in enumerate(lines):
            if any(cells[len(self.columns) :]):
                at.fail(Text(f"{number + 1} 行目: 列が多すぎます。", f"Row {number + 1} has too many cells."))
            for leaf, cell in zip(self.columns, cells, strict=False):
                put(rows, (str(number), *leaf.keys), cell)
        return rows

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        rows = self.rows(entry, at.scratch())
        if self.columns and (len(rows) > MOST_ROWS or BULK in parts_of(entry)):
            return join(self._as_text(text_of(parts_of(entry).get(BULK)), rows, at), self._sheet_button(at))
        if self.spec.required and not rows:
            rows = {str(index): {} for index in range(min(self.spec.min_length or 1, 4))}
        draw = self._table_row if self.columns else self._panel
        token = f"__{at.name.count('.')}__"
        body = join(*(draw(row, at.branch(key), n) for n, (key, row) in enumerate(rows.items(), 1)))
        if self.columns:
            head = tag("tr", tag("td"), *map(self._heading, self.columns), tag("td"))
            table = tag(
                "table", tag("thead", head), tag("tbody", body, data_items=True), class_="entry-table"
            )
            body = tag("div", table, class_="scroll")
        else:
            body = tag("div", body, data_items=True)
        add = Text("＋ 行を追加", "+ Add a row") if self.columns else Text("＋ 追加", "+ Add")
        return tag(
            "div", hidden(at.branch("_").name), body,
            tag("template", draw({}, at.branch(token), 0), data_token=token), button(add, data_add=True),
            self._sheet_button(at), class_="rows", data_rows=True,
        )  # fmt: skip

    def _sheet_button(self, at: Cursor) -> SafeString:
        if not (at.state.sheets and self.block and self.item.spec.model):
            return join()
        return join(" ", button(Text("表形式で編集", "Edit as a table"), data_sheet=at.name))

    def _title(self, leaf: Leaf) -> str:
        label = " ".join(map(str, leaf.labels)) or self.spec.label
        return with_unit(label, leaf.widget.spec.unit)

    def _heading(self, leaf: Leaf) -> SafeString:
        help = leaf.widget.spec.help
        if not leaf.labels:
            return tag("th", unit_text(leaf.widget.spec.unit), scope="col")
        return tag("th", self._title(leaf), title=help and str(help), scope="col")

    def _table_row(self, row: Entry, at: Cursor, number: int) -> SafeString:
        at.state.captions[at.name] = caption = str(Text(f"{number} 行目", f"Row {number}"))
        cells = []
        for leaf in self.columns:
            inner = at.branch(".".join(leaf.keys)) if leaf.keys else at
            cells.append(tag("td", leaf.widget.cell(get(row, leaf.keys), inner, self._title(leaf))))
            at.state.captions[inner.name] = f"{caption} {self._title(leaf)}"
        return tag("tr", tag("td", class_="row-number"), *cells, tag("td", _remove()), data_item=True)

    def _panel(self, row: Entry, at: Cursor, number: int) -> SafeString:
        item = self.item
        body = item.render_fields(parts_of(row), at) if isinstance(item, Group) else item.render(row, at)
        head = tag("div", tag("b", item.spec.label, class_="row-number"), _remove(), class_="panel-head")
        marker = hidden(at.branch("_").name)
        return tag("div", marker, head, at.take_errors(), body, class_="panel", data_item=True)

    def _as_text(self, typed: str, rows: dict[str, Entry], at: Cursor) -> SafeString:
        text = io.StringIO()
        cells = ([text_of(get(row, leaf.keys)) for leaf in self.columns] for row in rows.values())
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(cells)
        for name in at.faults:
            key = name.removeprefix(f"{at.name}.").partition(".")[0]
            if key in rows:
                number = list(rows).index(key) + 1
                at.state.captions[name] = str(Text(f"{number} 行目", f"Row {number}"))
        order = tag("p", " | ".join(map(self._title, self.columns)), class_="help")
        return join(order, bulk_text(typed or text.getvalue(), at.branch(BULK), self.spec.label))


def _remove() -> SafeString:
    label = str(Text("この行を削除", "Remove this row"))
    return button("×", "small quiet", data_remove=True, aria_label=label, title=label)


class Pairs(Rows):
    """A mapping, as rows of a key and a value."""

    def entry(self, value: Any) -> Entry:
        return super().entry([{"key": key, "value": each} for key, each in (value or {}).items()])

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        found = {}
        for key, row in self.rows(entry, at).items():
            inner = at.branch(key)
            pair = self.item.parse(row, inner)
            if pair is BLANK:
                continue
            if "key" not in pair:
                inner.branch("key").fail(REQUIRED)
            elif str(pair["key"]) in found:
                inner.branch("key").fail(Text("同じものがすでにあります。", "Is given twice."))
            else:
                found[str(pair["key"])] = pair.get("value")
                at.state.names[(*at.path, str(pair["key"]))] = inner.branch("value").name
        return found or BLANK
