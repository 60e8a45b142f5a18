"""The formulas of the ASJ models for an open road, as the report prints them."""

from typing import TYPE_CHECKING

from calc.propagation.laws import Curve, Law
from calc.road.settings import MODELS, PAVEMENTS
from calc.tables import Formula, Symbol
from calc.text import Text

if TYPE_CHECKING:
    from calc.road.editions import Edition

CITATIONS = {
    2023: "日本音響学会 道路交通騒音の予測モデル “ASJ RTN-Model 2023”（日本音響学会誌 80 巻 4 号、2024）",
    2018: "日本音響学会 道路交通騒音の予測モデル “ASJ RTN-Model 2018”（2019）",
    1998: "日本音響学会 道路交通騒音の予測モデル “ASJ Model 1998”（日本音響学会誌 55 巻 4 号、1999）",
}
LG = r"\log_{10}"
DIF, GRND, AIR = (rf"\Delta L_{{\mathrm{{{name}}}}}" for name in ("dif", "grnd", "air"))
SPECTRA = PAVEMENTS | {"structure": Text("高架構造物音", "Structure noise")}


def symbol(latex: str, ja: str, en: str, unit: str = "") -> Symbol:
    return Symbol(latex, Text(ja, en), unit)


POWER = symbol("L_{WA}", "自動車走行騒音の A 特性音響パワーレベル", "Sound power level of a vehicle", "dB")
SPEED = symbol("V", "走行速度", "Speed", "km/h")
PATH_DIFFERENCE = symbol(
    r"\delta", "行路差（音源を見通せるときは負）", "Path difference, negative if the source is visible", "m"
)
_DISTANCE = symbol("r", "音源から予測地点までの直達距離", "Straight distance from source to receiver", "m")


def _of_edition(
    edition: "Edition", key: str, title: Text, latex: tuple[str, ...], symbols: tuple[Symbol, ...],
    note: Text | None = None,
) -> Formula:  # fmt: skip
    return Formula(f"road.{edition.year}.{key}", title, latex, symbols, CITATIONS[edition.year], note)


def unit_pattern(edition: "Edition") -> Formula:
    air = edition.year != 1998
    constant = edition["half-space"]["constant"]
    return _of_edition(
        edition, "unit-pattern",
        Text("伝搬計算の基本式（{model}）", "Propagation ({model})").format(model=MODELS[edition.road.model]),
        (rf"L_{{A}} = L_{{WA}} {constant:+g} - 20 {LG} r + {DIF} + {GRND}" + (f" + {AIR}" if air else ""),),
        (
            symbol("L_{A}", "1 台の自動車による予測地点の騒音レベル", "Level at the receiver from one vehicle", "dB"),
            POWER,
            _DISTANCE,
            symbol(DIF, "回折に伴う減衰に関する補正量", "Diffraction correction", "dB"),
            symbol(GRND, "地表面効果に関する補正量（コンクリート・アスファルトでは 0）", "Ground effect, 0 over concrete or asphalt", "dB"),
            *([symbol(AIR, "空気の音響吸収に関する補正量", "Air absorption", "dB")] if air else []),
        ),
        note=Text(
            "音源は車線の路面上に置いた。予測式が検証されている範囲は、道路から水平距離 200 m、高さ 12 m までである。",
            "Sources lie on the lane's surface. The model is verified to 200 m from the road and 12 m in height.",
        ),
    )  # fmt: skip


def power(edition: "Edition") -> Formula:
    ages = edition.road.pavement != "dense"
    ageing = [
        symbol("c", "経年変化を表す係数", "Ageing coefficient"),
        symbol("y", "舗装の経過年数", "Age of the pavement", "年"),
    ]
    return _of_edition(
        edition, "power-ageing" if ages else "power",
        Text("音源のパワーレベル", "Sound power") + (Text("（低騒音舗装）", " (low-noise pavement)") if ages else ""),
        (rf"L_{{WA}} = a + b {LG} V" + (rf" + c {LG} \left( 1 + y \right)" if ages else "") + " + C",),
        (
            POWER,
            symbol("a", "車種別に与えられる定数", "Constant of the vehicle class"),
            symbol("b", "速度依存性を表す係数", "Speed coefficient"),
            SPEED,
            *(ageing if ages else []),
            symbol("C", "縦断勾配、指向性及びその他の要因に関する補正量", "Corrections for gradient, directivity and other causes", "dB"),
        ),
    )  # fmt: skip


