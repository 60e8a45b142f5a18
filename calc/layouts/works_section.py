"""The usual quick form for construction: machines just inside the boundary, a hoarding, a receiver on the boundary.

The boundary is the x axis, and the works lie toward -y. Each kind of work is computed on its own.
"""

import math
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from calc.catalogues.entries import built_in_height, is_built_in_machine
from calc.construction.plan import Combination, work_class_field
from calc.errors import Path
from calc.layouts.alone import refuse_company
from calc.layouts.base import Layout
from calc.schema.fields import Level, Model, Name, field, refuse
from calc.schema.grids import SectionGrid
from calc.schema.obstacles import Barrier
from calc.schema.parts import Parts
from calc.schema.receivers import GivenLevel, Receiver
from calc.sources.machine import ASSUMED_FREQUENCY_HZ, Machine, MachineVibration
from calc.sources.vibration import GROUNDS
from calc.standards.schema import WorkClass
from calc.tables import Dimension, Drawing, Mark, Stroke
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site

HALF_LENGTH_M = 500.0
BOUNDARY = "敷地境界"
ShortName = Annotated[Name, Field(max_length=90)]


class WorkRow(Model):
    title: ClassVar[Text] = Text("工種ごとの建設機械", "Machine in a kind of work")
    work: ShortName = field("工種", "Kind of work")
    machine: ShortName = field(
        "建設機械・ユニット", "Machine or unit", refers="machine_catalogue",
        help=Text("カタログにない名称のときは、パワーレベルと音源の高さを入力します。", "If it is not in the catalogue, give its power level and height."),
    )  # fmt: skip
    count: int = field("台数", "Units", unit="台", default=1, ge=1, le=1000)
    height: float | None = field("音源の高さ", "Source height", unit="m", default=None, ge=0, le=100)
    power_level: Level | None = field("パワーレベル", "Power level", unit="dB", default=None)
    vibration_level: Level | None = field("振動レベル", "Vibration level", unit="dB", default=None)
    reference_distance: float | None = field(
        "振動の基準点", "Measured at", unit="m", default=None, ge=0.1, le=1000
    )
    work_class: WorkClass | None = work_class_field()

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        if (self.vibration_level is None) != (self.reference_distance is None):
            refuse(
                "振動レベルと基準点までの距離は、両方を入力してください。",
                "Give both the vibration level and its distance.",
                "reference_distance",
            )
        return self

    @property
    def source_name(self) -> str:
        return f"{self.work}：{self.machine}"


