"""Scenarios, mitigation measures and uncertainty ranges, as the project file holds them."""

import json
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, StrictInt, model_validator

from calc.design.catalogue import CATALOGUE
from calc.schema.fields import Model, Name, Named, Remark, field, refuse
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.project import Project

    MeasureKey = str
else:
    MeasureKey = Literal[tuple(CATALOGUE)]

Action = Literal["set", "add", "remove", "scale", "shift"]
ACTIONS = {
    "set": Text("変更", "Set"),
    "add": Text("追加", "Add"),
    "remove": Text("削除", "Remove"),
    "scale": Text("倍率", "Multiply by"),
    "shift": Text("増減", "Increase by"),
}
Role = Literal["present", "works", "in-service", "with-measures", "alternative"]
ROLES = {
    "present": Text("現況", "Present"),
    "works": Text("工事中", "During works"),
    "in-service": Text("供用時", "In service"),
    "with-measures": Text("環境保全措置後", "With measures"),
    "alternative": Text("比較案", "Alternative"),
}


def _storable(value: Any) -> Any:
    try:
        text = json.dumps(value, allow_nan=False, ensure_ascii=False)
        text.encode()
    except (TypeError, ValueError):
        refuse("有限の数値と正しい文字だけが使えます。", "May hold only finite numbers and valid text.")
    if "\\u0000" in text.replace("\\\\", ""):
        refuse("制御文字は使えません。", "Control characters are not allowed.")
    return value


class Change(Model):
    """`target` leads through the project file by keys, and through its lists by name or, if unnamed, by index."""

    title: ClassVar[Text] = Text("変更", "Change")
    action: Action = field("操作", "Action", choices=ACTIONS)
    target: list[Name | StrictInt] = field("対象", "Target", min_length=1, max_length=20)
    value: Annotated[Any, AfterValidator(_storable)] = field("値", "Value", default=None)

    @model_validator(mode="after")
    def _has_its_value(self) -> Self:
        is_number = isinstance(self.value, int | float) and not isinstance(self.value, bool)
        if self.action in ("scale", "shift") and not (is_number and abs(self.value) <= 1e9):
            refuse("数値を入力してください。", "Must be a number.", "value")
        if self.action == "remove" and self.value is not None:
            refuse("削除には値を付けません。", "A removal takes no value.", "value")
        if self.action in ("add", "set") and "value" not in self.model_fields_set:
            refuse("入力が必要です。", "Is required.", "value")
        return self


class Scenario(Named):
    title: ClassVar[Text] = Text("比較ケース", "Scenario")
    role: Role = field("位置付け", "Role", default="alternative", choices=ROLES)
    builds_on: Name | None = field(
        "元にするケース", "Builds on", default=None, refers="scenarios",
        help=Text("空欄のときは基本ケースです。結果もこのケースと比べます。",
                  "If empty, the base case. It is also what this one is compared with."),
    )  # fmt: skip
    description: Remark | None = field("説明", "Description", default=None)
    changes: list[Change] = field("変更", "Changes", default=[], max_length=5000)

    @property
    def before(self) -> str:
        """The scenario that this one is compared with, named as in the results."""
        return self.builds_on or "base"

    def apply(self, project: "Project") -> "Project":
        """The project with this scenario's changes made, and with no scenarios or measures of its own."""
        from calc.design.changes import applied

        return applied(project, self)


class Measure(Named):
    """One measure that was considered. If it can be computed, `scenario` is the case that has it."""

    title: ClassVar[Text] = Text("環境保全措置", "Mitigation measure")
    type: MeasureKey | None = field(
        "措置の種類", "Type", default=None, choices={key: entry.name for key, entry in CATALOGUE.items()}
    )
    description: Remark | None = field("措置の内容", "What is done", default=None)
    effect: Remark | None = field("効果", "Effect", default=None)
    adopted: bool = field("採用する", "Adopted", default=False)
    reason: Remark | None = field("採否の理由", "Why it is or is not adopted", default=None)
    responsible: Name | None = field("実施主体", "Carried out by", default=None)
    uncertainty: Remark | None = field("効果の不確実性", "Uncertainty of the effect", default=None)
    side_effects: Remark | None = field("他の環境への影響", "Side effects", default=None)
    sites: list[Name] = field("予測箇所", "Sites", default=[], refers="sites", max_length=500)
    scenario: Name | None = field("効果を計算するケース", "Computed in", default=None, refers="scenarios")


class Percent(Model):
    title: ClassVar[Text] = Text("変動の幅", "Range")
    low: float = field("下側", "Down to", unit="%", ge=-90, le=0)
    high: float = field("上側", "Up to", unit="%", ge=0, le=300)


class Kmh(Model):
    title: ClassVar[Text] = Text("変動の幅", "Range")
    low: float = field("下側", "Down to", unit="km/h", ge=-60, le=0)
    high: float = field("上側", "Up to", unit="km/h", ge=0, le=60)


class Decibels(Model):
    title: ClassVar[Text] = Text("変動の幅", "Range")
    low: float = field("下側", "Down to", unit="dB", ge=-20, le=0)
    high: float = field("上側", "Up to", unit="dB", ge=0, le=20)


class Ranges(Model):
    """How far the inputs may lie from those entered. `low` is zero or negative."""

    title: ClassVar[Text] = Text("予測の不確実性", "Uncertainty")
    traffic: Percent | None = field("交通量・運行本数", "Traffic", default=None)
    speed: Kmh | None = field("速度", "Speed", default=None)
    power: Decibels | None = field("パワーレベル", "Power level", default=None)


class DesignSettings(Model):
    title: ClassVar[Text] = Text("検討の設定", "Design settings")
    base_role: Role | None = field(
        "基本ケースの位置付け", "Role of the base case", default=None, choices=ROLES
    )
    uncertainty: Ranges | None = field("予測の不確実性", "Uncertainty", default=None)