def equivalent_level(edition: "Edition") -> Formula:
    return _of_edition(
        edition, "equivalent-level", Text("単発騒音暴露レベルと等価騒音レベル", "Exposure level and equivalent level"),
        (
            rf"L_{{AE}} = 10 {LG} \sum_{{i}} 10^{{L_{{A,i}}/10}} \frac{{\Delta t_{{i}}}}{{T_{{0}}}}",
            rf"L_{{Aeq}} = L_{{AE}} + 10 {LG} \frac{{N T_{{0}}}}{{T}}",
        ),
        (
            symbol("L_{AE}", "1 台の自動車の単発騒音暴露レベル", "Sound exposure level of one vehicle", "dB"),
            symbol("L_{A,i}", "i 番目の区間にある自動車による騒音レベル", "Level from the vehicle in stretch i", "dB"),
            symbol(r"\Delta t_{i}", "自動車が i 番目の区間にある時間", "Time spent in stretch i", "s"),
            symbol("T_{0}", "基準の時間（1 秒）", "Reference time, 1 s"),
            symbol("N", "時間区分内の交通量", "Vehicles in the period", "台"),
            symbol("T", "時間区分の長さ", "Length of the period", "s"),
        ),
        note=Text("車線別・車種別に計算し、エネルギー合成した。", "Computed for each lane and class, and added by energy."),
    )  # fmt: skip


def propagation(edition: "Edition", law: Law) -> list[Formula]:
    """The terms of a law that the site gives something to do."""
    found = [_diffraction(edition, law)] if edition.diffracts else []
    if law.absorptive:
        found.append(_absorptive(*law.absorptive))
    if law.ground:
        found.append(_ground(edition, law))
    if law.air:
        found.append(_air(edition))
    return found


def _chart(curve: Curve, name: str, x: str) -> tuple[str, ...]:
    bend = rf"{curve.slope:.3g} \sinh^{{-1}} \left( \left| {x} \right|^{{{curve.exponent:g}}} \right)"
    return (
        rf"{name} = {curve.deep:g} - 10 {LG} {x} \qquad \left( {x} \geq 1 \right)",
        rf"{name} = {curve.grazing:g} - {bend} \qquad \left( 0 \leq {x} < 1 \right)",
        rf"{name} = \min \left[ 0, {curve.grazing:g} + {bend} \right] \qquad \left( {x} < 0 \right)",
    )


def _diffraction(edition: "Edition", law: Law) -> Formula:
    title = Text("回折に伴う減衰に関する補正量", "Diffraction")
    if law.wedge is None:
        return _of_edition(
            edition, "diffraction", title, _chart(law.thin, DIF, r"\delta"), (PATH_DIFFERENCE,)
        )
    knife, right, factor = r"\Delta L_{d,k}", r"\Delta L_{d,r}", r"c_{\mathrm{spec}}"
    factors = [SPECTRA[key] + f" {value:.2f}" for key, value in edition["spectrum"].items()]
    listed = Text("、".join(each.ja for each in factors), ", ".join(each.en for each in factors))
    return _of_edition(
        edition, "diffraction", title,
        (*_chart(law.thin, knife, "x"), *_chart(law.wedge, right, "x"), rf"x = {factor} \delta"),
        (
            symbol(knife, "ナイフウェッジ（遮音壁）の回折補正量", "Knife wedge, for barriers", "dB"),
            symbol(right, "直角ウェッジ（建物、法肩）の回折補正量", "Right wedge, for buildings and shoulders", "dB"),
            PATH_DIFFERENCE,
            Symbol(factor, Text("周波数特性による係数（{listed}）", "Factor for the spectrum ({listed})").format(listed=listed)),
        ),
    )  # fmt: skip


def _absorptive(k: float, m: float) -> Formula:
    name = r"C_{\mathrm{abs}}"
    return Formula(
        "road.absorptive-barrier", Text("統一型遮音壁の吸音効果", "Absorptive standard barrier"),
        (rf"{name} = - {k:g} {LG} \left( 1 + {m:g} \delta \right) \qquad \left( \delta > 0 \right)",),
        (symbol(name, "回折補正量に加える値", "Added to the diffraction correction", "dB"), PATH_DIFFERENCE),
        CITATIONS[2023],
    )  # fmt: skip


