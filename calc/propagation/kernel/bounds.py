"""Cheap tests that rule an edge out for a whole batch. They never change a result."""

from calc.propagation.kernel.compiling import inlined, unsigned
from calc.propagation.kernel.records import Record, Records

Slopes = tuple[float, float, float, float]


@inlined
def bound(candidate: Record, edge: Record, side_s: tuple[float, float], side_p: tuple[float, float]) -> None:
    """Note where the lanes meet the edge, from the two extreme pairs of their ends' distances beside it."""
    candidate.t_low, candidate.t_high = 0.0, 1.0
    candidate.top = edge.z + max(edge.slope * edge.length, 0.0)
    first, last = side_s[0] - side_p[0], side_s[1] - side_p[1]
    if first * last > 0:
        first, last = side_s[0] / first, side_s[1] / last
        candidate.t_low = min(max(min(first, last), 0.0), 1.0)
        candidate.t_high = min(max(max(first, last), 0.0), 1.0)


@inlined
def may_be_first(batch: Record, candidate: Record) -> bool:
    """An edge h above the line of sight, at the share t of the way, has q of at most h² / (2 t (1 - t))."""
    low, high, top = candidate.t_low, candidate.t_high, candidate.top
    span = 2 * min(low * (1 - low), high * (1 - high))
    hopes = 0
    for i in range(unsigned(candidate.low), unsigned(candidate.high)):
        climb = batch.pz[i] - batch.sz[i]
        above = max(top - batch.sz[i] - min(climb * low, climb * high), 0.0)
        hopes |= above * above >= batch.q1[i] * span
    return hopes != 0


@inlined
def may_be_second(batch: Record, candidate: Record) -> bool:
    """The same bound on either side of the first edge, for an edge that only counts where it shields."""
    low, high, top = candidate.t_low, candidate.t_high, candidate.top
    hopes = 0
    for i in range(unsigned(candidate.low), unsigned(candidate.high)):
        t, rise, fall = batch.t1[i], batch.rise[i], batch.fall[i]
        before = top - batch.sz[i] - min(rise * low, rise * high)
        after = top - batch.pz[i] - min(fall * (1 - low), fall * (1 - high))
        beats_before = (before * t) ** 2 >= 2 * batch.q_before[i] * low * max(t - high, 0.0)
        beats_after = (after * (1 - t)) ** 2 >= 2 * batch.q_after[i] * (1 - high) * max(low - t, 0.0)
        hopes |= ((before > 0) & (low < t) & beats_before) | ((after > 0) & (high > t) & beats_after)
    return hopes != 0


@inlined
def lowest_lines(batch: Record, lanes: int) -> Slopes:
    """Lines from the sources and from the receivers that lie below every lane's way over its first edge."""
    source = rise = receiver = fall = 1e300
    for i in range(unsigned(lanes)):
        source, rise = min(source, batch.sz[i]), min(rise, batch.rise[i])
        receiver, fall = min(receiver, batch.pz[i]), min(fall, batch.fall[i])
    return source, rise, receiver, fall


@inlined
def stands_above(candidate: Record, lines: Slopes) -> bool:
    source, rise, receiver, fall = lines
    low, high = candidate.t_low, candidate.t_high
    return bool(
        candidate.top
        > min(source + min(rise * low, rise * high), receiver + min(fall * (1 - low), fall * (1 - high)))
    )


@inlined
def likeliest_first(chosen: Records, count: int) -> None:
    """Sort by promise, so that the first few edges let the bounds rule out the rest. Uses the place after the last."""
    for index in range(1, count):
        chosen[count], place = chosen[index], index
        while place > 0 and chosen[place - 1].promise < chosen[count].promise:
            chosen[place] = chosen[place - 1]
            place -= 1
        chosen[place] = chosen[count]
