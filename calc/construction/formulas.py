"""The formulas for construction noise, as the report prints them."""

from typing import TYPE_CHECKING

from calc.propagation.laws import Curve
from calc.sources.fresnel import chart_latex
from calc.tables import Formula, Symbol
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

_DISTANCE = Symbol("r", Text("音源から予測地点までの距離", "Distance from source to receiver"), "m")

_SHIELDING = Symbol(
    r"\Delta L_{\mathrm{dif}}",
    Text(
        "回折補正量（壁の透過損失を設定したときは、透過音を含む値）",
        "Diffraction correction, with any transmission through the wall",
    ),
    "dB",
)


def together(note: Text | None) -> Formula:
    return Formula(
        "construction.sum",
        Text("同時に稼働する建設機械の合成", "Machines that work together"),
        (r"L = 10 \log_{10} \sum_{i} 10^{L_{i} / 10}",),
        (
            Symbol(
                "L_{i}",
                Text("個々の建設機械又はユニットによる騒音レベル", "Level from each machine or work unit"),
                "dB",
            ),
        ),
        note=note,
    )


def point_source(context: "Context", constant: float) -> Formula:
    return Formula(
        "construction.point",
        Text("建設機械からの騒音レベル（点音源の伝搬理論式）", "Level from a machine as a point source"),
        (rf"L_{{i}} = L_{{WA}} {constant:+g} - 20 \log_{{10}} r + \Delta L_{{\mathrm{{dif}}}}",),
        (Symbol("L_{WA}", Text("建設機械の騒音パワーレベル", "Sound power level of the machine"), "dB"), _DISTANCE, _SHIELDING),
        context.coefficients.entry("construction.half-space").citation,
    )  # fmt: skip


def cn_model(context: "Context", constant: float) -> Formula:
    return Formula(
        "construction.cn-2007",
        Text("ユニット又は建設機械からの騒音レベル（ASJ CN-Model 2007）", "Level from a work unit or machine (ASJ CN-Model 2007)"),
        (
            rf"L_{{\mathrm{{Aeff}}}} = L_{{\mathrm{{WAeff}}}} {constant:+g} - 20 \log_{{10}} r + \Delta L_{{\mathrm{{dif}}}} + \Delta L_{{\mathrm{{grnd}}}}",
            r"L_{\mathrm{A5}} = L_{\mathrm{Aeff}} + \Delta L",
        ),
        (
            Symbol(r"L_{\mathrm{Aeff}}", Text("予測地点における実効騒音レベル", "Effective level at the receiver"), "dB"),
            Symbol(r"L_{\mathrm{WAeff}}", Text("A 特性実効音響パワーレベル", "Effective sound power level"), "dB"),
            _DISTANCE,
            _SHIELDING,
            Symbol(r"\Delta L_{\mathrm{grnd}}", Text("地表面の影響に関する補正量（見込まないときは 0）", "Ground effect, 0 unless it is turned on"), "dB"),
            Symbol(r"\Delta L", Text("実効騒音レベルから評価量への補正値", "From the effective level to LA5"), "dB"),
        ),
        context.coefficients.entry("construction.cn-diffraction").citation,
    )  # fmt: skip


def cn_diffraction(context: "Context", curve: Curve) -> Formula:
    return Formula(
        "construction.cn-diffraction",
        Text("回折に伴う減衰に関する補正量（ASJ CN-Model 2007）", "Diffraction (ASJ CN-Model 2007)"),
        (r"\Delta L_{\mathrm{dif}} = \Delta L_{d,1} - \Delta L_{d,0}", *chart_latex(curve, r"\delta")),
        (
            Symbol(r"\Delta L_{d,1}", Text("壁の上端での回折補正量", "Diffraction over the wall's top"), "dB"),
            Symbol(r"\Delta L_{d,0}", Text("壁の高さを 0 としたときの回折補正量", "Diffraction over a wall of no height"), "dB"),
            Symbol(r"\delta", Text("行路差（音源を見通せるときは負）", "Path difference, negative if the source is visible"), "m"),
        ),
        context.coefficients.entry("construction.cn-diffraction").citation,
    )  # fmt: skip


FRESNEL_STANDS_IN = Formula(
    "construction.fresnel",
    Text("仮囲いによる回折補正量", "Diffraction over the hoarding"),
    (r"\Delta L_{\mathrm{dif}} = \Delta L_{d}",),
    (Symbol(r"\Delta L_{d}", Text("フレネル数による回折補正量", "Diffraction by the Fresnel number"), "dB"),),
    note=Text(
        "「建設工事に伴う騒音振動対策ハンドブック」の計算図表に代えて、フレネル数による式を用いた。",
        "The Fresnel-number formula stands in for the chart of the construction noise handbook.",
    ),
    substitute=True,
)
