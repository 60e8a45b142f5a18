"""The states of a works site that are predicted one by one: each kind of work, and each month."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calc.construction.plan import WorksPlan
from calc.decibels import Array
from calc.layouts.works_section import WorksSection
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site


@dataclass(frozen=True)
class Stage:
    """`shares` has each source at work, with its number of units as a multiple of the source's own."""

    label: Text
    shares: dict[str, float]
    work_class: str | None = None
    month: int | None = None

    def energy(self, energies: dict[str, Array], size: int) -> Array:
        working = (share * energies[name] for name, share in self.shares.items() if name in energies)
        return sum(working, np.zeros(size))


def unplanned(site: "Site") -> list[str]:
    """The sources that no combination and no month names."""
    planned = {name for stage in _planned(site) for name in stage.shares}
    return [source.name for source in site.sources if source.name not in planned]


def stages_of(site: "Site") -> list[Stage]:
    """Of the built site. Unplanned sources work in every stage. With no plan at all, there is no stage."""
    always = dict.fromkeys(unplanned(site), 1.0)
    return [
        Stage(stage.label, stage.shares | always, stage.work_class, stage.month) for stage in _planned(site)
    ]


def _planned(site: "Site") -> list[Stage]:
    plan = site.works or WorksPlan()
    sections = [layout for layout in site.layouts if isinstance(layout, WorksSection)]
    combinations = [*(each for section in sections for each in section.combinations()), *plan.combinations]
    stages = [
        Stage(Text.of(each.name), dict.fromkeys(each.sources, 1.0), each.work_class) for each in combinations
    ]
    units = {source.name: getattr(source, "count", 1) for source in site.sources}
    for month in range(1, max((row.last_month for row in plan.schedule), default=0) + 1):
        shares = {
            row.source: row.count / units[row.source] if row.count else 1.0
            for row in plan.schedule
            if month in row.months
        }
        stages.append(Stage(plan.month_label(month), shares, month=month))
    return stages


def stage_energies(stages: list[Stage], energies: dict[str, Array], size: int) -> Array:
    """A row for each stage, a column for each spot."""
    return np.array([stage.energy(energies, size) for stage in stages])
