"""The tables of the 調査 part: points, dates, results against limits, pass-bys and hourly levels."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from statistics import fmean
from typing import TYPE_CHECKING

from calc.decibels import energy_mean, round_level
from calc.readers.times import to_seconds
from calc.schema.ground import SURFACES
from calc.schema.receivers import ROADSIDES, ZONES
from calc.surveys.metrics import STATISTICS, SURVEY_METRICS, metric_key
from calc.surveys.periods import PERIOD_LABELS
from calc.surveys.quality import duration_text
from calc.surveys.schema import CATEGORIES, QUANTITIES, PassBy, Survey
from calc.surveys.statistics import WAYS, upper_half
from calc.surveys.values import PASS_BY, at_several_distances, values
from calc.surveys.verdicts import periods_of, verdicts
from calc.tables import Cell, Column, Plot, Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.project import Project

_POINT = Column(Text("調査地点", "Survey point"), merge=True)
_PERIOD = Column(Text("時間区分", "Period"), merge=True)
_PLOTTED = {"noise": ("leq", "l5", "l50", "l95"), "vibration": ("l10", "l50", "l90")}
_ERAS = (("令和", datetime(2019, 5, 1)), ("平成", datetime(1989, 1, 8)), ("昭和", datetime(1926, 12, 25)))
_ROUNDED_ONCE = Text(
    "調査結果は、小数第 1 位に丸める前の値を整数にしたものである。",
    "The result is rounded from the exact level, not from its value to one decimal.",
)
_WEEKDAYS = "月火水木金土日"


def survey_tables(project: "Project", quantity: str = "noise", site: str | None = None) -> list[Table]:
    """For the points that measure `quantity` and, if a site is named, belong to it. Empty tables are left out."""
    surveys = [
        survey
        for survey in project.surveys
        if survey.quantity == quantity and (site is None or not survey.sites or site in survey.sites)
    ]
    subject = Text.of(QUANTITIES["vibration" if quantity == "vibration" else "noise"])
    tables = [
        points_table(surveys),
        dates_table(surveys),
        results_table(project, surveys),
        surroundings_table(surveys),
        pass_by_table(surveys),
    ]
    tables = [
        replace(table, title=Text("{a}（{b}）", "{a}: {b}").format(a=table.title, b=subject))
        for table in tables
    ]
    tables += [replace(hours_table(each), key=f"survey-hours-{n}") for n, each in enumerate(surveys, 1)]
    return [replace(table, vibration=quantity == "vibration") for table in tables if table.rows]


def _table(
    key: str, title: Text, columns: list[Column], rows: list[list[Cell]], notes: list[Text] | None = None
) -> Table:
    rows = [row for row in rows if any(cell is not None for cell in row[1:])]
    return Table(key, title, columns, rows, "survey", notes or []).without_empty_columns()


def _columns(*labels: tuple[str, str]) -> list[Column]:
    return [Column(Text(*label)) for label in labels]


def _level_column(label: Text | str, decimals: int = 1) -> Column:
    return Column(Text.of(label), "dB", decimals)


def points_table(surveys: list[Survey]) -> Table:
    labels = _columns(
        ("所在地", "Place"), ("調査区分", "Category"), ("調査対象", "Surveyed"), ("用途地域", "Land use"),
        ("地域の類型", "Area type"), ("区域", "Zone"), ("道路との関係", "Roadside"),
    )  # fmt: skip
    rows: list[list[Cell]] = [
        [
            *(each.name, each.place, CATEGORIES[each.category], each.subject, each.land_use, each.area_type),
            *(ZONES.get(each.zone or 0), ROADSIDES.get(each.roadside or ""), each.height, each.note),
        ]
        for each in surveys
    ]
    columns = [_POINT, *labels, Column(Text("測定高さ", "Height"), "m"), Column(Text("備考", "Note"))]
    return _table("survey-points", Text("調査地点", "Survey points"), columns, rows)


def dates_table(surveys: list[Survey]) -> Table:
    labels = _columns(
        ("調査期間", "Dates"), ("天候", "Weather"), ("使用機器", "Instrument"), ("測定方法", "Method")
    )
    rows: list[list[Cell]] = [
        [each.name, dates(each), each.weather, each.instrument, each.method] for each in surveys
    ]
    return _table("survey-periods", Text("調査期間等", "Survey dates"), [_POINT, *labels], rows)


def facts(survey: Survey) -> list[tuple[Text, Cell]]:
    """All that the tables of points, dates and surroundings say of one point."""
    described = [
        table for make in (points_table, dates_table, surroundings_table) if (table := make([survey])).rows
    ]
    return [
        (column.label, f"{cell:g} {column.unit}" if isinstance(cell, float) else cell)
        for table in described
        for column, cell in zip(table.columns[1:], table.rows[0][1:], strict=True)
    ]


def dates(survey: Survey) -> Text | None:
    moments = [_moment(moment) for moment in dict.fromkeys((survey.start, survey.end)) if moment]
    return Text("～".join(m.ja for m in moments), " to ".join(m.en for m in moments)) if moments else None


def _moment(moment: datetime) -> Text:
    era, first = next(each for each in _ERAS if moment >= each[1])
    year = str(moment.year - first.year + 1) if moment.year > first.year else "元"
    clock = f"{moment.hour}時" + (f"{moment.minute}分" if moment.minute else "")
    return Text(
        f"{era}{year}年{moment.month}月{moment.day}日（{_WEEKDAYS[moment.weekday()]}）{clock}",
        f"{moment:%Y-%m-%d %H:%M}",
    )


def surroundings_table(surveys: list[Survey]) -> Table:
    labels = _columns(("沿道・周辺の状況", "Roadside conditions"), ("地表面の種類", "Ground surface"))
    rows: list[list[Cell]] = [
        [each.name, each.surroundings, each.ground and SURFACES[each.ground]] for each in surveys
    ]
    return _table("survey-surroundings", Text("沿道・周辺の状況", "Surroundings"), [_POINT, *labels], rows)


def results_table(project: "Project", surveys: list[Survey]) -> Table:
    """Levels are shown as they are judged: in whole decibels."""
    rows: list[list[Cell]] = []
    notes: dict[Text, list[str]] = defaultdict(list)
    for survey in surveys:
        heard: list[Text] = []
        for each in verdicts(project, survey, heard.append):
            level = None if each.level is None else round_level(each.level, 0, project.rounding)
            if (
                each.level is not None
                and round_level(round_level(each.level, 1), 0, project.rounding) != level
            ):
                heard.append(_ROUNDED_ONCE)
            rows.append([
                survey.name, SURVEY_METRICS[each.metric], period_label(project, survey, each.period),
                None if each.background is None else each.measured, each.background,
                f"<{level:.0f}" if each.below and level is not None else level, each.limit, each.complies, each.standard,
            ])  # fmt: skip
        for note in dict.fromkeys([*heard, *_analysis_notes(survey), *map(Text.of, survey.log_notes)]):
            notes[note].append(survey.name)
    columns = [
        _POINT, Column(Text("評価量", "Metric"), merge=True), Column(_PERIOD.label),
        _level_column(Text("測定値", "Measured")), _level_column(Text("暗騒音・暗振動", "Background")),
        _level_column(Text("調査結果", "Result"), 0), Column(Text("基準値", "Limit"), "dB"),
        Column(Text("適否", "Verdict")), Column(Text("基準", "Standard"), merge=True),
    ]  # fmt: skip
    worded = [Text("、".join(names) + "：", ", ".join(names) + ": ") + note for note, names in notes.items()]
    return _table("survey-results", Text("調査結果", "Survey results"), columns, rows, worded)


def period_label(project: "Project", survey: Survey, key: str) -> Text:
    if key == PASS_BY:
        return Text("列車通過時", "Pass-bys")
    periods = survey.periods() if survey.bands else periods_of(project, survey)
    period = next((each for each in periods if each.key == key and key != "work"), None)
    hours = (
        Text(f"（{period.start:g}～{period.end:g}時）", f" ({period.start:g}-{period.end:g})")
        if period
        else ""
    )
    return PERIOD_LABELS.get(key, Text.of(key)) + hours


def _analysis_notes(survey: Survey) -> list[Text]:
    if survey.analysis is None:
        return []
    notes = []
    if way := survey.analysis.way:
        notes.append(Text("大きさの決め方は「{way}」とした。", "Read as: {way}.").format(way=WAYS[way]))
    by_reason = defaultdict(list)
    for each in survey.analysis.exclusions:
        by_reason[each.reason].append(to_seconds(each.end) - to_seconds(each.start))
    for reason, lengths in by_reason.items():
        note = Text(
            "「{reason}」の {count} 区間（計 {length}）にかかる記録は、集計から除外した。",
            "Excluded as '{reason}': the rows that touch {count} stretches, {length} in all.",
        )
        notes.append(note.format(reason=reason, count=len(lengths), length=duration_text(sum(lengths))))
    return notes


def pass_by_table(surveys: list[Survey]) -> Table:
    rows: list[list[Cell]] = []
    for survey in surveys:
        groups = defaultdict(list)
        for each in survey.pass_bys:
            groups[each.track, each.train, each.distance].append(each)
        rows += [[survey.name, *key, *_pass_by_cells(group)] for key, group in groups.items()]
        if len(groups) > 1 and not at_several_distances(survey):
            rows.append(
                [survey.name, Text("全列車", "All trains"), None, None, *_pass_by_cells(survey.pass_bys)]
            )
    columns = [
        _POINT, Column(Text("上下線の別", "Track"), merge=True), Column(Text("列車種別", "Train type")),
        Column(Text("軌道からの距離", "Distance from the track"), "m"), Column(Text("測定本数", "Trains")), Column(Text("平均速度", "Mean speed"), "km/h", 1),
        _level_column(Text("LAE のパワー平均", "Energy mean of LAE")),
        _level_column(Text("LAmax の上位半数のパワー平均", "Energy mean of the louder half of LAmax")),
        _level_column(Text("振動レベルの上位半数の算術平均", "Mean of the upper half of vibration")),
    ]  # fmt: skip
    note = Text(
        "{name}は同じ線の列車を複数の距離で測定しているため、地点を代表する値は求めていない。",
        "{name} measured one track at several distances, so it has no single level.",
    )
    notes = [note.format(name=survey.name) for survey in surveys if at_several_distances(survey)]
    return _table("survey-pass-bys", Text("列車の通過ごとの測定結果", "Pass-bys"), columns, rows, notes)


def _pass_by_cells(group: list[PassBy]) -> list[Cell]:
    speeds, exposures, peaks, vibrations = (
        [value for each in group if (value := getattr(each, name)) is not None]
        for name in ("speed", "exposure_level", "max_level", "vibration_level")
    )
    return [
        len(group),
        fmean(speeds) if speeds else None,
        energy_mean(exposures) if exposures else None,
        energy_mean(upper_half(peaks)) if peaks else None,
        fmean(upper_half(vibrations)) if vibrations else None,
    ]


def levels_table(project: "Project", survey: Survey) -> Table:
    """Every level of one point, period by period."""
    found = {(value.period, value.metric): value.measured for value in values(survey)}
    metrics = [metric for metric in SURVEY_METRICS if any(key[1] == metric for key in found)]
    rows: list[list[Cell]] = [
        [period_label(project, survey, period), *(found.get((period, metric)) for metric in metrics)]
        for period in dict.fromkeys(period for period, _ in found)
    ]
    columns = [_PERIOD, *(_level_column(SURVEY_METRICS[metric]) for metric in metrics)]
    return _table("survey-levels", Text("時間区分ごとの測定値", "Levels by period"), columns, rows)


def hours_table(survey: Survey) -> Table:
    """Within one round of the clock the hour alone names a row, which keeps the plot's labels short."""
    shown = [key for key in STATISTICS if any(getattr(hour, key) is not None for hour in survey.hours)]
    repeats = len({hour.hour for hour in survey.hours}) < len(survey.hours)
    rows: list[list[Cell]] = []
    for hour in survey.hours:
        day = f"{hour.date.month}/{hour.date.day} " if hour.date and repeats else ""
        label = Text(f"{day}{hour.hour}時", f"{day}{hour.hour}:00")
        rows.append([label, *(getattr(hour, key) for key in shown), hour.seconds / 60])
    columns = [
        Column(Text("開始時刻", "Hour from")),
        *(_level_column(metric_key(survey.quantity, key)) for key in shown),
        Column(Text("実測時間（分）", "Minutes measured"), decimals=1),
    ]
    plotted = tuple(n for n, key in enumerate(shown, 1) if key in _PLOTTED[survey.quantity])
    title = Text("時間別の測定結果（{name}）", "Hourly levels: {name}").format(name=survey.name)
    plot = Plot(0, plotted) if plotted and len(rows) > 2 else None
    return Table("survey-hours", title, columns, rows, "survey", plot=plot)
