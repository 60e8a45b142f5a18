"""ASJ RTN-Model 2023 and 2018, and ASJ Model 1998, on an open road."""

import math
from typing import Any

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.road_scenes import NO_AIR, count, endless_lane_db, lane, road, road_level, road_project
from calc.conformance.road_structures import cuttings, terrain, tunnels, viaducts
from calc.conformance.scenes import Document, level_of
from calc.road.formulas import CITATIONS

LG = math.log10
NEAR = (0, 10, 0)
SPOT_M = 0.05
"""Half the length of a lane so short that it is a point source."""


def _power(speed: float, vehicle: str = "small", site: Document | None = None, **settings: Any) -> float:
    """The sound power that the level beside an endless lane implies."""
    level = road_level(road(lane(speed=speed), **settings), NEAR, vehicle, **(site or {}))
    return level - endless_lane_db(0, NEAR[1], speed)


def _printed_power(model: str, rows: list[tuple[str, str, float, float, float]]) -> list[Check]:
    return [
        Check(f"{vehicle}, {flow}, {speed:g} km/h: {a:g} + {b:g} lg V", round(a + b * LG(speed), 2), _power(speed, vehicle, model=model, flow=flow))
        for flow, vehicle, a, b, speed in rows
    ]  # fmt: skip


def _effect(at: tuple[float, float, float], settings: Document | None = None, **site: Any) -> float:
    """What the site's obstacles, ground or air do to one path from the origin."""
    source = road(lane(SPOT_M), **(settings or {}))
    return road_level(source, at, **site) - road_level(source, at)


def _edge(delta: float, wedge: str, settings: Document | None = None, **barrier: Any) -> float:
    """The effect of an edge halfway along a level path of 20 m, at the height that gives this path difference."""
    top = math.copysign(math.sqrt((10 + abs(delta) / 2) ** 2 - 100), delta) + 50
    source, at = road(lane(SPOT_M, z=50), **(settings or {})), (0, 20, 50)
    site: Document = {"barriers": [{"name": "wall", "top": [[-100, 10, top], [100, 10, top]]} | barrier]}
    if wedge == "right":
        ridge = ((9, 0), (10, top), (11, 0))
        site = {"break_lines": [{"name": f"{y}", "line": [[-100, y, z], [100, y, z]]} for y, z in ridge]}
    return road_level(source, at, **site) - road_level(source, at)


def _wedges() -> list[Clause]:
    knife = {-0.01: -2.49, 0.0: -5.0, 0.1: -11.39, 0.5: -16.78, 1.0: -20.0, 10.0: -30.0}
    right = {0.0: -2.5, 0.1: -8.89, 1.0: -17.5, 10.0: -27.5}
    porous, absorptive = {"pavement": "porous", "road_type": "ordinary"}, _edge(1, "knife", absorptive=True)
    return [
        Clause("Knife wedge", [Check(f"δ = {x:g} m", db, _edge(x, "knife"), 0.02, "closed form") for x, db in knife.items()]),
        Clause("Right wedge", [Check(f"δ = {x:g} m", db, _edge(x, "right"), 0.02, "closed form") for x, db in right.items()]),
        Clause("Spectrum factor", [Check("porous asphalt, δ = 2 m", -20 - 10 * LG(0.75 * 2), _edge(2, "knife", porous), 0.02, "closed form")]),
        Clause("Absorptive barrier", [Check("δ = 1 m", -20 - 0.5 * LG(21), absorptive, 0.02, "closed form")]),
        Clause("Modified top", [Check("δ = 1 m, maker's figure -2 dB", -22, _edge(1, "knife", top_correction=-2), 0.02, "closed form")]),
    ]  # fmt: skip


def _barriers() -> list[Clause]:
    def wall(y: float, z: float, start: float = -100, **more: Any) -> Document:
        return {"name": f"wall {y}", "top": [[start, y, z], [100, y, z]]} | more

    def difference(*points: tuple[float, float]) -> float:
        return math.dist(*points[:2]) + math.dist(*points[1:]) - math.dist(points[0], points[2])

    source, receiver, at = (0, 0), (30, 1), (0, 30, 1)
    both = [difference(source, (3, 6), receiver), difference((3, 6), (27, 6), receiver)]
    low = [
        -5 - 17 * math.asinh(difference(source, (2, 1), receiver) ** 0.415),
        -5 + 17 * math.asinh(difference(source, (2, 0), receiver) ** 0.415),
    ]
    # Sight lines over the tip (4, 6) and the top (6, 6): z = 1.5 y and z = 7.25 - 5 y / 24.
    meeting = 7.25 / (1.5 + 5 / 24)
    capped = difference(source, (meeting, 1.5 * meeting), receiver)
    return [
        Clause("Two barriers", [Check("6 m walls near each end", sum(-20 - 10 * LG(x) for x in both), _effect(at, barriers=[wall(3, 6), wall(27, 6)]), 0.02, "closed form")]),
        Clause("Finite barrier", [Check("a wall that ends beside the path", 0, _effect(at, barriers=[wall(3, 6, start=1)]), 0.01, "physical limit")],
               note="The one-path method: sound does not bend round a barrier's end."),
        Clause("Low barrier", [Check("1 m high, 2 m from the lane", low[0] - low[1], _effect(at, barriers=[wall(2, 1, low=True)]), 0.02, "closed form")]),
        Clause("Overhanging barrier", [Check("6 m high, 2 m overhang", -20 - 10 * LG(capped), _effect(at, barriers=[wall(6, 6, overhang={"offset": -2})]), 0.02, "closed form")]),
    ]  # fmt: skip


