"""LAeq of a road by ASJ RTN-Model 2023 or 2018, or ASJ Model 1998: every way in which its sound arrives."""

from calc.road import formulas
from calc.road.editions import Edition
from calc.road.passages import half_space, passages
from calc.road.traffic import streams
from calc.sources.base import ClosedForm, Emission


def emissions(edition: Edition) -> list[Emission | ClosedForm]:
    edition.context.use(formulas.unit_pattern(edition), formulas.power(edition))
    law = edition.law
    edition.context.use(formulas.equivalent_level(edition))
    return [
        passage.emission(edition.radiator(passage.track, law), half_space(edition))
        for stream in streams(edition.road, edition.context)
        for passage in passages(edition, stream)
    ]
