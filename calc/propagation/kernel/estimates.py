"""What the interval between two samples brings, and how wrong that could be.

Each sample speaks for the part that its two edges still shield. The darker one prevails where both do, and what
neither covers is shared between them. `doubt` is about the error that ordinary, unseen edges would cause. `risk` is
what the interval could bring if every uncovered part were a gap; it finds gaps however narrow.

Places within an interval are shares of its weight in the open. The numbers here are ours: they are tuned, not
acoustic, and `benchmarks.accuracy` measures the error that they leave.
"""

from calc.propagation.kernel.compiling import inlined
from calc.propagation.kernel.records import Record

CLEARLY_MORE = 1.05
"""A first edge whose path difference is this many times the other sample's takes over wherever it shields."""
LIKELY_DARK = 0.05
"""The share of the brighter sample's part that unseen edges are expected to darken."""
# The doubt is these shares of the brighter factor, throughout and where neither sample speaks; and of the two
# factors' difference, beyond the darker sample's part and, if that is everything, throughout.
DOUBT_ANYWHERE, DOUBT_UNCOVERED, DOUBT_AT_A_STEP, DOUBT_ON_A_SLOPE = 0.27, 0.45, 1.1, 0.15
# An unseen edge can also take over as the first, and leave no second. These shares of the interval are at that risk:
# where both samples have the same first edge, and where they have not.
TAKEN_OVER_RARELY, TAKEN_OVER_OFTEN = 0.07, 0.5
# A long path costs more, and seldom lacks a second edge. Beyond these distances, the doubt and the risk of having
# no second edge count for less, in proportion.
DOUBT_FADES_M, SECOND_FADES_M, MOST_FADING = 1000.0, 250.0, 4.0


@inlined
def _share_at(a: Record, b: Record, chainage: float) -> float:
    before, after = max(chainage - a.chainage, 0.0), max(b.chainage - chainage, 0.0)
    return 1.0 if after == 0 else float(before * b.distance / (before * b.distance + after * a.distance))


@inlined
def chainage_at(a: Record, b: Record, share: float) -> float:
    along = share * a.distance / (share * a.distance + (1 - share) * b.distance)
    return float(a.chainage + along * (b.chainage - a.chainage))


@inlined
def _fading(a: Record, b: Record, onset_m: float) -> float:
    return float(min(max(min(a.distance, b.distance) / onset_m, 1.0), MOST_FADING))


@inlined
def _set_value(a: Record, b: Record, a_ends: float, b_starts: float) -> None:
    a_darker, uncovered = a.factor < b.factor, max(b_starts - a_ends, 0.0)
    rest = 1 - a_ends if a_darker else b_starts
    dark = 1 - rest + LIKELY_DARK * (rest - uncovered) + uncovered / 2 if rest > 0 else 0.5
    a.own_weight = a.weight * (dark if a_darker else 1 - dark)
    a.brings = a.own_weight * a.factor + (a.weight - a.own_weight) * b.factor

    doubt = max(a.factor, b.factor) * (DOUBT_ANYWHERE + DOUBT_UNCOVERED * uncovered)
    doubt += abs(a.factor - b.factor) * (DOUBT_AT_A_STEP * rest if rest > 0 else DOUBT_ON_A_SLOPE)
    a.doubt = a.weight * doubt / _fading(a, b, DOUBT_FADES_M)
    a.doubt_from, a.doubt_to = (0.0, 1.0) if rest < 0.1 else (a_ends, 1.0) if a_darker else (0.0, b_starts)


@inlined
def estimate(a: Record, b: Record) -> None:
    """Set the fields of node a that describe the interval from it to node b."""
    a.weight = (b.weight_so_far - a.weight_so_far) / (a.distance * b.distance)
    a_first, a_second = _share_at(a, b, a.first_to), _share_at(a, b, a.second_to)
    b_first, b_second = _share_at(a, b, b.first_from), _share_at(a, b, b.second_from)
    a_ends, b_starts = min(a_first, a_second), max(b_first, b_second)
    if a.edge != b.edge:  # a second edge only counts while its own first edge stays first
        if not (a.delta > CLEARLY_MORE * b.delta and a_first < 1):
            a_ends = min(a_ends, b_first)
        if not (b.delta > CLEARLY_MORE * a.delta and b_first > 0):
            b_starts = max(b_starts, a_first)
    _set_value(a, b, a_ends, b_starts)

    bare_from, bare_to = max(a_first, a_second), min(b_first, b_second)
    bare, no_first = max(bare_to - bare_from, 0.0), max(b_first - a_first, 0.0)
    through = bare * max(a.unshielded, b.unshielded)
    second_alone = max(
        a.second_alone if a_second > a_first else 0.0, b.second_alone if b_second < b_first else 0.0
    )
    first_alone = max(a.first_alone, b.first_alone) / _fading(a, b, SECOND_FADES_M)
    gaps = through + (no_first - bare) * second_alone + (max(b_starts - a_ends, 0.0) - no_first) * first_alone
    taken_over = first_alone * (TAKEN_OVER_RARELY if a.edge == b.edge else TAKEN_OVER_OFTEN)
    a.risk = a.weight * max(gaps, taken_over)
    a.risk_from, a.risk_to = (
        (0.0, 1.0)
        if taken_over > gaps
        else (bare_from, bare_to)
        if through > gaps / 2
        else (a_ends, b_starts)
    )
