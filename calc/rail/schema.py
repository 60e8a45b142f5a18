"""What a track and a railway cross-section have in common: timetable, power levels, shielding and vibration."""

from itertools import pairwise
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calc.schema.fields import Level, Model, Name, Named, field, refuse
from calc.schema.geometry import Line3
from calc.surveys.schema import PassBy
from calc.text import Text

MODELS = {
    "ishii-1980": Text("石井ほか（1980）", "Ishii et al. (1980)"),
    "moritoh-1996": Text("森藤ほか（1996）", "Moritoh et al. (1996)"),
    "measured": Text("実測値からの予測（仮線）", "From measurements (temporary track)"),
}
TRACK_TYPES = {"ballast": Text("バラスト軌道", "Ballast"), "slab": Text("スラブ軌道", "Slab")}
FANS = {"outer": Text("外扇型", "Outer fan"), "inner": Text("内扇型", "Inner fan")}


def _mic_height() -> float:
    return field(  # type: ignore[no-any-return]
        "音源から見た測定点の高さ", "Height of the microphone above the source", unit="m", ge=-100, le=100,
        help=Text("転動音はレール面、構造物音は床版下面からの高さです。下にあるときは負にします。",
                  "Above the rail top, or the slab's underside for structure noise. Negative if it is lower."),
    )  # fmt: skip


def _correction_at_mic() -> float:
    return field(  # type: ignore[no-any-return]
        "測定点での回折補正量", "Barrier correction at the microphone", unit="dB", default=0, ge=-40, le=0,
        help=Text("測定点が壁の陰にあったとき、負の値で入力します。", "Negative, if a wall shielded the microphone."),
    )  # fmt: skip


