"""The rule for hand calculation: sources l apart over ±20 l, where l is the distance to the lane."""

from typing import TYPE_CHECKING

import numpy as np

from calc.decibels import Array, decibels, energy
from calc.propagation.laws import Law
from calc.quantities import Quantity
from calc.road.editions import Edition
from calc.road.formulas import CITATIONS, symbol
from calc.road.passages import Passage, half_space
from calc.road.track import Track
from calc.sources.base import ClosedForm, Contribution, Term
from calc.tables import Formula
from calc.text import Text

if TYPE_CHECKING:
    from calc.propagation.scene import Spots


def by_hand(edition: Edition, law: Law, passages: list[Passage]) -> ClosedForm:
    reach, spreading = round(edition["hand-calculation"]["reach"]), half_space(edition)
    edition.context.use(_formula(reach))

    def transfer(spots: "Spots", track: Track) -> tuple[Array, Array, Array]:
        foot = track.nearest(spots.xyz)
        spacing = np.linalg.norm(spots.xyz - track.at(foot), axis=1)
        total = np.zeros(len(foot))
        for step in range(-reach, reach + 1):
            place = foot + step * spacing
            cuts = spots.cuts(track.at(place), law)
            length = spacing * track.weights[track.segment_at(place)] * (place >= 0) * (place <= track.length)
            with np.errstate(invalid="ignore"):  # a spot on the lane has no level
                total += (
                    length * energy(cuts.diffraction_db + cuts.ground_db + cuts.air_db) / cuts.distance**2
                )
        return decibels(total), spacing, track.at(foot)

    def contributions(spots: "Spots", quantity: Quantity) -> list[Contribution]:
        found, known = [], {}
        for passage in passages:
            if terms := passage.strength(quantity):
                if (radiator := edition.radiator(passage.track, law)) not in known:
                    known[radiator] = transfer(spots, passage.track)
                path_db, distance, origin = known[radiator]
                path = Term("paths", Text("各音源点からの伝搬の和", "Sum over the sources"), path_db)
                found.append(Contribution(passage.label, [*terms, spreading, path], distance, origin=origin))
        return found

    return ClosedForm(contributions)


def _formula(reach: int) -> Formula:
    return Formula(
        "road.hand-calculation", Text("音源点の配置", "Placing of sources"),
        (rf"s_{{i}} = i \, l , \qquad \Delta t_{{i}} = \frac{{l}}{{v}} \qquad \left( -{reach} \leq i \leq {reach} \right)",),
        (
            symbol("s_{i}", "予測地点に最も近い点から車線に沿って測った音源点の位置", "Place along the lane from its nearest point", "m"),
            symbol("l", "車線から予測地点までの最短距離", "Shortest distance to the lane", "m"),
            symbol("v", "走行速度", "Speed", "m/s"),
        ),
        CITATIONS[2023],
        Text(
            "直接音に用いた。車線の端を越える音源点は除いた。無限に長い車線の積分値より約 0.1 dB 小さくなる。",
            "For the direct sound. Sources beyond the lane's ends are left out. It is about 0.1 dB below an endless lane.",
        ),
    )  # fmt: skip
