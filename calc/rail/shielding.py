"""The barrier correction αd for sound from the rail top, by the path difference in the section abeam."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calc.decibels import Array
from calc.propagation.laws import Curve, Law
from calc.rail import sheets, terms
from calc.rail.geometry import abeam
from calc.rail.schema import Shielding
from calc.sources.base import Polyline, Term
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.propagation.scene import Spots
    from calc.sources.track import Track

TIE_M = 0.05


def substitute_frequency(track: "Track", context: "Context") -> float:
    return (track.shielding and track.shielding.frequency) or context.coefficients["rail.barrier"][
        "frequency"
    ]


def _wavelength(track: "Track", context: "Context") -> float:
    return context.coefficients["store.sound-speed"]["speed"] / substitute_frequency(track, context)


def shielding_terms(
    track: "Track", others: Sequence[Polyline], context: "Context", spots: "Spots", origin: Array
) -> tuple[list[Term], Array | None]:
    """The terms and the path differences. `others` are the lines of the site's other tracks."""
    label = Text("回折補正量 αd", "Barrier correction")
    chosen = track.shielding or Shielding()
    if not context.scene.has_edges:
        return ([] if chosen.correction is None else [Term("diffraction", label, chosen.correction)]), None
    # The kernel only finds the edge here, so any chart will do.
    cuts = spots.cuts(origin, Law(Curve(**context.coefficients.entry("store.fresnel").values)))  # type: ignore[arg-type]
    delta = cuts.path_difference
    has_edge = ~np.isnan(delta)
    if chosen.correction is not None:
        return [Term("diffraction", label, np.where(delta > 0, chosen.correction, 0.0))], delta
    correction = np.where(has_edge, _by_chart(track, context, np.nan_to_num(delta)), 0.0)
    barriers = {barrier.name: barrier for barrier in context.site.barriers}
    walls = [barriers.get(name or "") for name in cuts.obstacle]
    top_correction = np.array([wall.top_correction if wall else 0.0 for wall in walls])
    correction = terms.with_transmission(correction + top_correction * (delta > 0), cuts.transmission_loss)
    sheet = None
    if len(spots) == 1 and has_edge[0] and not chosen.chart and not top_correction[0]:
        curve = context.coefficients["rail.barrier"]
        sheet = sheets.many_source_barrier(_wavelength(track, context), curve, cuts.transmission_loss[0])
    found = [Term("diffraction", label, correction, sheet)]
    if track.model == "moritoh-1996":
        reflective = np.array([wall is not None and not wall.absorptive for wall in walls], dtype=bool)
        beside = reflective & _is_nearest(track.line, others, np.where(has_edge[:, None], cuts.edge, origin))
        lost = np.minimum(context.coefficients["rail.near-wall"]["correction"], -correction)
        found.append(
            Term("near_wall", Text("吸音材のない壁に近い軌道", "Beside a reflective wall"), lost * beside)
        )
    return found, delta


def _by_chart(track: "Track", context: "Context", delta: Array) -> Array:
    """A chart is never extended: there is no effect before its first point, and no more after its last."""
    if track.shielding and (chart := track.shielding.chart):
        differences, corrections = zip(
            *((point.path_difference, point.correction) for point in chart), strict=True
        )
        return np.interp(delta, differences, corrections, left=0.0)
    return terms.many_source_barrier(
        2 * delta / _wavelength(track, context), context.coefficients["rail.barrier"]
    )  # type: ignore[no-any-return]


def _is_nearest(line: Polyline, others: Sequence[Polyline], edges: Array) -> Array:
    own = abeam(line, edges).horizontal
    return np.all([own <= abeam(other, edges).horizontal + TIE_M for other in [line, *others]], axis=0)  # type: ignore[no-any-return]
