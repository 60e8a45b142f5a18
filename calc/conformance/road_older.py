"""The median of 1975 with the cold-region study, and road vibration."""

import math
from typing import Any

from calc.coefficients.book import CoefficientBook
from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.road_scenes import count, lane, road, road_level, road_project
from calc.conformance.scenes import Document, level_of
from calc.road.median import snow_decay
from calc.road.median_formulas import STUDY
from calc.road.settings import Snow
from calc.road.vibration import MANUAL

LG = math.log10
AT = (0, 20, 0)
TABLE_8 = {5.8: 27.2, 7.6: 28.4, 4.4: 26.0, 6.0: 27.4, 1.8: 22.1, 3.2: 24.6, 2.4: 23.4}


def _median(vehicle: str = "small", site: Document | None = None, **settings: Any) -> float:
    return road_level(road(model="asj-1975", l50=settings), AT, vehicle, **(site or {}))


def _behind_wall(delta: float, formula: str) -> float:
    top = math.copysign(math.sqrt((10 + abs(delta) / 2) ** 2 - 100), delta)
    site = {"barriers": [{"name": "wall", "top": [[-100, 10, top], [100, 10, top]]}]}
    return _median() - _median(site=site, barrier_formula=formula)


def _tunnel() -> Check:
    """Five vehicles, 60 m apart, in a tunnel of 300 m whose portal is 20 m from the receiver. The far portal is 320 m off."""
    tunnel = {"name": "tunnel", "line": [[0, 0, 0], [0, -300, 0]], "width": 10, "height": 5, "l50_decay": 1.0}
    source = road(lane(line=[[0, -300, 0], [0, 0, 0]]), model="asj-1975", tunnels=[tunnel])
    inside = sum(10 ** (-math.sqrt(30 + 60 * i) / 10) for i in range(5))
    expected = 87 + 12 - 8 + 10 * LG(inside * (1 / 20**2 + 1 / 320**2))
    return Check("a = 1, 300 m long", expected, road_level(source, AT), 0.01, "closed form")


def _cold_region() -> Method:
    row = -8 - 20 * LG(20) + 10 * LG(math.pi / 3 * math.tanh(2 * math.pi / 3))
    studded = {
        name: _median(vehicle, tyres="studded", light_truck_share=share)
        - _median(vehicle, tyres="summer", light_truck_share=share)
        for name, vehicle, share in (
            ("cars", "small", 0),
            ("trucks", "small", 100),
            ("heavy vehicles", "large", 0),
        )
    }
    snow = [
        float(snow_decay(CoefficientBook()["road-l50.snow"], Snow(frequency=315), distance))
        for distance in (3.75, 15)
    ]
    clauses = [
        Clause("Median (equations 1-3)", [
            Check("cars, 60 km/h, 60 m apart, at 20 m", 99 + row, _median(), 0.01, "closed form"),
            Check("heavy vehicles, two classes", 109 + row, _median("large"), 0.01, "closed form"),
            Check("heavy vehicles, three classes", 97 + 10 * LG(16) + row, _median("large", light_truck_share=0), 0.01, "closed form"),
        ], note="Equation 1 is printed without its first π, and equation 3 without its factor 10."),
        Clause("Summer and studded tyres (4, 5)", [
            Check(f"studded less summer, {name}", printed, studded[name], 0.1) for name, printed in zip(studded, (11, 5, 3), strict=True)
        ]),
        Clause("Ground coefficient K (7)", [Check("fresh snow, K = 10, at 20 m", -10 * LG(20), _median(ground="fresh-snow") - _median(), 0.01, "closed form")]),
        Clause("Barrier, one source (8-11)", [
            *(Check(f"table 8, δ = {delta:g} m", printed, _behind_wall(delta, "single"), 0.1) for delta, printed in TABLE_8.items()),
            Check("grazing", 6, _behind_wall(0, "single"), 0.01),
            Check("far below the sight line", 0, _behind_wall(-2, "single"), 0.01, "physical limit"),
        ], note="Equations 8 and 12 turn negative as N falls, and are held at 0."),
        Clause("Barrier, many sources (12-15)", [
            Check("grazing", 3, _behind_wall(0, "multiple"), 0.01),
            Check("N = 1", 12, _behind_wall(330 / 1200, "multiple"), 0.01),
            Check("N = 10", 21, _behind_wall(3300 / 1200, "multiple"), 0.01),
        ]),
        Clause("Tunnel portal (17-20)", [_tunnel()], note="The decay constant is the assessor's: the study's values are in figures that are not held."),
        Clause("Decay over snow (23)", [
            Check("at its reference distance, within its standard error", 0, snow[0], 1.58),
            Check("from 3.75 m to 15 m", 24.91 * LG(4), snow[1] - snow[0], 0.01, "closed form"),
        ]),
        Clause("Equation 23 as a ground term of the median", status="substituted", note="Its excess over spherical spreading is taken as the ground correction."),
    ]  # fmt: skip
    return Method("Roads: the median of 1975, with the cold-region study", STUDY, clauses)


def _vibration() -> Method:
    """Q* is 100: 400 cars and 80 lorries an hour on two lanes."""

    def level(distance: float, **settings: Any) -> float:
        source = road(lane(), lane(y=-3.5), vibration={"ground_frequency": 10} | settings)
        project = road_project(source, (0, distance, 0), counts=[count(small=200, large=40)])
        return level_of(project, metric="Lv10")

    traffic = 47 * LG(2) + 12 * LG(60)
    base = traffic + 3.5 * LG(2) + 27.3
    flat, fill = base + 8.2 * LG(5) - 17.3, base - 17.3 - 1.4 * 3 - 0.7
    viaduct = traffic + 7.9 * LG(2) + 8.1 + 1.9 - 6.3
    clauses = [
        Clause("Flat road", [
            Check("at the reference point, σ = 5 mm, 10 Hz", flat, level(5, roughness=5, soil="sand"), 0.01, "closed form"),
            Check("15 m beyond it, on sand", flat - 2 * (0.13 * flat - 3.9), level(20, roughness=5, soil="sand"), 0.01, "closed form"),
            Check("concrete, 5 Hz", base + 19.4 * LG(2) - 9.2 * LG(5) - 7.3, level(5, roughness=2, surface="concrete", soil="clay", ground_frequency=5), 0.01, "closed form"),
        ], note="A period is the arithmetic mean of its hours. An hour's Q* counts as at least 2."),
        Clause("Fill, cut and trench", [Check("3 m fill, 5 m beyond the reference point", fill - (0.081 * fill - 2.2), level(10, roughness=1, structure="fill", height=3), 0.01, "closed form")],
               note="The reference point is placed as for a flat road unless the assessor gives it."),
        Clause("Viaduct", [Check("two columns, 10 mm step", viaduct, level(5, structure="viaduct", piers=2, joint_step=10), 0.01, "closed form")]),
        Clause("Construction traffic", note="The measured level plus the computed increase."),
        Clause("Flat road beside a viaduct", status="absent", note="Its own constants are not held."),
    ]  # fmt: skip
    return Method("Road vibration", MANUAL, clauses)


def methods() -> list[Method]:
    return [_cold_region(), _vibration()]
