"""A machine's noise and vibration, from what was entered and, for the rest, from the catalogue."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from calc.catalogues.entries import Entry, look_up, machine_types
from calc.catalogues.schema import MachineType
from calc.coefficients.book import CoefficientBook
from calc.decibels import energy_sum
from calc.schema.fields import refuse
from calc.sources.vibration import Damping, Decay

if TYPE_CHECKING:
    from calc.schema.project import Project
    from calc.sources.machine import Machine

_NOTHING = Entry(MachineType.model_construct(name="", citation=""))
_LISTED_FOR_ROCK = ("unit-vibration.soft-rock", "unit-vibration.hard-rock", "unit-vibration.slope")


@dataclass(frozen=True)
class Noise:
    model: str
    power_level: float
    peak_correction: float
    frequency: float | None
    octave_levels: list[float] | None
    citation: str | None


@dataclass(frozen=True)
class Rating:
    """`elevation` is that of the source. A citation is None for a value that was typed in."""

    elevation: float
    size: str | None
    noise: Noise | None
    decay: Decay | None
    decay_citation: str | None


def rating_of(machine: "Machine", project: "Project", book: CoefficientBook) -> Rating:
    """Raises InputError with paths that start at the machine."""
    entry = (
        look_up(machine_types(project, book), machine.catalogue, "catalogue")
        if machine.catalogue
        else _NOTHING
    )
    noise = _noise(machine, entry, book)
    decay, decay_citation = _decay(machine, entry, book)
    if noise is None and decay is None:
        refuse(
            "カタログから選ぶか、パワーレベル又は振動レベルを入力してください。",
            "Pick an entry of the catalogue, or give a power level or a vibration level.",
            "power_level",
        )
    if machine.add_height and noise and entry.values.height is None:
        refuse(
            "音源の高さがカタログにないため、高さを入力してください。",
            "The catalogue has no source height for it. Enter one.",
            "add_height",
        )
    lift = (entry.values.height or 0.0) if machine.add_height else 0.0
    return Rating(machine.position[2] + lift, entry.values.size, noise, decay, decay_citation)


def _power(given: "Machine | MachineType") -> float | None:
    return (
        energy_sum(given.octave_levels)
        if given.power_level is None and given.octave_levels
        else given.power_level
    )


def _noise(machine: "Machine", entry: Entry[MachineType], book: CoefficientBook) -> Noise | None:
    listed, power, citation = entry.values, _power(machine), None
    correction = machine.peak_correction
    if machine.level is not None and machine.reference_distance is not None:
        power = (
            machine.level
            + 20 * math.log10(machine.reference_distance)
            - book["construction.half-space"]["constant"]
        )
        correction = correction or 0.0
    if power is None:
        if (power := _power(listed)) is None:
            return None
        citation = entry.cite("noise", book)
    if correction is None and (correction := listed.peak_correction) is not None:
        entry.cite("noise", book)
    model = machine.model or listed.model
    if correction is None and model == "asj-cn-2007":
        refuse(
            "ASJ CN-Model 2007 には、実効騒音レベルから評価量への補正値が必要です。定常騒音では 0 を入力してください。",
            "ASJ CN-Model 2007 needs the correction from the effective level to LA5. Enter 0 for a steady sound.",
            "peak_correction",
        )
    shape = machine if machine.frequency or machine.octave_levels else listed
    return Noise(model, power, correction or 0.0, shape.frequency, shape.octave_levels, citation)


def _decay(
    machine: "Machine", entry: Entry[MachineType], book: CoefficientBook
) -> tuple[Decay | None, str | None]:
    given, listed = machine.vibration, entry.values
    if given and given.level is not None and given.reference_distance is not None:
        return given.decay(given.level, given.reference_distance, "construction", book), None
    if listed.vibration_level is None or not listed.reference_distance:
        return None, None
    damping, origin = given or Damping(), entry.origins.get("vibration")
    if origin and origin.id in _LISTED_FOR_ROCK and damping.ground is None:
        damping = damping.model_copy(update={"ground": "rock"})
    decay = damping.decay(listed.vibration_level, listed.reference_distance, "construction", book)
    return decay, entry.cite("vibration", book)
