"""Puts what was read into a project file, and says what that changes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import shapely

import calc
from calc.errors import InputError, Problem
from calc.readers.crs import LOCAL, describe_crs
from calc.readers.kinds import KINDS
from calc.readers.names import distinct, one_line
from calc.readers.reading import SKIP, Question, Reading, Unanswered, listed
from calc.schema.description import describe
from calc.surveys.analysis import summarised
from calc.surveys.schema import QUANTITIES, Survey
from calc.text import Text
from eia.imports.models import MODES, Import

Data = dict[str, Any]
_LISTS = {
    "traffic": ("traffic_counts",),
    "terrain": ("elevation_grids", "break_lines"),
    "ground": ("ground_zones",),
    "zones": ("receivers", "buildings"),
    **dict.fromkeys(("sources", "routes", "machines", "roads", "timetables"), ("sources",)),
}
_ZONED = {"receivers": ("land_use", "area_type", "noise_zone", "vibration_zone"), "buildings": ("area_type",)}
_KEEP_OTHER_FIELDS = ("receivers", "surveys")


@dataclass
class Merge:
    """Changes `document` in place. `owner` is the site or survey point in it; empty for a new point."""

    record: Import
    document: Data
    owner: Data
    reading: Reading
    project: Callable[[], calc.Project]
    changes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    @staticmethod
    def lists_of(kind: str) -> tuple[str, ...]:
        return _LISTS.get(kind, (kind,))

    def run(self) -> None:
        kind, data = self.record.kind, self.reading.data
        self._adopt_crs()
        if KINDS[kind].into == "survey":
            self._into_survey()
        elif kind == "zones":
            self._classify(data["zones"])
        elif kind == "timetables":
            self._set_timetables(data["timetables"])
        else:
            holder, model = (self.owner, calc.Site) if self.owner else (self.document, calc.Project)
            for key in data:
                holder[key] = self._joined(key, describe(model)[key].label, holder.get(key, []), data[key])
        if kind == "terrain" and any(self.owner.get(key) for key in ("sources", "receivers", "barriers")):
            self.warnings.append(Text(
                "この予測箇所にある発生源・予測地点・遮音壁の z は標高のままで、地形に合わせて動きません。",
                "The z of the site's sources, receivers and barriers are elevations, and do not move with the terrain.",
            ))  # fmt: skip

    def _adopt_crs(self) -> None:
        crs = self.reading.crs
        if crs and crs != LOCAL and not self.document.get("crs"):
            self.document["crs"] = crs
            change = Text(
                "プロジェクトの座標系を {crs} にします（入力済みの座標の値は変わりません）",
                "The project's system becomes {crs}; coordinates already entered keep their numbers",
            )
            self.changes.append(change.format(crs=describe_crs(crs)))

    def _mode(self, clash: Text | None) -> str:
        if clash and not self.record.mode:
            self.reading.ask(Question("mode", clash, choices=tuple(MODES.items())))
            raise Unanswered
        return self.record.mode or "add"

    def _joined(self, key: str, label: Text, present: list[Data], new: list[Data]) -> list[Data]:
        by_name = {item["name"]: item for item in new}
        same = [item["name"] for item in present if item["name"] in by_name]
        clash = Text(
            "同じ名称の{what}がすでにあります（{names}）。どうしますか",
            "{what} of these names exist: {names}. What is to be done?",
        )
        mode = self._mode(clash.format(what=label, names=listed(same, 5)) if same else None)
        kinds = {item.get("kind") for item in new}
        kept = [
            item
            for item in present
            if mode != "replace" or item["name"] in by_name or item.get("kind") not in kinds
        ]
        if mode == "add":
            names = distinct((item["name"] for item in new), self.reading, (item["name"] for item in present))
            added, same = [item | {"name": name} for item, name in zip(new, names, strict=True)], []
        else:
            overlay = mode == "update" and key in _KEEP_OTHER_FIELDS
            kept = [
                (item if overlay else {}) | by_name.pop(item["name"]) if item["name"] in by_name else item
                for item in kept
            ]
            added = list(by_name.values())
        self._count(label, len(added), len(same), len(present) - len(kept))
        return kept + added

    def _count(self, label: Text, added: int, replaced: int = 0, deleted: int = 0) -> None:
        for count, ja, en in (
            (added, "追加", "added"),
            (replaced, "置き換え", "replaced"),
            (deleted, "削除", "deleted"),
        ):
            if count:
                self.changes.append(label + Text(f": {count:,} 件を{ja}", f": {count:,} {en}"))

    def _into_survey(self) -> None:
        survey, log = self.owner, self.reading.log
        if not survey:
            surveys = self.document.setdefault("surveys", [])
            stem = one_line(self.record.uploads[0].stem) or "調査地点"
            survey["name"] = distinct([stem], Reading(), (each["name"] for each in surveys))[0]
            survey["category"] = self.record.options.get("category", "general" if log else "rail")
            noise = (
                log.quantity == "noise"
                if log
                else any(
                    each.keys() & {"exposure_level", "max_level"} for each in self.reading.data["pass_bys"]
                )
            )
            survey["quantity"] = "noise" if noise else "vibration"
            surveys.append(survey)
            self.changes.append(
                Text("調査地点「{name}」を追加", "Survey point '{name}' added").format(name=survey["name"])
            )
        if log is None:
            self._add_pass_bys(survey, self.reading.data["pass_bys"])
            return
        if survey.get("quantity", "noise") != log.quantity:
            message = Text(
                "この記録は{what}のもので、調査地点の調査項目と違います。",
                "The log is of another quantity ({what}) than the point.",
            )
            raise InputError(Problem(message.format(what=QUANTITIES[log.quantity])))
        replaces = (
            Text("（今ある測定値を置き換え）", ", replacing its present levels")
            if survey.get("levels")
            else ""
        )
        self.changes.append(
            Text("「{name}」の測定値を記録から集計", "Levels of '{name}' set from the log").format(
                name=survey["name"]
            )
            + replaces
        )
        survey |= summarised(self.project(), calc.validate(Survey, survey), log) | {
            "log": str(self.record.id)
        }

    def _add_pass_bys(self, survey: Data, new: list[Data]) -> None:
        present = survey.get("pass_bys", [])
        mode = self._mode(
            Text(
                "列車の通過がすでに入力されています。どうしますか",
                "The point already has pass-bys. What is to be done?",
            )
            if present
            else None
        )
        times = {each.get("time") for each in new}
        kept = [
            each
            for each in present
            if mode == "add"
            or (mode == "update" and (each.get("time") or "") not in times and each not in new)
        ]
        survey["pass_bys"] = kept + new
        self._count(describe(Survey)["pass_bys"].label, len(new), 0, len(present) - len(kept))

    def _set_timetables(self, timetables: list[Data]) -> None:
        tracks = {each["name"]: each for each in self.owner.get("sources", []) if each["kind"] == "track"}
        if not tracks:
            raise InputError(
                Problem(
                    Text(
                        "この予測箇所には線路がありません。先に発生源として追加してください。",
                        "The site has no track. Add one as a source first.",
                    )
                )
            )
        choices = (*((name, Text.of(name)) for name in tracks), (SKIP, Text("読み込まない", "Leave it out")))
        trains: dict[str, list[Data]] = {}
        for each in timetables:
            key = f"track:{each['track']}"
            if (name := self.record.options.get("answers", {}).get(key, each["track"])) in tracks:
                trains.setdefault(name, []).extend(each["trains"])
            elif name != SKIP:
                message = Text("表の「{name}」はどの線路ですか", "Which track is '{name}'?").format(
                    name=each["track"]
                )
                self.reading.ask(Question(f"answers.{key}", message, choices=choices))
        self.reading.stop_if_unanswered()
        for name, new in trains.items():
            label = Text("「{name}」の列車", "Trains of '{name}'").format(name=name)
            tracks[name]["trains"] = self._joined("trains", label, tracks[name].get("trains", []), new)

    def _classify(self, zones: list[Data]) -> None:
        """Zones are not kept. They give their classes to what lies in them, where it has none yet."""
        tree = shapely.STRtree([shapely.Polygon(zone["outline"], zone["holes"]) for zone in zones])
        before = len(self.changes)
        for key, fields in _ZONED.items():
            count = 0
            for item in self.owner.get(key, []):
                spot = (
                    shapely.Point(item["position"][:2])
                    if "position" in item
                    else shapely.Polygon(item["footprint"]).representative_point()
                )
                if len(found := tree.query(spot, "intersects")):
                    zone = zones[found.min()]
                    values = {name: zone[name] for name in fields if zone[name] and not item.get(name)}
                    item.update(values)
                    count += bool(values)
            if count:
                label = describe(calc.Site)[key].label
                self.changes.append(
                    label
                    + Text(f": {count:,} 件に用途地域からの区分を設定", f": {count:,} classed by land use")
                )
        if len(self.changes) == before:
            raise InputError(Problem(Text(
                "区域の中に、区分が未設定の予測地点や建物がありません。先に予測地点や建物を入力してください。",
                "No receiver or building without a class lies in the zones. Enter those first.",
            )))  # fmt: skip
