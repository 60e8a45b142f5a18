"""The project file."""

from typing import Any, ClassVar, Literal

from calc.authoring import ReportSettings
from calc.catalogues.schema import MachineType, Material
from calc.coefficients.schema import CoefficientSetting
from calc.design.schema import DesignSettings, Measure, Scenario
from calc.schema.fields import Model, Name, Remark, field
from calc.schema.site import Site
from calc.schema.traffic import TrafficCount
from calc.standards.schema import LocalStandard
from calc.surveys.schema import Survey
from calc.text import Text

FORMAT = "eia-noise/1"
BASE = "base"


class Project(Model):
    title: ClassVar[Text] = Text("プロジェクト", "Project")
    format: Literal["eia-noise/1"] = field("ファイル形式", "File format")
    name: Name = field("事業の名称", "Project name")
    project_type: Name | None = field("事業の種類", "Project type", default=None)
    description: Remark | None = field("事業の概要", "Description", default=None)
    crs: str | None = field(
        "座標系", "Coordinate system", default=None, pattern=r"^EPSG:[0-9]{4,6}$",
        help=Text("平面直角座標系の EPSG コード（例: EPSG:6677）。空欄は任意座標系です。",
                  "The EPSG code of a plane rectangular system, as in EPSG:6677. If empty, a local system."),
    )  # fmt: skip
    rounding: Literal["half-up", "up"] = field(
        "基準と比べるときの整数化", "Rounding before comparing with a limit", default="half-up", advanced=True,
        choices={"half-up": Text("四捨五入", "Half up"), "up": Text("切り上げ", "Up")},
    )  # fmt: skip
    sites: list[Site] = field("予測箇所", "Sites", default=[], max_length=500)
    traffic_counts: list[TrafficCount] = field("交通量", "Traffic counts", default=[], max_length=5000)
    surveys: list[Survey] = field("調査地点", "Survey points", default=[], max_length=2000)
    standards: list[LocalStandard] = field("地域の基準", "Local standards", default=[], max_length=200)
    machine_types: list[MachineType] = field(
        "建設機械・ユニットのカタログ", "Catalogue of machines and work units", default=[], max_length=2000
    )
    materials: list[Material] = field(
        "建築材料のカタログ", "Catalogue of materials", default=[], max_length=2000
    )
    coefficients: list[CoefficientSetting] = field(
        "係数の上書きと確認", "Overridden and confirmed coefficients", default=[], max_length=2000
    )
    scenarios: list[Scenario] = field("比較ケース", "Scenarios", default=[], max_length=50)
    measures: list[Measure] = field("環境保全措置", "Mitigation measures", default=[], max_length=1000)
    design: DesignSettings | None = field("検討の設定", "Design settings", default=None)
    report: ReportSettings | None = field("報告書の設定", "Report settings", default=None)

    def site(self, name: str) -> Site:
        return {site.name: site for site in self.sites}[name]

    def traffic(self, name: str) -> TrafficCount:
        return {count.name: count for count in self.traffic_counts}[name]

    def variant(self, scenario: str) -> "Project":
        """The project as it stands in a scenario."""
        return (
            self if scenario == BASE else {each.name: each for each in self.scenarios}[scenario].apply(self)
        )

    def document(self) -> dict[str, Any]:
        """The project file, with the keys that were given and no defaults added."""
        return self.model_dump(mode="json", exclude_unset=True)
