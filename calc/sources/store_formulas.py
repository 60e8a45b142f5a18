"""The formulas for point sources and on-site vehicles, as the report prints them."""

from typing import TYPE_CHECKING

from calc.propagation.laws import Curve
from calc.sources.fresnel import METI, chart_latex
from calc.tables import Formula, Symbol
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

_DISTANCE = Symbol("r", Text("音源から予測地点までの距離", "Distance from source to receiver"), "m")
_DIFFRACTION = Symbol(r"\Delta L_{d}", Text("回折に伴う減衰に関する補正量", "Diffraction correction"), "dB")
_PERIOD = Symbol("T", Text("時間区分の長さ", "Length of the period"), "s")
_POWER = Symbol("L_{WA}", Text("A 特性音響パワーレベル", "A-weighted sound power level"), "dB")
_AT_RECEIVER = Symbol("L_{pA}", Text("予測地点における騒音レベル", "Level at the receiver"), "dB")
_SPREAD = r"- 20 \log_{10} \frac{r}{r_{0}} + \Delta L_{d}"
_REFERENCE = Symbol("r_{0}", Text("基準距離", "Reference distance"), "m")

FROM_REFERENCE = Formula(
    "store.from-reference",
    Text("点音源からの騒音レベル", "Level from a point source"),
    (rf"L_{{pA}} = L_{{pA,0}} {_SPREAD}",),
    (
        _AT_RECEIVER,
        Symbol("L_{pA,0}", Text("基準距離における騒音レベル", "Level at the reference distance"), "dB"),
        _DISTANCE,
        _REFERENCE,
        _DIFFRACTION,
    ),
    METI,
    Text(
        "変動騒音のエネルギー平均値、衝撃騒音の単発騒音暴露レベル及びそれぞれの最大値も同じ式による。",
        "The same holds for the mean of a fluctuating sound, the exposure level of an impact, and their maxima.",
    ),
)
CONTINUOUS = Formula(
    "store.continuous",
    Text("定常騒音・変動騒音の等価騒音レベル", "Equivalent level of a steady or fluctuating sound"),
    (r"L_{\mathrm{Aeq},T} = L_{pA} + 10 \log_{10} \frac{T_{i}}{T}",),
    (Symbol("T_{i}", Text("時間区分内の継続時間", "Duration within the period"), "s"), _PERIOD),
    METI,
)
IMPACTS = Formula(
    "store.impacts",
    Text("衝撃騒音の等価騒音レベル", "Equivalent level of impacts"),
    (r"L_{\mathrm{Aeq},T} = L_{\mathrm{AE}} + 10 \log_{10} \frac{T_{0} N}{T}",),
    (
        Symbol(
            r"L_{\mathrm{AE}}",
            Text("予測地点における単発騒音暴露レベル", "Exposure level of one impact"),
            "dB",
        ),
        Symbol("N", Text("時間区分内の発生回数", "Impacts within the period")),
        Symbol("T_{0}", Text("基準時間（1 秒）", "Reference time, 1 second"), "s"),
        _PERIOD,
    ),
    METI,
)


def _from_power(context: "Context") -> Formula:
    constant = context.coefficients["store.half-space"]["constant"]
    return Formula(
        "store.from-power",
        Text("半自由空間の点音源からの騒音レベル", "Level from a point source in a half space"),
        (rf"L_{{pA}} = L_{{WA}} {constant:+g} - 20 \log_{{10}} r + \Delta L_{{d}}",),
        (_AT_RECEIVER, _POWER, _DISTANCE, _DIFFRACTION),
        METI,
    )


def point_formulas(character: str, by_power: bool, context: "Context") -> list[Formula]:
    formulas = [_from_power(context) if by_power else FROM_REFERENCE]
    if any(quantity.metric == "LAeq" for quantity in context.quantities):
        formulas.append(IMPACTS if character == "impulsive" else CONTINUOUS)
    return formulas


def route_formulas(curve: Curve, context: "Context") -> list[Formula]:
    passing = Formula(
        "store.vehicles",
        Text("敷地内の自動車走行騒音の等価騒音レベル", "Equivalent level of on-site vehicles"),
        (
            r"L_{\mathrm{AE}} = 10 \log_{10} \left( \frac{1}{T_{0}} \sum_{i} 10^{L_{pA,i}/10} \Delta t_{i} \right)",
            r"L_{\mathrm{Aeq},T} = L_{\mathrm{AE}} + 10 \log_{10} \frac{N_{T}}{T}",
        ),
        (
            Symbol(
                r"L_{\mathrm{AE}}",
                Text("1 台の走行による単発騒音暴露レベル", "Exposure level of one pass"),
                "dB",
            ),
            Symbol(
                "L_{pA,i}",
                Text("i 番目の区間の自動車による騒音レベル", "Level from the vehicle on part i"),
                "dB",
            ),
            Symbol(r"\Delta t_{i}", Text("i 番目の区間の通過時間", "Time spent on part i"), "s"),
            Symbol("T_{0}", Text("基準時間（1 秒）", "Reference time, 1 second"), "s"),
            Symbol("N_{T}", Text("時間区分内の通過台数", "Passes within the period")),
            _PERIOD,
        ),
        METI,
    )
    diffraction = Formula(
        "store.vehicle-diffraction",
        Text("回折に伴う減衰に関する補正量（自動車走行騒音）", "Diffraction of vehicle noise"),
        chart_latex(curve, r"\delta"),
        (
            Symbol(
                r"\delta",
                Text(
                    "行路差（音源を見通せるときは負）", "Path difference, negative if the source is visible"
                ),
                "m",
            ),
        ),
        METI,
    )
    return [_from_power(context), passing, *([diffraction] if context.scene.has_edges else [])]
