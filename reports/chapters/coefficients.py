"""The coefficients that a run used, with their status."""

from collections.abc import Sequence

from calc.coefficients.catalogue import STATUSES, Coefficient
from reports.chapters.chapter import Chapter, Writer
from reports.chapters.value_names import value_name
from reports.tree.blocks import Cell, Table
from reports.tree.inlines import Rich, rich, typeset
from reports.tree.tables import Content, body, header, left
from reports.wording import NONE, number

_IN_OTHER_TABLES = ("limits.", "machine-", "unit-", "absorption.", "walls.")


def coefficients_of(chapter: Chapter) -> list[Coefficient]:
    results, twin = chapter.material.results, chapter.has_twin
    used = {key for summary in results.sites if summary.site in chapter.sites for key in summary.coefficients}

    def belongs(coefficient: Coefficient) -> bool:
        shared = "vibration" in coefficient.values
        return (
            shared
            or ("vibration" in coefficient.id or "振動" in coefficient.label.ja + coefficient.table.ja)
            == chapter.vibration
        )

    return [each for each in results.coefficients if each.id in used and (not twin or belongs(each))]


def is_limit(coefficient: Coefficient) -> bool:
    return coefficient.id.startswith("limits.")


def is_parameter(coefficient: Coefficient) -> bool:
    """Whether the method section lists it. Limits, machines and materials have other tables; a chart is in its formula."""
    if coefficient.id.startswith(_IN_OTHER_TABLES):
        return False
    return coefficient.status != "published" or (
        bool(coefficient.values) and "grazing" not in coefficient.values
    )


def _values(coefficient: Coefficient) -> str:
    shown = {name: NONE if value is None else number(value) for name, value in coefficient.values.items()}
    if len(shown) <= 1:
        return next(iter(shown.values()), NONE)
    return "、".join(f"{value_name(name)}：{value}" for name, value in shown.items())


def coefficient_table(writer: Writer, coefficients: Sequence[Coefficient], caption: str, cite: bool) -> Table:
    """With `cite`, each row has its method and its source, and notes give the assessor's grounds for their own values."""
    tables = list(dict.fromkeys(each.table for each in coefficients))
    coefficients = sorted(coefficients, key=lambda each: tables.index(each.table))
    sources = list(dict.fromkeys(each.citation for each in coefficients if each.citation)) if cite else []
    rows: list[list[Content]] = [
        [
            *([left(typeset(each.table.ja))] if cite else []),
            left(typeset(each.label.ja)),
            left(_values(each)),
            Cell((STATUSES[each.status].ja,), marked=each.status == "unconfirmed"),
            *([f"[{sources.index(each.citation) + 1}]" if each.citation else NONE] if cite else []),
        ]
        for each in coefficients
    ]
    notes: list[Rich] = []
    if any(each.status == "unconfirmed" for each in coefficients):
        notes.append(writer.say("「原典未確認」は、原典と照合していない値又は方法であることを示す。"))
    notes += [
        rich(f"出典 [{index}] ", writer.voice.citation(source)) for index, source in enumerate(sources, 1)
    ]
    grounds = {setting.id: setting.note for setting in writer.material.project.coefficients}
    notes += [
        rich(f"{each.label.ja}：", note) for each in coefficients if cite and (note := grounds.get(each.id))
    ]
    headings = header([*["区分"] * cite, "係数", "値", "値の位置付け", *(["出典"] if cite else [])])
    return Table(
        writer.key("table", "coefficients"), (caption,), headings, body(rows, int(cite)), notes=notes
    )
