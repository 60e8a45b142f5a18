"""How a table names its receivers: by place, side, floor or distance where they have them, else by name."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from calc.quantities import Period
from calc.results import Row
from calc.schema.receivers import ROLES, Receiver
from reports.chapters.chapter import Chapter
from reports.tree.blocks import Table
from reports.tree.inlines import Rich
from reports.tree.tables import Content, Heading, body, header
from reports.wording import NONE, fixed, hours, listed, number, span

DECIBELS = "［単位：dB］"
_CLASSES = {
    "role",
    "place",
    "side",
    "distance",
    "area_type",
    "roadside",
    "noise_zone",
    "vibration_zone",
    "land_use",
}
_FLOOR = re.compile(r"(.+?)[ 　]+(\d+)(?:F|階)")


@dataclass(frozen=True)
class Point:
    """A receiver with its rows of one metric, by period. Where it stands for a stack, `heights` has them all."""

    site: str
    receiver: Receiver
    heights: list[float]
    rows: dict[str, Row]


def place_and_floor(receiver: Receiver) -> tuple[str, int | None]:
    """A receiver named "アパート 2F" is taken as that floor of that place."""
    named = _FLOOR.fullmatch(receiver.name)
    place = receiver.place or (named[1] if named else receiver.name)
    return place, receiver.floor or (int(named[2]) if named else None)


def points(chapter: Chapter, rows: Sequence[Row]) -> list[Point]:
    found: dict[tuple[str, str], Point] = {}
    for row in rows:
        if (row.site, row.receiver) not in found:
            height = chapter.material.summary(row).heights[row.receiver]
            found[row.site, row.receiver] = Point(row.site, chapter.material.receiver(row), [height], {})
        found[row.site, row.receiver].rows[row.period] = row
    return list(found.values())


def stacked(named: Sequence[Point]) -> list[Point]:
    """One point for the receivers that differ only in height."""
    stacks: dict[object, list[Point]] = {}
    for point in named:
        where = [round(coordinate, 2) for coordinate in point.receiver.position[:2]]
        classes = point.receiver.model_dump(include=_CLASSES)
        stacks.setdefault(repr((point.site, where, classes)), []).append(point)
    return [
        replace(
            stack[0],
            receiver=stack[0].receiver.model_copy(
                update={"name": stack_name([p.receiver for p in stack]), "floor": None}
            ),
            heights=sorted(height for point in stack for height in point.heights),
        )
        if len(stack) > 1
        else stack[0]
        for stack in stacks.values()
    ]


def stack_name(receivers: Sequence[Receiver]) -> str:
    """The words that all their names share."""
    words = [receiver.name.split() for receiver in receivers]
    shared = [
        word
        for index, word in enumerate(words[0])
        if all(each[index : index + 1] == [word] for each in words)
    ]
    return " ".join(shared) or f"{receivers[0].name} ほか"


def period_label(period: Period) -> str:
    return period.label.ja if period.seconds < 24 * 3600 else ""


def periods(chapter: Chapter, rows: Sequence[Row]) -> dict[str, str]:
    """Each period's label by its key. The whole day, as for works or a passing train, needs none."""
    examples = {row.period: row for row in rows}
    return {key: period_label(chapter.material.period(row)) for key, row in examples.items()}


def period_notes(chapter: Chapter, rows: Sequence[Row]) -> list[Rich]:
    """The hours of the periods, and where each set of them holds if local time bands differ."""
    by_point: dict[tuple[str, str], dict[Period, None]] = {}
    for row in rows:
        if period_label(period := chapter.material.period(row)):
            by_point.setdefault((row.site, row.receiver), {})[period] = None
    places: dict[tuple[Period, ...], list[tuple[str, str]]] = {}
    for point, bands in by_point.items():
        places.setdefault(tuple(bands), []).append(point)
    sets_at = Counter(site for held in places.values() for site in {site for site, _ in held})

    def where(held: list[tuple[str, str]]) -> Rich:
        names = dict.fromkeys(site if sets_at[site] == 1 else f"「{receiver}」" for site, receiver in held)
        return (*listed(list(names)), "の") if len(places) > 1 else ()

    return [
        chapter.say(
            "{where}時間区分は、{bands}である。",
            where=where(held),
            bands=listed([hours(each) for each in bands]),
        )
        for bands, held in places.items()
    ]


