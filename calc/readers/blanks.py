"""Blank tables to fill in, whose headers the readers know."""

import io
from dataclasses import dataclass, field

from calc.exports.csv_files import to_csv
from calc.readers.cells import UNITS
from calc.readers.kinds import KINDS
from calc.readers.tables import shape_of
from calc.schema.description import FieldSpec
from calc.schema.traffic import VEHICLE_CLASSES
from calc.text import Text

_ROWS = 500
_HOURS = [f"{hour}時台" for hour in range(24)]
_LEGEND = Text(
    "※ * は必須です。使わない列は空欄のままでも、削除してもかまいません。",
    "* marks what is required. Columns that you do not need may stay empty or be deleted.",
)


@dataclass(frozen=True)
class _Heading:
    title: str
    help: str = ""
    choices: list[str] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)


def blank_csv(kind: str) -> bytes:
    headings = _headings(kind)
    height = max(len(heading.cells) for heading in headings)
    rows = [[heading.cells[row] if heading.cells else "" for heading in headings] for row in range(height)]
    return to_csv([[heading.title for heading in headings], *rows])


def blank_xlsx(kind: str) -> bytes:
    """With each column's help as a comment, and its choices as a drop-down list."""
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    sheet = book.active
    sheet.title = kind
    sheet["A1"], sheet["A2"] = str(KINDS[kind].label), str(_LEGEND)
    sheet["A1"].font = Font(bold=True, size=13)
    sheet.freeze_panes = "A4"
    sheet.row_dimensions[3].height = 48
    for number, heading in enumerate(_headings(kind), 1):
        cell = sheet.cell(3, number, heading.title)
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="E4EFF7")
        cell.alignment = Alignment(wrap_text=True, vertical="center", horizontal="center")
        cell.comment = Comment(heading.help, "EIA Noise", 120, 300) if heading.help else None
        sheet.column_dimensions[cell.column_letter].width = 18
        for row, text in enumerate(heading.cells, 4):
            sheet.cell(row, number, text)
        if 0 < len(listed := ",".join(heading.choices)) < 250 and listed.count(",") < len(heading.choices):
            choices = DataValidation(type="list", formula1=f'"{listed}"', allow_blank=True)
            choices.add(f"{cell.column_letter}4:{cell.column_letter}{_ROWS}")
            sheet.add_data_validation(choices)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _headings(kind: str) -> list[_Heading]:
    hours = _Heading(str(Text("時間帯 *", "Hour *")), cells=_HOURS)
    if kind == "traffic":
        directions = (Text("上り", "Inbound"), Text("下り", "Outbound"))
        gap = str(
            Text(
                "観測していない時間は空欄にします（0 は 0 台です）。",
                "Leave an hour that was not counted empty; 0 means none.",
            )
        )
        return [
            hours,
            *(
                _Heading(f"{way} {VEHICLE_CLASSES[key]}", gap)
                for way in directions
                for key in ("small", "large")
            ),
        ]
    if kind == "levels":
        date = _Heading(
            str(Text("日付", "Date")), str(Text("最初の行だけでかまいません。", "The first row's is enough."))
        )
        return [
            date,
            hours,
            *(_Heading(f"{name} (dB)") for name in ("Leq", "L5", "L10", "L50", "L90", "L95", "Lmax")),
        ]
    shape = shape_of(kind)
    extra = [_Heading(_title(column.label, column.unit or "", column.required)) for column in shape.extra]
    own = [
        _heading(spec) for key, spec in shape.specs.items() if not spec.advanced or key in ("place", "floor")
    ]
    return [*extra, *own] if kind == "timetables" else [*own, *extra]


def _heading(spec: FieldSpec) -> _Heading:
    return _Heading(
        _title(spec.label, spec.unit, spec.required),
        str(spec.help or ""),
        list(map(str, spec.choices.values())),
    )


def _title(label: Text, unit: str, required: bool) -> str:
    return f"{label}{f' ({unit})' if unit.lower() in UNITS else ''}{' *' * required}"
