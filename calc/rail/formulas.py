"""The railway formulas, as the report prints them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from calc.rail.conditions import Conditions
from calc.rail.shielding import substitute_frequency
from calc.tables import Formula, Symbol
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.track import Track

GUIDELINE = "「在来鉄道の新設又は大規模改良に際しての騒音対策の指針について」（平成7年環大一第174号）"
_LG = r"\log_{10}"
_LENGTH = Symbol("l", Text("列車長", "Train length"), "m")
_SPEED = Symbol("V", Text("列車速度", "Speed"), "km/h")
_METRES_A_SECOND = Symbol("v", Text("列車速度", "Speed"), "m/s")
_ALPHA = Symbol(r"\alpha_{d}", Text("回折補正量（0 又は負）", "Barrier correction, 0 or negative"), "dB")
_MAXIMUM = Symbol(r"L_{\mathrm{Amax}}", Text("騒音レベルの最大値", "Maximum level"), "dB")
_EXPOSURE = Symbol(r"L_{\mathrm{AE}}", Text("単発騒音暴露レベル", "Sound exposure level"), "dB")
_DELTA = Symbol(
    r"\delta",
    Text("行路差（レールを見通せるときは負）", "Path difference, negative if the rail is visible"),
    "m",
)
_FINITE = rf"10 {_LG} \left( \frac{{K}}{{1 + K^{{2}}}} + \tan^{{-1}} K \right)"

EQUIVALENT = Formula(
    "rail.equivalent",
    Text("等価騒音レベル", "Equivalent level"),
    (rf"L_{{\mathrm{{Aeq}}}} = 10 {_LG} \sum_{{i}} \frac{{N_{{i}}}}{{T}} 10^{{L_{{\mathrm{{AE}},i}} / 10}}",),
    (
        Symbol(r"L_{\mathrm{AE},i}", Text("軌道別・列車種別の単発騒音暴露レベル", "Exposure level by track and train type"), "dB"),
        Symbol("N_{i}", Text("時間区分内の列車本数", "Trains in the period")),
        Symbol("T", Text("時間区分の長さ（昼間 7～22 時は 54,000、夜間 22～7 時は 32,400）", "Length of the period: 54,000 by day (7-22), 32,400 at night"), "s"),
    ),
    GUIDELINE,
    Text(
        "予測結果の単発騒音暴露レベルは全列車のエネルギー平均値、騒音レベルの最大値は最も大きい列車の値である。",
        "In the results, LAE is the energy mean over all trains and LAmax is that of the loudest train.",
    ),
)  # fmt: skip
VIBRATION = Formula(
    "rail.vibration",
    Text("鉄道振動の予測式", "Railway vibration"),
    (rf"L_{{\mathrm{{v}}}} = a + b {_LG} V - c {_LG} r",),
    (
        Symbol(r"L_{\mathrm{v}}", Text("地盤面のピーク振動レベル", "Peak vibration level of the ground"), "dB"),
        Symbol("a, b, c", Text("実測値の重回帰による係数", "Coefficients fitted to measurements")),
        _SPEED,
        Symbol("r", Text("最寄り軌道中心からの水平距離", "Horizontal distance from the nearest track"), "m"),
    ),
    vibration=True,
)  # fmt: skip
POWER = Formula(
    "rail.power",
    Text("音源のパワーレベル", "Sound power"),
    (rf"L_{{W}} = a + b {_LG} V",),
    (
        Symbol("L_{W}", Text("単位長さ当たりのパワーレベル", "Power level per metre"), "dB"),
        Symbol("a, b", Text("音源ごとの係数（予測条件の表による）", "Coefficients of each sound, as in the conditions")),
        _SPEED,
    ),
)  # fmt: skip
MOVED = Formula(
    "rail.moved",
    Text("軌道の位置を変えたときの単発騒音暴露レベル", "Exposure level from a moved track"),
    (
        r"L_{\mathrm{AE}} = L_{\mathrm{AE},0} + D \left( r \right) - D \left( r_{0} \right) + \alpha_{d} - \alpha_{d,0}",
        rf"D \left( r \right) = - 10 {_LG} r + {_FINITE}, \qquad K = \frac{{l}}{{2 r}}",
        rf"L_{{\mathrm{{Amax}}}} = L_{{\mathrm{{AE}}}} - 10 {_LG} \frac{{l}}{{v}}",
    ),
    (
        Symbol(r"L_{\mathrm{AE},0}", Text("現況の単発騒音暴露レベル", "Measured exposure level"), "dB"),
        Symbol("r", Text("仮線のレール面から予測地点までの距離", "Distance from the new rail top to the receiver"), "m"),
        Symbol("r_{0}", Text("現在線のレール面から測定点までの距離", "Distance from the present rail top to the microphone"), "m"),
        _ALPHA,
        Symbol(r"\alpha_{d,0}", Text("測定点での回折補正量", "Barrier correction at the microphone"), "dB"),
        _LENGTH,
        _METRES_A_SECOND,
    ),
    note=Text(
        "軌道の構造、車両及び速度は現況と同じとし、距離による変化は石井ほかの転動音の式で求める。",
        "Track, trains and speeds are as at present. The change with distance follows Ishii's rolling noise.",
    ),
)  # fmt: skip


def track_formulas(track: "Track", conditions: Conditions, context: "Context") -> Iterator[Formula]:
    if track.model == "measured":
        yield MOVED
    else:
        yield POWER
        yield from (_ishii if track.model == "ishii-1980" else _moritoh)(conditions, context)
    if context.scene.has_edges and not (track.shielding and track.shielding.correction is not None):
        yield _chart() if track.shielding and track.shielding.chart else _substitute(track, context)
        if any(barrier.transmission_loss is not None for barrier in context.site.barriers):
            yield _transmission()
    yield EQUIVALENT
    if conditions.vibration:
        yield VIBRATION


def _ishii(conditions: Conditions, context: "Context") -> Iterator[Formula]:
    citation, constant = context.coefficients.entry("rail.ishii").citation, f"{conditions.constant:+g}"
    yield Formula(
        "rail.ishii-rolling",
        Text("転動音の最大値", "Maximum of the rolling noise"),
        (
            rf"L_{{A1}} = L_{{W1}} {constant} - 10 {_LG} r_{{1}} + {_FINITE} + \alpha_{{d}}",
            r"K = \frac{l}{2 r_{1}}",
        ),
        (
            Symbol(
                "L_{W1}", Text("転動音の単位長さ当たりのパワーレベル", "Rolling noise power per metre"), "dB"
            ),
            Symbol(
                "r_{1}", Text("軌道中心のレール面から予測地点までの距離", "Distance from the rail top"), "m"
            ),
            _LENGTH,
            _ALPHA,
        ),
        citation,
    )
    if conditions.structure:
        yield Formula(
            "rail.ishii-structure",
            Text("構造物音の最大値", "Maximum of the structure noise"),
            (rf"L_{{A2}} = L_{{W2}} {constant} - 10 {_LG} r_{{2}} + 10 {_LG} \left( \cos \theta \, \tan^{{-1}} \frac{{l}}{{2 r_{{2}}}} \right)",),
            (
                Symbol("L_{W2}", Text("構造物音の単位長さ当たりのパワーレベル", "Structure noise power per metre"), "dB"),
                Symbol("r_{2}", Text("床版下面の中央から予測地点までの距離", "Distance from the middle of the slab's underside"), "m"),
                Symbol(r"\theta", Text("鉛直下向きから測った予測地点の方向", "Angle of the receiver from straight down"), "°"),
            ),
            citation,
            Text("θ が 90° 以上の地点には構造物音を加えない。", "There is no structure noise at 90° or more."),
        )  # fmt: skip
    yield Formula(
        "rail.ishii-exposure",
        Text("騒音レベルの最大値と単発騒音暴露レベル", "Maximum and exposure level"),
        (
            rf"L_{{\mathrm{{Amax}}}} = 10 {_LG} \sum_{{k}} 10^{{L_{{Ak}} / 10}}",
            rf"L_{{\mathrm{{AE}}}} = L_{{\mathrm{{Amax}}}} + 10 {_LG} \frac{{l}}{{v}}",
        ),
        (_MAXIMUM, _EXPOSURE, _METRES_A_SECOND),
        GUIDELINE,
    )


def _moritoh(conditions: Conditions, context: "Context") -> Iterator[Formula]:
    book = context.coefficients
    citation = book.entry("rail.moritoh").citation
    if any(service.fan_power is not None for service in conditions.services):
        yield Formula(
            "rail.moritoh-fan",
            Text("モーターファン音のパワーレベル", "Motor fan power"),
            (rf"L_{{W}} = {book['rail.motor-fan']['slope']:g} {_LG} \frac{{n V}}{{100}} + 10 {_LG} \frac{{l_{{m}}}}{{l}} + B",),
            (
                Symbol("n", Text("歯車比", "Gear ratio")),
                Symbol("l_{m}", Text("モーター搭載車両の長さの合計", "Length of the motor cars"), "m"),
                Symbol("B", Text("モーターの形式と軌道種別による定数", "Constant by fan and track type"), "dB"),
            ),
            citation,
        )  # fmt: skip
    start, end = rf"L_{{W}} {conditions.constant:+g} - 10 {_LG} d", r"\Delta L_{c} + \alpha_{d}"
    near_wall = book["rail.near-wall"]["correction"]
    yield Formula(
        "rail.moritoh",
        Text("音源ごとの騒音レベルの最大値と単発騒音暴露レベル", "Maximum and exposure level of each sound"),
        (
            rf"L_{{\mathrm{{Amax}}}} = {start} + {_FINITE} + {end}",
            rf"L_{{\mathrm{{AE}}}} = {start} + 10 {_LG} \frac{{\pi l}}{{2 v}} + {end}",
            r"K = \frac{l}{2 d}",
        ),
        (
            Symbol("d", Text("音源から予測地点までの距離", "Distance from the source"), "m"),
            _LENGTH,
            _METRES_A_SECOND,
            Symbol(r"\Delta L_{c}", Text("指向性補正（構造物音のみ）", "Directivity, for structure noise only"), "dB"),
            Symbol(r"\alpha_{d}", Text("回折補正量（構造物音には適用しない）", "Barrier correction, not for structure noise"), "dB"),
        ),
        citation,
        Text(
            f"各音源の値をエネルギー合成する。吸音材のない壁に最も近い軌道では、回折補正量に {near_wall:g} dB を加える（上限は 0）。",
            f"The sounds add by energy. On the track nearest to a wall with no absorber, {near_wall:g} dB is added to the barrier correction, up to 0.",
        ),
    )  # fmt: skip
    if conditions.structure:
        onset = f"{book['rail.structure-directivity']['heights']:g} h"
        yield Formula(
            "rail.moritoh-directivity",
            Text("構造物音の指向性補正", "Directivity of the structure noise"),
            (
                rf"\Delta L_{{c}} = 0 \qquad \left( r \leq {onset} \right)",
                rf"\Delta L_{{c}} = - 10 {_LG} \frac{{r}}{{{onset}}} \qquad \left( r > {onset} \right)",
            ),
            (
                Symbol("r", Text("高架橋中央から予測地点までの水平距離", "Horizontal distance from the viaduct's middle"), "m"),
                Symbol("h", Text("高架橋下面の地面からの高さ", "Height of its underside"), "m"),
            ),
            citation,
        )  # fmt: skip


def _chart() -> Formula:
    return Formula(
        "rail.barrier-chart",
        Text("回折補正量（計算図表による）", "Barrier correction, by a chart"),
        (r"\alpha_{d} = f \left( \delta \right)",),
        (Symbol("f", Text("予測条件に示す計算図表の値を直線補間した関数", "The chart in the conditions, joined by straight lines")), _DELTA),
    )  # fmt: skip


def _substitute(track: "Track", context: "Context") -> Formula:
    curve, hz = context.coefficients["rail.barrier"], substitute_frequency(track, context)
    lit, middle, deep = -curve["grazing"] / curve["grazing_slope"], curve["middle_from"], curve["deep_from"]
    return Formula(
        f"rail.barrier-{hz:g}",
        Text("回折補正量", "Barrier correction"),
        (
            rf"\alpha_{{d}} = 0 \qquad \left( N < {lit:g} \right)",
            rf"\alpha_{{d}} = - {curve['grazing_slope']:g} N - {curve['grazing']:g} \qquad \left( {lit:g} \leq N < {middle:g} \right)",
            rf"\alpha_{{d}} = - {curve['middle_slope']:g} {_LG} N - {curve['middle']:g} \qquad \left( {middle:g} \leq N < {deep:g} \right)",
            rf"\alpha_{{d}} = - {curve['deep_slope']:g} {_LG} N - {curve['deep']:g} \qquad \left( N \geq {deep:g} \right)",
            rf"N = \frac{{2 \delta \times {hz:g}}}{{{context.coefficients['store.sound-speed']['speed']:g}}}",
        ),
        (Symbol("N", Text(f"フレネル数（{hz:g} Hz）", f"Fresnel number at {hz:g} Hz")), _DELTA),
        context.coefficients.entry("rail.barrier").citation,
        Text(
            "石井ほかの計算図表に代えて、道路用遮音壁の複数音源に対する推定式を用いた。回折点が複数あるときは、行路差が最大のものだけを考慮する。",
            "A formula for road barriers and many sources stands in for Ishii's chart. Of several edges, only that with the greatest path difference counts.",
        ),
        substitute=True,
    )  # fmt: skip


def _transmission() -> Formula:
    return Formula(
        "rail.transmission",
        Text("透過損失を考慮した回折補正量", "Barrier correction with transmission"),
        (rf"\alpha_{{d}}^{{\prime}} = 10 {_LG} \left( 10^{{\alpha_{{d}} / 10}} + 10^{{- TL / 10}} \right)",),
        (Symbol("TL", Text("壁の透過損失", "Transmission loss of the wall"), "dB"),),
        note=Text("0 を超えるときは 0 とする。", "At most 0."),
    )
