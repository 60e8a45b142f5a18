"""Factory noise: rooms and walls against their formulas, and lines, areas and boxes against closed forms."""

import math
from collections.abc import Sequence

import numpy as np

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.closed_forms import closed_form
from calc.conformance.scenes import Document, level_of, project_of
from calc.factory import rooms
from calc.text import Text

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
            Text("室内の音圧レベル", "Level in a room"),
            [
                closed_form(Text("拡散音場、α = 0.2、表面積 1600 m²", "Diffuse field, α = 0.2 over 1600 m²"), -20, rooms.room_gain(rooms.room_constant(0.2, 1600), 2, None)),
                Check(Text("完全に吸音する室は半自由空間と同じ（1 m）", "A dead room is a half space: 1 m"), -7.98, float(rooms.room_gain(rooms.room_constant(0.9999, 1600), 2, 1)), basis="physical limit"),
            ],
        ),
        Clause(Text("隣室への伝搬", "The next room"), [closed_form(Text("TL 30 dB、透過面積 20 m²、吸音力 200 m²", "TL 30 dB, 20 m² into 200 m² of absorption"), -40, rooms.next_room_gain(30, 20, 200))]),
        Clause(Text("質量則", "Mass law"), [closed_form(Text("20 kg/m²、500 Hz", "20 kg/m² at 500 Hz"), 28, rooms.mass_law(500, 20, 18, -44))]),
        Clause(Text("総合透過損失", "Composite wall"), [closed_form(Text("60 dB の壁に 1 % の開口", "A hole of 1 % in a wall of 60 dB"), 20, rooms.composite_loss([60, 0], [99, 1]))]),
        Clause(
            Text("漏れのある外壁", "Outer wall with leaks"),
            [
                closed_form(Text("20 m × 8 m、距離 15 m", "20 m by 8 m, 15 m away"), outside, _level(building, (0, 15, 1.2))),
                closed_form(Text("拡散音場の補正あり", "With the diffuse-field correction"), outside - 6, _level(building | {"diffuse_correction": True}, (0, 15, 1.2))),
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
            Text("線音源", "Line source"),
            [
                closed_form(Text("長さ 40 m、距離 10 m", "40 m long, at 10 m"), 72 + 10 * math.log10(2 / 10 * math.atan(2)), _level(line(40), (0, 10, 1))),
                closed_form(Text("無限長、距離 10 m", "Endless, at 10 m"), 72 + 10 * math.log10(math.pi / 10), _level(line(40_000), (0, 10, 1))),
            ],
            note=Text("点音源を積分します。技術マニュアルの有限長と無限長の式は、定数が互いに整合していません。", "Point sources are integrated. The manual's constants for a finite and an endless line disagree with each other."),
        ),
        Clause(
            Text("面音源", "Area source"),
            [
                *(closed_form(Text(f"鉛直、20 m × 10 m、距離 {d} m", f"Upright, 20 m by 10 m, at {d} m"), 72 + rectangle_db((-13, 7), (-1.2, 8.8), d), _level(wall, (3, d, 1.2))) for d in (1, 10, 100)),
                closed_form(Text("水平、面の 2 m 上", "Level, 2 m above it"), 72 + rectangle_db((-10, 10), (-5, 5), 2), _level(area, (0, 0, 2))),
            ],
        ),
        Clause(
            Text("立体音源", "Box source"),
            [
                closed_form(Text("20 m × 10 m × 4 m、距離 10 m", "20 m by 10 m by 4 m, at 10 m"), 80 - 10 * math.log10(1 + growth), _level(box, (0, 15, 1.2))),
                Check(Text("遠方では点音源と同じ", "From afar it is a point"), 80 - 8 - 80, _level(box | {"basis": "total"}, (0, 10_000, 1.2)), basis="physical limit"),
            ],
        ),
        Clause(Text("建物の側方からの回り込みと反射", "Sound around the sides of a building, and reflections"), status="absent", note=Text("上を越える経路だけを計算します。", "Only the path over the top is taken.")),
    ]  # fmt: skip


def methods() -> list[Method]:
    return [
        Method(
            Text("工場・事業場", "Factories and other fixed plant"),
            "環境情報科学センター「環境アセスメントの技術」 (1999)",
            _indoors() + _outdoors(),
        )
    ]
