"""A construction machine or a work unit, as a point source of noise and of vibration."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from calc.catalogues.schema import MACHINE_MODELS, MachineModel
from calc.coefficients.book import CoefficientBook
from calc.construction import formulas
from calc.construction.condition_tables import machine_tables
from calc.construction.ratings import Noise, Rating, rating_of
from calc.errors import InputError, Problem
from calc.propagation.laws import Curve, GroundEffect, Law
from calc.propagation.radiators import Radiator
from calc.quantities import Quantity
from calc.road.ground import Excess
from calc.schema.fields import Level, Name, field, refuse
from calc.schema.geometry import Point3
from calc.sources.base import ClosedForm, Emission, Polyline, Source, Term
from calc.sources.fresnel import OCTAVES_HELP, OCTAVES_HZ, Octaves, fresnel_law
from calc.sources.operation import Spans
from calc.sources.running import Running, count_terms
from calc.sources.vibration import DECAY, Damping
from calc.tables import Table
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.schema.project import Project
    from calc.schema.site import Site

ASSUMED_FREQUENCY_HZ = 500.0


class MachineVibration(Damping):
    title: ClassVar[Text] = Text("振動", "Vibration")
    level: Level | None = field(
        "基準点の振動レベル", "Vibration level", unit="dB", default=None,
        help=Text("空欄のときはカタログの値です。", "If empty, the catalogue's."),
    )  # fmt: skip
    reference_distance: float | None = field(
        "基準点までの距離", "Reference distance", unit="m", default=None, ge=0.1, le=1000
    )

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        if (self.level is None) != (self.reference_distance is None):
            refuse(
                "振動レベルと基準点までの距離は、両方を入力してください。",
                "Give both the level and its reference distance.",
                "level" if self.level is None else "reference_distance",
            )
        return self


class Machine(Running, Source):
    title: ClassVar[Text] = Text("建設機械・ユニット", "Machine or work unit")
    assessments: ClassVar[tuple[str, ...]] = ("construction", "factory")

    kind: Literal["machine"] = field("種類", "Kind")
    catalogue: Name | None = field(
        "カタログの名称", "Catalogue entry", default=None, refers="machine_catalogue",
        help=Text("空欄にした値をカタログから補い、出典を報告書に載せます。", "It fills the values left empty, and the report cites it."),
    )  # fmt: skip
    model: MachineModel | None = field(
        "騒音の予測式", "Noise model", default=None, choices=MACHINE_MODELS,
        help=Text("空欄のときはカタログによります。カタログにもなければ点音源の伝搬理論式です。", "If empty, the catalogue's, or else a point source."),
    )  # fmt: skip
    position: Point3 = field(
        "座標", "Position", unit="m", help=Text("z は音源の標高です。", "z is the elevation of the source.")
    )
    add_height: bool = field(
        "z にカタログの音源の高さを加える", "Add the catalogue's source height to z", default=False,
        help=Text("z に地盤の標高を入力したときに選びます。", "For when z is the elevation of the ground."),
    )  # fmt: skip
    count: int = field("台数", "Units", unit="台", default=1, ge=1, le=1000)
    power_level: Level | None = field(
        "騒音パワーレベル", "Sound power level", unit="dB", default=None,
        help=Text("ASJ CN-Model 2007 では A 特性実効音響パワーレベルです。", "In ASJ CN-Model 2007, the effective power level."),
    )  # fmt: skip
    peak_correction: float | None = field(
        "評価量への補正値 ΔL", "Correction to LA5", unit="dB", default=None, ge=0, le=30,
        help=Text("実効騒音レベルに加えて LA5 とする値です。", "Added to the effective level to give LA5."),
    )  # fmt: skip
    frequency: float | None = field(
        "卓越周波数", "Dominant frequency", unit="Hz", default=None, ge=10, le=20_000,
        help=Text("点音源の伝搬理論式で、回折の計算に用います。", "For diffraction in the point-source model."),
    )  # fmt: skip
    vibration: MachineVibration | None = field(
        "振動の値と地盤", "Vibration and ground", default=None,
        help=Text("指定しないときは、カタログの値と未固結地盤（岩の掘削と法面整形は固結地盤）で予測します。", "If left out, the catalogue's level on loose ground (on rock, for rock excavation and slope trimming)."),
    )  # fmt: skip
    hours: Spans | None = field(
        "稼働時間帯", "Operating hours", default=None, min_length=1, max_length=48, advanced=True,
        help=Text("工場・事業場の予測でだけ用います。空欄のときは終日です。", "Used on factory sites only. If empty, all day."),
    )  # fmt: skip
    level: Level | None = field(
        "基準距離の騒音レベル（LA5）", "LA5 at a reference distance", unit="dB", default=None, advanced=True,
        help=Text("パワーレベルの代わりに入力できます。", "In place of a power level."),
    )  # fmt: skip
    reference_distance: float | None = field(
        "基準距離", "Reference distance", unit="m", default=None, ge=0.1, le=1000, advanced=True
    )
    octave_levels: Octaves | None = field(
        "オクターブバンド別の A 特性パワーレベル", "A-weighted octave-band power levels", unit="dB", default=None, advanced=True,
        help=OCTAVES_HELP + Text("パワーレベルも入力したときは、周波数特性としてだけ用います。", " With a power level too, they only shape the spectrum."),
    )  # fmt: skip
    insertion_loss: float = field(
        "防音カバー等の減音量", "Insertion loss", unit="dB", default=0, ge=0, le=60, advanced=True
    )
    ground_effect: bool = field(
        "地表面効果を見込む（ASJ CN-Model 2007）", "Allow for the ground (ASJ CN-Model 2007)", default=False, advanced=True,
        help=Text("道路交通騒音の式で代用します。", "The formula for road traffic stands in."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if (self.level is None) != (self.reference_distance is None):
            refuse(
                "騒音レベルと基準距離は、両方を入力してください。",
                "Give both the level and its reference distance.",
                "level" if self.level is None else "reference_distance",
            )
        if self.level is not None and (self.power_level is not None or self.peak_correction):
            refuse(
                "基準距離の騒音レベルは、パワーレベルや補正値 ΔL と同時には入力できません。",
                "A level at a distance cannot go with a power level or a correction to LA5.",
                "level",
            )
        if self.frequency and self.octave_levels:
            refuse(
                "卓越周波数とオクターブバンド別の値は一方だけ入力してください。",
                "Give a frequency or octave bands, not both.",
                "frequency",
            )
        return self

    def outlines(self) -> list[Polyline]:
        return [[self.position]]

    def has_elevation(self) -> bool:
        return not self.add_height

    def problems(self, site: "Site", project: "Project") -> Iterator[Problem]:
        try:
            rating_of(self, project, CoefficientBook(project.coefficients))
        except InputError as error:
            yield from error.problems

    def rating(self, context: "Context") -> Rating:
        key = ("machine-rating", self.name)
        if key not in context.shared:
            context.shared[key] = rating_of(self, context.project, context.coefficients)
        return context.shared[key]  # type: ignore[no-any-return]

    def emissions(self, context: "Context") -> list[Emission | ClosedForm]:
        rating = self.rating(context)
        self._warn_of_gaps(rating, context)
        found: list[Emission | ClosedForm] = []
        if rating.noise:
            found.append(self._noise(rating.noise, rating.elevation, context))
        if rating.decay:
            context.use(DECAY)
            found.append(rating.decay.closed_form(self.position, self.count, self.seconds_in))
        return found

    def _warn_of_gaps(self, rating: Rating, context: "Context") -> None:
        others_shake = any(quantity.metric == "Lv" for quantity in context.quantities)
        gaps = {
            Text("騒音の値がないため、騒音の予測に含めていません。", "It has no noise level, so it is left out of the noise."): not rating.noise,
            Text("振動の値がないため、振動の予測に含めていません。", "It has no vibration level, so it is left out of the vibration."): not rating.decay
            and (others_shake or self.vibration),
            Text("建設作業の予測は作業中の値なので、稼働時間帯は用いていません。", "Construction levels are those during work, so its hours are not used."): self.hours
            and context.site.assessment == "construction",
        }  # fmt: skip
        for message in (message for message, applies in gaps.items() if applies):
            context.warn("not-applied", message, self.name)

    def _noise(self, noise: Noise, elevation: float, context: "Context") -> Emission:
        constant = context.coefficients["construction.half-space"]["constant"]
        is_point = noise.model == "point"
        context.use((formulas.point_source if is_point else formulas.cn_model)(context, constant))
        law = self._point_law(noise, context) if is_point else self._cn_law(noise, context)
        fixed = [
            Term("level", Text("パワーレベル", "Power level"), noise.power_level),
            Term("spreading", Text("半自由空間", "Half space"), constant),
            *count_terms(self.count),
        ]
        if self.insertion_loss:
            fixed.append(
                Term("insertion_loss", Text("防音カバー等の減音量", "Insertion loss"), -self.insertion_loss)
            )
        peak = Term("peak", Text("評価量への補正値 ΔL", "Correction to LA5"), noise.peak_correction)

        def strength(quantity: Quantity) -> list[Term] | None:
            if (time := self.time_terms(quantity)) is None:
                return None
            return [*fixed, *time, *[peak] * bool(peak.db and quantity.metric != "LAeq")]

        return Emission(
            Text("騒音", "Noise"), Radiator.points((*self.position[:2], elevation), law), strength
        )

    def _point_law(self, noise: Noise, context: "Context") -> Law:
        if self.ground_effect:
            refuse(
                "地表面効果は ASJ CN-Model 2007 でだけ見込めます。",
                "Only ASJ CN-Model 2007 has a ground effect.",
                "ground_effect",
            )
        if context.scene.has_edges:
            context.use(formulas.FRESNEL_STANDS_IN)
            if not (noise.frequency or noise.octave_levels):
                context.warn("filled-gap", Text(
                    "卓越周波数がないため、回折の計算には {hz:g} Hz を用いています。", "It has no dominant frequency, so diffraction is computed at {hz:g} Hz."
                ).format(hz=ASSUMED_FREQUENCY_HZ), self.name)  # fmt: skip
        if noise.octave_levels:
            return fresnel_law(context, dict(zip(OCTAVES_HZ, noise.octave_levels, strict=True)))
        return fresnel_law(context, {noise.frequency or ASSUMED_FREQUENCY_HZ: 0.0})

    def _cn_law(self, noise: Noise, context: "Context") -> Law:
        curve = Curve(**context.coefficients["construction.cn-diffraction"])
        if context.scene.has_edges:
            context.use(formulas.cn_diffraction(context, curve))
        if noise.frequency or noise.octave_levels:
            context.warn("not-applied", Text(
                "ASJ CN-Model 2007 で予測する音源の回折には、周波数を用いていません。", "Diffraction in ASJ CN-Model 2007 does not use a frequency."
            ))  # fmt: skip
        if not self.ground_effect:
            return Law(curve, less_base=True)
        context.warn("substitute", Text(
            "建設機械の地表面効果は、ASJ CN-Model 2007 の係数ではなく、道路交通騒音の式で代用しています。",
            "The machines' ground effect comes from the road traffic formula, not from ASJ CN-Model 2007's own.",
        ))  # fmt: skip
        site, rule = context.site, context.coefficients["road.ground-sections"]
        excess = Excess.read(
            context.coefficients, {site.ground, *(zone.surface for zone in site.ground_zones)}
        )
        return Law(
            curve, less_base=True, ground=GroundEffect(excess, True, rule["lowest_height"], rule["floor_db"])
        )

    @classmethod
    def condition_tables(cls, sources: Sequence[Self], context: "Context") -> list[Table]:
        return machine_tables(sources, context)
