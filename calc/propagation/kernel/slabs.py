"""The edges that a path crosses in its opened cells, WIDTH to a slab, and what each promises."""

import math

from calc.propagation.kernel.compiling import inlined, signed, unsigned
from calc.propagation.kernel.records import (
    CELL,
    FILED_ROWS,
    FLATNESS,
    NUMBER,
    PROMISE,
    RUN_X,
    RUN_Y,
    SHARE,
    SLAB_ROWS,
    TOP,
    WIDTH,
    WITHIN,
    Search,
    World,
    X,
    Y,
)
from calc.propagation.kernel.strides import add_marks, against_the_way, take_mark
from calc.propagation.kernel.vectors import greater, greatest, load, root, store, where


@inlined
def _at(slab: int, row: int) -> int:
    return (slab * SLAB_ROWS + row) * WIDTH


@inlined
def open_cells(world: World, search: Search, marked: int) -> int:
    """List the items of the marked cells whose ends may lie on both sides of their lane's path."""
    starts, filed, row = world.lookup.starts, world.filed, world.filed.shape[1]
    index = count = signed(0)
    while index < marked:
        index, lane, stride, bit = take_mark(search.due_cells, index)
        ray = search.rays[unsigned(lane)]
        cell = signed(search.strides[unsigned(stride), CELL, unsigned(bit) % unsigned(WIDTH)])
        cell += ray.aside * (bit >= WIDTH)
        item, end = starts[unsigned(cell)], starts[unsigned(cell + 1)]
        while True:
            x, y = load(filed, X * row + item) - ray.x, load(filed, Y * row + item) - ray.y
            turn = load(filed, RUN_Y * row + item) * ray.dx - load(filed, RUN_X * row + item) * ray.dy
            astride = abs((x * ray.dy - y * ray.dx) * 2 - turn) < abs(turn) + ray.slack
            count = add_marks(
                search.due_edges, count, lane, item, astride & ((1 << min(end - item, WIDTH)) - 1)
            )
            item += WIDTH
            if item >= end:
                break
    return int(count)


@inlined
def collect(world: World, search: Search, marked: int, slabs: int) -> int:
    """Copy the marked items into new slabs after the first `slabs`; return how many there are then."""
    index, place, previous = signed(0), slabs * WIDTH, -1
    while index < marked:
        index, lane, item, bit = take_mark(search.due_edges, index)
        spare = (WIDTH - 1) * (lane != previous)
        place, previous = (place + spare) & ~spare, lane
        slab, slot = unsigned(place) // unsigned(WIDTH), unsigned(place) % unsigned(WIDTH)
        for row in range(FILED_ROWS):
            search.slabs.flat[unsigned(_at(signed(slab), row)) + slot] = world.filed[
                row, unsigned(item + bit)
            ]
        search.filled[slab].lane, search.filled[slab].place = lane, slot
        place += 1
    return (place + WIDTH - 1) // WIDTH


@inlined
def meet(search: Search, first: int, last: int) -> None:
    """Note the share of the way at which each edge is met, and how flat the angle is.

    The flatness is 1 / (the path's length times the angle's sine). It is 0 for a sloping edge, which is not credited
    with the shorter way that a flat angle gives.
    """
    slabs = search.slabs
    for slab in range(first, last):
        filled = search.filled[unsigned(slab)]
        ray = search.rays[unsigned(filled.lane)]
        x, y = load(slabs, _at(slab, X)) - ray.x, load(slabs, _at(slab, Y)) - ray.y
        run_x, run_y = load(slabs, _at(slab, RUN_X)), load(slabs, _at(slab, RUN_Y))
        inverse = 1 / (run_y * ray.dx - run_x * ray.dy)
        share, flatness = (
            (x * run_y - y * run_x) * inverse,
            root(run_x * run_x + run_y * run_y) * abs(inverse),
        )
        within = flatness * ray.error * 1.5
        filled.bits = ((2 << filled.place) - 1) & ~(abs(share - 0.5) > within + 0.5)
        store(slabs, _at(slab, SHARE), share)
        store(slabs, _at(slab, WITHIN), within)
        store(slabs, _at(slab, FLATNESS), where(load(slabs, _at(slab, NUMBER)) > 0, flatness, 0))


@inlined
def mark_best(search: Search, first: int, last: int) -> int:
    """List each slab's most promising edge, and those that always count. Keep the promise of the others.

    This is the q of `geometry`, as h² (a + b)² / (|u| |v| - u·v), which loses nothing to rounding.
    """
    slabs, count = search.slabs, signed(0)
    for slab in range(first, last):
        filled = search.filled[unsigned(slab)]
        ray = search.rays[unsigned(filled.lane)]
        top, flatness = load(slabs, _at(slab, TOP)), load(slabs, _at(slab, FLATNESS))
        share, within = load(slabs, _at(slab, SHARE)), load(slabs, _at(slab, WITHIN))
        high, a, b = against_the_way(ray, top, share, within)
        up_a = (top - ray.height) * flatness
        up_b = (top - where(share > ray.bend, ray.source_z, ray.spot_z)) * flatness
        lengths = root((a * a + up_a * up_a) * (b * b + up_b * up_b))
        below = greater(lengths * 0.99999 - up_a * up_b, a * b) + a * b
        promise = high * abs(high) * (a + b + within * 2) * 2.002 / below
        rivals = filled.bits & ~(abs(load(slabs, _at(slab, NUMBER))) == ray.first_edge)
        certain = rivals & ~(promise < math.inf)
        promise = where(rivals & ~certain, promise, -math.inf)
        bits = certain | ((promise == greatest(promise)) & (promise > ray.to_beat))
        store(slabs, _at(slab, PROMISE), where(bits, -math.inf, promise))
        count = add_marks(search.due_edges, count, filled.lane, slab, bits)
    return int(count)


@inlined
def mark_rest(search: Search, slabs: int) -> int:
    """List the edges that could still beat the best."""
    count = signed(0)
    for slab in range(slabs):
        lane = search.filled[unsigned(slab)].lane
        bits = load(search.slabs, _at(slab, PROMISE)) > search.rays[unsigned(lane)].to_beat
        count = add_marks(search.due_edges, count, lane, slab, bits)
    return int(count)
