"""Factory noise: rooms and walls against their formulas, and lines, areas and boxes against closed forms."""

import math
from collections.abc import Sequence

import numpy as np

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.closed_forms import closed_form
from calc.conformance.scenes import Document, level_of, project_of
from calc.factory import rooms

POWER = {"basis": "unit", "power_level": 80, "frequency": 500}


def _level(source: Document, at: Sequence[float]) -> float:
    return level_of(
        project_of({"assessment": "factory", "sources": [{"name": "S"} | source]}, at), "day", "LAeq"
    )


def rectangle_db(xs: Sequence[float], ys: Sequence[float], distance_m: float) -> float:
    """10 lg φ, the integral of dX dY / (1 + X² + Y²): over X in closed form, and over Y by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = (ys[1] - ys[0]) / 2
    slant = np.hypot(distance_m, ys[0] + half * (nodes + 1))
    return 10 * math.log10(half * weights @ ((np.arctan(xs[1] / slant) - np.arctan(xs[0] / slant)) / slant))


def _indoors() -> list[Clause]:
    building = {
        "kind": "factory-building", "footprint": [[-10, -20], [10, -20], [10, 0], [-10, 0]], "height": 8,
        "rooms": [{"name": "R", "surface_area": 1600, "absorption": 0.2, "machines": [{"name": "M", "power_level": 110, "frequency": 500}]}],
        "panels": [{"name": "P", "room": "R", "side": 3, "transmission_loss": [30] * 8, "leakage": 3}],
    }  # fmt: skip
    outside = 90 - 27 - 8 + rectangle_db((-10, 10), (-1.2, 6.8), 15)
    return [
        Clause(
            "Level in a room",
            [
                closed_form("Diffuse field, α = 0.2 over 1600 m²", -20, rooms.room_gain(rooms.room_constant(0.2, 1600), 2, None)),
                Check("A dead room is a half space: 1 m", -7.98, float(rooms.room_gain(rooms.room_constant(0.9999, 1600), 2, 1)), basis="physical limit"),
            ],
        ),
        Clause("The next room", [closed_form("TL 30 dB, 20 m² into 200 m² of absorption", -40, rooms.next_room_gain(30, 20, 200))]),
        Clause("Mass law", [closed_form("20 kg/m² at 500 Hz", 28, rooms.mass_law(500, 20, 18, -44))]),
        Clause("Composite wall", [closed_form("A hole of 1 % in a wall of 60 dB", 20, rooms.composite_loss([60, 0], [99, 1]))]),
        Clause(
            "Outer wall with leaks",
            [
                closed_form("20 m by 8 m, 15 m away", outside, _level(building, (0, 15, 1.2))),
                closed_form("With the diffuse-field correction", outside - 6, _level(building | {"diffuse_correction": True}, (0, 15, 1.2))),
            ],
        ),
    ]  # fmt: skip


def _outdoors() -> list[Clause]:
    def line(length: float) -> Document:
        return POWER | {"kind": "line", "line": [[-length / 2, 0, 1], [length / 2, 0, 1]]}

    wall = POWER | {"kind": "wall", "line": [[-10, 0, 0], [10, 0, 0]], "height": 10}
    square = [[-10, -5], [10, -5], [10, 5], [-10, 5]]
    area = POWER | {"kind": "area", "outline": square, "elevation": 0}
    box = POWER | {"kind": "box", "outline": square, "elevation": 0, "height": 4}
    growth = (math.pi * 10 * 30 + 2 * math.pi * 10 * 14) / (200 + 2 * 4 * 30)
    return [
        Clause(
            "Line source",
            [
                closed_form("40 m long, at 10 m", 72 + 10 * math.log10(2 / 10 * math.atan(2)), _level(line(40), (0, 10, 1))),
                closed_form("Endless, at 10 m", 72 + 10 * math.log10(math.pi / 10), _level(line(40_000), (0, 10, 1))),
            ],
            note="Point sources are integrated. The manual's constants for a finite and an endless line disagree with each other.",
        ),
        Clause(
            "Area source",
            [
                *(closed_form(f"Upright, 20 m by 10 m, at {d} m", 72 + rectangle_db((-13, 7), (-1.2, 8.8), d), _level(wall, (3, d, 1.2))) for d in (1, 10, 100)),
                closed_form("Level, 2 m above it", 72 + rectangle_db((-10, 10), (-5, 5), 2), _level(area, (0, 0, 2))),
            ],
        ),
        Clause(
            "Box source",
            [
                closed_form("20 m by 10 m by 4 m, at 10 m", 80 - 10 * math.log10(1 + growth), _level(box, (0, 15, 1.2))),
                Check("From afar it is a point", 80 - 8 - 80, _level(box | {"basis": "total"}, (0, 10_000, 1.2)), basis="physical limit"),
            ],
        ),
        Clause("Sound around the sides of a building, and reflections", status="absent", note="Only the path over the top is taken."),
    ]  # fmt: skip


def methods() -> list[Method]:
    return [
        Method(
            "Factories and other fixed plant",
            "環境情報科学センター「環境アセスメントの技術」 (1999)",
            _indoors() + _outdoors(),
        )
    ]
