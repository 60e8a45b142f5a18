"""What a road and a road's cross-section both say about the method and the pavement."""

from typing import Literal

from calc.schema.fields import Model, field
from calc.text import Text

MODELS = {
    "asj-rtn-2023": Text.of("ASJ RTN-Model 2023"),
    "asj-rtn-2018": Text.of("ASJ RTN-Model 2018"),
    "asj-1998": Text.of("ASJ Model 1998"),
}
PAVEMENTS = {
    "dense": Text("密粒舗装", "Dense asphalt"),
    "porous": Text("排水性舗装", "Porous asphalt"),
    "type-ii": Text("高機能舗装 II 型", "Type II pavement"),
}
Flow = Literal["steady", "non-steady", "slowing", "toll-gate", "junction"]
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


class RoadSettings(Model):
    model: Literal["asj-rtn-2023", "asj-rtn-2018", "asj-1998"] = field(
        "予測モデル", "Model", default="asj-rtn-2023", choices=MODELS
    )
    pavement: Literal["dense", "porous", "type-ii"] = field(
        "舗装", "Pavement", default="dense", choices=PAVEMENTS
    )
    flow: Flow = field("走行状態", "Flow", default="steady", choices=FLOWS)
    lane_count: int = field(
        "車線数", "Number of lanes", ge=1, le=20,
        help=Text("上下線の合計です。環境基準の区分と振動の計算に用います。",
                  "Both directions together. It sets the limit, and enters the vibration formula."),
    )  # fmt: skip
    road_type: Literal["ordinary", "expressway"] | None = field(
        "道路の種類", "Road type", default=None, choices=ROAD_TYPES, advanced=True,
        help=Text("排水性舗装のパワーレベルを選びます。", "Picks the sound power on porous asphalt."),
    )  # fmt: skip
    pavement_age: float = field(
        "舗装の経過年数", "Age of the pavement", unit="年", default=0, ge=0, le=50, advanced=True,
        help=Text("排水性舗装と高機能舗装 II 型に用います。", "For porous and type II pavements."),
    )  # fmt: skip
    power_correction: float = field(
        "その他の要因に関する補正量", "Other correction to the power", unit="dB", default=0, ge=-20, le=20,
        advanced=True,
    )  # fmt: skip
