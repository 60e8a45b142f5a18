"""The kernel's data, as numpy records, which compiled code reads at fixed offsets."""

import math
from typing import Any, NamedTuple

import numpy as np

Record = Any
Records = Any

LANES = 64
"""Paths in a batch. The loops over a batch compile to vector instructions."""
WIDTH = 16
"""Numbers in one of the `vectors`."""
ON_LINE_M = 5e-4
"""A point this close to an edge's line in plan stands on it."""
TOUCH_M = 1e-6
"""A path that passes this close to an edge's end crosses it, so that none slips through a joint."""
NEAREST_M = 0.1
"""Closer to a source than this, there is no level."""
NOTHING = -1e300
PER_DECIBEL = math.log(10) / 10

# Kinds of edge. The inside of a building or a deck lies to the left of its edges.
BARRIER, BUILDING, SHOULDER, SLOPE, DECK, ZONE = range(6)
PLAIN, COSINE, VEHICLE = range(3)
OPEN, MIRROR, PORTAL = range(3)
SURFACE_CODES = ("paved", "hard", "grass", "soft")

# The rows of `World.filed`, with which a slab begins; the rows that a slab gains; and those of a stride.
X, Y, RUN_X, RUN_Y, TOP, NUMBER, SHARE, WITHIN, FLATNESS, PROMISE = range(10)
CELL, CELL_TOP, CELL_PROMISE = range(3)
FILED_ROWS, SLAB_ROWS, STRIDE_ROWS = 6, 10, 3

FIRST_ROUNDS_M = (2.0, 0.4, -math.inf)
SECOND_ROUNDS_M = (0.5, 0.1, -math.inf)
"""A round of `rays` opens the cells that could give more than this path difference. These affect only the speed."""

CHART_STEPS = 2048
MAX_BANDS = 8
MAX_RIM = 25
MAX_ZONE_CROSSINGS = 96
HINTS = 32
CLEAR_STEPS, CLEAR_STEP_M = 512, 4.0
GROUND_HEIGHTS, GROUND_RATIOS, HIGHEST_GROUND_PATH_M = 128, 101, 150.0


