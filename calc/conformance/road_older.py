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
from calc.text import Text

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
    return Check(
        Text("a = 1、延長 300 m", "a = 1, 300 m long"), expected, road_level(source, AT), 0.01, "closed form"
    )


def _cold_region() -> Method:
    row = -8 - 20 * LG(20) + 10 * LG(math.pi / 3 * math.tanh(2 * math.pi / 3))
    studded = {
        name: _median(vehicle, tyres="studded", light_truck_share=share)
        - _median(vehicle, tyres="summer", light_truck_share=share)
        for name, vehicle, share in (
            (Text("乗用車類", "cars"), "small", 0),
            (Text("普通貨物車類", "trucks"), "small", 100),
            (Text("大型貨物車類", "heavy vehicles"), "large", 0),
        )
    }
    snow = [
        float(snow_decay(CoefficientBook()["road-l50.snow"], Snow(frequency=315), distance))
        for distance in (3.75, 15)
    ]
    clauses = [
        Clause(Text("中央値（式 1～3）", "Median (equations 1-3)"), [
            Check(Text("乗用車、60 km/h、車頭間隔 60 m、距離 20 m", "cars, 60 km/h, 60 m apart, at 20 m"), 99 + row, _median(), 0.01, "closed form"),
            Check(Text("大型車、2 車種分類", "heavy vehicles, two classes"), 109 + row, _median("large"), 0.01, "closed form"),
            Check(Text("大型車、3 車種分類", "heavy vehicles, three classes"), 97 + 10 * LG(16) + row, _median("large", light_truck_share=0), 0.01, "closed form"),
        ], note=Text("原典の式 1 では最初の π が、式 3 では係数 10 が脱落しています。", "Equation 1 is printed without its first π, and equation 3 without its factor 10.")),
        Clause(Text("夏タイヤとスパイクタイヤ（式 4、5）", "Summer and studded tyres (4, 5)"), [
            Check(Text(f"スパイクタイヤと夏タイヤの差、{name.ja}", f"studded less summer, {name.en}"), printed, studded[name], 0.1) for name, printed in zip(studded, (11, 5, 3), strict=True)
        ]),
        Clause(Text("地表面の減衰係数 K（式 7）", "Ground coefficient K (7)"), [Check(Text("新雪、K = 10、距離 20 m", "fresh snow, K = 10, at 20 m"), -10 * LG(20), _median(ground="fresh-snow") - _median(), 0.01, "closed form")]),
        Clause(Text("遮音塀、単音源（式 8～11）", "Barrier, one source (8-11)"), [
            *(Check(Text(f"表 8、δ = {delta:g} m", f"table 8, δ = {delta:g} m"), printed, _behind_wall(delta, "single"), 0.1) for delta, printed in TABLE_8.items()),
            Check(Text("行路差 0", "grazing"), 6, _behind_wall(0, "single"), 0.01),
            Check(Text("見通し線より十分に低いとき", "far below the sight line"), 0, _behind_wall(-2, "single"), 0.01, "physical limit"),
        ], note=Text("式 8 と式 12 は N が小さくなると負になるため、0 を下限とします。", "Equations 8 and 12 turn negative as N falls, and are held at 0.")),
        Clause(Text("遮音塀、複数音源（式 12～15）", "Barrier, many sources (12-15)"), [
            Check(Text("行路差 0", "grazing"), 3, _behind_wall(0, "multiple"), 0.01),
            Check("N = 1", 12, _behind_wall(330 / 1200, "multiple"), 0.01),
            Check("N = 10", 21, _behind_wall(3300 / 1200, "multiple"), 0.01),
        ]),
        Clause(Text("トンネル坑口（式 17～20）", "Tunnel portal (17-20)"), [_tunnel()], note=Text("減衰の定数は利用者が入力します。原典の値は図にあり、収録していません。", "The decay constant is the assessor's: the study's values are in figures that are not held.")),
        Clause(Text("雪面上の距離減衰（式 23）", "Decay over snow (23)"), [
            Check(Text("基準距離での値（標準誤差以内）", "at its reference distance, within its standard error"), 0, snow[0], 1.58),
            Check(Text("3.75 m から 15 m まで", "from 3.75 m to 15 m"), 24.91 * LG(4), snow[1] - snow[0], 0.01, "closed form"),
        ]),
        Clause(Text("式 23 による中央値の地表面補正", "Equation 23 as a ground term of the median"), status="substituted", note=Text("球面拡散を超える減衰量を、地表面の補正値とします。", "Its excess over spherical spreading is taken as the ground correction.")),
    ]  # fmt: skip
    return Method(
        Text(
            "道路：1975 年式の中央値と積雪寒冷地の研究",
            "Roads: the median of 1975, with the cold-region study",
        ),
        STUDY,
        clauses,
    )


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
        Clause(Text("平面道路", "Flat road"), [
            Check(Text("予測基準点、σ = 5 mm、10 Hz", "at the reference point, σ = 5 mm, 10 Hz"), flat, level(5, roughness=5, soil="sand"), 0.01, "closed form"),
            Check(Text("基準点から 15 m、砂地盤", "15 m beyond it, on sand"), flat - 2 * (0.13 * flat - 3.9), level(20, roughness=5, soil="sand"), 0.01, "closed form"),
            Check(Text("コンクリート舗装、5 Hz", "concrete, 5 Hz"), base + 19.4 * LG(2) - 9.2 * LG(5) - 7.3, level(5, roughness=2, surface="concrete", soil="clay", ground_frequency=5), 0.01, "closed form"),
        ], note=Text("時間区分の値は 1 時間値の算術平均です。各時間の Q* は 2 を下限とします。", "A period is the arithmetic mean of its hours. An hour's Q* counts as at least 2.")),
        Clause(Text("盛土、切土、掘割", "Fill, cut and trench"), [Check(Text("高さ 3 m の盛土、基準点から 5 m", "3 m fill, 5 m beyond the reference point"), fill - (0.081 * fill - 2.2), level(10, roughness=1, structure="fill", height=3), 0.01, "closed form")],
               note=Text("予測基準点は、入力がなければ平面道路と同じ位置とします。", "The reference point is placed as for a flat road unless the assessor gives it.")),
        Clause(Text("高架道路", "Viaduct"), [Check(Text("橋脚 2 本、段差 10 mm", "two columns, 10 mm step"), viaduct, level(5, structure="viaduct", piers=2, joint_step=10), 0.01, "closed form")]),
        Clause(Text("工事用車両", "Construction traffic"), note=Text("現況の実測値に、計算による増分を加えます。", "The measured level plus the computed increase.")),
        Clause(Text("高架道路に併設された平面道路", "Flat road beside a viaduct"), status="absent", note=Text("専用の定数は収録していません。", "Its own constants are not held.")),
    ]  # fmt: skip
    return Method(Text("道路交通振動", "Road vibration"), MANUAL, clauses)


def methods() -> list[Method]:
    return [_cold_region(), _vibration()]
