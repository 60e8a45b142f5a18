"""The form of an import's preview: its questions, and the options that suit its kind."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from django.http import QueryDict

from calc.readers.crs import LOCAL, NAMES, PLANE, describe_crs
from calc.readers.kinds import KINDS
from calc.readers.options import MAPPINGS
from calc.readers.positions import AXES_CHOICES
from calc.readers.reading import Choice, Question, listed
from calc.surveys.schema import CATEGORIES, QUANTITIES
from calc.text import Text
from eia.imports.models import MODES, Import
from eia.imports.outcome import Outcome

AUTOMATIC = Text("自動", "Automatic")
_ENCODINGS = [("utf-8", Text.of("UTF-8")), ("cp932", Text.of("Shift_JIS")), ("euc_jp", Text.of("EUC-JP"))]
_PLACED_TABLES = ("sources", "routes", "receivers", "machines", "barriers", "surveys")


@dataclass(frozen=True)
class Control:
    """With `choices` it is a select or, if also `free`, a text box that suggests them."""

    name: str
    label: Text
    choices: list[Choice] = field(default_factory=list)
    free: bool = False
    blank: Text = AUTOMATIC
    help: Text | None = None
    value: str = ""


def flat(record: Import) -> dict[str, str]:
    """The options under the names that the form gives them."""
    values = {
        name: f"{value:g}" if isinstance(value, float) else str(value)
        for name, value in record.options.items()
        if name not in MAPPINGS
    }
    values |= {
        f"{group}.{key}": value for group in MAPPINGS for key, value in record.options.get(group, {}).items()
    }
    return values | {"mode": record.mode}


def revised(record: Import, posted: QueryDict) -> tuple[dict[str, str], str]:
    """The options after a form was sent. What it did not have stays; of two controls for one option, the changed one counts."""
    values = flat(record)
    for name in posted:
        if name.startswith("o:"):
            old = values.get(name[2:], "")
            values[name[2:]] = next(
                (new for each in posted.getlist(name) if (new := each.strip()) != old), old
            )
    mode = values.pop("mode")
    return values, mode if mode in MODES else ""


def differs(record: Import, options: dict[str, str], mode: str) -> bool:
    before, after = (
        {name: value for name, value in each.items() if value}
        for each in (flat(record), options | {"mode": mode})
    )
    return before != after


def settings(record: Import, outcome: Outcome, has_crs: bool, values: dict[str, str]) -> list[Control]:
    """An option that is set stays on the form, so that one which the files refuse can be taken back."""
    asked = {question.option for question in outcome.questions}
    controls = list(_settings(record, outcome, has_crs))
    shown = {control.name for control in controls} | {
        each.name for pair in mapping(outcome, values) for each in pair if each
    }
    controls += [
        Control(name, _answer_label(name)) for name, value in values.items() if value and name not in shown
    ]
    return [replace(each, value=values.get(each.name, "")) for each in controls if each.name not in asked]


def _answer_label(name: str) -> Text:
    return Text("回答 ", "Answer ") + name.removeprefix("answers.").removeprefix("values.")


def mapping(outcome: Outcome, values: dict[str, str]) -> list[tuple[Control, Control | None]]:
    """For each field of a table, its column and, where it can have one, its value for all rows."""
    if outcome.layout is None:
        return []
    headers = {letter: Text.of(f"{letter} {title[:40]}") for letter, title in outcome.layout.headers.items()}
    choices = [*headers.items(), ("-", Text("読み込まない", "Not read"))]
    pairs = []
    for each in sorted(
        outcome.layout.fields,
        key=lambda each: not (each.letters or each.required or values.get(f"values.{each.key}")),
    ):
        column, value = f"columns.{each.key}", f"values.{each.key}"
        found = listed(
            [str(headers.get(name, name)) if len(each.letters) == 1 else name for name in each.letters], 4
        )
        blank = AUTOMATIC if values.get(column) else Text.of(found or "－")
        own = (
            [(chosen, Text.of(chosen))]
            if (chosen := values.get(column, "")) and chosen not in dict(choices)
            else []
        )
        pairs.append((
            Control(column, each.label, choices + own, blank=blank, value=chosen),
            Control(value, each.label, blank=Text("", ""), value=values.get(value, "")) if each.takes_value else None,
        ))  # fmt: skip
    return pairs


def _settings(record: Import, outcome: Outcome, has_crs: bool) -> Iterable[Control]:
    kind = record.kind
    is_table = outcome.layout is not None or not KINDS[kind].files
    labels = {
        "section": Text("区間", "Section") if kind == "traffic" else Text("調査地点", "Point"),
        "layer": Text("レイヤー", "Layer"),
        "name_field": Text("名称の属性", "Attribute of the name"),
        "height_field": Text("標高の属性", "Attribute of the elevation")
        if kind == "terrain"
        else Text("高さの属性", "Attribute of the height"),
        "class_field": Text("区分の属性", "Attribute of the class"),
    }
    for name in filter(outcome.choices.__contains__, labels):
        yield Control(name, labels[name], outcome.choices[name], free=kind == "traffic")
    if kind == "traffic":
        yield from _filling(outcome)
    if kind == "levels":
        yield from _log_settings(record)
    if not is_table or kind in _PLACED_TABLES:
        yield from _placing(kind, outcome, has_crs, is_table)
    if is_table:
        if outcome.layout and len(outcome.layout.sheets) > 1:
            yield Control(
                "sheet", Text("シート", "Sheet"), [(name, Text.of(name)) for name in outcome.layout.sheets]
            )
        yield Control(
            "header_row",
            Text("見出しの最後の行", "Last row of the header"),
            help=Text("見出しがなければ 0。", "0 if there is none."),
        )
    yield Control("encoding", Text("文字コード", "Encoding"), _ENCODINGS)
    if kind not in ("levels", "zones"):
        yield Control(
            "mode",
            Text("今あるものの扱い", "What is already there"),
            list(MODES.items()),
            blank=Text("追加する（同じ名称があれば確認）", "Add; ask if names clash"),
        )


def _filling(outcome: Outcome) -> Iterable[Control]:
    unfilled = Text("補完しない", "Do not fill")
    if sections := outcome.choices.get("fill_section"):
        explained = Text(
            "未観測の時間帯を、24 時間の交通量がある区間の時間変動で補います。",
            "Fills uncounted hours by the pattern of a 24-hour section.",
        )
        yield Control(
            "fill_section", Text("補完に用いる区間", "Fill by section"), sections, True, unfilled, explained
        )
    explained = Text(
        "24 時間交通量 ÷ 昼間 12 時間交通量（例: 1.35）。未観測の時間に均等に配分します。",
        "24-hour over 7:00-19:00 traffic, as 1.35; spread evenly over the uncounted hours.",
    )
    yield Control(
        "fill_ratio", Text("補完に用いる昼夜率", "Fill by day/night ratio"), blank=unfilled, help=explained
    )


def _log_settings(record: Import) -> Iterable[Control]:
    if record.target is None:
        yield Control("quantity", Text("調査項目", "Quantity"), list(QUANTITIES.items()))
        yield Control(
            "category", Text("調査区分", "Category"), list(CATEGORIES.items()), blank=CATEGORIES["general"]
        )
    yield Control(
        "start",
        Text("最初の行の日時", "Time of the first row"),
        help=Text("記録に日付や時刻がないときに入力します。", "For a log with no dates or times."),
    )
    yield Control("interval", Text("1 行の時間（秒）", "Seconds a row"))


def _placing(kind: str, outcome: Outcome, has_crs: bool, is_table: bool) -> Iterable[Control]:
    def detected(code: str | None) -> Text:
        return AUTOMATIC if code is None else AUTOMATIC + ": " + describe_crs(code)

    if not has_crs:
        yield Control(
            "crs",
            Text("プロジェクトの座標系", "The project's system"),
            [(code, describe_crs(code)) for code in (LOCAL, *PLANE)],
            blank=detected(outcome.crs),
        )
    yield Control(
        "source_crs",
        Text("ファイルの座標系", "The file's system"),
        [(code, describe_crs(code)) for code in NAMES],
        blank=detected(outcome.source_crs),
    )
    yield Control("axes", Text("座標の向き", "Axes"), list(AXES_CHOICES))
    if is_table:
        return
    yield Control(
        "unit", Text("長さの単位", "Unit of length"), [(unit, Text.of(unit)) for unit in ("m", "cm", "mm")]
    )
    yield Control(
        "bounds",
        Text("読み込む範囲（m）", "Bounds (m)"),
        blank=Text("すべて", "Everything"),
        help=Text("x の最小, y の最小, x の最大, y の最大", "xmin, ymin, xmax, ymax"),
    )
    if kind in ("buildings", "barriers"):
        yield Control("height", Text("高さがないときの値（m）", "Height where there is none (m)"))
    if kind == "terrain":
        yield Control("spacing", Text("格子間隔（m）", "Grid spacing (m)"))


def question_control(question: Question, values: dict[str, str]) -> Control:
    value = values.get(question.option, "")
    many = len(question.choices) > 50
    return Control(
        question.option,
        question.message,
        list(question.choices),
        question.free or many,
        Text("", ""),
        value=value,
    )