def _corrections() -> list[Clause]:
    def climb(percent: float, speed: float) -> float:
        rising = lane(speed=speed, line=[[-500, 0, -5 * percent], [500, 0, 5 * percent]])
        return road_level(road(rising, gradient_correction=True), NEAR, "large") - road_level(
            road(rising), NEAR, "large"
        )

    def beam(at: tuple[float, float, float], vehicle: str) -> float:
        return road_level(road(lane(SPOT_M), directivity="all"), at, vehicle) - road_level(
            road(lane(SPOT_M)), at, vehicle
        )

    def air(pavement: str, distance: float) -> float:
        return _effect((0, distance, 0), {"pavement": pavement}, coefficients=[])

    return [
        Clause("Gradient", [
            Check("3 % at 60 km/h", 0.87, climb(3, 60), 0.01, "closed form"),
            Check("6 % at 80 km/h, held at 4 %", 1.36, climb(6, 80), 0.01, "closed form"),
            Check("3 % downhill", 0, climb(-3, 60), 0.01),
        ], note="The steepest gradient is interpolated between the table's speeds, for which no rule is known."),
        Clause("Directivity", [
            Check("light vehicle, straight ahead", -1.8 - 0.9 - 2.3, beam((30, 0, 0), "small"), 0.02, "closed form"),
            Check("heavy vehicle, φ = 45°, θ = 45°", (-2.6 - 1.1 * 0.5**0.5) * 0.5**0.5, beam((20, 20, 800**0.5), "large"), 0.02, "closed form"),
            Check("abreast", 0, beam((0, 30, 0), "large"), 0.01),
        ]),
        Clause("Air absorption", [
            Check("dense asphalt, 100 m", -0.535, air("dense", 100), 0.005, "closed form"),
            Check("porous asphalt, 1 km", -4.0 + 0.37 - 0.016, air("porous", 1000), 0.005, "closed form"),
            Check("type II pavement, 1 km", -5.3 + 0.49 - 0.019, air("type-ii", 1000), 0.005, "closed form"),
        ]),
    ]  # fmt: skip


def _interchange() -> Clause:
    """From far away, the level follows the energy that one vehicle emits: its power integrated over time."""
    speed, far = 80 / 3.6, (0, 20_000, 0)

    def energy(a: float, b: float, top_ms: float, rate: float) -> float:
        return 10 ** (a / 10) * (3.6 * top_ms) ** (b / 10) * top_ms / rate / (b / 10 + 1)

    def exposure_db(gate: Document) -> float:
        level = road_level(road(lane(400, speed=80, toll_gate={"at": 400} | gate)), far)
        return level + 8 + 20 * LG(far[1]) - 10 * LG(1000 / 3600)

    cruising, crawl, etc = 10**4.58 * 80**3, 10 / 3.6, 20 / 3.6
    stopping = (
        energy(45.8, 30, speed, 1.0) - energy(45.8, 30, crawl, 1.0) + 10**4.58 * 10**3 * (crawl / 1.0 + 14)
    )
    stopping += energy(83.9, 10, speed, 1.8) + cruising * (800 - speed**2 / 2 * (1 / 1.0 + 1 / 1.8)) / speed
    passing = (
        energy(45.8, 30, speed, 1.1)
        - energy(45.8, 30, etc, 1.1)
        + energy(83.9, 10, speed, 0.9)
        - energy(83.9, 10, etc, 0.9)
    )
    passing += cruising * (800 - (speed**2 - etc**2) / 2 * (1 / 1.1 + 1 / 0.9)) / speed
    checks = [
        Check("energy of a car that stops for 14 s", 10 * LG(stopping), exposure_db({"lane": "ordinary", "service": "exit"}), basis="closed form"),
        Check("energy of a car through an ETC lane", 10 * LG(passing), exposure_db({"lane": "etc-interchange", "speed": 20}), basis="closed form"),
    ]  # fmt: skip
    return Clause(
        "Interchanges",
        checks,
        note="Away from a toll gate, the accelerations of an ordinary toll lane stand in.",
    )


