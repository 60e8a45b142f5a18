"""A run's results, arranged for its page."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.urls import reverse

import calc
from calc.decibels import Rounding, round_level
from calc.quantities import METRICS, Quantity
from calc.results import Row, SiteSummary
from calc.tables import Cell, Column, Table
from calc.text import Text
from eia.runs.models import Run

T = TypeVar("T")


@lru_cache(maxsize=2)
def finished_results(run: Run) -> calc.Results:
    """A run never changes, so the pages and map requests of one visit share one reading of it."""
    return run.results()


@lru_cache(maxsize=2)
def project_of(run: Run) -> calc.Project:
    return run.project_file()


def belonging(items: Iterable[T], summary: SiteSummary) -> list[T]:
    """The rows, grids, tables or warnings of one site in one scenario, with those of the whole run."""

    def belongs(item: Any) -> bool:
        return not item.site or (item.site, item.scenario) == (summary.site, summary.scenario)

    return list(filter(belongs, items))


def exceedances(results: calc.Results) -> Counter[tuple[str, str]]:
    return Counter((row.site, row.scenario) for row in results.results if row.complies is False)


def quantity_label(summary: SiteSummary, metric: str, period: str) -> Text:
    found = (each for each in summary.quantities if (each.metric, each.period.key) == (metric, period))
    return next((each.label for each in found), METRICS[metric].label + f" ({period})")


@dataclass(frozen=True)
class LevelTable:
    """One metric: a line for each receiver, with a cell for each period."""

    title: Text
    quantities: list[Quantity]
    lines: list[dict[str, Any]]
    standards: list[Text]


def level_tables(run: Run, summary: SiteSummary, rows: Sequence[Row], rounding: Rounding) -> list[LevelTable]:
    trace = reverse("workbench:trace", args=[run.id])

    def cell(row: Row | None) -> dict[str, Any]:
        if row is None or row.level is None:
            return {"row": row}
        query = {key: getattr(row, key) for key in ("site", "scenario", "receiver", "metric", "period")}
        return {
            "row": row,
            "whole": round_level(row.level, 0, rounding),
            "url": f"{trace}?{urlencode(query)}",
        }

    tables = []
    for metric in dict.fromkeys(row.metric for row in rows):
        own = [row for row in rows if row.metric == metric]
        periods = {row.period for row in own}
        quantities = [
            each for each in summary.quantities if each.metric == metric and each.period.key in periods
        ]
        by_receiver: dict[str, dict[str, Row]] = {}
        for row in own:
            by_receiver.setdefault(row.receiver, {})[row.period] = row
        lines = [
            {
                "receiver": name,
                "height": summary.heights.get(name),
                "zone": next((row.zone for row in found.values() if row.zone), None),
                "cells": [cell(found.get(each.period.key)) for each in quantities],
            }
            for name, found in by_receiver.items()
        ]
        standards = list(dict.fromkeys(row.standard for row in own if row.standard))
        tables.append(LevelTable(METRICS[metric].label + f" {metric}", quantities, lines, standards))
    return tables


def breakdown_tables(quantity: Quantity, rows: Sequence[Row]) -> list[Table]:
    """The share of each group and each source, loudest first, with a column for each receiver."""
    columns = [Column(Text.of(row.receiver), "dB", 1) for row in rows]
    total: list[Cell] = [Text("予測値", "Predicted level"), *(row.level for row in rows)]
    tables = []
    for key, label, title in (
        ("groups", Text("グループ", "Group"), Text("グループ別の内訳: ", "By group: ")),
        ("sources", Text("発生源", "Source"), Text("発生源別の内訳: ", "By source: ")),
    ):
        shares: list[dict[str, float]] = [getattr(row, key) for row in rows]
        loudest: dict[str, float] = {}
        for name, level in (pair for share in shares for pair in share.items()):
            loudest[name] = max(level, loudest.get(name, level))
        lines: list[list[Cell]] = [
            [name, *(share.get(name) for share in shares)]
            for name in sorted(loudest, key=lambda n: -loudest[n])
        ]
        tables.append(Table(key, title + quantity.label, [Column(label), *columns], [total, *lines]))
    return tables
