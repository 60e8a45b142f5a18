"""The formulas for viaducts, reflections and tunnels, as the report prints them."""

from calc.propagation.radiators import Slit
from calc.road.formulas import AIR, CITATIONS, DIF, GRND, LG, POWER, SPEED, symbol
from calc.tables import Formula
from calc.text import Text

_ABSORPTION = symbol(r"\alpha", "反射面の吸音率", "Absorption of the surface")

DIRECTIVITY = Formula(
    "road.directivity", Text("指向性に関する補正量", "Directivity"),
    (r"\Delta L_{\mathrm{dir}} = \left( a + b \cos \varphi + c \cos 2 \varphi \right) \cos \theta",),
    (
        symbol(r"\varphi", "走行方向と予測地点の方向が水平面内でなす角", "Angle in plan from the direction of travel", "°"),
        symbol(r"\theta", "水平面から測った予測地点の方向の角", "Angle from the horizontal", "°"),
        symbol("a, b, c", "車種別の係数", "Coefficients of the vehicle class"),
    ),
    CITATIONS[2023],
    Text("φ が 75° 以上（側方と後方）では 0 とし、θ は 80° を上限とした。", "It is 0 from φ = 75° (abreast and behind), and θ is held at 80°."),
)  # fmt: skip

UNDERSIDE_MIRROR = Formula(
    "road.underside-mirror", Text("高架裏面反射音（鏡面反射）", "Reflection from a flat underside"),
    (rf"L_{{A}} = 10 {LG} \left( 10^{{L_{{A,0}}/10}} + \left( 1 - \alpha \right) \left( 10^{{L_{{A,1}}/10}} + 10^{{L_{{A,2}}/10}} \right) \right)",),
    (
        symbol("L_{A,0}", "直接音", "Direct sound", "dB"),
        symbol("L_{A,1}", "高架裏面で反射する音（鏡像音源からの寄与）", "From the image in the underside", "dB"),
        symbol("L_{A,2}", "高架裏面に続いて路面又は地面で反射する音", "From that image's image in the road or the ground", "dB"),
        _ABSORPTION,
    ),
    CITATIONS[1998],
)  # fmt: skip

WALL_IMAGES = Formula(
    "road.wall-images", Text("側壁による反射音（鏡像音源）", "Reflections from walls (image sources)"),
    (rf"L_{{A}} = 10 {LG} \sum_{{i=0}}^{{n}} \left( 1 - \alpha \right)^{{i}} 10^{{L_{{A,i}}/10}}",),
    (
        symbol("L_{A,0}", "実音源からの寄与", "From the real source", "dB"),
        symbol("L_{A,i}", "i 回反射した音の鏡像音源からの寄与", "From the image of i reflections", "dB"),
        symbol("n", "反射回数（遮音壁では 1）", "Number of reflections; 1 for a barrier"),
        _ABSORPTION,
    ),
    CITATIONS[1998],
)  # fmt: skip


def slit(values: Slit) -> Formula:
    return Formula(
        "road.slit", Text("幅の限られた反射面の補正量（スリット法）", "A reflecting strip (slit method)"),
        (
            rf"R = {values.deep:g} - 10 {LG} x \qquad \left( x \geq 1 \right)",
            rf"R = {values.grazing:g} - {values.slope:g} \sinh^{{-1}} \left( x^{{{values.exponent:g}}} \right) \qquad \left( x < 1 \right)",
            r"x = c_{\mathrm{spec}} \left| \delta \right|",
        ),
        (
            symbol("R", "鏡面反射点が面の外にあるときの半無限面の反射補正量", "For a half-plane that the mirror point misses", "dB"),
            symbol(r"\delta", "反射面の縁を通る経路の行路差", "Path difference over the strip's edge", "m"),
        ),
        CITATIONS[2023],
        Text(
            "鏡面反射点が面内にあるときはエネルギーの補数をとり、帯状の面は 2 つの半無限面の差とした。",
            "A half-plane that it hits reflects the rest of the energy. A strip is the difference of two half-planes.",
        ),
    )  # fmt: skip


def scattering(constant: float) -> Formula:
    return Formula(
        "road.scattering", Text("高架裏面反射音（散乱反射）", "Scattering from a ribbed underside"),
        (rf"L_{{A}} = L_{{WA}} {constant:+g} + 10 {LG} \int_{{S}} \frac{{\cos \theta_{{1}} \cos \theta_{{2}}}}{{r_{{1}}^{{2}} r_{{2}}^{{2}}}} d S"
         rf" + 10 {LG} \left( 1 - \alpha \right)",),
        (
            POWER,
            symbol("S", "高架裏面", "The underside", "m²"),
            symbol("r_{1}, r_{2}", "面の要素から音源及び予測地点までの距離", "From an element to the source and the receiver", "m"),
            symbol(r"\theta_{1}, \theta_{2}", "それぞれの方向が面の法線となす角", "Their angles from the normal", "°"),
            _ABSORPTION,
        ),
        CITATIONS[2023],
        Text(
            "面の要素から予測地点までの伝搬には基本式の補正量を加えた。自動車の指向性は考慮していない（安全側）。",
            "The corrections of the basic formula apply from the underside on. The vehicle's directivity is left out, on the safe side.",
        ),
    )  # fmt: skip


