"""Kinds of project, and the assessments that each usually needs.

All but the large store follow the table of standard impact factors in a local government's technical
manual for environmental impact assessment (section 2-2, noise).
"""

from dataclasses import dataclass

from calc.text import Text


@dataclass(frozen=True)
class Proposal:
    """`name` becomes the name of a site with this `assessment`."""

    assessment: str
    name: Text


@dataclass(frozen=True)
class ProjectType:
    label: Text
    proposals: tuple[Proposal, ...]


_MACHINES = Proposal("construction", Text("建設機械の稼働", "Construction machines"))
_LORRIES = Proposal("construction-traffic", Text("工事用車両の運行", "Construction traffic"))
_WORKS = (_MACHINES, _LORRIES)
_FACTORY = Proposal("factory", Text("工場の稼働", "Factory operation"))
_PLANT = Proposal("factory", Text("施設の稼働", "Plant operation"))
_WASTE = Proposal("construction-traffic", Text("廃棄物の搬入車両の運行", "Waste lorries"))


def _type(ja: str, en: str, *proposals: Proposal) -> tuple[str, ProjectType]:
    return ja, ProjectType(Text(ja, en), proposals)


# By the Japanese name, which is what the project file holds and the report prints.
PROJECT_TYPES = dict([
    _type("道路事業", "Road", Proposal("road", Text("自動車の走行", "Road traffic")), *_WORKS),
    _type("ダム事業", "Dam", _MACHINES),
    _type("鉄道事業", "Railway", Proposal("rail", Text("列車の走行", "Trains")), *_WORKS),
    _type("工場事業", "Factory", _FACTORY, *_WORKS),
    _type("最終処分場事業", "Landfill",
          Proposal("construction", Text("廃棄物の埋立て", "Landfill machines")), _WASTE, _MACHINES),
    _type("焼却施設事業", "Incinerator", _PLANT, _WASTE, *_WORKS),
    _type("し尿処理施設事業", "Night-soil treatment plant", _PLANT,
          Proposal("construction-traffic", Text("し尿の搬入車両の運行", "Night-soil lorries")), *_WORKS),
    _type("スポーツ又はレクリエーション施設等事業", "Sports or recreation ground",
          Proposal("factory", Text("施設の供用", "Use of the facility")), *_WORKS),
    _type("土地区画整理事業", "Land readjustment", *_WORKS),
    _type("住宅地造成事業", "Housing estate", *_WORKS),
    _type("工業団地造成事業", "Industrial estate", _FACTORY, *_WORKS),
    _type("土石事業", "Quarry", Proposal("construction", Text("採取機械の稼働", "Quarry machines")), _PLANT),
    _type("大規模小売店舗", "Large store", Proposal("store", Text("店舗の営業", "Store operation"))),
])  # fmt: skip


def proposals(project_type: str) -> tuple[Proposal, ...]:
    return PROJECT_TYPES[project_type].proposals if project_type in PROJECT_TYPES else ()


def label_of(project_type: str) -> Text:
    return PROJECT_TYPES[project_type].label if project_type in PROJECT_TYPES else Text.of(project_type)
