"""The measures (環境保全措置) that assessment manuals list for each kind of source."""

from dataclasses import dataclass
from typing import Literal

from calc.text import Text

Cause = Literal["road", "rail", "plant", "construction"]
Stage = Literal["source", "path", "receiver"]
Computation = Literal["barrier", "pavement", "speed", "silencer", "quieter", "hours", "traffic"]

CAUSES: dict[Cause, Text] = {
    "road": Text("道路交通", "Road traffic"),
    "rail": Text("鉄道", "Railways"),
    "plant": Text("工場・店舗", "Factories and stores"),
    "construction": Text("建設作業", "Construction"),
}
STAGES: dict[Stage, Text] = {
    "source": Text("発生源対策", "At the source"),
    "path": Text("伝搬経路対策", "On the path"),
    "receiver": Text("受音点対策", "At the receiver"),
}


@dataclass(frozen=True)
class MeasureType:
    """With a `computation` it applies as a scenario; without, it is only recorded for the report."""

    key: str
    causes: tuple[Cause, ...]
    stage: Stage
    name: Text
    effect: Text
    computation: Computation | None = None


_TYPES = (
    MeasureType(
        "barrier",
        ("road", "rail", "plant"),
        "path",
        Text("遮音壁の設置", "Noise barrier"),
        Text(
            "音の伝搬経路を遮り、回折による減衰で騒音を低減する。",
            "Screens the path, so that sound is lost in diffraction.",
        ),
        "barrier",
    ),
    MeasureType(
        "hoarding",
        ("construction",),
        "path",
        Text("仮囲い・防音塀の設置", "Hoarding"),
        Text(
            "作業区域を囲い、周辺へ伝わる騒音を低減する。",
            "Encloses the works and lessens the noise that leaves them.",
        ),
        "barrier",
    ),
    MeasureType(
        "pavement",
        ("road",),
        "source",
        Text("排水性舗装の敷設", "Porous pavement"),
        Text(
            "タイヤと路面の間で生じる音を抑える。効果は経年とともに小さくなる。",
            "Lessens tyre noise. The effect fades with age.",
        ),
        "pavement",
    ),
    MeasureType(
        "speed",
        ("road", "rail"),
        "source",
        Text("走行速度の抑制", "Lower speed"),
        Text("速度を下げ、車両から発生する騒音を小さくする。", "Slower vehicles emit less noise."),
        "speed",
    ),
    MeasureType(
        "traffic",
        ("road",),
        "source",
        Text("発生交通量の抑制", "Less traffic"),
        Text(
            "輸送の効率化や輸送手段の転換により、走行する台数を減らす。",
            "More efficient or other means of transport leave fewer vehicles.",
        ),
        "traffic",
    ),
    MeasureType(
        "silencer",
        ("plant", "construction"),
        "source",
        Text("消音器・防音カバーの設置", "Silencer or enclosure"),
        Text(
            "吸排気口や機械本体から放射される音を減衰させる。",
            "Damps the sound of inlets, outlets and casings.",
        ),
        "silencer",
    ),
    MeasureType(
        "quieter-machine",
        ("plant", "construction"),
        "source",
        Text("低騒音型の機械の採用", "Quieter machine"),
        Text("発生する騒音の小さい機種に替える。", "Replaces a machine with a model that emits less."),
        "quieter",
    ),
    MeasureType(
        "hours",
        ("plant", "construction"),
        "source",
        Text("稼働・作業時間の見直し", "Shorter or other hours"),
        Text(
            "夜間や早朝の稼働を避け、静けさが求められる時間帯の騒音を減らす。",
            "Keeps operation out of the night and the early morning.",
        ),
        "hours",
    ),
    MeasureType(
        "earth-bank",
        ("road",),
        "path",
        Text("遮音築堤の設置", "Earth bank"),
        Text("沿道の盛土で音の伝搬経路を遮る。", "A bank beside the road screens the path."),
    ),
    MeasureType(
        "absorptive-lining",
        ("road",),
        "path",
        Text("高架裏面・掘割側壁・坑口の吸音処理", "Absorptive lining"),
        Text(
            "構造物の表面で反射する音を減らす。",
            "Lessens reflection from deck undersides, retaining walls and portals.",
        ),
    ),
    MeasureType(
        "buffer-zone",
        ("road", "plant"),
        "path",
        Text("環境施設帯・緩衝緑地の設置", "Buffer strip"),
        Text(
            "住居等までの距離を確保し、距離による減衰を大きくする。",
            "Puts more distance between the source and dwellings.",
        ),
    ),
    MeasureType(
        "planting",
        ("road",),
        "path",
        Text("植栽による遮蔽", "Planting"),
        Text(
            "道路を見えにくくし、うるささの印象を和らげる。",
            "Hides the road, which makes it seem less noisy.",
        ),
    ),
    MeasureType(
        "rail-smoothing",
        ("rail",),
        "source",
        Text("ロングレール化、レール・車輪の削正", "Welded rail, rail and wheel grinding"),
        Text(
            "継目や表面の凹凸をなくし、転動音を抑える。",
            "Fewer joints and smoother surfaces lessen rolling noise.",
        ),
    ),
    MeasureType(
        "resilient-track",
        ("rail",),
        "source",
        Text("防振軌道・バラストマットの採用", "Resilient track or ballast mats"),
        Text(
            "高架橋へ伝わる振動を減らし、構造物音を抑える。",
            "Less vibration reaches the viaduct, which then radiates less.",
        ),
    ),
    MeasureType(
        "quiet-motor",
        ("rail",),
        "source",
        Text("内扇型モーターの採用", "Motors with internal fans"),
        Text("主電動機の冷却ファンの音を抑える。", "Lessens the noise of the traction motors' fans."),
    ),
    MeasureType(
        "track-absorption",
        ("rail",),
        "path",
        Text("軌道面の吸音処理", "Absorptive track bed"),
        Text("軌道面で反射する音を減らす。", "Lessens reflection from the track bed."),
    ),
    MeasureType(
        "source-redesign",
        ("plant",),
        "source",
        Text("音源の撤去、構造・材質の変更", "Removing or redesigning a source"),
        Text("音の発生する原因そのものを取り除く。", "Takes away the cause of the noise."),
    ),
    MeasureType(
        "room-treatment",
        ("plant",),
        "path",
        Text("建屋の遮音・吸音", "Insulating and lining the room"),
        Text(
            "室内の騒音と、壁や屋根を透過する音を減らす。",
            "Lessens the level indoors and what passes through walls and roof.",
        ),
    ),
    MeasureType(
        "site-layout",
        ("plant",),
        "path",
        Text("建物・設備の配置の工夫", "Site layout"),
        Text(
            "音源を住居等から離し、建物の陰になるように配置する。",
            "Keeps sources far from dwellings and behind buildings.",
        ),
    ),
    MeasureType(
        "quieter-method",
        ("construction",),
        "source",
        Text("低騒音の工法の採用", "Quieter method of work"),
        Text(
            "騒音の大きい工程を、発生の小さい工法に替える。", "Replaces a loud operation with a quieter one."
        ),
    ),
    MeasureType(
        "spread-works",
        ("construction",),
        "source",
        Text("工程の平準化、工事用車両の経路の分散", "Spreading works and lorry routes"),
        Text(
            "機械や車両が特定の時期や道路に集中しないようにする。",
            "Keeps machines and lorries from gathering in one month or on one road.",
        ),
    ),
    MeasureType(
        "work-practice",
        ("construction",),
        "source",
        Text("同時稼働・高負荷運転の抑制", "Working practice"),
        Text(
            "複数の機械を同時に動かす時間や、高負荷で動かす時間を減らす。",
            "Fewer machines run at once, and less often at full load.",
        ),
    ),
    MeasureType(
        "insulation",
        ("road", "rail"),
        "receiver",
        Text("住居等の防音工事", "Insulating dwellings"),
        Text(
            "二重窓や防音サッシにより、屋内へ入る騒音を減らす。",
            "Double glazing and sealed frames lessen the noise indoors.",
        ),
    ),
)

CATALOGUE = {entry.key: entry for entry in _TYPES}


def cause_of(assessment: str) -> Cause:
    """The list of measures that suits a site's assessment."""
    if "road" in assessment or "traffic" in assessment:
        return "road"
    if "rail" in assessment or "track" in assessment:
        return "rail"
    return "construction" if "construction" in assessment else "plant"


def measure_types(assessment: str) -> list[MeasureType]:
    return [entry for entry in _TYPES if cause_of(assessment) in entry.causes]
