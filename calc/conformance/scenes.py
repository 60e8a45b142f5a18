"""Runs a small scene through the whole engine, as a check must."""

from collections.abc import Sequence
from typing import Any

import calc
from calc.schema.project import FORMAT, Project

SITE = "site"
RECEIVER = "P"
Document = dict[str, Any]


def project_of(site: Document, at: Sequence[float] | None = None, **project: Any) -> Project:
    """A project of one site, with a receiver at `at` if that is given."""
    receivers = [] if at is None else [{"name": RECEIVER, "position": at}]
    sites = [{"name": SITE, "receivers": receivers} | site]
    return calc.load_project({"format": FORMAT, "name": "check", "sites": sites, **project})


def level_of(project: Project, period: str = "day", metric: str | None = None) -> float:
    """The first level of that period, and of that metric if one is named."""
    rows = calc.predict(project, grids=False, threads=1).results
    level = next(row.level for row in rows if row.period == period and metric in (None, row.metric))
    return float("-inf") if level is None else level
