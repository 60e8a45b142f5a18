"""Finds the governing edges of paths that lie apart, among the cells beneath each.

The *promise* of a cell or an edge is at least twice the path's length times any path difference that it could give.
Cells are opened in rounds, the most promising first, and the best edge so far rules out most of the rest. Single
precision only ever rules out, with a margin; `crossings` decides. No edge that could govern is passed over.

Each stage runs over all lanes before the next begins, and hands on a list of marks. That leaves the processor few
branches to guess.
"""

import math

from calc.propagation.kernel.cells import counts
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
from calc.propagation.kernel.geometry import ends_seen, path_difference
from calc.propagation.kernel.records import (
    FIRST_ROUNDS_M,
    LANES,
    NUMBER,
    SECOND_ROUNDS_M,
    ZONE,
    Record,
    Records,
    Workspace,
    World,
)
from calc.propagation.kernel.slabs import collect, mark_best, mark_rest, meet, open_cells
from calc.propagation.kernel.strides import mark_cells, rate_cells, survey, take_mark


@inlined
def _offer(batch: Record, work: Workspace, i: int, edge: Record, number: int, second: bool) -> None:
    if edge.kind == ZONE:  # a lane meets all its zones in one go, so a stamp for each lane tells the repeats
        if work.stamps[number] != batch.stamp - i:
            work.stamps[number] = batch.stamp - i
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
def _offer_marked(world: World, work: Workspace, ignores: int, zones: bool, second: bool, count: int) -> None:
    index = 0
    while index < count:
        index, lane, slab, slot = take_mark(work.search.due_edges, index)
        number = signed(abs(work.search.slabs[unsigned(slab), NUMBER, unsigned(slot)])) - 1
        edge = world.edges[unsigned(number)]
        if counts(world, work, edge, ignores, zones):
            _offer(work.batch[0], work, unsigned(lane), edge, number, second)


@inlined
def _set_out(batch: Record, rays: Records, lanes: int, second: bool) -> None:
    """The first edge is measured against the line of sight, and the second against the way over the first."""
    for i in range(unsigned(lanes)):
        ray = rays[i]
        ray.spot_z, ray.source_z, ray.first_edge = batch.pz[i], batch.sz[i], batch.edge1[i] + 1
        if second:
            ray.bend, ray.height = 1 - batch.t1[i], batch.cut_z[i]
            ray.to_spot, ray.to_source = -batch.fall[i], -batch.rise[i]
            ray.to_beat = 0.0 if batch.edge1[i] >= 0 else math.inf
        else:
            ray.bend, ray.height = 0.0, batch.pz[i]
            ray.to_spot, ray.to_source = 0.0, batch.sz[i] - batch.pz[i]
            # Until an edge hides the source, one below the line of sight may be first.
            ray.to_beat = -math.inf


@inlined
def _raise_the_bar(batch: Record, rays: Records, lanes: int, second: bool) -> None:
    if second:
        settle(batch, lanes)
    else:
        for i in range(unsigned(lanes)):
            batch.delta1[i] = path_difference(batch.q1[i], batch.r[i])
    for i in range(unsigned(lanes)):
        best, ray = (batch.delta2[i] if second else batch.delta1[i]), rays[i]
        ray.to_beat = 2 * ray.length * best if best > 0 else ray.to_beat


@compiled
def govern_apart(world: World, work: Workspace, ignores: int, zones: bool, lanes: int) -> None:
    """What `govern` sets, for lanes whose paths may lie anywhere."""
    batch, search = work.batch[0], work.search
    begin(batch, lanes)
    if len(world.edges) == 0:
        return
    batch.stamp += LANES
    survey(world, batch, search, lanes)
    slabs = signed(0)
    for second in (False, True):
        _set_out(batch, search.rays, lanes, second)
        rate_cells(search, lanes)
        rounds, ranked = (SECOND_ROUNDS_M if second else FIRST_ROUNDS_M), signed(0)
        for round in range(len(rounds) + 1):
            if round < len(rounds):
                crossed = open_cells(world, search, mark_cells(search, lanes, rounds[round]))
                met, slabs = slabs, collect(world, search, crossed, slabs)
                meet(search, met, slabs)
                count, ranked = mark_best(search, ranked, slabs), slabs
            else:
                count = mark_rest(search, slabs)
            if count:
                _offer_marked(world, work, ignores, zones and not second, second, count)
                _raise_the_bar(batch, search.rays, lanes, second)
        if not second:
            bend_at_first(batch, lanes, world.edges)
    settle(batch, lanes)