def _record(floats: str = "", integers: str = "", **shaped: Any) -> np.dtype[Any]:
    """Arrays come first, so that those of a batch start on cache lines."""
    fields: list[Any] = [(name, *layout) for name, layout in shaped.items()]
    return np.dtype(
        fields + [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    )


# An edge starts at (x, y, z) and runs `length` in plan along the unit vector (ex, ey), rising by `slope`;
# `upright` is the cosine of its inclination. `base_*` is its height above its foot at either end.
# A raised edge has free space `depth` below it; a source counts as on its deck if it is no more than
# `level` below the edge and `reach` beside it.
EDGE = _record("x y z ex ey length slope upright depth level reach base_start base_end", "kind owner")
# `plain` is 0 where a barrier has any of the other properties. `carrier` is the deck it stands on, or -1.
OBSTACLE = _record("transmission top_factor", "plain absorptive low capped carrier")
# A triangle's barycentric coordinates are (u_x, u_y) and (v_x, v_y) times the offset from (x, y).
TRIANGLE = _record("x y u_x u_y v_x v_y z z_u z_v")
CELLS = _record("x y side", "columns rows")
# `chart[0]` is for thin edges and `chart[1]` for wedges: energy factors against the signed fourth root of x.
LAW = _record(
    "absorptive_k absorptive_m lowest_height ground_floor",
    "bands has_air less_base ground_table by_section",
    scale=("f8", MAX_BANDS),
    share=("f8", MAX_BANDS),
    air=("f8", 3),
    charts=("i8", 2),
)
CHART = _record("deep grazing", factor=("f8", CHART_STEPS + 2))
# Over a section shorter than n + 1 steps, a path whose mean height is `clear[surface, n]` or more has no ground effect.
GROUND_TABLE = _record(
    k=("f8", (4, GROUND_HEIGHTS, GROUND_RATIOS)),
    onset=("f8", (4, GROUND_HEIGHTS, GROUND_RATIOS)),
    clear=("f8", (4, CLEAR_STEPS)),
)
# A gate's frame is `origin` with the unit vectors `along`, `across` and `normal`.
RADIATOR = _record(
    "gate_length gate_width",
    "first count is_line peak law ignores directivity gate has_slit rim_count",
    pattern=("f8", 5),
    slit=("f8", 4),
    origin=("f8", 3),
    along=("f8", 3),
    across=("f8", 3),
    normal=("f8", 3),
    rim=("f8", (MAX_RIM, 2)),
)
# For a line, `weight` belongs to the segment that starts at the vertex.
VERTEX = _record("x y z weight chainage weight_so_far")
# `lips` are the side edges of the deck that the spot is above or below, or -1.
SPOT = _record("x y z", lips=("i8", 2))
# An edge that may cross the paths of lanes `low` to `high`, or those from `start` to `end` along a line.
# They meet it between the shares `t_low` and `t_high` of the way, where it is no higher than `top`;
# `promise` is roughly its q.
CANDIDATE = _record("start end t_low t_high top promise", "edge low high")
# A part of a line: its free-field weight, and the factor at its middle.
# `fresh` is 1 until it is sampled, and then the number of cuts that it is due.
INTERVAL = _record("start end middle weight factor", "fresh")
# A sampled point of a line, and the interval from it to the `next` (-1 at the end of a stretch), which is `stale`
# until it is estimated. `edge` and `delta` are those of its first edge. `first_alone`, `second_alone` and `unshielded`
# are what its factor could rise to with one edge left, or none; `*_from` and `*_to` are the chainages between which
# each edge shields. `weight` is the interval's in the open, of which this node stands for `own_weight`.
# `doubt` and `risk` are explained in `estimates`; each has the shares of the interval between which to sample for it.
# `finest` marks the parts of an interval that limits twice as great would have left whole.
NODE = _record(
    "chainage x y z distance weight_so_far "
    "factor first_alone second_alone unshielded delta first_from first_to second_from second_to "
    "weight own_weight brings doubt doubt_from doubt_to risk risk_from risk_to",
    "vertex edge next stale finest",
)
# A path in plan, from its spot at (x, y) among the cells, and mostly in single precision, which `error` in metres
# allows for. Its first step's middle is at the share `middle` of the way, and each step adds `pace`; its strides are
# those from `first` up to `last`, and a step's second cell is `aside` after its first. The way to be measured against
# passes `height` at the share `bend`, and climbs from there by `to_spot` and `to_source` for each share of the way.
# An edge or a cell matters while its promise exceeds `to_beat`.
RAY = np.dtype(
    [(name, "i8") for name in ("first", "last", "aside")]
    + [
        (name, "f4")
        for name in ("x", "y", "dx", "dy", "length", "error", "slack", "middle", "pace", "first_edge")
    ]
    + [(name, "f4") for name in ("spot_z", "source_z", "bend", "height", "to_spot", "to_source", "to_beat")],
    align=True,
)
# Some elements of a vector that belongs to a lane: one bit for each. `place` says which vector.
MARKS = _record("", "lane place bits")
SAMPLE = _record("x y z weight heading_x heading_y")
PATH = _record(
    "distance delta second_delta t second_t z second_z diffraction ground air directivity gate",
    "edge second_edge",
)

_lane_floats = (
    "sx sy sz px py pz heading_x heading_y place t_min "  # the question
    "q1 edge1 t1 z1 cut_z rise fall q_before edge_before q_after edge_after "  # the search for edges
    "r straight delta1 delta2 edge2 diffraction ground air directivity gate factor total"  # the answer
)
# `r` is the `straight` distance, except that a portal unfolds a path, source and all, while its edges are found.
# Edge numbers are held as floats, so that one vector mask selects them along with their measure.
BATCH = _record(
    "",
    "stamp kept one_source",
    **dict.fromkeys(_lane_floats.split(), ("f8", LANES)),
    terrain_hints=("i8", HINTS),
    surface_hints=("i8", HINTS),
    spot=("i8", LANES),
    interval=("i8", LANES),
    zone_count=("i8", LANES),
    zone_t=("f8", (LANES, MAX_ZONE_CROSSINGS + 1)),
)


class Index(NamedTuple):
    """Square cells, row by row; cell n holds `items[starts[n]:starts[n + 1]]`."""

    cells: Records
    starts: Records
    items: Records


class Mesh(NamedTuple):
    """Triangles with a value over each. Outside them, the nearest edge of `rim` gives it, or else `fallback[0]`."""

    triangles: Records
    lookup: Index
    rim: Records
    fallback: Records


class World(NamedTuple):
    edges: Records
    """Those of decks come first."""
    obstacles: Records
    lookup: Index
    filed: Records
    """In single precision, a column for each item of `lookup`, and WIDTH spare ones: its edge's start in plan from
    the cells' corner, its run, its top, and one more than its number, negated if it slopes. An edge that counts
    however low it is has an infinite top."""
    skyline: Records
    """The highest top in each cell; in it and the cell above; and in it and the cell to its right."""
    terrain: Mesh
    surfaces: Mesh


class Sound(NamedTuple):
    radiators: Records
    vertices: Records
    laws: Records
    charts: Records
    ground_tables: Records


class Search(NamedTuple):
    """The scratch memory of `rays`. A stride holds WIDTH steps of a path, and a slab up to WIDTH edges that it crosses."""

    rays: Records
    strides: Records
    pairs: Records
    """For each stride, the steps that touch two cells."""
    slabs: Records
    filled: Records
    """For each slab, its lane, its last slot in use, and the edges that lie between the path's ends."""
    due_cells: Records
    due_edges: Records


class Workspace(NamedTuple):
    """One thread's scratch memory. `active` says which obstacles count for the spots at hand."""

    batch: Records
    active: Records
    stamps: Records
    candidates: Records
    chosen: Records
    breaks: Records
    buckets: Records
    intervals: Records
    nodes: Records
    search: Search
    samples: Records
