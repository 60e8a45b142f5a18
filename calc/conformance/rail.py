"""Railway noise and vibration, against point sources summed along the train and against printed regressions."""

import math
from collections.abc import Sequence

import numpy as np

from calc.coefficients.book import CoefficientBook
from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.closed_forms import closed_form
from calc.conformance.scenes import Document, level_of, project_of
from calc.rail import fits, terms
from calc.text import Text

LENGTH_M, SPEED_KMH = 200, 100
PASSING_DB = 10 * math.log10(LENGTH_M / (SPEED_KMH / 3.6))
SILENT = {"a": -50, "b": 0}
ISHII = {"model": "ishii-1980", "rolling_power": {"a": 68.16, "b": 18.45}}
MORITOH = {"model": "moritoh-1996", "track_type": "slab", "rolling_power": {"at_100": 102}}
SLAB = [[-1000, 0, 7], [1000, 0, 7]]
REGRESSIONS = {
    "V-2": (72.72, 1.93, 15.78, 85, 59.1),
    "V-3": (62.05, 2.95, 9.65, 80, 57.1),
    "V-4": (9.65, 34.53, 15.26, 80, 58.6),
    "V-7": (16.26, 32.53, 18.76, 95, 60.0),
    "V-8": (8.74, 34.76, 18.4, 95, 57.3),
}


def _level(
    track: Document,
    at: Sequence[float],
    metric: str = "LAmax",
    train: Document | None = None,
    wall: Document | None = None,
) -> float:
    """A track 8 m high along x, with 100 trains by day. A wall stands 3 m from it and 2 m above the rail."""
    trains = [
        {"name": "train", "length": LENGTH_M, "speed": SPEED_KMH, "passes": {"day": 100, "night": 0}}
        | (train or {})
    ]
    source = {
        "name": "track",
        "kind": "track",
        "line": [[-1000, 0, 8], [1000, 0, 8]],
        "trains": trains,
    } | track
    barriers = [] if wall is None else [{"name": "wall", "top": [[-1000, 3, 10], [1000, 3, 10]]} | wall]
    project = project_of({"assessment": "rail", "sources": [source], "barriers": barriers}, at)
    return level_of(project, "day" if metric == "LAeq" else "pass", metric)


def _summed(distance_m: float, cosines: int, centre_m: float = 0.0) -> float:
    """The sum of cosⁿ / r² over the train's metres."""
    along = centre_m + np.arange(0.05, LENGTH_M, 0.1) - LENGTH_M / 2
    slant = np.hypot(distance_m, along)
    return float(((distance_m / slant) ** cosines / slant**2).sum() * 0.1)


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def _ishii() -> Method:
    level, low = (0, 25, 8), (0, 12, 2)
    rolling = 68.16 + 18.45 * 2 - 8 + _db(_summed(25, 2))
    structure = ISHII | {"rolling_power": SILENT, "structure": {"line": SLAB, "power": {"a": 80, "b": 0}}}
    delta = math.hypot(3, 2) + math.hypot(22, 2) - 25
    curve = CoefficientBook()["rail.barrier"]
    chart = {
        "shielding": {
            "chart": [{"path_difference": 0, "correction": -5}, {"path_difference": 1, "correction": -15}]
        }
    }
    return Method(
        Text("在来鉄道：石井ほか（1980）", "Conventional railways: Ishii 1980"),
        "石井聖光ほか, 騒音制御 4(2), 1980",
        [
            Clause(Text("転動音", "Rolling noise"), [closed_form(Text("25 m の LAmax と cos² 指向性の点音源列", "LAmax at 25 m, against cos² point sources"), rolling, _level(ISHII, level))]),
            Clause(
                Text("構造物音", "Structure noise"),
                [
                    closed_form(Text("床版から水平に 12 m、下に 5 m", "12 m aside and 5 m below the slab"), 72 + _db(5 / 13 * _summed(13, 0) / 2), _level(structure, low)),
                    Check(Text("床版より上には届かない", "None above the slab"), rolling, _level(structure | ISHII, level), basis="physical limit"),
                ],
            ),
            Clause(
                Text("LAE と LAeq", "LAE and LAeq"),
                [
                    closed_form("LAE", rolling + PASSING_DB, _level(ISHII, level, "LAE")),
                    closed_form(Text("54,000 秒に 100 本の LAeq", "LAeq of 100 trains in 54,000 s"), rolling + PASSING_DB + _db(100 / 54_000), _level(ISHII, level, "LAeq")),
                ],
            ),
            Clause(
                Text("回折補正量", "Barrier correction"),
                [
                    closed_form(Text("入力した計算図表による値", "By an entered chart"), rolling - 5 - 10 * delta, _level(ISHII | chart, level, wall={})),
                    closed_form(Text("代用式による値（600 Hz）", "By the substitute at 600 Hz"), rolling - 11 - _db(2 * delta * 600 / 340), _level(ISHII, level, wall={})),
                    *(
                        closed_form(Text(f"代用式、N = {number}", f"The substitute at N = {number}"), expected, float(terms.many_source_barrier(number, curve)))
                        for number, expected in ((-1, 0), (0, -3), (1, -12), (10, -21))
                    ),
                ],
                "substituted",
                Text("原典の計算図表は収録していません。読み取り値を入力するか、道路用遮音壁の式で代用します。", "The paper's chart was not available. The user enters it, or a formula for road barriers stands in."),
            ),
        ],
    )  # fmt: skip


