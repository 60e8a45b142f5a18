"""The formulas for factories, as the report prints them."""

from calc.tables import Formula, Symbol
from calc.text import Text

CITATION = "環境情報科学センター「環境アセスメントの技術」（平成11年）"
_LG = r"\log_{10}"
_LEVEL = Symbol("L_{r}", Text("予測地点における騒音レベル", "Level at the receiver"), "dB")
_DIFFRACTION = Symbol(r"\Delta L_{d}", Text("回折に伴う減衰に関する補正量", "Diffraction correction"), "dB")
_DIRECTIVITY = Symbol(
    "Q",
    Text(
        "指向係数（自由空間 1、半自由空間 2、1/4 自由空間 4）",
        "Directivity factor: 1 in free space, 2 in a half space, 4 in a quarter",
    ),
)
_LOSS = Symbol("TL", Text("透過損失", "Transmission loss"), "dB")

ROOM = Formula(
    "factory.room",
    Text("室内の騒音レベル", "Level in a room"),
    (
        rf"L_{{i}} = L_{{W}} + 10 {_LG} \left( \frac{{Q}}{{4 \pi r^{{2}}}} + \frac{{4}}{{R}} \right)",
        r"R = \frac{\bar{\alpha} S}{1 - \bar{\alpha}}, \qquad \bar{\alpha} = \frac{\sum \alpha_{k} S_{k}}{S}",
    ),
    (
        Symbol("L_{W}", Text("機器のパワーレベル", "Power level of the machine"), "dB"),
        _DIRECTIVITY,
        Symbol("r", Text("機器から壁までの距離", "Distance from the machine to the wall"), "m"),
        Symbol("R", Text("室定数", "Room constant"), "m²"),
        Symbol("S", Text("室内の総表面積", "Total surface of the room"), "m²"),
        Symbol(r"\alpha_{k}, S_{k}", Text("内装材の吸音率と面積", "Absorption and area of each lining")),
    ),
    CITATION,
    Text(
        "オクターブバンドごとに計算する。壁までの距離を設定していない機器は、拡散音（4/R の項）だけとする。",
        "By octave band. A machine with no distance to the wall brings only its diffuse sound, 4/R.",
    ),
)
NEXT_ROOM = Formula(
    "factory.next-room",
    Text("隣室の騒音レベル", "Level in the next room"),
    (rf"L_{{B}} = L_{{A}} - TL + 10 {_LG} \frac{{S_{{p}}}}{{A_{{B}}}}",),
    (
        Symbol(
            "L_{A}, L_{B}", Text("音源室と受音室の騒音レベル", "Levels in the source room and the next"), "dB"
        ),
        _LOSS,
        Symbol("S_{p}", Text("間仕切壁の面積", "Area of the partition"), "m²"),
        Symbol("A_{B}", Text("受音室の吸音力", "Absorption area of the next room"), "m²"),
    ),
    CITATION,
    Text(
        "間仕切壁を 3 枚まで通る経路を合成する。1 枚の壁を通る音は、音源室のレベルを上限とする。",
        "Paths through up to three partitions are added. No partition passes on more than the level before it.",
    ),
)
COMPOSITE = Formula(
    "factory.composite",
    Text("複数の部材からなる壁の透過損失", "Transmission loss of a composite wall"),
    (rf"TL = 10 {_LG} \frac{{\sum S_{{k}}}}{{\sum \tau_{{k}} S_{{k}}}}, \qquad \tau_{{k}} = 10^{{- TL_{{k}} / 10}}",),
    (Symbol("S_{k}", Text("部材の面積", "Area of a part"), "m²"), Symbol(r"\tau_{k}", Text("部材の透過率", "Its transmission coefficient"))),
    CITATION,
)  # fmt: skip
BOX = Formula(
    "factory.box",
    Text("立体音源からの騒音レベル", "Level from a box source"),
    (rf"L_{{r}} = L_{{W}} - 10 {_LG} \left( 1 + \frac{{\pi r \left( a + b \right) + 2 \pi r \left( h + r \right)}}{{a b + 2 h \left( a + b \right)}} \right) + \Delta L_{{d}}",),
    (
        _LEVEL,
        Symbol("L_{W}", Text("表面の単位面積当たりのパワーレベル", "Power level per square metre of its surface"), "dB"),
        Symbol("r", Text("音源の表面から予測地点までの距離", "Distance from its surface"), "m"),
        Symbol("a, b, h", Text("音源の 2 辺と高さ", "Its sides and height"), "m"),
        _DIFFRACTION,
    ),
    CITATION,
    Text("回折は、上面の中心からの経路で求める。", "Diffraction is that of the path from the middle of its top."),
)  # fmt: skip
PERIODS = Formula(
    "factory.periods",
    Text("時間区分ごとの合成", "Adding the sources in a period"),
    (
        rf"L_{{\mathrm{{A5}}}} = 10 {_LG} \sum_{{i}} 10^{{L_{{i}} / 10}}",
        rf"L_{{\mathrm{{Aeq}}}} = 10 {_LG} \sum_{{i}} \frac{{T_{{i}}}}{{T}} 10^{{L_{{i}} / 10}}",
    ),
    (
        Symbol("L_{i}", Text("時間区分内に稼働する音源による騒音レベル", "Level from a source that runs in the period"), "dB"),
        Symbol("T_{i}", Text("時間区分内の稼働時間", "Its time of running"), "s"),
        Symbol("T", Text("時間区分の長さ", "Length of the period"), "s"),
    ),
    note=Text(
        "規制基準と比べる値は、時間区分内に稼働するすべての音源が同時に最大となるものとして求める。",
        "For the regulation limit, every source that runs in the period is taken to be at its loudest at once.",
    ),
)  # fmt: skip


