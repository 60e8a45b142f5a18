"""The inside of a factory building: rooms, their machines and linings, partitions, and the walls and roofs that radiate."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from calc.catalogues.schema import Losses
from calc.factory.outdoor import SPACES
from calc.factory.plant import Plant
from calc.schema.fields import Model, Name, Named, field, refuse
from calc.schema.geometry import Polygon
from calc.sources.fresnel import OCTAVES_HELP
from calc.text import Text


def _material(**options: object) -> Name:
    return field("材料", "Material", refers="material_catalogue", **options)  # type: ignore[no-any-return, arg-type]


def _area(ja: str = "面積", en: str = "Area") -> float:
    return field(ja, en, unit="m²", ge=0.001, le=1e6)  # type: ignore[no-any-return]


class IndoorMachine(Plant, Named):
    title: ClassVar[Text] = Text("室内の機器", "Machine in the room")
    count: int = field("台数", "Units", unit="台", default=1, ge=1, le=1000)
    distance: float | None = field(
        "壁までの距離", "Distance to the wall", unit="m", default=None, ge=0.1, le=500,
        help=Text("最も近い壁までの距離です。入力すると直接音を加え、空欄のときは拡散音だけとします。",
                  "To the nearest wall. If given, its direct sound is added; if empty, only the diffuse sound counts."),
    )  # fmt: skip
    directivity: Literal[1, 2, 4, 8] = field(
        "指向係数", "Directivity factor", default=2, choices=SPACES, advanced=True
    )

    @model_validator(mode="after")
    def _directs_only_its_direct_sound(self) -> Self:
        if self.directivity != 2 and self.distance is None:
            refuse(
                "指向係数は直接音に効くので、壁までの距離も入力してください。",
                "The directivity acts on the direct sound, which needs this distance.",
                "distance",
            )
        return self


class Lining(Model):
    title: ClassVar[Text] = Text("内装", "Lining")
    material: Name = _material()
    area: float = _area()


class Room(Named):
    title: ClassVar[Text] = Text("室", "Room")
    machines: list[IndoorMachine] = field("室内の機器", "Machines", default=[], max_length=200)
    linings: list[Lining] = field(
        "床・壁・天井の内装", "Linings of floor, walls and ceiling", default=[], max_length=100,
        help=Text("室内のすべての面を挙げます。代わりに、総表面積と平均吸音率を入力することもできます。",
                  "Every surface of the room. Or give its total surface and mean absorption instead."),
    )  # fmt: skip
    surface_area: float | None = field(
        "室内の総表面積", "Total surface", unit="m²", default=None, ge=1, le=1e6
    )
    absorption: float | None = field("平均吸音率", "Mean absorption", default=None, ge=0, le=1)

    @model_validator(mode="after")
    def _absorbs_one_way(self) -> Self:
        if (self.surface_area is not None, self.absorption is not None) != (not self.linings,) * 2:
            refuse(
                "内装か、総表面積と平均吸音率の組のどちらか一方を入力してください。",
                "Give either linings, or the total surface with the mean absorption.",
                "linings",
            )
        return self


class Opening(Model):
    title: ClassVar[Text] = Text("窓・扉・開口", "Window, door or opening")
    material: Name = _material()
    area: float = _area()


class Construction(Model):
    """What a wall is made of. Its openings are spread over it, as a composite transmission loss."""

    material: Name | None = _material(default=None)
    surface_density: float | None = field(
        "面密度", "Surface density", unit="kg/m²", default=None, gt=0, le=10_000,
        help=Text("材料の代わりに入力すると、質量則で透過損失を求めます。", "In place of a material; the mass law then gives the loss."),
    )  # fmt: skip
    transmission_loss: Losses | None = field(
        "透過損失", "Transmission loss", unit="dB", default=None, advanced=True,
        help=OCTAVES_HELP + Text("材料の代わりに入力できます。", " In place of a material."),
    )  # fmt: skip
    openings: list[Opening] = field("窓・扉・開口", "Windows, doors and openings", default=[], max_length=50)
    leakage: float = field(
        "音の漏れの補正値 β", "Allowance for leaks β", unit="dB", default=0, ge=0, le=40,
        help=Text("施工による隙間などを見込み、透過損失から差し引きます。", "Taken off the transmission loss, for gaps left in building."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _is_made_one_way(self) -> Self:
        if (
            sum(value is not None for value in (self.material, self.surface_density, self.transmission_loss))
            != 1
        ):
            refuse(
                "材料、面密度、透過損失のうち、1 つだけを入力してください。",
                "Give exactly one of a material, a surface density and a transmission loss.",
                "material",
            )
        return self


class _Between(Model):
    room: Name = field("室", "Room")
    other_room: Name = field("隣の室", "Next room")
    area: float = _area("面積（開口を含む）", "Area, with its openings")


class Partition(Construction, _Between):
    title: ClassVar[Text] = Text("間仕切壁", "Partition")


Length = Annotated[float, Field(ge=0, le=10_000)]


class _Placed(Named):
    room: Name = field("内側の室", "Room behind it")
    side: int | None = field(
        "壁の番号", "Wall number", default=None, ge=1,
        help=Text("外形の 1 番目の頂点から 2 番目の頂点までの壁が 1 です。屋根は空欄にします。",
                  "Wall 1 runs from the footprint's first corner to its second. Leave it empty for the roof."),
    )  # fmt: skip
    start: Length | None = field(
        "壁の始点からの範囲（始め）", "From, along the wall", unit="m", default=None, advanced=True
    )
    end: Length | None = field(
        "壁の始点からの範囲（終わり）", "To, along the wall", unit="m", default=None, advanced=True
    )
    bottom: Length | None = field("下端の高さ", "Lower edge", unit="m", default=None, advanced=True)
    top: Length | None = field("上端の高さ", "Upper edge", unit="m", default=None, advanced=True)
    outline: Polygon | None = field(
        "屋根の範囲", "Part of the roof", unit="m", default=None, advanced=True,
        help=Text("範囲を空欄にすると、その壁又は屋根の全体です。", "With no extent given, it is the whole wall or roof."),
    )  # fmt: skip


class Panel(Construction, _Placed):
    """A part of an outer wall or of the roof, with one room behind it."""

    title: ClassVar[Text] = Text("音を放射する外壁・屋根", "Radiating wall or roof")

    @model_validator(mode="after")
    def _is_a_wall_or_a_roof(self) -> Self:
        if self.side is not None and self.outline is not None:
            refuse(
                "屋根の範囲は、壁の番号と同時には入力できません。",
                "A part of the roof cannot go with a wall number.",
                "outline",
            )
        if self.side is None and any(
            value is not None for value in (self.start, self.end, self.bottom, self.top)
        ):
            refuse(
                "壁の範囲を指定するときは、壁の番号も入力してください。",
                "An extent on a wall needs the wall's number.",
                "side",
            )
        return self