def _moritoh() -> Method:
    level = (0, 25, 8)
    rolling = 102 - 5 + _db(_summed(25, 2))
    whole_pass = sum(_summed(25, 2, centre) for centre in np.arange(-1500.0, 1500, 5)) * 5 / (SPEED_KMH / 3.6)
    quiet = MORITOH | {"rolling_power": SILENT}
    structure = quiet | {"structure": {"line": SLAB, "power": {"at_100": 85}}}
    fan = {"fan": "outer", "gear_ratio": 6, "motor_length": 120}
    return Method(
        Text("在来鉄道：森藤ほか（1996）", "Conventional railways: Moritoh 1996"),
        "森藤良夫ほか, 騒音制御 20(3), 1996",
        [
            Clause(
                Text("転動音", "Rolling noise"),
                [
                    closed_form(Text("25 m の LAmax と cos² 指向性の点音源列", "LAmax at 25 m, against cos² point sources"), rolling, _level(MORITOH, level)),
                    closed_form(Text("LAE と、その点音源列が通過したときの値", "LAE, against those sources moved past"), 102 - 5 + _db(whole_pass), _level(MORITOH, level, "LAE")),
                    closed_form(Text("速度が半分のとき", "At half the speed"), rolling - 3 * _db(2), _level(MORITOH, level, train={"speed": 50})),
                ],
            ),
            Clause(
                Text("構造物音とその指向性", "Structure noise and its directivity"),
                [
                    closed_form(Text("4 h 以内", "Within 4 h"), 80 + _db(_summed(25, 2)), _level(structure, (0, 25, 7))),
                    closed_form(Text("8 h の位置", "At 8 h"), 80 + _db(_summed(56, 2) / 2), _level(structure, (0, 56, 7))),
                ],
            ),
            Clause(
                Text("モーターファン音", "Motor fan noise"),
                [closed_form(Text("外扇型、スラブ軌道", "Outer fan on slab track"), 6 * _db(6) + _db(0.6) + 67 - 5 + _db(_summed(25, 2)), _level(quiet, level, train=fan))],
            ),
            Clause(
                Text("吸音材のない壁に近い軌道", "Track beside a wall with no absorber"),
                [Check(Text("吸音性の壁との差", "Against an absorptive wall"), 2, _level(MORITOH, level, wall={}) - _level(MORITOH, level, wall={"absorptive": True}))],
            ),
            Clause(Text("気動車、曲線、レール継目、鋼橋", "Diesel engines, curves, joints and steel bridges"), status="absent", note=Text("予測手法の適用範囲外です。", "The method does not cover them.")),
        ],
    )  # fmt: skip


def _measured() -> Method:
    moved = {"model": "measured", "present": {"distance": 25, "height": 0}}
    heard = {"exposure_level": 85}
    speeds, distances = [50, 60, 70, 80, 90, 100], [6, 25, 12, 6, 25, 12]
    shaking = [
        9.65 + 34.53 * math.log10(v) - 15.26 * math.log10(r) for v, r in zip(speeds, distances, strict=True)
    ]
    fit = fits.regress(shaking, speeds, distances)
    return Method(
        Text("鉄道：実測値からの予測", "Railways from measurements"),
        Text("東京都内の連続立体交差事業の環境影響評価図書", "A railway grade-separation statement from Tokyo"),
        [
            Clause(
                Text("仮線", "Temporary track"),
                [
                    Check(Text("軌道の位置が変わらないとき", "A track that has not moved"), 85, _level(moved, (0, 25, 8), "LAE", heard), basis="physical limit"),
                    closed_form(Text("25 m から 12.5 m へ", "From 25 m to 12.5 m"), 85 + _db(_summed(12.5, 2) / _summed(25, 2)), _level(moved, (0, 12.5, 8), "LAE", heard)),
                ],
            ),
            Clause(
                Text("速度と距離による振動の予測式", "Vibration by speed and distance"),
                [
                    closed_form(Text(f"図書の回帰式 {name}、距離 12.5 m", f"Printed regression {name} at 12.5 m"), level, _level(ISHII | {"vibration": {"a": a, "b": b, "c": c, "speed": speed}}, (0, 12.5, 1.2), "Lv"))
                    for name, (a, b, c, speed, level) in REGRESSIONS.items()
                ],
            ),
            Clause(
                Text("回帰", "Fitting"),
                [closed_form(Text(f"V-4 の係数 {name} の復元", f"{name} recovered from V-4"), given, found, "") for name, given, found in (("a", 9.65, fit.a), ("b", 34.53, fit.b), ("c", 15.26, fit.c))],
            ),
            Clause(Text("速度の切り上げ", "Speeds rounded up"), [closed_form(Text("79 と 82 の平均", "Mean of 79 and 82"), 85, terms.prediction_speed([79, 82]), "km/h")]),
            Clause(Text("新幹線鉄道騒音", "Shinkansen noise"), status="absent", note=Text("基準値は収録していますが、予測手法はありません。", "Its standard is held, but no method for it.")),
        ],
    )  # fmt: skip


def methods() -> list[Method]:
    return [_ishii(), _moritoh(), _measured()]
