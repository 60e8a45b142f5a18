"""Finds the governing edges of paths one by one, by walking the cells beneath each.

An edge h above a straight leg of length L, at the share u of the way, has a path difference of at most
h² / (2 L u (1 - u)). Once a good edge is known, most cells are therefore too low to be opened. No edge that
could govern is passed over.
"""

import math

from calc.propagation.kernel.cells import counts, filing_error
from calc.propagation.kernel.compiling import compiled, inlined, signed, unsigned
from calc.propagation.kernel.crossings import (
    begin,
    bend_at_first,
    first_other,
    rival_of,
    second_raised,
    settle,
    try_first,
    try_second,
)
from calc.propagation.kernel.geometry import ends_seen, path_difference, point_on
from calc.propagation.kernel.records import NOTHING, ON_LINE_M, ZONE, Record, Workspace, World

Point = tuple[float, float, float]


@inlined
def _offer(batch: Record, work: Workspace, i: int, edge: Record, number: int, second: bool) -> None:
    if edge.kind == ZONE:
        if work.stamps[number] != batch.stamp:
            work.stamps[number] = batch.stamp
            first_other(batch, edge, number, i, i + 1)
    elif edge.depth > 0:
        if second:
            second_raised(batch, edge, number, i, i + 1)
        else:
            first_other(batch, edge, number, i, i + 1)
    else:
        rival = rival_of(edge, number)
        s, p = ends_seen(batch, rival[0], i)
        if second:
            try_second(batch, i, rival, s, p)
        else:
            try_first(batch, i, rival, s, p)


@inlined
def _walk(
    world: World,
    work: Workspace,
    ignores: int,
    zones: bool,
    i: int,
    leg: tuple[Point, Point],
    second: bool,
    best: Record,
    to_beat: float,
) -> float:
    """Offer lane i the edges on a leg that may beat a path difference; return the one to beat then.

    `best` holds each lane's q for this leg.
    """
    a, b = leg
    batch, cells, starts, filed = work.batch[0], world.lookup.cells[0], world.lookup.starts, world.filed
    x, y, dx, dy, climb = a[0] - cells.x, a[1] - cells.y, b[0] - a[0], b[1] - a[1], b[2] - a[2]
    length = max(math.sqrt(dx * dx + dy * dy), 1e-12)
    r, slack = math.sqrt(length * length + climb * climb), (2 * ON_LINE_M + filing_error(cells)) * length
    left, right = y * dx - x * dy + slack, y * dx - x * dy - slack
    # A step is one column or one row, whichever the leg crosses more of; it touches at most two cells.
    across, up = (x, dx, cells.columns, signed(1)), (y, dy, cells.rows, cells.columns)
    major, run, majors, stride = across if abs(dx) >= abs(dy) else up
    minor, drift, minors, aside = up if abs(dx) >= abs(dy) else across
    per_metre = 1 / cells.side
    major, run, minor, drift = major * per_metre, run * per_metre, minor * per_metre, drift * per_metre
    line = signed(min(max(major, 0.0), majors - 1.0))
    last = signed(min(max(major + run, 0.0), majors - 1.0))
    step = 1 if run >= 0 else -1
    pace = 1 / max(abs(run), 1e-12)
    reached = (line - major if run >= 0 else major - line - 1) * pace
    far = min(max(reached, 0.0), 1.0)
    beyond = signed(min(max(minor + far * drift, 0.0), minors - 1.0))
    q, spread = best[i], 2 * length * to_beat
    # Until an edge hides the source, the first edge may be one below the line of sight.
    floor = a[2] if second or q > 0 else NOTHING
    for _ in range(abs(last - line) + 1):
        reached += pace
        near, far = far, min(max(reached, 0.0), 1.0)
        before, beyond = beyond, signed(min(max(minor + far * drift, 0.0), minors - 1.0))
        cell, other = unsigned(line * stride + before * aside), unsigned(line * stride + beyond * aside)
        line += step
        lowest = floor + min(climb * near, climb * far)
        above = max(world.skyline[cell], world.skyline[other]) - lowest
        span = spread * min(near * (1 - near), far * (1 - far))
        if above * abs(above) < span:
            continue
        lowest += math.sqrt(span)
        while True:
            item, end = unsigned(starts[cell]), unsigned(starts[cell + unsigned(1)])
            while item < end and filed[item, 4] >= lowest:
                start, stop = (
                    filed[item, 1] * dx - filed[item, 0] * dy,
                    filed[item, 3] * dx - filed[item, 2] * dy,
                )
                if (min(start, stop) <= left) & (max(start, stop) >= right):
                    number = signed(world.lookup.items[item])
                    if counts(world, work, world.edges[number], ignores, zones and not second):
                        _offer(batch, work, i, world.edges[number], number, second)
                item += unsigned(1)
            if cell == other:
                break
            cell = other
        if best[i] > max(q, 0.0):
            q, floor = best[i], a[2]
            to_beat = max(to_beat, path_difference(q, r))
            spread = 2 * length * to_beat
    return to_beat


@compiled
def govern_apart(world: World, work: Workspace, ignores: int, zones: bool, lanes: int) -> None:
    """What `govern` sets, for lanes whose paths may lie anywhere."""
    batch = work.batch[0]
    begin(batch, lanes)
    if len(world.edges) == 0:
        return
    for i in range(lanes):
        batch.stamp += 1
        source, spot = (batch.sx[i], batch.sy[i], batch.sz[i]), (batch.px[i], batch.py[i], batch.pz[i])
        _walk(world, work, ignores, zones, i, (spot, source), False, batch.q1, 0.0)
    bend_at_first(batch, lanes, world.edges)
    for i in range(lanes):
        if batch.edge1[i] >= 0:
            x, y = point_on(batch, i, batch.t1[i])
            to_beat = 0.0
            for after in (True, False):
                end = (
                    (batch.px[i], batch.py[i], batch.pz[i])
                    if after
                    else (batch.sx[i], batch.sy[i], batch.sz[i])
                )
                best = batch.q_after if after else batch.q_before
                to_beat = _walk(
                    world, work, ignores, zones, i, (end, (x, y, batch.cut_z[i])), True, best, to_beat
                )
    settle(batch, lanes)
