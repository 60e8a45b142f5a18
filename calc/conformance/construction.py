"""Construction noise and vibration, against the formulas evaluated directly."""

import math

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.closed_forms import closed_form
from calc.conformance.scenes import Document, level_of, project_of
from calc.text import Text

BOUNDARY = (0, 0, 1.2)
SETBACK_M = 2.5
OVER_HOARDING_M = math.hypot(2.5, 1.8) + 1.8 - SETBACK_M
AT_BOUNDARY_DB = -8 - 20 * math.log10(SETBACK_M)


def _level(machine: Document, hoarding: Document | None = None, metric: str = "LA5") -> float:
    """The usual section: the machine 2.5 m inside the boundary, and on it a receiver and perhaps a 3 m hoarding."""
    source = {"name": "machine", "kind": "machine", "position": [0, -SETBACK_M, 1.2]} | machine
    barriers = [] if hoarding is None else [{"name": "hoarding", "top": [[-50, 0, 3], [50, 0, 3]]} | hoarding]
    site = {"assessment": "construction", "sources": [source], "barriers": barriers}
    return level_of(project_of(site, BOUNDARY), "work", metric)


def _fresnel(hz: float) -> float:
    """The energy that passes over the hoarding, for a Fresnel number above 1."""
    return 10**-1.3 / (2 * OVER_HOARDING_M * hz / 340)


def _point_source() -> Method:
    backhoe = {"power_level": 105, "frequency": 500}
    two_bands = {"octave_levels": [-50, -50, 100, -50, -50, 100, -50, -50]}
    free = 105 + AT_BOUNDARY_DB
    return Method(
        Text("建設機械：点音源の伝搬理論式", "Construction machines as point sources"),
        "環境情報科学センター「環境アセスメントの技術」 (1999)",
        [
            Clause(Text("半自由空間での距離減衰", "Spreading in a half space"), [closed_form(Text("105 dB、距離 2.5 m", "105 dB at 2.5 m"), free, _level(backhoe))]),
            Clause(Text("同時に稼働する建設機械", "Machines that work together"), [closed_form(Text("同じ機械 2 台", "Two alike"), free + 10 * math.log10(2), _level(backhoe | {"count": 2}))]),
            Clause(
                Text("仮囲い：透過損失を考慮した回折", "Hoarding: diffraction with transmission loss"),
                [
                    closed_form(Text("高さ 3 m、500 Hz", "3 m high, 500 Hz"), free + 10 * math.log10(_fresnel(500)), _level(backhoe, {})),
                    closed_form(Text("同じ仮囲いで TL = 15 dB", "The same with TL = 15 dB"), free + 10 * math.log10(_fresnel(500) + 10**-1.5), _level(backhoe, {"transmission_loss": 15})),
                    Check(Text("TL = 0 では減衰しない", "TL = 0 shields nothing"), free, _level(backhoe, {"transmission_loss": 0}), basis="physical limit"),
                ],
                "substituted",
                Text("ハンドブックの計算図表は収録していないため、フレネル数による式で代用します。", "The handbook's chart was not available. The Fresnel-number curve stands in."),
            ),
            Clause(
                Text("オクターブバンド", "Octave bands"),
                [closed_form(Text("250 Hz と 2 kHz が各 100 dB、仮囲いの背後", "100 dB at 250 Hz and at 2 kHz, behind the hoarding"), 100 + AT_BOUNDARY_DB + 10 * math.log10(_fresnel(250) + _fresnel(2000)), _level(two_bands, {}))],
            ),
            Clause(Text("空気の音響吸収", "Air absorption"), status="absent", note=Text("見込みません（安全側）。", "It is left out, which is on the safe side.")),
        ],
    )  # fmt: skip


def _cn_model() -> Method:
    unit, free = {"catalogue": "土砂掘削"}, 103 + 5 + AT_BOUNDARY_DB
    measured = {"model": "asj-cn-2007", "level": 80, "reference_distance": 10}
    return Method(
        "ASJ CN-Model 2007",
        Text("日本音響学会誌 64巻4号（平成20年）。係数は原典未確認", "日本音響学会誌 64(4), 2008. Its coefficients are unconfirmed"),
        [
            Clause(Text("工種別予測法", "By work unit"), [closed_form(Text("土砂掘削、103 + 5 dB、距離 2.5 m", "土砂掘削, 103 + 5 dB, at 2.5 m"), free, _level(unit))]),
            Clause(Text("機械別予測法", "By machine"), [closed_form(Text("10 m で LA5 が 80 dB の機械、距離 2.5 m", "LA5 of 80 dB at 10 m, taken to 2.5 m"), 80 + 20 * math.log10(4), _level(measured))]),
            Clause(
                Text("回折（高さ 0 の壁との差）", "Diffraction, less that of a wall of no height"),
                [
                    closed_form(Text("高さ 3 m の仮囲い（下端は見通し線より十分に低い）", "3 m hoarding, whose foot is well below the sight line"), free - 18.4 - 10 * math.log10(OVER_HOARDING_M), _level(unit, {})),
                    Check(Text("高さ 0 の仮囲い", "A hoarding of no height"), free, _level(unit, {"top": [[-50, 0, 0], [50, 0, 0]]}), basis="physical limit"),
                ],
            ),
            Clause(Text("地表面効果", "Ground effect"), status="substituted", note=Text("このモデルの係数は収録していません。道路交通騒音の式で代用できます。", "The model's own coefficients were not available. That of road traffic can be turned on.")),
            Clause(Text("1 日の作業の LAeq、衝撃騒音の評価量", "LAeq of a day's work, and impulsive metrics"), status="absent", note=Text("作業時の LA5 だけを予測します。", "Only LA5 during work is predicted.")),
        ],
    )  # fmt: skip


def _vibration() -> Method:
    def at_boundary(**machine: object) -> float:
        return _level(machine, metric="Lv")

    surface = {"level": 70, "reference_distance": 1.25, "geometric_damping": 0.5, "ground_damping": 0}
    return Method(
        Text("建設機械の振動", "Vibration of machines"),
        Text("東京都内の連続立体交差事業の環境影響評価図書と、同種の事業が公表した値の範囲", "A railway grade-separation statement from Tokyo, and the range that a sister project published"),
        [
            Clause(
                Text("幾何減衰と内部減衰", "Spreading and ground damping"),
                [
                    closed_form(Text("15 m で 55 dB のバックホウ、距離 2.5 m", "Backhoe, 55 dB at 15 m, taken to 2.5 m"), 55 + 15 * math.log10(6) + 0.0868 * 12.5, at_boundary(catalogue="バックホウ")),
                    Check(Text("表面波は倍距離で 3 dB 減衰する", "Surface waves lose 3 dB as the distance doubles"), 66.99, at_boundary(vibration=surface), basis="physical limit"),
                    Check(Text("16 機種の最小値、距離 2.5 m", "Weakest of the 16 machines at 2.5 m"), 47, at_boundary(catalogue="トラッククレーン"), 0.5),
                    Check(Text("16 機種の最大値、距離 2.5 m", "Strongest of the 16 machines at 2.5 m"), 70, at_boundary(catalogue="場所打ち杭（アースドリル）"), 0.5),
                ],
            )
        ],
    )  # fmt: skip


def methods() -> list[Method]:
    return [_point_source(), _cn_model(), _vibration()]
