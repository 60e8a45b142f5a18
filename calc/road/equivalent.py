"""LAeq of a road by ASJ RTN-Model 2023 or 2018, or ASJ Model 1998: every way in which its sound arrives."""

from collections.abc import Iterator

from calc.propagation.laws import Law
from calc.road import formulas
from calc.road.editions import Edition
from calc.road.hand import by_hand
from calc.road.passages import Passage, directivity, half_space, passages
from calc.road.reflections import barrier_images, cutting_images
from calc.road.traffic import Stream
from calc.road.tunnels import in_the_open, portal_sound
from calc.road.viaducts import structure_noise, underside_reflections
from calc.sources.base import ClosedForm, Emission


def emissions(edition: Edition, streams: list[Stream]) -> list[Emission | ClosedForm]:
    road, context = edition.road, edition.context
    context.use(formulas.unit_pattern(edition), formulas.power(edition))
    law = edition.law
    context.use(formulas.equivalent_level(edition))
    driven = [passage for stream in streams for passage in passages(edition, stream)]
    exposed = [each.on(track) for each in driven for track in in_the_open(each.track, road.tunnels)]
    found: list[Emission | ClosedForm] = []
    if road.integration == "hand":
        found.append(by_hand(edition, law, exposed))
    else:
        found += [_direct(edition, law, passage) for passage in exposed]
    found += [emission for stream in streams for emission in structure_noise(edition, stream)]
    found += [emission for passage in exposed for emission in _reflections(edition, passage)]
    for tunnel in road.tunnels:
        found += [emission for passage in driven for emission in portal_sound(edition, tunnel, passage)]
    return found


def _direct(edition: Edition, law: Law, passage: Passage) -> Emission:
    radiator = edition.radiator(passage.track, law, directivity=directivity(edition, passage.stream))
    return passage.emission(radiator, half_space(edition))


def _reflections(edition: Edition, passage: Passage) -> Iterator[Emission]:
    site = edition.context.site
    for deck in site.decks:
        yield from underside_reflections(edition, deck, passage)
    for cutting in edition.road.cuttings:
        yield from cutting_images(edition, cutting, passage)
    for barrier in site.barriers:
        if barrier.name in edition.road.reflecting_barriers:
            yield from barrier_images(edition, barrier, passage)
