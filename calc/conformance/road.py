"""ASJ RTN-Model 2023 and 2018, and ASJ Model 1998, on an open road."""

import math
from typing import Any

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.road_scenes import NO_AIR, count, endless_lane_db, lane, road, road_level, road_project
from calc.conformance.road_structures import cuttings, terrain, tunnels, viaducts
from calc.conformance.scenes import Document, level_of
from calc.road.formulas import CITATIONS
from calc.road.settings import FLOWS
from calc.schema.ground import SURFACES, Surface
from calc.schema.traffic import VEHICLE_CLASSES
from calc.text import Text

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
        Check(Text(f"{VEHICLE_CLASSES[vehicle].ja}、{FLOWS[flow].ja}、{speed:g} km/h：{a:g} + {b:g} lg V", f"{vehicle}, {flow}, {speed:g} km/h: {a:g} + {b:g} lg V"), round(a + b * LG(speed), 2), _power(speed, vehicle, model=model, flow=flow))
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
        Clause(Text("ナイフウェッジ", "Knife wedge"), [Check(f"δ = {x:g} m", db, _edge(x, "knife"), 0.02, "closed form") for x, db in knife.items()]),
        Clause(Text("直角ウェッジ", "Right wedge"), [Check(f"δ = {x:g} m", db, _edge(x, "right"), 0.02, "closed form") for x, db in right.items()]),
        Clause(Text("回折計算の係数 c_spec", "Spectrum factor"), [Check(Text("排水性舗装、δ = 2 m", "porous asphalt, δ = 2 m"), -20 - 10 * LG(0.75 * 2), _edge(2, "knife", porous), 0.02, "closed form")]),
        Clause(Text("吸音性の遮音壁", "Absorptive barrier"), [Check("δ = 1 m", -20 - 0.5 * LG(21), absorptive, 0.02, "closed form")]),
        Clause(Text("先端改良型遮音壁", "Modified top"), [Check(Text("δ = 1 m、製品の付加効果 -2 dB", "δ = 1 m, maker's figure -2 dB"), -22, _edge(1, "knife", top_correction=-2), 0.02, "closed form")]),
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
        Clause(Text("二重障壁", "Two barriers"), [Check(Text("両端の近くに高さ 6 m の壁", "6 m walls near each end"), sum(-20 - 10 * LG(x) for x in both), _effect(at, barriers=[wall(3, 6), wall(27, 6)]), 0.02, "closed form")]),
        Clause(Text("有限長の遮音壁", "Finite barrier"), [Check(Text("経路の脇で終わる壁", "a wall that ends beside the path"), 0, _effect(at, barriers=[wall(3, 6, start=1)]), 0.01, "physical limit")],
               note=Text("1 パスの方法によります。壁の端部からの回り込みは計算しません。", "The one-path method: sound does not bend round a barrier's end.")),
        Clause(Text("低層遮音壁", "Low barrier"), [Check(Text("高さ 1 m、車線から 2 m", "1 m high, 2 m from the lane"), low[0] - low[1], _effect(at, barriers=[wall(2, 1, low=True)]), 0.02, "closed form")]),
        Clause(Text("張り出し型遮音壁", "Overhanging barrier"), [Check(Text("高さ 6 m、張り出し 2 m", "6 m high, 2 m overhang"), -20 - 10 * LG(capped), _effect(at, barriers=[wall(6, 6, overhang={"offset": -2})]), 0.02, "closed form")]),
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
        Clause(Text("縦断勾配", "Gradient"), [
            Check(Text("3 %、60 km/h", "3 % at 60 km/h"), 0.87, climb(3, 60), 0.01, "closed form"),
            Check(Text("6 %、80 km/h（上限の 4 % で計算）", "6 % at 80 km/h, held at 4 %"), 1.36, climb(6, 80), 0.01, "closed form"),
            Check(Text("下り 3 %", "3 % downhill"), 0, climb(-3, 60), 0.01),
        ], note=Text("表の間の速度での扱いは不明のため、勾配の最大値は直線補間します。", "The steepest gradient is interpolated between the table's speeds, for which no rule is known.")),
        Clause(Text("指向性", "Directivity"), [
            Check(Text("小型車類、正面", "light vehicle, straight ahead"), -1.8 - 0.9 - 2.3, beam((30, 0, 0), "small"), 0.02, "closed form"),
            Check(Text("大型車類、φ = 45°、θ = 45°", "heavy vehicle, φ = 45°, θ = 45°"), (-2.6 - 1.1 * 0.5**0.5) * 0.5**0.5, beam((20, 20, 800**0.5), "large"), 0.02, "closed form"),
            Check(Text("真横", "abreast"), 0, beam((0, 30, 0), "large"), 0.01),
        ]),
        Clause(Text("空気の音響吸収", "Air absorption"), [
            Check(Text("密粒舗装、100 m", "dense asphalt, 100 m"), -0.535, air("dense", 100), 0.005, "closed form"),
            Check(Text("排水性舗装、1 km", "porous asphalt, 1 km"), -4.0 + 0.37 - 0.016, air("porous", 1000), 0.005, "closed form"),
            Check(Text("高機能舗装 II 型、1 km", "type II pavement, 1 km"), -5.3 + 0.49 - 0.019, air("type-ii", 1000), 0.005, "closed form"),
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
        Check(Text("14 秒停止する小型車のエネルギー", "energy of a car that stops for 14 s"), 10 * LG(stopping), exposure_db({"lane": "ordinary", "service": "exit"}), basis="closed form"),
        Check(Text("ETC レーンを通過する小型車のエネルギー", "energy of a car through an ETC lane"), 10 * LG(passing), exposure_db({"lane": "etc-interchange", "speed": 20}), basis="closed form"),
    ]  # fmt: skip
    return Clause(
        Text("インターチェンジ部", "Interchanges"),
        checks,
        note=Text(
            "料金所以外の加減速度は、一般レーンの値で代用します。",
            "Away from a toll gate, the accelerations of an ordinary toll lane stand in.",
        ),
    )


def _ground(model: str) -> list[Check]:
    """A path of 200 m, 1.5 m high at both ends (Z = 0), or 1 m high over hard ground."""

    def effect(surface: str, height: float) -> float:
        source, at = road(lane(SPOT_M, z=height), model=model, lane_count=1, lane_width=2), (0, 200, height)
        return road_level(source, at, ground=surface) - road_level(source, at)

    length = 200 if model == "asj-1998" else 199
    rows: tuple[tuple[Surface, float, float, float], ...] = (
        ("soft", 2.0, 20.0, 35.0858 * 2**2.09),
        ("grass", 2.0, 2.4819 * math.sqrt(2 - 1.4242) + 16.0167, 23.8182 * 2**2.3),
        ("hard", 1.0, 4.9750 - 0.4722 + 4.9917, 18.6355 * 1.1**2.3 * 10 ** (-0.1 * 0.5166)),
    )
    return [
        Check(Text(f"{SURFACES[surface].ja}、200 m、高さ {height:g} m", f"{surface} ground, 200 m, {height:g} m high"), -k * LG(length / onset), effect(surface, height), basis="closed form")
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
    stand_in = Text(
        "2023 年版の値は収録していません。原典の値を入力しないときは、警告を付けて 2018 年版の値で代用します。",
        "The 2023 values are not held: those of 2018 stand in, with a warning, unless the assessor enters the paper's.",
    )
    clauses = [
        Clause(Text("密粒舗装のパワーレベル（2023）", "Sound power on dense asphalt, 2023"), _printed_power("asj-rtn-2023", rows),
               note=Text("無限長の車線のそばのレベルから、解析解で逆算した値です。", "Each value is worked back from the level beside an endless lane, by its closed form.")),
        Clause(Text("密粒舗装のパワーレベル（2018）", "Sound power on dense asphalt, 2018"), _printed_power("asj-rtn-2018", [("non-steady", "small", 82.3, 10, 40), ("steady", "motorcycle", 49.6, 30, 60)])),
        Clause(Text("排水性舗装と高機能舗装 II 型（2018）", "Porous and type II pavements, 2018"), [Check(Text("排水性舗装、非定常走行、40 km/h、4 年", "porous, non-steady, 40 km/h, 4 years"), 76.6 + 10 * LG(40) + 7.3 * LG(5), aged, basis="closed form")]),
        Clause(Text("排水性舗装と高機能舗装 II 型（2023）", "Porous and type II pavements, 2023"), status="substituted", note=stand_in),
        Clause(Text("3 車種分類と二輪車（2023）", "Three classes and motorcycles, 2023"), status="substituted", note=stand_in),
        Clause(Text("排水性舗装と高機能舗装 II 型での加速走行", "Accelerating on porous and type II pavements"), status="absent", note=Text("定数は収録していません。入力するまで計算できません。", "No constants are held. The run is refused until the assessor enters them.")),
        *_corrections(),
        Clause(Text("手計算の方法による音源の配置", "Placing of sources as by hand"), [Check(Text("積分値との差", "against the integral"), -0.12, hand, 0.01, "closed form")]),
        *_wedges(),
        *_barriers(),
        terrain(),
        Clause(Text("地表面効果", "Ground effect"), _ground("asj-rtn-2023"), "substituted", Text("後の版で丸められた係数に代えて、1998 年版の係数を用います。", "The 1998 coefficients stand in for their later, rounded forms.")),
        _interchange(),
        *viaducts(),
        *cuttings(),
        *tunnels(),
        Clause(Text("風の影響", "Wind"), note=Text("予測値の変化の幅として表に示します。", "Tabulated as a spread about the prediction.")),
        Clause(Text("建物群背後の統計的な計算方法", "Statistical method for groups of buildings"), status="absent", note=Text("係数は収録していません。建物を 1 棟ずつ入力してください。", "Its coefficients are not held. Enter the buildings one by one.")),
        Clause(Text("建物による反射", "Reflections from buildings"), status="absent", note=Text("建物の壁面は音を遮りますが、反射はしません。遮音壁、掘割の側壁、高架裏面は反射します。", "Façades shield but do not reflect. Barriers, cutting walls and undersides do.")),
    ]  # fmt: skip
    return Method(
        Text("道路：ASJ RTN-Model 2023 及び 2018", "Roads: ASJ RTN-Model 2023 and 2018"),
        Text(
            f"{CITATIONS[2023]}。公表された環境影響評価図書の引用による",
            f"{CITATIONS[2023]}, as quoted in a published impact statement",
        ),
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
        Clause(Text("パワーレベル", "Sound power"), [Check(Text("小型車類、定常走行、60 km/h", "light vehicle, steady, 60 km/h"), 46.7 + 30 * LG(60), _power(60, model="asj-1998"), basis="closed form")]),
        Clause(Text("回折", "Diffraction"), [Check(f"δ = {x:g} m", db, _edge(x, "knife", old), 0.02, "closed form") for x, db in chart.items()]),
        Clause(Text("地表面効果", "Ground effect"), _ground("asj-1998")),
        Clause(Text("インターチェンジ部、掘割、高架裏面、トンネル坑口", "Interchanges, cuttings, undersides and portals"), note=Text("1998 年版の加減速度を用います。スリット法と坑口の指向性は用いません。", "With the 1998 accelerations, whole mirrors, and a portal with no directivity.")),
        Clause(Text("縦断勾配、指向性、高架構造物音、トンネルのパラメータ", "Gradient, directivity, structure noise, tunnel parameter"), status="substituted", note=Text("警告を付けて 2023 年版の値で代用します。", "The 2023 values stand in, with a warning.")),
        Clause(Text("空気の音響吸収", "Air absorption"), status="absent", note=Text("基本式にこの項はないため、見込みません（安全側）。", "The basic formula has no such term. Leaving it out is on the safe side.")),
        Clause(Text("工事用車両", "Construction traffic"), [Check(Text("現況 65 dB、大型車が 1.5 倍に増加", "65 dB measured, half as many lorries again"), 65 + 10 * LG(1.5), level_of(works), 0.01, "closed form")]),
    ]  # fmt: skip
    return Method(
        Text("道路：ASJ Model 1998", "Roads: ASJ Model 1998"),
        Text(
            f"{CITATIONS[1998]}。自治体の技術マニュアルの引用による",
            f"{CITATIONS[1998]}, as quoted in a local government's technical manual",
        ),
        clauses,
    )


def methods() -> list[Method]:
    return [_rtn(), _model_1998()]
