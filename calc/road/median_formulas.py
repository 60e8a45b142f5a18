"""The formulas for the median level, as the report prints them."""

from typing import TYPE_CHECKING

from calc.road.formulas import LG, PATH_DIFFERENCE, symbol
from calc.road.settings import BARRIER_FORMULAS, TYRES
from calc.tables import Formula
from calc.text import Text

if TYPE_CHECKING:
    from calc.road.median import Median

STUDY = "畠山惇史・門山保彦・馬場道隆「道路交通騒音（A Study on the Noise of Traffic Vehicles on Roads）」"
_DISTANCE = symbol("l", "車線から予測地点までの距離", "Distance from the lane", "m")
_HEADWAY = symbol("d", "平均車頭間隔", "Mean headway", "m")
_SPEED = symbol("V", "平均走行速度", "Mean speed", "km/h")
_POWER = symbol(
    r"\mathrm{PWL}", "1 台の自動車の平均パワーレベル", "Mean sound power level of a vehicle", "dB"
)
_GROUND = symbol(r"\alpha_{i}", "地表面性状による補正値", "Ground correction", "dB")

GROUND = Formula(
    "road.l50-ground", Text("地表面性状による補正値", "Ground correction"), (rf"\alpha_{{i}} = - K {LG} l",),
    (_GROUND, symbol("K", "地表面性状による減衰係数", "Coefficient of the ground"), _DISTANCE), STUDY,
)  # fmt: skip

TUNNEL = Formula(
    "road.l50-tunnel", Text("トンネル坑口付近の中央値", "Median near a tunnel portal"),
    (
        rf"L_{{T}} = 10 {LG} \sum_{{i=1}}^{{n}} 10^{{\left( \mathrm{{SPL}} - a \sqrt{{d/2 + \left( i - 1 \right) d}} \right) / 10}}",
        rf"L_{{M}} = 10 {LG} \left( 10^{{L_{{0}}/10}} + 10^{{L_{{T}}/10}} \right)",
    ),
    (
        symbol("L_{M}", "坑口付近の中央値", "Median near the portal", "dB"),
        symbol("L_{T}, L_{0}", "トンネル内及びトンネル外の車両による中央値", "From vehicles inside and outside", "dB"),
        symbol(r"\mathrm{SPL}", "坑口にある 1 台の自動車による予測地点の騒音レベル", "Level from one vehicle at the portal", "dB"),
        symbol("a", "トンネルによる定数", "Decay constant of the tunnel"),
        symbol("n", "トンネル内の車両の台数", "Vehicles inside", "台"),
        _HEADWAY,
    ),
    STUDY,
)  # fmt: skip


def used_by(median: "Median") -> list[Formula]:
    settings = median.settings
    found = [_median(median.values("spreading")["constant"]), _power(median)]
    if median.edition.diffracts:
        found.append(_barrier(median))
    if settings.snow:
        found.append(_snow(median.values("snow")))
    elif median.ground_coefficient:
        found.append(GROUND)
    return found + [TUNNEL] * bool(median.edition.road.tunnels)


def _median(constant: float) -> Formula:
    return Formula(
        "road.l50", Text("騒音レベルの中央値（日本音響学会 1975 年式）", "Median level (ASJ 1975)"),
        (
            rf"L_{{50}} = \mathrm{{PWL}} {constant:+g} - 20 {LG} l + 10 {LG} \left( \pi \frac{{l}}{{d}} \tanh 2 \pi \frac{{l}}{{d}} \right) + \alpha_{{d}} + \alpha_{{i}}",
            r"d = \frac{1000 V}{Q}",
        ),
        (_POWER, _DISTANCE, _HEADWAY, _SPEED, symbol("Q", "時間交通量", "Hourly traffic", "台/時"),
         symbol(r"\alpha_{d}", "回折による補正値", "Diffraction correction", "dB"), _GROUND),
        STUDY,
        Text(
            "車線を無限に長い直線とみなし、車線別の値を 1 時間ごとにエネルギー合成した。時間区分の値は時間値の算術平均とした。",
            "Each lane counts as an endless straight line. Lanes add by energy each hour, and a period is the arithmetic mean of its hours.",
        ),
    )  # fmt: skip


def _power(median: "Median") -> Formula:
    values, tyres = median.power_values, median.settings.tyres
    trucks = "" if values["trucks"] == 1 else f"{values['trucks']:g} "
    return Formula(
        f"road.l50-power-{tyres}-{values['constant']:g}",
        Text("パワーレベル：{tyres}", "Sound power: {tyres}").format(tyres=TYRES[tyres]),
        (rf"\mathrm{{PWL}} = {values['constant']:g} + {values['speed']:g} V + 10 {LG} \left( a_{{1}} + {trucks}a_{{2}} + {values['heavy']:g} a_{{3}} \right)",),
        (_POWER, _SPEED, symbol("a_{1}, a_{2}, a_{3}", "乗用車類、貨物車類、大型車類の混入率", "Shares of cars, trucks and heavy vehicles")),
        STUDY,
    )  # fmt: skip


def _barrier(median: "Median") -> Formula:
    kind = median.settings.barrier_formula
    values, wave = median.values(f"barrier-{kind}"), median.values("fresnel")
    return Formula(
        f"road.l50-barrier-{kind}", Text("回折による補正値（{kind}）", "Diffraction ({kind})").format(kind=BARRIER_FORMULAS[kind]),
        (
            rf"- \alpha_{{d}} = \max \left[ 0, - 5 {LG} \left| N \right| {values['visible']:+g} \right] \qquad \left( N < -0.1 \right)",
            rf"- \alpha_{{d}} = 30 N {values['grazing']:+g} \qquad \left( -0.1 \leq N < 0.1 \right)",
            rf"- \alpha_{{d}} = 6 {LG} N {values['shallow']:+g} \qquad \left( 0.1 \leq N < 1.5 \right)",
            rf"- \alpha_{{d}} = 10 {LG} N {values['deep']:+g} \qquad \left( N \geq 1.5 \right)",
            rf"N = \frac{{2 \times {wave['frequency']:g} \, \delta}}{{{wave['speed']:g}}}",
        ),
        (symbol("N", "フレネル数", "Fresnel number"), PATH_DIFFERENCE),
        STUDY,
        Text(
            "車線の最も近い点を通る断面で、行路差が最大となる 1 つの回折点について計算した。",
            "For the one edge with the greatest path difference, in the section through the lane's nearest point.",
        ),
    )  # fmt: skip


def _snow(values: dict[str, float]) -> Formula:
    return Formula(
        "road.l50-snow", Text("雪面上の距離減衰", "Decay over snow"),
        (
            rf"\Delta L = {values['distance']:g} {LG} l {values['linear']:+g} {LG} F {values['square']:+g} \left( {LG} F \right)^{{2}} + \lambda",
            rf"\alpha_{{i}} = - \max \left[ 0, \Delta L - 20 {LG} \frac{{l}}{{{values['reference']:g}}} \right]",
        ),
        (symbol(r"\Delta L", "基準の距離からの雪面上の減衰量（C 特性）", "Fall from the reference distance, C-weighted", "dB"),
         _DISTANCE, symbol("F", "周波数", "Frequency", "Hz"), symbol(r"\lambda", "音質による定数", "Constant for the kind of sound"), _GROUND),
        STUDY,
        Text(
            "第 1 式は点音源の実験式である。そのうち幾何減衰を超える分を地表面性状による補正値とする第 2 式は、原典にはない代用の方法である。",
            "The first line was measured for a point source. Taking its excess over spreading as the ground correction is a substitute of ours.",
        ),
        substitute=True,
    )  # fmt: skip
