"""The workbook's sheets, in the order in which a reviewer reads them."""

from collections.abc import Callable, Iterable
from functools import partial
from io import BytesIO

from xlsxwriter import Workbook

from calc.authoring import ReportSettings
from calc.coefficients.catalogue import STATUSES
from calc.design.comparison import scenario_label
from calc.results import Row
from calc.schema.description import describe
from calc.schema.fields import Model
from calc.tables import Table
from reports.chapters.value_names import value_name
from reports.chapters.verdicts import identity
from reports.differences import shown
from reports.material import Material
from reports.workbook.calculation import MOST_PATHS, PLACE, QUANTITY, Calculation
from reports.workbook.sheet import Book, Calculated, Entry, Sheet, Styled

BATCH = 20
RESULT_COLUMNS = {
    **PLACE, "予測高さ（m）": 8, **QUANTITY, "予測結果（dB）": 10, "整数値（dB）": 8, "基準又は目標（dB）": 9, "適否": 8,
    "再計算値（dB）": 10, "差（dB）": 8, "基準の名称": 44, "区分": 36, "備考": 30,
}  # fmt: skip
GUIDE = (
    ("予測結果", "予測地点ごとの予測結果と基準との比較。「再計算値」は、計算シートの数式による値である。"),
    ("内訳", "予測結果の、発生源の区分ごとの内訳。"),
    ("計算（合成）", "発生源ごとのレベルを合成し、暗騒音等を加えて予測値とする。"),
    ("計算（発生源）", "パワーレベル、交通量、稼働時間などの項に、経路ごとの伝搬のエネルギー和を加える。"),
    ("計算（経路）", "音源の位置ごとに、距離と行路差から距離減衰、回折、空気吸収の各項（dB）を求める。"),
    ("入力条件", "発生源、交通量、予測地点及び障害物の条件。"),
    ("その他の結果", "距離減衰や時間別の値など、予測手法ごとの表。"),
    ("係数", "計算に用いた係数と、その位置付け及び出典。"),
)
LEGEND = "計算シートの青い数値は予測プログラムによる値、黒い数値は数式である。青い数値を書き換えると、再計算値が変わる。"


def write_workbook(
    material: Material, settings: ReportSettings, final: bool, progress: Callable[[float], None]
) -> bytes:
    output = BytesIO()
    with Workbook(output, {"constant_memory": True}) as workbook:
        workbook.set_properties({"title": material.project.name, "author": settings.author or ""})
        book = Book(workbook)
        about, results = Sheet(book, "概要"), Sheet(book, "予測結果", RESULT_COLUMNS)
        _breakdown(Sheet(book, "内訳", {**PLACE, **QUANTITY, "区分": 26, "レベル（dB）": 10}), material)
        calculation = Calculation(
            book, len({(r.site, r.scenario, r.receiver) for r in material.results.results})
        )
        recomputed = _recompute(calculation, material, progress)
        for row in material.results.results:
            _result(results, material, row, recomputed.get((row.scenario, *identity(row))))
        _inputs(Sheet(book, "入力条件"), material)
        _tables(
            Sheet(book, "その他の結果"),
            material,
            [t for t in material.results.tables if t.role != "conditions"],
        )
        _coefficients(book, material)
        _about(about, material, calculation, final)
    return output.getvalue()


def _case(material: Material, scenario: str) -> str:
    return scenario_label(material.project, scenario).ja


def _place(material: Material, row: Row) -> list[Entry]:
    return [row.site, _case(material, row.scenario), row.receiver]


def _recompute(
    calculation: Calculation, material: Material, progress: Callable[[float], None]
) -> dict[tuple[str, ...], str]:
    cells: dict[tuple[str, ...], str] = {}
    for summary in material.results.sites:
        site, scenario = summary.site, summary.scenario
        labels = {(each.metric, each.period.key): each.period.label.ja for each in summary.quantities}
        names = list(dict.fromkeys(row.receiver for row in material.rows(site, scenario)))
        add = partial(calculation.add, site=material.built(site, scenario), case=_case(material, scenario))
        for start in range(0, len(names), BATCH):
            if calculation.full:
                return cells
            progress(0.8 * len(cells) / len(material.results.results))
            for trace in material.traces(site, scenario, names[start : start + BATCH]):
                found = add(trace, period_labels=labels)
                cells |= {
                    (scenario, site, trace.receiver, *quantity): cell for quantity, cell in found.items()
                }
    return cells


def _result(sheet: Sheet, material: Material, row: Row, recomputed: str | None) -> None:
    check: list[Entry] = [None, None]
    if recomputed and row.level is not None:
        difference = f"={sheet.here('再計算値（dB）')}-{sheet.here('予測結果（dB）')}"
        check = [Calculated(f"={recomputed}", row.level), Calculated(difference, 0.0)]
    sheet.add(
        [
            *_place(material, row), round(material.summary(row).heights[row.receiver], 2), row.metric,
            material.period(row).label, Styled(row.level, "level"), None if row.level is None else material.whole(row.level),
            row.limit, row.complies, *check, row.standard, row.zone, row.reason,
        ]
    )  # fmt: skip


