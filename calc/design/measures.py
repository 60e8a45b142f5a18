"""The measures that can be computed. Each is a small form that turns into a scenario's changes."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

from calc.design.catalogue import Computation
from calc.design.inputs import counts_used, emitters, scaled_count, speeds
from calc.design.schema import Change
from calc.design.targets import Place, member, plain
from calc.errors import InputError, Problem
from calc.quantities import DAY, NIGHT
from calc.schema import describe
from calc.schema.fields import Model, Name, field, refuse
from calc.schema.project import Project
from calc.sources.operation import Span, Spans, seconds_within
from calc.text import Text


def _change(action: Any, place: Place, value: Any, *below: str) -> Change:
    return Change(action=action, target=[*place.target, *below], value=value)


def _having(emitter: Place, key: str) -> list[Place]:
    """The objects in a source or a layout, itself included, whose model has the field."""
    return [place for place in emitter.walk() if place.model and key in describe(place.model)]


class Computed(Model):
    applies_to: list[Name] = field("対象", "Applies to", refers="candidates", min_length=1, max_length=10_000)

    @classmethod
    def candidates(cls, project: Project, site: str) -> list[str]:
        """The names that `applies_to` may hold."""
        return [place.value.name for place in emitters(project, site) if cls.suits(place)]

    @classmethod
    def suits(cls, emitter: Place) -> bool:
        raise NotImplementedError

    def changes_to(self, emitter: Place) -> Iterator[Change]:
        raise NotImplementedError

    def _done(self) -> str:
        raise NotImplementedError

    def in_words(self) -> str:
        """What is done, for the report, so in Japanese."""
        return f"{'、'.join(self.applies_to)}について、{self._done()}。"

    def changes(self, project: Project, site: str) -> list[Change]:
        """Never empty: a measure that would change nothing is refused."""
        candidates = self.candidates(project, site)
        for name in self.applies_to:
            if name not in candidates:
                refuse(
                    f"「{name}」にはこの措置を適用できません。",
                    f'This measure cannot be applied to "{name}".',
                    "applies_to",
                )
        if changes := self._changes(project, site):
            return changes
        message = Text("この値では、条件が何も変わりません。", "With these values nothing would change.")
        raise InputError(Problem(message, ("applies_to",)))

    def _changes(self, project: Project, site: str) -> list[Change]:
        chosen = [
            place
            for place in emitters(project, site)
            if place.value.name in self.applies_to and self.suits(place)
        ]
        return [change for place in chosen for change in self.changes_to(place)]


class Pavement(Computed):
    title: ClassVar[Text] = Text("舗装", "Pavement")
    pavement: Literal["porous", "type-ii"] = field(
        "舗装", "Pavement", default="porous",
        choices={"porous": Text("排水性舗装", "Porous asphalt"), "type-ii": Text("高機能舗装 II 型", "Type II pavement")},
    )  # fmt: skip
    age: float = field(
        "敷設からの年数", "Years since it was laid", unit="年", ge=0, le=50,
        help=Text("効果は年とともに小さくなります。予測する時期の値を入力します。", "The effect fades, so give the age at the time predicted."),
    )  # fmt: skip

    def _done(self) -> str:
        return f"{describe(Pavement)['pavement'].choices[self.pavement].ja}を敷設する（予測は敷設から {self.age:g} 年後）"

    @classmethod
    def suits(cls, emitter: Place) -> bool:
        return bool(_having(emitter, "pavement_age"))

    def changes_to(self, emitter: Place) -> Iterator[Change]:
        for road in _having(emitter, "pavement_age"):
            for key, value in (("pavement", self.pavement), ("pavement_age", self.age)):
                if member(road.value, key) != value:
                    yield _change("set", road, value, key)


class SpeedLimit(Computed):
    title: ClassVar[Text] = Text("速度の上限", "Speed limit")
    speed: float = field(
        "速度の上限", "Greatest speed", unit="km/h", ge=1, le=200,
        help=Text("これより速い車種や列車を、この速度にします。", "Every class or train that is faster gets this speed."),
    )  # fmt: skip

    def _done(self) -> str:
        return f"速度を {self.speed:g} km/h 以下とする"

    @classmethod
    def suits(cls, emitter: Place) -> bool:
        """Not an on-site route: its power level is given, so a lower speed would only make it last longer."""
        return emitter.value.kind != "route" and bool(speeds(emitter))

    def changes_to(self, emitter: Place) -> Iterator[Change]:
        return (_change("set", place, self.speed) for place in speeds(emitter) if place.value > self.speed)


class Quieter(Computed):
    title: ClassVar[Text] = Text("発生源の低減", "Reduction at the source")
    reduction: float = field(
        "低減量", "Reduction", unit="dB", gt=0, le=80,
        help=Text("メーカーの資料や実測による値を入力します。振動は変わりません。", "The maker's or a measured figure. Vibration stays as it is."),
    )  # fmt: skip

    def _done(self) -> str:
        return f"発生する騒音を {self.reduction:g} dB 低減する"

    @classmethod
    def suits(cls, emitter: Place) -> bool:
        return bool(_having(emitter, "adjustment") or cls._power_levels(emitter))

    @staticmethod
    def _power_levels(emitter: Place) -> list[Place]:
        return [place for place in emitter.walk() if place.path[-1] == "power_level"]

    def changes_to(self, emitter: Place) -> Iterator[Change]:
        places = [source.child("adjustment") for source in _having(emitter, "adjustment")]
        return (_change("shift", place, -self.reduction) for place in places or self._power_levels(emitter))


class Silencer(Quieter):
    def changes_to(self, emitter: Place) -> Iterator[Change]:
        if emitter.model and "insertion_loss" in describe(emitter.model):
            yield _change("shift", emitter, self.reduction, "insertion_loss")
        else:
            yield from super().changes_to(emitter)


class Hours(Computed):
    title: ClassVar[Text] = Text("稼働時間帯", "Operating hours")
    hours: Spans = field(
        "稼働してよい時間帯", "Hours in which it may run", min_length=1, max_length=24,
        help=Text("継続時間はこの時間帯の長さまでにします。夜間をすべて除くと、夜間の作業や車両は昼間に移します。",
                  "Durations are cut to these hours. If the night is left out whole, its work and vehicles move to the day."),
    )  # fmt: skip

    def _done(self) -> str:
        return f"稼働を {'、'.join(f'{span.start}～{span.end}' for span in self.hours)} に限る"

    @classmethod
    def suits(cls, emitter: Place) -> bool:
        return bool(cls._timings(emitter))

    @staticmethod
    def _timings(emitter: Place) -> list[Place]:
        def is_timing(place: Place) -> bool:
            spans = place.spec.item and place.spec.item.model is Span
            return bool(spans or (place.model and set(describe(place.model)) == {"day", "night"}))

        return [place for place in emitter.children() if is_timing(place)]

    def changes_to(self, emitter: Place) -> Iterator[Change]:
        for place in self._timings(emitter):
            value = (
                self._spans_left(place, emitter.value.name) if place.spec.item else self._amounts_left(place)
            )
            if value is not None and value != plain(place.value):
                yield _change("set", place, value)

    def _amounts_left(self, place: Place) -> dict[str, float]:
        room = {period.key: seconds_within(self.hours, period) for period in (DAY, NIGHT)}
        amounts = {key: getattr(place.value, key) for key in room}
        for closed, other in (("night", "day"), ("day", "night")):
            if not room[closed]:
                amounts = {closed: 0.0, other: amounts[other] + amounts[closed]}
        is_duration = place.child("day").spec.unit == "s"
        return {key: min(amounts[key], room[key]) if is_duration else amounts[key] for key in room}

    def _spans_left(self, place: Place, name: str) -> list[dict[str, str]] | None:
        left = _minutes(place.value) & _minutes(self.hours)
        if not left:
            refuse(
                f"「{name}」の稼働時間がなくなります。稼働しない場合は、そのケースで音源を削除してください。",
                f'"{name}" would never run. If so, delete it in the scenario.',
                "hours",
            )
        if left == _minutes(place.value):
            return None
        starts = sorted(minute for minute in left if minute - 1 not in left)
        ends = sorted(minute + 1 for minute in left if minute + 1 not in left)
        return [{"start": _clock(start), "end": _clock(end)} for start, end in zip(starts, ends, strict=True)]


def _minutes(spans: list[Span]) -> set[int]:
    found: set[int] = set()
    for span in spans:
        start, end = (round(hour * 60) for hour in span.hours())
        found |= {minute % 1440 for minute in range(start, end if end > start else end + 1440)}
    return found


def _clock(minute: int) -> str:
    return f"{minute // 60}:{minute % 60:02d}"


class Traffic(Computed):
    title: ClassVar[Text] = Text("交通量の増減", "Change of traffic")
    percent: float = field(
        "交通量の増減", "Change of traffic", unit="%", ge=-99, le=1000,
        help=Text("減らすときは負の値です。同じ交通量を使うすべての予測箇所に及びます。",
                  "Negative for less. It holds at every site that uses the count."),
    )  # fmt: skip

    def _done(self) -> str:
        return f"交通量を {abs(self.percent):g} % {'減らす' if self.percent < 0 else '増やす'}"

    @classmethod
    def candidates(cls, project: Project, site: str) -> list[str]:
        return counts_used(project, site)

    @property
    def factor(self) -> float:
        return round(1 + self.percent / 100, 9)

    def _changes(self, project: Project, site: str) -> list[Change]:
        return [
            scaled_count(project, name, self.factor)
            for name in dict.fromkeys(self.applies_to)
            if self.percent
        ]


COMPUTED: dict[Computation, type[Computed]] = {
    "pavement": Pavement,
    "speed": SpeedLimit,
    "silencer": Silencer,
    "quieter": Quieter,
    "hours": Hours,
    "traffic": Traffic,
}
"""A barrier has the designer of `calc.design.barrier` in place of such a form."""
