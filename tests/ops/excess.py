"""Project files that go beyond each limit, with the statuses that refuse them."""

import json

from tests.ops.scene import one_fan


def _with(**lists):
    document = one_fan()
    document["sites"][0].update(lists)
    return json.dumps(document).encode()


def _grid(number, spacing):
    return {"name": f"g{number}", "bounds": [0, 0, 1900, 1900], "spacing": spacing}


def _much_work():
    fan = one_fan()["sites"][0]["sources"][0]
    fans = [{**fan, "name": f"f{n}", "position": [n, -50, 1]} for n in range(1000)]
    return _with(sources=fans, grids=[_grid(n, 1) for n in range(20)])


EXCESSES = {
    "nesting": (lambda: b"[" * 100_000 + b"]" * 100_000, {400}),
    "values": (lambda: b"[" + b"[]," * 3_000_000 + b"[]]", {413}),
    "objects": (lambda: _with(receivers=[{}] * 300_000), {400, 413}),
    "grid points": (lambda: _with(grids=[_grid(0, 0.01)]), {400}),
    "grid work": (_much_work, {400}),
}