def structure_noise(speed_slope: float, constant: float) -> Formula:
    return Formula(
        "road.structure-noise", Text("高架構造物音", "Structure noise of a viaduct"),
        (
            rf"L_{{WA,\mathrm{{str}}}} = a + {speed_slope:g} {LG} V",
            rf"L_{{A,m}} = L_{{WA,\mathrm{{str}}}} {constant:+g} - 20 {LG} r_{{m}} + {DIF} + {AIR}",
        ),
        (
            symbol(r"L_{WA,\mathrm{str}}", "桁直下に置く仮想点音源の A 特性音響パワーレベル", "Power of a point source just under the girders", "dB"),
            symbol("a", "橋種別の定数", "Constant of the bridge type"),
            SPEED,
            symbol("L_{A,m}", "直接音（m = 1）及び地面反射音（m = 2）", "Direct (m = 1) and ground-reflected (m = 2) sound", "dB"),
            symbol("r_{m}", "それぞれの経路の長さ", "Length of each path", "m"),
        ),
        CITATIONS[2023],
        Text("大型車類を対象とし、2 つの経路をエネルギー合成した。", "For heavy vehicles. The two paths add by energy."),
    )  # fmt: skip


def portal(shape: str, directional: bool, constant: float) -> Formula:
    share = (
        r"F \left( s \right) = \frac{1}{2} \left( 1 - \frac{s}{\sqrt{h^{2} + s^{2}}} \right)"
        if shape == "round"
        else r"F \left( s \right) = \frac{1}{\pi} \tan^{-1} \frac{w h}{\sqrt{s^{4} + \left( w^{2} + h^{2} \right) s^{2}}}"
    )
    size = (
        symbol(
            "h",
            "トンネルの半径（断面積の等しい半円の半径）",
            "Radius of a half circle of the tunnel's area",
            "m",
        )
        if shape == "round"
        else symbol("w, h", "トンネルの幅の半分と高さ", "Half the tunnel's width, and its height", "m")
    )
    beam = (
        rf"\Delta L_{{\theta}} = 10 {LG} \left( \left( n + 1 \right) \cos^{{n}} \theta \right) , \qquad n = n_{{a}} \left( 1 - e^{{- n_{{b}} x}} \right)",
    )
    beam_symbols = (
        symbol(r"\theta", "予測地点の方向がトンネルの軸となす角", "Angle from the tunnel's axis", "°"),
        symbol(
            "n_{a}, n_{b}", "仮想面音源の指向性に関するパラメータ", "Parameters of the portal's directivity"
        ),
    )
    return Formula(
        f"road.portal-{shape}" + "-directional" * directional,
        Text("トンネル坑口音", "Sound from a tunnel portal") + (Text("（矩形断面）", " (rectangular)") if shape != "round" else ""),
        (
            rf"L_{{A,TD}} = L_{{WA}} {constant:+g} - 20 {LG} r + {DIF} + {GRND}",
            rf"L_{{A,TR,i}} = L_{{WA,R}} - 10 {LG} N {constant:+g} - 20 {LG} r_{{i}} + {DIF} + {GRND}" + r" + \Delta L_{\theta}" * directional,
            rf"L_{{WA,R}} = L_{{WA}} + 10 {LG} \left( F \left( a x \right) - F \left( x \right) \right)",
            share,
            *(beam if directional else ()),
        ),
        (
            symbol("L_{A,TD}", "坑口から a x の位置に置く仮想点音源からの直接音", "Direct sound, from a point a x inside the portal", "dB"),
            symbol("L_{A,TR,i}", "坑口の仮想面音源の i 番目の要素からの反射音・拡散音", "Reverberant sound, from element i of the portal", "dB"),
            symbol("L_{WA,R}", "仮想面音源の A 特性音響パワーレベル", "Sound power level of the portal", "dB"),
            symbol("N", "面音源の分割数（10）", "Number of elements, 10"),
            symbol("x", "坑口から自動車までの距離", "Distance from the portal to the vehicle", "m"),
            symbol("a", "トンネル内の吸音に関するパラメータ", "Absorption parameter of the tunnel"),
            size,
            *(beam_symbols if directional else ()),
        ),
        CITATIONS[2023 if directional else 1998],
        Text(
            "直接音と各要素の寄与をエネルギー合成した。トンネル内の車線の音は坑口からだけ放射されるものとした。"
            "坑口の縁で回折する直接音には、縁から予測地点へ向かう経路上の遮音壁や地形による回折も考慮した。",
            "The direct sound and the elements add by energy. A covered lane radiates through the portals only. "
            "Direct sound that bends round the rim is also diffracted by the barriers and terrain on its way from there.",
        ),
    )  # fmt: skip
