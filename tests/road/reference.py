"""The ASJ road formulas in plain Python, for scenes whose edges all run along x. Nothing here comes from calc."""

import math
from itertools import pairwise

LG = math.log10
CAR = 45.8
LORRY = 53.2
DENSE_AIR = (-5.4, 0.52, -0.022)
STRUCTURE_AIR = (-3.6, 0.32, -0.013)


def energy(db):
    return 10 ** (db / 10)


def total(*levels):
    return 10 * LG(sum(map(energy, levels)))


def knife(x):
    if x >= 1:
        return -20 - 10 * LG(x)
    return min(0, -5 - math.copysign(17 * math.asinh(abs(x) ** 0.415), x))


def wedge(x):
    if x >= 1:
        return -17.5 - 10 * LG(x)
    return min(0, -2.5 - math.copysign(17 * math.asinh(abs(x) ** 0.415), x))


def air(r, coefficients=DENSE_AIR):
    return sum(c * (r / 1000) ** power for power, c in enumerate(coefficients, 1))


def difference(source, edge, receiver):
    """Over an edge given as (y, z); negative if the straight line passes above it."""
    around = math.dist(source[1:], edge) + math.dist(edge, receiver[1:])
    delta = math.hypot(around, source[0] - receiver[0]) - math.dist(source, receiver)
    share = (edge[0] - source[1]) / (receiver[1] - source[1])
    return delta if source[2] + share * (receiver[2] - source[2]) < edge[1] else -delta


def on_edge(source, edge, receiver):
    share = (edge[0] - source[1]) / (receiver[1] - source[1])
    return (source[0] + share * (receiver[0] - source[0]), *edge)


def two_edges(source, near, far, receiver, charts=(knife, knife), constant=0.0):
    """The edge with the greater path difference, then the other as seen from it."""
    first, second = difference(source, near, receiver), difference(source, far, receiver)
    if first >= second:
        other = difference(on_edge(source, near, receiver), far, receiver)
        main, rest = charts[0](first), charts[1](other)
    else:
        other = difference(source, near, on_edge(source, far, receiver))
        main, rest = charts[1](second), charts[0](other)
    return main if constant and other <= 0 else main + rest + constant


def half_plane(x):
    """The share reflected; x is positive where the mirror point lies on the plane."""
    size = abs(x)
    missed = energy(-20 - 10 * LG(size) if size >= 1 else -3 - 19.3 * math.asinh(size**0.33))
    return 1 - missed if x > 0 else missed


def level_strip(image, receiver, left, right, z):
    """What a level strip from y = left to y = right reflects, in dB, by the slit method."""
    y = image[1] + (receiver[1] - image[1]) * (z - image[2]) / (receiver[2] - image[2])
    shares = [
        half_plane(math.copysign(difference(image, (edge, z), receiver), edge - y)) for edge in (left, right)
    ]
    return 10 * LG(abs(shares[1] - shares[0]))


def pieces(start, end, step=1.0):
    count = round((end - start) / step)
    ends = [start + (end - start) * index / count for index in range(count + 1)]
    return [((a + b) / 2, b - a) for a, b in pairwise(ends)]


def line_level(
    y,
    z,
    receiver,
    correction=lambda source: 0.0,
    *,
    power=None,
    span=(-300, 300),
    constant=-8,
    absorption=DENSE_AIR,
):
    """LAeq of 1,000 vehicles an hour at 60 km/h; cars unless `power` is given."""
    power = CAR + 30 * LG(60) if power is None else power
    exposure = 0.0
    for x, length in pieces(*span):
        r = math.dist((x, y, z), receiver)
        exposure += (
            energy(power + constant - 20 * LG(r) + air(r, absorption) + correction((x, y, z)))
            * length
            / (60 / 3.6)
        )
    return 10 * LG(exposure * 1000 / 3600)


def grass(length, near_height, far_height):
    mean = max((near_height + far_height) / 2, 0.6)
    ratio = abs(near_height - far_height) / (2 * mean)
    if mean < 1.5:
        slope = 6.9772 * math.sqrt(mean - 0.5374) + 9.8545
    else:
        slope = 2.4819 * math.sqrt(mean - 1.4242) + 16.0167 if mean < 4 else 20.0
    over = max(ratio - 0.4, 0)
    exponent = 2.3 - 0.3871 * over + 0.9196 * over**2 - 5.4740 * over**3
    onset = (23.8182 + 1.6933 * ratio - 38.1740 * ratio**2 + 23.2773 * ratio**3) * mean**exponent
    return -slope * max(LG(length / onset), 0)