class Measurements(Model):
    """Pass-bys, typed in or taken from survey points."""

    title: ClassVar[Text] = Text("列車の実測結果", "Measured pass-bys")
    surveys: list[Name] = field("調査地点", "Survey points", default=[], refers="surveys", max_length=50)
    pass_bys: list[PassBy] = field("列車の通過", "Pass-bys", default=[], max_length=10_000)
    track: Name | None = field(
        "上下線の別", "Only this track", default=None,
        help=Text("指定すると、上下線の別がこの名称の列車だけを用います。", "If given, only the pass-bys marked with this name are used."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _has_data(self) -> Self:
        if not self.surveys and not self.pass_bys:
            refuse(
                "調査地点を選ぶか、列車の通過を入力してください。",
                "Name a survey point or enter pass-bys.",
                "pass_bys",
            )
        return self


class PowerFit(Measurements):
    title: ClassVar[Text] = Text("実測値からの回帰", "Fit to pass-bys")
    height: float = _mic_height()
    distance: float | None = field(
        "音源から測定点までの水平距離", "Horizontal distance to the microphone", unit="m", default=None, ge=0, le=500,
        help=Text("指定すると、列車ごとの距離に代えて用います。構造物音では床版中央からの距離で、必須です。",
                  "Replaces each pass-by's own. Structure noise needs it, from the middle of the slab."),
    )  # fmt: skip
    barrier_correction: float = _correction_at_mic()


class Power(Model):
    """Sound power per metre of train: a + b lg V, a level at 100 km/h, or a fit."""

    title: ClassVar[Text] = Text("パワーレベル", "Power level")
    a: Level | None = field(
        "定数項 a", "Constant a", unit="dB", default=None,
        help=Text("Lw = a + b lg V。予測式ごとに定数が違うため、石井式と森藤式の間で流用できません。",
                  "Lw = a + b lg V. The two models differ in their constant, so levels do not carry over."),
    )  # fmt: skip
    b: float | None = field("速度の係数 b", "Slope b", default=None, ge=-20, le=100)
    at_100: Level | None = field(
        "100 km/h のパワーレベル（森藤式）", "Level at 100 km/h (Moritoh)", unit="dB", default=None
    )
    fit: PowerFit | None = field("実測値からの回帰", "Fit to pass-bys", default=None)

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if (self.a is None) != (self.b is None):
            refuse("a と b は両方を入力してください。", "Give both a and b.", "a" if self.a is None else "b")
        if sum(value is not None for value in (self.a, self.at_100, self.fit)) != 1:
            refuse(
                "a と b、100 km/h のパワーレベル、実測値からの回帰のうち、1 つだけを入力してください。",
                "Give exactly one of: a and b, the level at 100 km/h, a fit.",
                "a",
            )
        return self


class Structure(Model):
    title: ClassVar[Text] = Text("構造物音", "Structure noise")
    line: Line3 = field("床版下面の中心線", "Centre line of the slab's underside", unit="m")
    power: Power | None = field("構造物音のパワーレベル", "Power level", default=None)


class TrainPasses(Model):
    title: ClassVar[Text] = Text("列車本数", "Trains")
    day: float = field("7～22時", "7-22", unit="本", ge=0, le=10_000)
    night: float = field("22～7時", "22-7", unit="本", ge=0, le=10_000)


class Train(Named):
    title: ClassVar[Text] = Text("列車種別", "Train type")
    length: float = field("列車長", "Length", unit="m", ge=1, le=2000)
    speed: float | None = field(
        "列車速度", "Speed", unit="km/h", default=None, ge=1, le=600,
        help=Text("空欄のときは、同じ種別の実測速度を平均し、5 km/h 単位で切り上げます。",
                  "If empty, the mean measured speed of this type, rounded up to 5 km/h."),
    )  # fmt: skip
    passes: TrainPasses = field("列車本数", "Trains")
    exposure_level: Level | None = field(
        "現況の単発騒音暴露レベル", "Measured exposure level", unit="dB", default=None, advanced=True,
        help=Text("実測値からの予測に用います。空欄のときは、同じ種別の実測値のエネルギー平均です。",
                  "For a prediction from measurements. If empty, the energy mean of this type's pass-bys."),
    )  # fmt: skip
    fan: Literal["outer", "inner"] | None = field(
        "モーターの形式（森藤式）", "Motor fan (Moritoh)", default=None, choices=FANS, advanced=True
    )
    gear_ratio: float | None = field("歯車比", "Gear ratio", default=None, ge=1, le=20, advanced=True)
    motor_length: float | None = field(
        "モーター搭載車両の長さの合計",
        "Length of the motor cars",
        unit="m",
        default=None,
        gt=0,
        advanced=True,
    )

    @model_validator(mode="after")
    def _has_a_whole_motor(self) -> Self:
        missing = [key for key in ("fan", "gear_ratio", "motor_length") if getattr(self, key) is None]
        if 0 < len(missing) < 3:
            refuse(
                "モーターファン音には、モーターの形式、歯車比、モーター搭載車両の長さがすべて必要です。",
                "Fan noise needs the kind of fan, the gear ratio and the length of the motor cars.",
                missing[0],
            )
        if (self.motor_length or 0) > self.length:
            refuse("列車長を超えています。", "Is longer than the train.", "motor_length")
        return self


class PresentSection(Model):
    """Where the exposure levels were measured, seen from the track on which the trains then ran."""

    title: ClassVar[Text] = Text("現況の測定断面", "Section at the time of measuring")
    distance: float = field(
        "現在線の軌道中心から測定点までの水平距離",
        "Horizontal distance from the present track",
        unit="m",
        ge=1,
        le=500,
    )
    height: float = _mic_height()
    barrier_correction: float = _correction_at_mic()


class ChartPoint(Model):
    title: ClassVar[Text] = Text("計算図表の点", "Point of the chart")
    path_difference: float = field("行路差 δ", "Path difference", unit="m", ge=-100, le=100)
    correction: float = field("回折補正量 αd", "Correction", unit="dB", ge=-40, le=0)


class Shielding(Model):
    title: ClassVar[Text] = Text("回折補正量の求め方", "Barrier correction")
    chart: list[ChartPoint] | None = field(
        "計算図表の読み取り値", "Chart", default=None, min_length=2, max_length=200,
        help=Text("行路差の小さい順に入力します。点の間は直線で補間します。", "In rising order of path difference. Straight lines join the points."),
    )  # fmt: skip
    correction: float | None = field(
        "一定の回折補正量 αd", "Fixed correction", unit="dB", default=None, ge=-40, le=0,
        help=Text("負の値で入力します。壁越しにレールを見通せる地点には適用しません。",
                  "Negative. It is not applied where the rail is seen over the wall."),
    )  # fmt: skip
    frequency: float | None = field(
        "代用式の周波数", "Frequency for the substitute formula", unit="Hz", default=None, ge=50, le=8000,
        help=Text("計算図表も一定値もないときは、代用式によります。空欄は 600 Hz です。",
                  "With no chart or fixed value, a substitute formula is used. If empty, 600 Hz."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if sum(value is not None for value in (self.chart, self.correction, self.frequency)) > 1:
            refuse(
                "計算図表、一定の補正量、代用式の周波数は、1 つだけ入力してください。",
                "Give only one of a chart, a fixed correction and a frequency.",
                "chart" if self.chart else "correction",
            )
        for index, (before, after) in enumerate(pairwise(self.chart or []), 1):
            if after.path_difference <= before.path_difference:
                refuse(
                    "行路差は小さい順に並べてください。",
                    "Path differences must rise.",
                    "chart",
                    index,
                    "path_difference",
                )
        return self


class TrackVibration(Model):
    """Lv = a + b lg V - c lg r, with r from the centre of the nearest track."""

    title: ClassVar[Text] = Text("鉄道振動の予測式", "Vibration formula")
    a: Level | None = field(
        "定数項 a", "Constant a", unit="dB", default=None,
        help=Text("Lv = a + b lg V − c lg r。r は最寄り軌道中心からの距離です。", "Lv = a + b lg V - c lg r, with r from the nearest track."),
    )  # fmt: skip
    b: float | None = field("速度の係数 b", "Speed slope b", default=None, ge=-50, le=100)
    c: float | None = field("距離の係数 c", "Distance slope c", default=None, ge=0, le=100)
    fit: Measurements | None = field("実測値からの重回帰", "Fit to pass-bys", default=None)
    speed: float | None = field(
        "予測に用いる列車速度", "Speed", unit="km/h", default=None, ge=1, le=600,
        help=Text("空欄のときは、振動の大きい上位半数の実測速度の平均を 5 km/h 単位で切り上げます。実測値がなければ最も速い列車の速度です。",
                  "If empty, the mean speed of the stronger half of the pass-bys, rounded up to 5 km/h; with none, that of the fastest train."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        given = sum(value is not None for value in (self.a, self.b, self.c))
        if given != (0 if self.fit else 3):
            refuse(
                "a、b、c の 3 つか、実測値からの重回帰のどちらか一方を入力してください。",
                "Give either a, b and c, or a fit.",
                "a",
            )
        return self


class TrackMethod(Model):
    model: Literal["ishii-1980", "moritoh-1996", "measured"] = field(
        "予測式", "Model", default="ishii-1980", choices=MODELS
    )
    rolling_power: Power | None = field(
        "転動音のパワーレベル", "Rolling noise power", default=None,
        help=Text("森藤式で空欄のときは、軌道種別ごとの範囲の上限を用います。", "If empty in Moritoh's model, the top of the range for the track type."),
    )  # fmt: skip
    track_type: Literal["ballast", "slab"] | None = field(
        "軌道種別（森藤式）", "Track type (Moritoh)", default=None, choices=TRACK_TYPES
    )
    shielding: Shielding | None = field(
        "回折補正量の求め方", "Barrier correction", default=None, advanced=True
    )
    vibration: TrackVibration | None = field("鉄道振動の予測式", "Vibration formula", default=None)


class Timetable(Model):
    trains: list[Train] = field("列車種別ごとの運行条件", "Timetable", default=[], max_length=100)
    measurements: Measurements | None = field(
        "列車の実測結果", "Measured pass-bys", default=None, advanced=True,
        help=Text("空欄にした列車速度と単発騒音暴露レベルを、種別の名称が同じ列車から求めます。",
                  "Speeds and exposure levels that are left empty come from the pass-bys of the same train type."),
    )  # fmt: skip
    present: PresentSection | None = field(
        "現況の測定断面（実測値からの予測）", "Section at the time of measuring", default=None, advanced=True
    )

    @model_validator(mode="after")
    def _names_each_type_once(self) -> Self:
        names = [train.name for train in self.trains]
        for index, name in enumerate(names):
            if name in names[:index]:
                refuse("同じ名称がすでにあります。", "That name is already in use.", "trains", index, "name")
        return self
