"""Entries that a project or an organization adds to the built-in catalogues."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from calc.schema.fields import Level, Name, Named, field, refuse
from calc.sources.fresnel import OCTAVES_HELP, Octaves
from calc.text import Text

MachineModel = Literal["point", "asj-cn-2007"]
MACHINE_MODELS = {
    "point": Text("点音源の伝搬理論式", "Point source"),
    "asj-cn-2007": Text("ASJ CN-Model 2007", "ASJ CN-Model 2007"),
}
Absorptions = Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(min_length=8, max_length=8)]
Losses = Annotated[list[Annotated[float, Field(ge=0, le=100)]], Field(min_length=8, max_length=8)]


class MachineType(Named):
    """A machine or a work unit. It replaces a built-in entry of the same name."""

    title: ClassVar[Text] = Text("建設機械・ユニット", "Machine or work unit")
    size: Name | None = field("規格", "Size", default=None)
    model: MachineModel = field("騒音の予測式", "Noise model", default="point", choices=MACHINE_MODELS)
    power_level: Level | None = field("騒音パワーレベル", "Sound power level", unit="dB", default=None)
    peak_correction: float | None = field(
        "評価量への補正値 ΔL", "Correction to LA5", unit="dB", default=None, ge=0, le=30
    )
    height: float | None = field("音源の高さ", "Source height", unit="m", default=None, ge=0, le=100)
    frequency: float | None = field(
        "卓越周波数", "Dominant frequency", unit="Hz", default=None, ge=10, le=20_000
    )
    octave_levels: Octaves | None = field(
        "オクターブバンド別の A 特性パワーレベル", "A-weighted octave-band power levels",
        unit="dB", default=None, advanced=True, help=OCTAVES_HELP,
    )  # fmt: skip
    vibration_level: Level | None = field("基準点の振動レベル", "Vibration level", unit="dB", default=None)
    reference_distance: float | None = field(
        "振動の基準点までの距離", "Its reference distance", unit="m", default=None, ge=0.1, le=1000
    )
    citation: Name = field("出典", "Citation")

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.power_level is None and self.octave_levels is None and self.vibration_level is None:
            refuse(
                "パワーレベルか振動レベルを入力してください。",
                "Give a power level or a vibration level.",
                "power_level",
            )
        if (self.vibration_level is None) != (self.reference_distance is None):
            refuse(
                "振動レベルと基準点までの距離は、両方を入力してください。",
                "Give both the vibration level and its reference distance.",
                "reference_distance",
            )
        return self


class Material(Named):
    """A wall, roof, opening or lining. It replaces a built-in entry of the same name."""

    title: ClassVar[Text] = Text("建築材料", "Material")
    transmission_loss: Losses | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, help=OCTAVES_HELP
    )
    surface_density: float | None = field(
        "面密度", "Surface density", unit="kg/m²", default=None, gt=0, le=10_000,
        help=Text("透過損失の代わりに入力すると、一重壁の質量則で求めます。", "In place of a transmission loss, which then follows from the mass law."),
    )  # fmt: skip
    absorption: Absorptions | None = field(
        "吸音率", "Absorption coefficient", default=None, help=OCTAVES_HELP
    )
    citation: Name = field("出典", "Citation")

    @model_validator(mode="after")
    def _has_a_property(self) -> Self:
        if self.transmission_loss is not None and self.surface_density is not None:
            refuse(
                "透過損失と面密度は一方だけ入力してください。",
                "Give a transmission loss or a surface density, not both.",
                "surface_density",
            )
        if self.transmission_loss is None and self.surface_density is None and self.absorption is None:
            refuse(
                "透過損失、面密度、吸音率のいずれかを入力してください。",
                "Give a transmission loss, a surface density or absorption coefficients.",
                "transmission_loss",
            )
        return self