def _space(point: Point) -> str:
    receiver = point.receiver
    if receiver.roadside == "facing":
        return "道路に面する地域" if receiver.distance in (None, 0) else "背後地"
    return "近接空間" if receiver.roadside else ""


def _floor(point: Point) -> str:
    floor = place_and_floor(point.receiver)[1]
    return f"{floor}階" if floor and point.receiver.distance is None else ""


def _heights(point: Point) -> str:
    texts = [fixed(height, 1) for height in point.heights]
    return "、".join(texts) if len(texts) <= 3 else f"{span(texts)}（{len(texts)}点）"


def _distance(point: Point) -> str:
    return "" if point.receiver.distance is None else number(round(point.receiver.distance, 2))


class Naming:
    """The columns that tell these points apart; a column that would be empty is left out."""

    def __init__(self, chapter: Chapter, named: Sequence[Point], with_site: bool = True) -> None:
        self.points = named
        sites = {name: chapter.material.entered(name) for name in chapter.sites}
        located = {
            name: f"{name}\n{site.location}" if site.location and site.location not in name else name
            for name, site in sites.items()
        }
        self._site: Callable[[Point], str] = lambda point: (
            located[point.site] if with_site and len(sites) > 1 else ""
        )
        self._height: Callable[[Point], str] = lambda point: "" if chapter.vibration else _heights(point)
        # Where places are named, the same one can have points at its dwellings and at the boundary before it.
        mixed = len({point.receiver.role for point in named if point.receiver.place}) > 1
        self._role: Callable[[Point], str] = lambda point: ROLES[point.receiver.role].ja if mixed else ""
        places = {(point.site, point.receiver.place) for point in named}
        several = {site for site, count in Counter(site for site, _ in places).items() if count > 1}

        def place(point: Point) -> str:
            """A point of a cross-section goes by its distance; the section's name matters only among several."""
            if point.receiver.distance is None:
                return place_and_floor(point.receiver)[0]
            return (point.receiver.place or "") if point.site in several else ""

        self._space: Callable[[Point], str] = (lambda point: "") if chapter.vibration else _space
        self._choose(place)
        if not self.keys or len({tuple(self.cells(point)) for point in named}) < len(named):
            self._choose(lambda point: point.receiver.name)

    def _choose(self, name: Callable[[Point], str]) -> None:
        keys: list[tuple[str, Callable[[Point], str]]] = [
            ("予測地点", self._site),
            ("予測地点", self._role),
            ("予測地点", lambda point: point.receiver.side or ""),
            ("予測地点", name),
            ("予測地点", self._space),
        ]
        measures = [
            ("階", _floor),
            ("敷地境界からの\n距離（m）", _distance),
            ("予測高さ\n（m）", self._height),
        ]
        keys, measures = ([c for c in columns if any(map(c[1], self.points))] for columns in (keys, measures))
        self.keys, self._columns = len(keys), keys + measures
        self.headings: list[Heading] = [heading for heading, _ in self._columns]

    def cells(self, point: Point) -> list[str]:
        return [describe(point) or NONE for _, describe in self._columns]

    def table(
        self,
        key: str,
        caption: Rich,
        columns: Sequence[tuple[Heading, Callable[[Point], Content]]],
        notes: list[Rich],
        shared: int = 0,
        unit: str = DECIBELS,
    ) -> Table:
        """A row for each point. The last `shared` columns merge where neighbours are alike."""
        headings = [*self.headings, *(heading for heading, _ in columns)]
        rows = [[*self.cells(point), *(value(point) for _, value in columns)] for point in self.points]
        merged = range(len(headings) - shared, len(headings))
        return Table(key, caption, header(headings), body(rows, self.keys, merged), unit, notes)
