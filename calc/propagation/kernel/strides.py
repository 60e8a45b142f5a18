"""The cells beneath a path, WIDTH steps at a time, and what each promises.

A step is one column or one row, whichever the path crosses more of; it touches at most two cells.
A top h above a straight leg, a and b from its ends, gives a path difference of at most h² (1 / a + 1 / b) / 2.
"""

import math

from calc.propagation.kernel.cells import filing_error
from calc.propagation.kernel.compiling import inlined, signed, unsigned
from calc.propagation.kernel.records import (
    CELL,
    CELL_PROMISE,
    CELL_TOP,
    ON_LINE_M,
    STRIDE_ROWS,
    WIDTH,
    Record,
    Records,
    Search,
    World,
)
from calc.propagation.kernel.vectors import (
    Vector,
    floor,
    greater,
    lesser,
    load,
    lowest_bit,
    pick,
    ramp,
    store,
    where,
)

SHORTEST_SHARE = 1e-9


@inlined
def add_marks(marks: Records, count: int, lane: int, place: int, bits: int) -> int:
    """Add them to the first `count`, unless there are none; return how many there are then."""
    added = marks[unsigned(count)]
    added.lane, added.place, added.bits = lane, place, bits
    return count + (bits != 0)


@inlined
def take_mark(marks: Records, index: int) -> tuple[int, int, int, int]:
    """Remove one mark. Return the index to take the next from, and this one's lane, place and bit."""
    taken = marks[unsigned(index)]
    bits = taken.bits
    taken.bits = left = bits & (bits - 1)
    return index + (left == 0), taken.lane, taken.place, lowest_bit(bits)


@inlined
def _at(stride: int, row: int) -> int:
    return (stride * STRIDE_ROWS + row) * WIDTH


@inlined
def survey(world: World, batch: Record, search: Search, lanes: int) -> None:
    """Lay out each lane's ray and strides."""
    cells, stride = world.lookup.cells[0], 0
    per_metre = 1 / cells.side
    for i in range(unsigned(lanes)):
        ray = search.rays[i]
        x, y = batch.px[i] - cells.x, batch.py[i] - cells.y
        dx, dy = batch.sx[i] - batch.px[i], batch.sy[i] - batch.py[i]
        length = max(math.sqrt(dx * dx + dy * dy), 1e-9)
        error = 2 * ON_LINE_M + 2 * filing_error(cells) + 4e-7 * length
        ray.x, ray.y, ray.dx, ray.dy = x, y, dx, dy
        ray.length, ray.error, ray.slack = length, error, 2 * error * length

        across, up = (x, dx, cells.columns, signed(1)), (y, dy, cells.rows, cells.columns)
        major, run, majors, ahead = across if abs(dx) >= abs(dy) else up
        minor, drift, minors, aside = up if abs(dx) >= abs(dy) else across
        paired = world.skyline.shape[1] * (1 if abs(dx) >= abs(dy) else 2)
        major, run, minor, drift = major * per_metre, run * per_metre, minor * per_metre, drift * per_metre
        line = signed(min(max(major, 0.0), majors - 1.0))
        steps = abs(signed(min(max(major + run, 0.0), majors - 1.0)) - line) + 1
        lowest = min(max(min(minor, minor + drift), 0.0), minors - 1.0)
        highest = min(max(max(minor, minor + drift), 0.0), minors - 1.0)
        pace = 1 / max(abs(run), 1e-12)
        start = (line - major if run >= 0 else major - line - 1) * pace
        ray.middle, ray.pace, ray.aside, ray.first = start + pace / 2, pace, aside, stride

        for step in range(0, steps, WIDTH):
            wanted = ramp() + step
            taken = lesser(wanted, steps - 1)
            entry = taken * (pace * drift) + (minor + start * drift)
            before = floor(lesser(greater(entry, lowest), highest))
            beyond = floor(lesser(greater(entry + pace * drift, lowest), highest))
            cell = taken * (ahead if run >= 0 else -ahead) + line * ahead + lesser(before, beyond) * aside
            single = before == beyond
            tops = pick(world.skyline, where(single, cell, cell + paired))
            unopened = (wanted == taken) & (tops > -math.inf)
            store(search.strides, _at(stride, CELL), cell)
            store(search.strides, _at(stride, CELL_TOP), tops)
            store(search.strides, _at(stride, CELL_PROMISE), where(unopened, 0, -math.inf))
            search.pairs[unsigned(stride)] = ~single
            stride += 1
        ray.last = stride


@inlined
def against_the_way(
    ray: Record, tops: Vector, share: Vector, within: Vector
) -> tuple[Vector, Vector, Vector]:
    """For tops at `share` of the way, give or take `within`: the most that they rise above the way, and the least
    shares from them to the bend and to the end on their side. The first is infinite where they may be at the bend."""
    past = share - ray.bend
    beyond = past > 0
    slope, past = where(beyond, ray.to_source, ray.to_spot), abs(past)
    high = tops - ray.height - past * slope + abs(slope) * within
    return (
        where(past > within, high, math.inf),
        greater(past - within, SHORTEST_SHARE),
        greater(where(beyond, 1 - share, share) - within, SHORTEST_SHARE),
    )


@inlined
def rate_cells(search: Search, lanes: int) -> None:
    """Set the promise of each step that has yet to be opened."""
    strides = search.strides
    for i in range(unsigned(lanes)):
        ray = search.rays[i]
        shares, within = ramp() * ray.pace + ray.middle, 0.50001 * ray.pace + 2 * ray.error / ray.length
        for stride in range(ray.first, ray.last):
            share = shares + ray.pace * (WIDTH * (stride - ray.first))
            high, a, b = against_the_way(ray, load(strides, _at(stride, CELL_TOP)), share, within)
            unopened = load(strides, _at(stride, CELL_PROMISE)) > -math.inf
            promise = high * abs(high) * (a + b) / (a * b)
            store(strides, _at(stride, CELL_PROMISE), where(unopened, promise, -math.inf))


@inlined
def mark_cells(search: Search, lanes: int, least_m: float) -> int:
    """List the cells due to be opened. Bits from WIDTH up stand for the steps' second cells."""
    count = signed(0)
    for i in range(lanes):
        ray = search.rays[unsigned(i)]
        bar = max(2 * ray.length * least_m, ray.to_beat)
        for stride in range(ray.first, ray.last):
            promise = load(search.strides, _at(stride, CELL_PROMISE))
            bits = promise > bar
            store(search.strides, _at(stride, CELL_PROMISE), where(bits, -math.inf, promise))
            bits |= (bits & search.pairs[unsigned(stride)]) << WIDTH
            count = add_marks(search.due_cells, count, i, stride, bits)
    return int(count)