class WorksSection(Layout):
    title: ClassVar[Text] = Text("建設作業の断面（簡易入力）", "Construction cross-section (quick form)")
    assessments: ClassVar[tuple[str, ...]] = ("construction",)

    kind: Literal["works-section"] = field("種類", "Kind")
    machines: list[WorkRow] = field(
        "工種ごとの建設機械", "Machines by kind of work", default=[], max_length=500,
        help=Text("工種が同じ行は、同じ位置で同時に稼働するものとします。空欄の値はカタログから補います。",
                  "Rows of one kind of work run together at one place. The catalogue fills what is left empty."),
    )  # fmt: skip
    setback: float = field(
        "敷地境界から建設機械までの距離", "Machines, from the boundary", unit="m", default=2.5, ge=0.5, le=500
    )
    hoarding_height: float = field(
        "仮囲いの高さ", "Height of the hoarding", unit="m", default=3, ge=0, le=30,
        help=Text("敷地境界に立てます。ないときは 0 にします。", "It stands on the boundary. Enter 0 for none."),
    )  # fmt: skip
    transmission_loss: float = field(
        "仮囲いの透過損失", "Its transmission loss", unit="dB", default=15, ge=0, le=100,
        help=Text("目安は、防音パネルで 20（接合が良好）又は 15（通常）、防音シートで 10（良好）又は 5（通常）です。",
                  "About 20 for well-joined acoustic panels and 15 for ordinary joints; 10 and 5 for acoustic sheets."),
    )  # fmt: skip
    receiver_height: float = field("予測地点の高さ", "Receiver height", unit="m", default=1.2, ge=0, le=100)
    distances: list[Annotated[float, Field(gt=0, le=400)]] = field(
        "敷地境界の外の予測地点", "Receivers beyond the boundary", unit="m", default=[], max_length=30
    )
    frequency: float = field(
        "卓越周波数", "Dominant frequency", unit="Hz", default=ASSUMED_FREQUENCY_HZ, ge=10, le=20_000
    )
    ground: Literal["loose", "rock"] = field("地盤の種類", "Ground", default="loose", choices=GROUNDS)
    measured: list[GivenLevel] = field(
        "敷地境界の現況値", "Present levels at the boundary", default=[], advanced=True
    )
    section_map: bool = field("断面分布図を作る", "Draw a section map", default=False)

    @model_validator(mode="after")
    def _rows_agree(self) -> Self:
        classes: dict[str, str] = {}
        for index, row in enumerate(self.machines):
            if any(row.source_name == earlier.source_name for earlier in self.machines[:index]):
                refuse(
                    "この工種には同じ建設機械がすでにあります。台数で指定してください。",
                    "This work already has that machine. Raise its number.",
                    "machines",
                    index,
                    "machine",
                )
            if row.work_class and classes.setdefault(row.work, row.work_class) != row.work_class:
                refuse(
                    "同じ工種の中で区分が異なります。",
                    "Differs from another row of this kind of work.",
                    "machines",
                    index,
                    "work_class",
                )
        return self

    def combinations(self) -> list[Combination]:
        works: dict[str, list[WorkRow]] = {}
        for row in self.machines:
            works.setdefault(row.work, []).append(row)
        return [
            Combination(
                name=work,
                sources=[row.source_name for row in rows],
                work_class=next((row.work_class for row in rows if row.work_class), None),
            )
            for work, rows in works.items()
        ]

    def _machine(self, row: WorkRow) -> Machine:
        is_work_unit = is_built_in_machine(row.machine) and built_in_height(row.machine) is None
        return Machine(
            name=row.source_name,
            kind="machine",
            group=row.work,
            catalogue=row.machine if row.power_level is None or is_built_in_machine(row.machine) else None,
            position=(0.0, -self.setback, row.height or 0.0),
            add_height=row.height is None,
            count=row.count,
            power_level=row.power_level,
            frequency=None if is_work_unit else self.frequency,
            vibration=MachineVibration(
                level=row.vibration_level, reference_distance=row.reference_distance, ground=self.ground
            ),
        )

    def build(self, site: "Site") -> Parts:
        refuse_company(self, site)
        height = self.receiver_height
        parts = Parts(
            sources=[self._machine(row) for row in self.machines],
            receivers=[
                Receiver(
                    name=BOUNDARY,
                    position=(0, 0, height),
                    role="boundary",
                    distance=0,
                    measured=self.measured,
                ),
                *(
                    Receiver(name=f"{BOUNDARY}から {each:g} m", position=(0, each, height), distance=each)
                    for each in sorted(set(self.distances))
                ),
            ],
        )
        if self.hoarding_height:
            top = [(x, 0.0, self.hoarding_height) for x in (-HALF_LENGTH_M, HALF_LENGTH_M)]
            parts.barriers.append(Barrier(name="仮囲い", top=top, transmission_loss=self.transmission_loss))
        if self.section_map:
            start = -math.ceil(self.setback) - 3
            line = [(0.0, start), (0.0, max([30.0, *self.distances]))]
            parts.section_grids.append(
                SectionGrid(name=self.name, line=line, top=15, spacing=0.25, start_distance=start)
            )
        return parts

    def field_of(self, name: str, path: Path) -> Path:
        index = next((index for index, row in enumerate(self.machines) if row.source_name == name), None)
        return (
            () if index is None else ("machines", index, "height" if path == ("add_height",) else "machine")
        )

    def drawing(self) -> Drawing:
        inside, hoarding, height = -self.setback, self.hoarding_height, self.receiver_height
        known = (built_in_height(row.machine) if row.height is None else row.height for row in self.machines)
        heights = sorted({each for each in known if each is not None}) or [height]
        top = max(hoarding, height, *heights) + 1
        strokes = [Stroke("ground", [(inside - 3, 0), (4, 0)]), Stroke("boundary", [(0, -0.8), (0, top)])]
        strokes.append(Stroke("guide", [(inside, -0.8), (inside, heights[-1])]))
        marks = [Mark("source", (inside, each)) for each in heights[:-1]]
        marks += [
            Mark("source", (inside, heights[-1]), Text("建設機械", "Machines")),
            Mark("receiver", (0, height)),
            Mark("label", (0.9, height), Text("予測地点", "Receiver")),
            Mark("label", (0, top), Text(BOUNDARY, "Boundary")),
        ]
        dimensions = [Dimension((inside, -0.6), (0, -0.6)), Dimension((2.2, 0), (2.2, height))]
        if hoarding:
            strokes.append(Stroke("barrier", [(0, 0), (0, hoarding)]))
            marks.append(Mark("label", (0.8, hoarding - 0.4), Text("仮囲い", "Hoarding")))
            dimensions.append(Dimension((3.4, 0), (3.4, hoarding)))
        return Drawing(
            Text("建設作業の予測断面（{name}）", "Construction section: {name}").format(name=self.name),
            strokes,
            marks,
            dimensions,
        )