def _ground(edition: "Edition", law: Law) -> Formula:
    assert law.ground
    if law.ground.by_section:
        total = rf"{GRND} = - \sum_{{i}} K_{{i}} {LG} \frac{{r_{{i}}}}{{r_{{c,i}}}} \qquad \left( r_{{i}} \geq r_{{c,i}} \right)"
        note = Text(
            "伝搬経路が通る地表面 i ごとに計算して加え、合計は {floor:g} dB を下限とした。",
            "Summed over each surface i that the path crosses, down to {floor:g} dB. ",
        ).format(floor=law.ground.floor_db)
    else:
        total = rf"{GRND} = - K {LG} \frac{{r}}{{r_{{c}}}} \qquad \left( r \geq r_{{c}} \right)"
        note = Text(
            "舗装面上の伝搬距離のほうが長いときは、それを超過減衰が生じ始める距離とした。",
            "The effect sets in no sooner than the pavement ends. ",
        )
    return _of_edition(
        edition, "ground", Text("地表面効果による減衰に関する補正量", "Ground effect"),
        (total, r"r_{c} = g \left( Z \right) H_{a}^{f \left( Z \right)} , \qquad H_{a} = \frac{H_{s} + H_{r}}{2} , "
                r"\qquad Z = \frac{\left| H_{s} - H_{r} \right|}{H_{s} + H_{r}}"),
        (
            symbol("K", "地表面の種類と平均伝搬経路高で決まる係数", "Slope, by surface and mean height"),
            symbol("r", "地表面上の伝搬距離", "Distance over the surface", "m"),
            symbol("r_{c}", "超過減衰が生じ始める距離", "Distance at which the effect sets in", "m"),
            symbol("H_{a}", "平均伝搬経路高", "Mean height of the path", "m"),
            symbol("H_{s}, H_{r}", "伝搬経路の両端の地上高さ", "Heights of the path's ends", "m"),
            symbol("f, g", "地表面の種類ごとの Z の多項式", "Polynomials in Z, by surface"),
        ),
        note=note + Text("回折があるときは、回折点を通る経路の高さを用いた。", "A diffracted path takes its height from the edge."),
    )  # fmt: skip


def _air(edition: "Edition") -> Formula:
    x = r"\left( \frac{r}{1000} \right)"
    return _of_edition(
        edition, "air", Text("空気の音響吸収による減衰に関する補正量", "Air absorption"),
        (rf"{AIR} = a {x} + b {x}^{{2}} + c {x}^{{3}}",),
        (_DISTANCE, symbol("a, b, c", "騒音の種類ごとの係数", "Coefficients for the kind of noise")),
        note=Text("気温 20 ℃、相対湿度 60 %、1 気圧の大気を想定した。", "For air at 20 °C, 60 % humidity and 1 atm."),
    )  # fmt: skip


def gradient(values: dict[str, float], steepest: dict[str, float]) -> Formula:
    rows = Text(
        "、".join(f"{speed} km/h で {percent:g} %" for speed, percent in steepest.items()),
        ", ".join(f"{percent:g} % at {speed} km/h" for speed, percent in steepest.items()),
    )
    return Formula(
        f"road.gradient-{len(steepest)}", Text("縦断勾配に関する補正量", "Gradient correction"),
        (rf"\Delta L_{{\mathrm{{grad}}}} = {values['linear']:g} i + {values['square']:g} i^{{2}} "
         r"\qquad \left( 0 \leq i \leq i_{\max} \right)",),
        (symbol("i", "道路の縦断勾配", "Gradient", "%"), symbol(r"i_{\max}", "補正を適用する縦断勾配の最大値", "Steepest gradient that counts", "%")),
        CITATIONS[2023],
        Text(
            "上り勾配の大型車類に適用した。勾配の最大値は {rows} とし、その間の速度では直線補間した。",
            "For heavy vehicles going uphill. The steepest gradients are {rows}, interpolated between.",
        ).format(rows=rows),
    )  # fmt: skip


def speed_changes(edition: "Edition") -> Formula:
    return _of_edition(
        edition, "speed-changes", Text("インターチェンジ部の走行速度", "Speeds at an interchange"),
        (r"v = \sqrt{v_{0}^{2} + 2 \left| \alpha \right| s}",),
        (
            symbol("v", "加減速中の速度", "Speed while it changes", "m/s"),
            symbol("v_{0}", "加速を始める点又は減速を終える点の速度", "Speed where accelerating starts or slowing ends", "m/s"),
            symbol(r"\alpha", "加速度", "Acceleration", "m/s²"),
            symbol("s", "その点からの距離", "Distance from that point", "m"),
        ),
        note=Text(
            "減速中は定常走行の定数を用い、徐行中と停止中のパワーレベルは一定とした。加速中は加速走行の定数を用い、"
            "その適用範囲（料金所付近 80 km/h、連結部付近 60 km/h）を超えてからは定常走行の定数を用いた。",
            "Slowing vehicles take the steady constants, held at a crawl and at a stop. Accelerating ones take "
            "their own, and the steady ones above 80 km/h (toll gate) or 60 km/h (junction).",
        ),
    )  # fmt: skip
