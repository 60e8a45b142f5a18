"""What a road and a road's cross-section both say about the method, the pavement and the ground."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.schema.fields import Model, field, refuse
from calc.text import Text

MEDIAN_MODEL = "asj-1975"
MODELS = {
    "asj-rtn-2023": Text.of("ASJ RTN-Model 2023"),
    "asj-rtn-2018": Text.of("ASJ RTN-Model 2018"),
    "asj-1998": Text.of("ASJ Model 1998"),
    MEDIAN_MODEL: Text("日本音響学会 1975 年式（中央値）", "ASJ 1975 (median)"),
}
PAVEMENTS = {
    "dense": Text("密粒舗装", "Dense asphalt"),
    "porous": Text("排水性舗装", "Porous asphalt"),
    "type-ii": Text("高機能舗装 II 型", "Type II pavement"),
}
FLOWS = {
    "steady": Text("定常走行", "Steady"),
    "non-steady": Text("非定常走行", "Non-steady"),
    "slowing": Text("減速走行", "Slowing"),
    "toll-gate": Text("加速走行（料金所付近）", "Accelerating from a toll gate"),
    "junction": Text("加速走行（連結部付近）", "Accelerating at a junction"),
}
ROAD_TYPES = {
    "ordinary": Text("一般道路", "Ordinary road"),
    "expressway": Text("自動車専用道路", "Expressway"),
}
Structure = Literal["flat", "fill", "cut", "viaduct", "trench"]
STRUCTURES = {
    "flat": Text("平面", "Flat"),
    "fill": Text("盛土", "Fill"),
    "cut": Text("切土", "Cut"),
    "viaduct": Text("高架", "Viaduct"),
    "trench": Text("掘割", "Trench"),
}
TYRES = {
    "standard": Text("学会式", "ASJ formula"),
    "summer": Text("夏タイヤ（北海道）", "Summer tyres (Hokkaido)"),
    "studded": Text("スパイクタイヤ（北海道）", "Studded tyres (Hokkaido)"),
}
GROUNDS = {
    "asphalt": Text("アスファルト舗装", "Asphalt"),
    "short-grass": Text("草（草丈 15 cm 以下）", "Grass up to 15 cm"),
    "tall-grass": Text("草（草丈 15 cm 以上）", "Grass over 15 cm"),
    "soil": Text("畑のような軟らかい土", "Soft soil"),
    "granular-snow": Text("ざらめ雪", "Granular snow"),
    "fresh-snow": Text("新雪", "Fresh snow"),
}
BARRIER_FORMULAS = {
    "multiple": Text("複数音源の式", "Many sources"),
    "single": Text("単音源の式", "One source"),
}
SOUNDS = {
    "pink": Text("ピンクノイズ", "Pink noise"),
    "white": Text("ホワイトノイズ", "White noise"),
    "tone": Text("純音", "Pure tone"),
}
ROAD_SURFACES = {
    "asphalt": Text("アスファルト舗装", "Asphalt"),
    "concrete": Text("コンクリート舗装", "Concrete"),
}
SOILS = {"clay": Text("粘土地盤", "Clay"), "sand": Text("砂地盤", "Sand")}


class Snow(Model):
    title: ClassVar[Text] = Text("雪面上の距離減衰式", "Snow-surface formula")
    frequency: float = field("周波数", "Frequency", unit="Hz", ge=20, le=20_000)
    sound: Literal["pink", "white", "tone"] = field("音質", "Sound", default="pink", choices=SOUNDS)


class MedianSettings(Model):
    title: ClassVar[Text] = Text("中央値の予測の設定", "Settings for the median")
    tyres: Literal["standard", "summer", "studded"] = field(
        "パワーレベルの式", "Sound power", default="standard", choices=TYRES
    )
    light_truck_share: float | None = field(
        "小型車類に占める貨物車の割合", "Trucks among light vehicles", unit="%", default=None, ge=0, le=100,
        help=Text("入力すると 3 車種分類の式を用います。", "If given, the formula for three classes is used."),
    )  # fmt: skip
    ground: Literal["asphalt", "short-grass", "tall-grass", "soil", "granular-snow", "fresh-snow"] = field(
        "地表面性状", "Ground", default="asphalt", choices=GROUNDS
    )
    ground_coefficient: float | None = field(
        "減衰係数 K", "Ground coefficient K", default=None, ge=0, le=30,
        help=Text("空欄のときは、地表面性状ごとの範囲の下限を用います。", "If empty, the low end of the ground's range."),
    )  # fmt: skip
    snow: Snow | None = field(
        "雪面上の距離減衰式", "Snow-surface formula", default=None, advanced=True,
        help=Text("減衰係数 K に代えて用います。", "In place of the coefficient K."),
    )  # fmt: skip
    barrier_formula: Literal["multiple", "single"] = field(
        "遮音塀の減音値の式", "Barrier formula", default="multiple", choices=BARRIER_FORMULAS
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.tyres == "summer" and self.light_truck_share is None:
            refuse(
                "夏タイヤの式には必要です。", "The formula for summer tyres needs it.", "light_truck_share"
            )
        if self.snow and (self.ground != "asphalt" or self.ground_coefficient is not None):
            refuse(
                "地表面性状や減衰係数 K と同時には使えません。", "Cannot go with a ground or its K.", "snow"
            )
        return self


class VibrationSettings(Model):
    title: ClassVar[Text] = Text("道路交通振動", "Road vibration")
    ground_frequency: float = field(
        "地盤卓越振動数", "Dominant frequency of the ground", unit="Hz", ge=1, le=100
    )
    roughness: float | None = field(
        "路面の平坦性 σ", "Roughness σ", unit="mm", default=None, ge=0.1, le=50,
        help=Text("高架以外で入力します。", "For all but viaducts."),
    )  # fmt: skip
    surface: Literal["asphalt", "concrete"] = field(
        "路面", "Surface", default="asphalt", choices=ROAD_SURFACES
    )
    soil: Literal["clay", "sand"] | None = field(
        "地盤", "Soil", default=None, choices=SOILS, help=Text("平面道路で入力します。", "For flat roads.")
    )
    joint_step: float | None = field(
        "継手部の最大段差", "Greatest step at a joint", unit="mm", default=None, ge=0.1, le=200,
        help=Text("高架で入力します。", "For viaducts."),
    )  # fmt: skip
    piers: int | None = field(
        "橋脚の本数",
        "Columns of a pier",
        default=None,
        ge=1,
        le=10,
        help=Text("高架で入力します。", "For viaducts."),
    )
    reference_distance: float | None = field(
        "最外側車線の中心から予測基準点まで", "Outer lane's centre to the reference point", unit="m",
        default=None, ge=0, le=200, advanced=True, help=Text("空欄のときは 5 m です。", "If empty, 5 m."),
    )  # fmt: skip

    def check(self, structure: str, *path: str) -> None:
        """Refuse what the structure needs and lacks, or has and cannot use."""
        viaduct, name = structure == "viaduct", STRUCTURES[structure]
        needs = {
            "roughness": not viaduct,
            "soil": structure == "flat",
            "joint_step": viaduct,
            "piers": viaduct,
        }
        if viaduct and self.surface != "asphalt":
            refuse(
                "高架道路の式は路面の種類を区別しません。",
                "The formula for a viaduct has no term for it.",
                *path,
                "surface",
            )
        for key, needed in needs.items():
            if needed and getattr(self, key) is None:
                refuse(
                    f"{name.ja}道路の振動の予測に必要です。",
                    f"Needed for this structure ({name.en}).",
                    *path,
                    key,
                )
            if not needed and getattr(self, key) is not None:
                refuse(
                    f"{name.ja}道路の式では使いません。空欄にしてください。",
                    f"Not used for this structure ({name.en}). Leave it empty.",
                    *path,
                    key,
                )


class Vibration(VibrationSettings):
    structure: Structure = field("道路構造", "Structure", default="flat", choices=STRUCTURES)
    height: float | None = field(
        "盛土高さ又は切土・掘割の深さ", "Height of the fill, or depth", unit="m", default=None, ge=0, le=100
    )

    @model_validator(mode="after")
    def _suits_its_structure(self) -> Self:
        self.check(self.structure)
        if (self.height is None) == (self.structure in ("fill", "cut", "trench")):
            refuse(
                "盛土、切土、掘割のときにだけ入力してください。",
                "Give it for a fill, cut or trench, and only then.",
                "height",
            )
        return self


class Roadway(Model):
    lane_count: int = field(
        "車線数", "Number of lanes", ge=1, le=20,
        help=Text("上下線の合計です。環境基準の区分と振動の計算に用います。",
                  "Both directions together. It sets the limit, and enters the vibration formula."),
    )  # fmt: skip
    lane_width: float = field("車線の幅員", "Lane width", unit="m", default=3.5, ge=2, le=10)
    pavement: Literal["dense", "porous", "type-ii"] = field(
        "舗装", "Pavement", default="dense", choices=PAVEMENTS
    )
    flow: Literal["steady", "non-steady", "slowing", "toll-gate", "junction"] = field(
        "走行状態", "Flow", default="steady", choices=FLOWS
    )
    pavement_age: float = field(
        "舗装の経過年数", "Age of the pavement", unit="年", default=0, ge=0, le=50, advanced=True,
        help=Text("排水性舗装と高機能舗装 II 型に用います。", "For porous and type II pavements."),
    )  # fmt: skip
    road_type: Literal["ordinary", "expressway"] | None = field(
        "道路の種類", "Road type", default=None, choices=ROAD_TYPES, advanced=True,
        help=Text("排水性舗装のパワーレベルを選びます。", "Picks the sound power on porous asphalt."),
    )  # fmt: skip
    power_correction: float = field(
        "その他の要因に関する補正量", "Other correction to the power", unit="dB", default=0, ge=-20, le=20,
        advanced=True,
    )  # fmt: skip


class Method(Model):
    model: Literal["asj-rtn-2023", "asj-rtn-2018", "asj-1998", "asj-1975"] = field(
        "予測モデル", "Model", default="asj-rtn-2023", choices=MODELS
    )
    directivity: Literal["underside", "all", "none"] = field(
        "指向性の補正", "Directivity", default="underside", advanced=True,
        choices={"underside": Text("高架裏面の鏡面反射音に適用", "For mirror reflections under a viaduct"),
                 "all": Text("直接音と鏡面反射音に適用", "For direct sound and mirror reflections"),
                 "none": Text("適用しない", "None")},
    )  # fmt: skip
    integration: Literal["converged", "hand"] = field(
        "音源点の配置", "Placing of sources", default="converged", advanced=True,
        choices={"converged": Text("車線全体を積分", "Integrate the whole lane"),
                 "hand": Text("手計算の方法（±20 l の範囲に間隔 l）", "As by hand (l apart, over ±20 l)")},
    )  # fmt: skip
    l50: MedianSettings | None = field(
        "中央値の予測の設定", "Settings for the median", default=None, advanced=True,
        help=Text("1975 年式で用います。", "For the 1975 model."),
    )  # fmt: skip