def _breakdown(sheet: Sheet, material: Material) -> None:
    for row in material.results.results:
        heading = [*_place(material, row), row.metric, material.period(row).label]
        for group, level in row.groups.items():
            sheet.add([*heading, group, Styled(level, "level")])


def _tables(sheet: Sheet, material: Material, tables: Iterable[Table]) -> None:
    sheet.native.set_column(0, 1, 22)
    sheet.native.set_column(2, 40, 13)
    for table in tables:
        sheet.add([Styled(f"{table.title.ja}（{table.site}、{_case(material, table.scenario)}）", "title")])
        headings = [
            "\n".join(
                filter(
                    None,
                    (
                        column.group.ja if column.group else "",
                        column.label.ja,
                        column.unit and f"（{column.unit}）",
                    ),
                )
            )
            for column in table.columns
        ]
        sheet.native.set_row(sheet.written, 42)
        sheet.add([Styled(heading, "heading") for heading in headings])
        for row in table.rows:
            computed = (
                column.decimals and isinstance(cell, float)
                for cell, column in zip(row, table.columns, strict=True)
            )
            sheet.add(
                [
                    Styled(cell, "level") if rounded else cell
                    for cell, rounded in zip(row, computed, strict=True)
                ]
            )
        for note in table.notes:
            sheet.add([note])
        sheet.add()


def _inputs(sheet: Sheet, material: Material) -> None:
    conditions = [table for table in material.results.tables if table.role == "conditions"]
    usual = {(table.site, table.key): table.rows for table in conditions if table.scenario == material.main}
    changed = [t for t in conditions if t.scenario == material.main or usual.get((t.site, t.key)) != t.rows]
    _tables(sheet, material, changed)
    for summary in material.results.sites:
        site, main = (
            material.built(summary.site, summary.scenario),
            material.summaries.get((summary.site, material.main)),
        )
        for name in ("receivers", "barriers", "decks", "buildings"):
            objects = getattr(site, name)
            if objects and (
                main in (None, summary) or objects != getattr(material.built(summary.site), name)
            ):
                title = f"{describe(type(site))[name].label.ja}（{summary.site}、{_case(material, summary.scenario)}）"
                _objects(sheet, title, objects)


def _objects(sheet: Sheet, title: str, objects: list[Model]) -> None:
    given = {name for each in objects for name in each.model_fields_set}
    specs = [spec for name, spec in describe(type(objects[0])).items() if name in given]
    sheet.add([Styled(title, "title")])
    sheet.native.set_row(sheet.written, 30)
    sheet.add(
        [Styled(spec.label.ja + (f"（{spec.unit}）" if spec.unit else ""), "heading") for spec in specs]
    )
    for each in objects:
        values = [(getattr(each, spec.name), spec) for spec in specs]
        sheet.add(
            [value if spec.type in ("number", "integer") else shown(value, spec) for value, spec in values]
        )
    sheet.add()


def _coefficients(book: Book, material: Material) -> None:
    sheet = Sheet(
        book, "係数", {"区分": 30, "係数": 40, "名称": 24, "値": 10, "値の位置付け": 16, "出典": 80}
    )
    for coefficient in material.results.coefficients:
        for name, value in coefficient.values.items():
            sheet.add(
                [
                    coefficient.table,
                    coefficient.label,
                    value_name(name),
                    value,
                    STATUSES[coefficient.status],
                    coefficient.citation,
                ]
            )


def _about(sheet: Sheet, material: Material, calculation: Calculation, final: bool) -> None:
    sheet.native.set_column(0, 0, 18)
    sheet.native.set_column(1, 1, 110)
    sheet.add([Styled(f"{material.project.name}　計算書" + ("" if final else "（案）"), "title")])
    sheet.add([f"EIA Noise（計算エンジン {material.results.engine}）"])
    sheet.add()
    sheet.add([Styled("シート", "heading"), Styled("内容", "heading")])
    for line in GUIDE:
        sheet.add(line)
    sheet.add()
    sheet.add([LEGEND])
    if calculation.paths_left_out:
        sheet.add([f"経路が {MOST_PATHS:,} 行を超えるため、それ以降の発生源の「伝搬」は値で示した。"])
    if calculation.full:
        sheet.add(["計算シートの行数が上限に達したため、それ以降の予測地点には再計算値がない。"])
    if material.results.warnings:
        sheet.add()
        sheet.add([Styled("対象", "heading"), Styled("計算時の警告", "heading")])
    for site, subject, message in dict.fromkeys(
        (w.site, w.subject, w.message.ja) for w in material.results.warnings
    ):
        sheet.add([site, f"{subject}：{message}" if subject else message])