def _ground(model: str) -> list[Check]:
    """A path of 200 m, 1.5 m high at both ends (Z = 0), or 1 m high over hard ground."""

    def effect(surface: str, height: float) -> float:
        source, at = road(lane(SPOT_M, z=height), model=model, lane_count=1, lane_width=2), (0, 200, height)
        return road_level(source, at, ground=surface) - road_level(source, at)

    length = 200 if model == "asj-1998" else 199
    rows = (
        ("soft", 2.0, 20.0, 35.0858 * 2**2.09),
        ("grass", 2.0, 2.4819 * math.sqrt(2 - 1.4242) + 16.0167, 23.8182 * 2**2.3),
        ("hard", 1.0, 4.9750 - 0.4722 + 4.9917, 18.6355 * 1.1**2.3 * 10 ** (-0.1 * 0.5166)),
    )
    return [
        Check(f"{surface} ground, 200 m, {height:g} m high", -k * LG(length / onset), effect(surface, height), basis="closed form")
        for surface, height, k, onset in rows
    ]  # fmt: skip


def _rtn() -> Method:
    rows = [
        ("steady", "small", 45.8, 30.0, 80.0), ("steady", "large", 53.2, 30.0, 60.0),
        ("non-steady", "small", 81.4, 10.0, 40.0), ("non-steady", "large", 88.8, 10.0, 40.0),
        ("toll-gate", "small", 83.9, 10.0, 30.0), ("toll-gate", "large", 91.3, 10.0, 30.0),
        ("slowing", "large", 53.2, 30.0, 20.0),
    ]  # fmt: skip
    aged = _power(40, model="asj-rtn-2018", pavement="porous", flow="non-steady", pavement_age=4)
    hand = road_level(road(integration="hand"), NEAR) - road_level(road(), NEAR)
    stand_in = "The 2023 values are not held: those of 2018 stand in, with a warning, unless the assessor enters the paper's."
    clauses = [
        Clause("Sound power on dense asphalt, 2023", _printed_power("asj-rtn-2023", rows),
               note="Each value is worked back from the level beside an endless lane, by its closed form."),
        Clause("Sound power on dense asphalt, 2018", _printed_power("asj-rtn-2018", [("non-steady", "small", 82.3, 10, 40), ("steady", "motorcycle", 49.6, 30, 60)])),
        Clause("Porous and type II pavements, 2018", [Check("porous, non-steady, 40 km/h, 4 years", 76.6 + 10 * LG(40) + 7.3 * LG(5), aged, basis="closed form")]),
        Clause("Porous and type II pavements, 2023", status="substituted", note=stand_in),
        Clause("Three classes and motorcycles, 2023", status="substituted", note=stand_in),
        Clause("Accelerating on porous and type II pavements", status="absent", note="No constants are held. The run is refused until the assessor enters them."),
        *_corrections(),
        Clause("Placing of sources as by hand", [Check("against the integral", -0.12, hand, 0.01, "closed form")]),
        *_wedges(),
        *_barriers(),
        terrain(),
        Clause("Ground effect", _ground("asj-rtn-2023"), "substituted", "The 1998 coefficients stand in for their later, rounded forms."),
        _interchange(),
        *viaducts(),
        *cuttings(),
        *tunnels(),
        Clause("Wind", note="Tabulated as a spread about the prediction."),
        Clause("Statistical method for groups of buildings", status="absent", note="Its coefficients are not held. Enter the buildings one by one."),
        Clause("Reflections from buildings", status="absent", note="Façades shield but do not reflect. Barriers, cutting walls and undersides do."),
    ]  # fmt: skip
    return Method(
        "Roads: ASJ RTN-Model 2023 and 2018",
        f"{CITATIONS[2023]}, as quoted in a published impact statement",
        clauses,
    )


def _model_1998() -> Method:
    old = {"model": "asj-1998"}
    chart = {-0.0537: 0.0, 0.0: -5.0, 1.0: -20.0, 4.0: -26.02}
    lorries = road(lane(construction_traffic="works"), **old)
    measured = [{"name": "P", "position": NEAR, "measured": [{"period": "day", "level": 65}]}]
    traffic = [count(large=100), count("works", large=50)]
    works = road_project(
        lorries,
        None,
        counts=traffic,
        coefficients=NO_AIR,
        assessment="construction-traffic",
        receivers=measured,
    )
    clauses = [
        Clause("Sound power", [Check("light vehicle, steady, 60 km/h", 46.7 + 30 * LG(60), _power(60, model="asj-1998"), basis="closed form")]),
        Clause("Diffraction", [Check(f"δ = {x:g} m", db, _edge(x, "knife", old), 0.02, "closed form") for x, db in chart.items()]),
        Clause("Ground effect", _ground("asj-1998")),
        Clause("Interchanges, cuttings, undersides and portals", note="With the 1998 accelerations, whole mirrors, and a portal with no directivity."),
        Clause("Gradient, directivity, structure noise, tunnel parameter", status="substituted", note="The 2023 values stand in, with a warning."),
        Clause("Air absorption", status="absent", note="The basic formula has no such term. Leaving it out is on the safe side."),
        Clause("Construction traffic", [Check("65 dB measured, half as many lorries again", 65 + 10 * LG(1.5), level_of(works), 0.01, "closed form")]),
    ]  # fmt: skip
    return Method(
        "Roads: ASJ Model 1998",
        f"{CITATIONS[1998]}, as quoted in a local government's technical manual",
        clauses,
    )


def methods() -> list[Method]:
    return [_rtn(), _model_1998()]