def mass_law(slope: float, constant: float) -> Formula:
    return Formula(
        "factory.mass-law",
        Text("一重壁の透過損失（質量則）", "Mass law of a single wall"),
        (rf"TL = {slope:g} {_LG} \left( f M \right) {constant:+g}",),
        (
            Symbol("f", Text("周波数", "Frequency"), "Hz"),
            Symbol("M", Text("面密度", "Surface density"), "kg/m²"),
        ),
        CITATION,
        Text(
            "負になるときは 0 とする。コインシデンス効果による低下は含まない。",
            "At least 0. It leaves out the dip at coincidence.",
        ),
    )


def outer_wall(diffuse_db: float) -> Formula:
    return Formula(
        f"factory.outer-wall{diffuse_db:+g}",
        Text("外壁面の騒音レベル", "Level on the outer wall"),
        (r"L_{o} = L_{i} - \left( TL - \beta \right)" + f" {diffuse_db:+g}" * bool(diffuse_db),),
        (
            Symbol("L_{o}", Text("外壁面の騒音レベル", "Level on the outer face"), "dB"),
            Symbol("L_{i}", Text("室内の騒音レベル", "Level in the room"), "dB"),
            _LOSS,
            Symbol(r"\beta", Text("施工による音の漏れの補正値", "Allowance for leaks"), "dB"),
        ),
        CITATION,
        Text(
            "この値を、外壁又は屋根の単位面積当たりのパワーレベルとする。TL − β は 0 以上とする。",
            "It serves as the power level per square metre of the wall or roof. TL - β is at least 0.",
        ),
    )


def spread_source(over_area: bool, constant: float) -> Formula:
    element, unit = ("dS", Text("面積", "area")) if over_area else ("dl", Text("長さ", "length"))
    return Formula(
        "factory.area" if over_area else "factory.line",
        Text("面音源からの騒音レベル", "Level from an area source") if over_area else Text("線音源からの騒音レベル", "Level from a line source"),
        (rf"L_{{r}} = L_{{W}} {constant:+g} + 10 {_LG} \frac{{Q}}{{2}} + 10 {_LG} \int \frac{{10^{{\Delta L_{{d}} / 10}}}}{{r^{{2}}}} \, {element}",),
        (
            _LEVEL,
            Symbol("L_{W}", Text("単位{unit}当たりのパワーレベル", "Power level per unit {unit}").format(unit=unit), "dB"),
            _DIRECTIVITY,
            Symbol("r", Text("音源の各部から予測地点までの距離", "Distance from each element to the receiver"), "m"),
            _DIFFRACTION,
        ),
        CITATION,
        Text("音源を点音源に分割して積分する。回折は障害物の上端を越える経路による。", "The source is integrated as point sources. Diffraction is that over the tops of obstacles."),
    )  # fmt: skip
