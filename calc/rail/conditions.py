"""A track's conditions with nothing left open: speeds, power levels, measured levels and the vibration formula."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from calc.coefficients.book import CoefficientBook
from calc.decibels import energy_mean
from calc.errors import InputError
from calc.rail import fits, terms
from calc.rail.schema import MODELS, Power, Train
from calc.schema.fields import refuse
from calc.surveys.schema import PassBy
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.project import Project
    from calc.sources.track import Track

ROLLING = Text("転動音", "Rolling noise")
STRUCTURE = Text("構造物音", "Structure noise")
FAN = Text("モーターファン音", "Motor fan noise")
VIBRATION = Text("振動", "Vibration")


@dataclass(frozen=True)
class Regression:
    """a + b lg V - c lg r."""

    a: float
    b: float
    c: float = 0.0
    fit: fits.Fit | None = None

    def at(self, speed_kmh: float) -> float:
        return self.a + self.b * math.log10(speed_kmh)


@dataclass(frozen=True)
class Service:
    """One train type on one track."""

    train: Train
    speed: float
    exposure_level: float | None = None
    fan_power: float | None = None


@dataclass(frozen=True)
class Conditions:
    services: list[Service]
    constant: float
    rolling: Regression | None
    structure: Regression | None
    vibration: Regression | None
    vibration_speed: float


@contextmanager
def _under(*path: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(problem.under(*path) for problem in error.problems)) from None


@dataclass(frozen=True)
class Settler:
    """Fills what a track leaves open. It raises InputError, with paths that start at the track."""

    track: "Track"
    project: "Project"
    book: CoefficientBook
    warn: Callable[[str, Text], None]

    def conditions(self) -> Conditions:
        track = self.track
        if not any(train.passes.day or train.passes.night for train in track.trains):
            refuse(
                "列車が 1 本もありません。列車種別と本数を入力してください。",
                "The timetable is empty. Enter train types and their numbers.",
                "trains",
            )
        self._check_model()
        constant = self.book["rail.moritoh" if track.model == "moritoh-1996" else "rail.ishii"]["constant"]
        with _under("measurements"):
            pass_bys = fits.gathered(track.measurements, self.project) if track.measurements else []
        services = []
        for index, train in enumerate(track.trains):
            with _under("trains", index):
                services.append(self._service(train, [each for each in pass_bys if each.train == train.name]))
        self._note_unmatched(pass_bys)
        speeds = [service.speed for service in services]
        rolling = structure = None
        if track.model != "measured":
            with _under("rolling_power"):
                rolling = self._power(
                    track.rolling_power, ROLLING, f"rolling-{track.track_type}", constant, speeds
                )
        if track.structure:
            with _under("structure", "power"):
                structure = self._power(track.structure.power, STRUCTURE, "structure", constant, speeds)
        return Conditions(services, constant, rolling, structure, *self._vibration(max(speeds)))

    def _check_model(self) -> None:
        track, model = self.track, MODELS[self.track.model]
        measured, moritoh = track.model == "measured", track.model == "moritoh-1996"
        for key, needed in (("present", measured), ("track_type", moritoh)):
            if needed and getattr(track, key) is None:
                refuse(f"予測式「{model.ja}」に必要です。", f'The model "{model.en}" needs this.', key)
        for key, usable in (
            ("present", measured),
            ("rolling_power", not measured),
            ("structure", not measured),
        ):
            if not usable and getattr(track, key) is not None:
                refuse(
                    f"予測式「{model.ja}」では使えません。", f'The model "{model.en}" cannot use this.', key
                )
        unused = {
            Text(
                "列車の実測結果（速度をすべて入力済み）", "the pass-bys, as every speed is given"
            ): track.measurements and not measured and all(train.speed for train in track.trains),
            Text("軌道種別", "the track type"): track.track_type and not moritoh,
            Text("モーターの条件", "the motors"): any(train.fan for train in track.trains) and not moritoh,
            Text("現況の単発騒音暴露レベル", "measured exposure levels"): not measured
            and any(train.exposure_level is not None for train in track.trains),
        }
        message = Text(
            "予測式「{model}」では、{what}を用いていません。", 'The model "{model}" does not use {what}.'
        )
        for what in (what for what, given in unused.items() if given):
            self.warn("not-applied", message.format(model=model, what=what))

    def _note_unmatched(self, pass_bys: list[PassBy]) -> None:
        names = {train.name for train in self.track.trains}
        if others := sorted({each.train or "－" for each in pass_bys if each.train not in names}):
            message = Text(
                "運行条件にない種別（{names}）の実測値は用いていません。",
                "Pass-bys of types that are not in the timetable ({names}) are not used.",
            )
            self.warn("not-applied", message.format(names=", ".join(others)))

    def _service(self, train: Train, pass_bys: list[PassBy]) -> Service:
        speeds = [each.speed for each in pass_bys if each.speed is not None]
        if train.speed is None and not speeds:
            refuse(
                f"「{train.name}」の速度の実測値がありません。列車速度を入力してください。",
                f'No speed of "{train.name}" was measured. Enter one.',
                "speed",
            )
        speed = train.speed or terms.prediction_speed(speeds)
        if self.track.model == "measured":
            if speeds and abs(speed - terms.prediction_speed(speeds)) > terms.SPEED_STEP_KMH:
                self.warn("not-applied", Text(
                    "「{name}」の列車速度が実測時と異なりますが、実測値からの予測では速度の違いを補正していません。",
                    'The speed of "{name}" differs from that measured, and the measured level is not corrected for it.',
                ).format(name=train.name))  # fmt: skip
            return Service(train, speed, exposure_level=self._exposure_level(train, pass_bys))
        return Service(train, speed, fan_power=self._fan_power(train, speed))

    def _exposure_level(self, train: Train, pass_bys: list[PassBy]) -> float:
        if train.exposure_level is not None:
            return train.exposure_level
        distance = self.track.present.distance if self.track.present else 0.0
        there = [each for each in pass_bys if abs((each.distance or distance) - distance) < 0.05]
        levels = [level for each in there if (level := _exposure_of(each, train)) is not None]
        if not levels:
            refuse(
                f"軌道中心から {distance:g} m で測った「{train.name}」の単発騒音暴露レベルがありません。",
                f'No exposure level of "{train.name}" was measured {distance:g} m from the track.',
                "exposure_level",
            )
        return energy_mean(levels)

    def _fan_power(self, train: Train, speed_kmh: float) -> float | None:
        if self.track.model != "moritoh-1996":
            return None
        if not (train.gear_ratio and train.motor_length):
            self.warn("not-applied", Text(
                "「{name}」はモーターの条件がないため、モーターファン音を含めていません。",
                '"{name}" has no motor data, so its fan noise is left out.',
            ).format(name=train.name))  # fmt: skip
            return None
        fan = self.book["rail.motor-fan"]
        constant = fan[f"{train.fan}_{self.track.track_type}"]
        return terms.fan_power(
            speed_kmh, train.gear_ratio, train.motor_length / train.length, fan["slope"], constant
        )

    def _power(
        self, power: Power | None, part: Text, key: str, constant: float, speeds: list[float]
    ) -> Regression:
        if power and power.fit:
            with _under("fit"):
                fit = fits.fit_power(power.fit, self.project, self.track.model, constant, part == STRUCTURE)
            return self._fitted(fit, part, speeds)
        given = (
            Regression(power.a, power.b) if power and power.a is not None and power.b is not None else None
        )
        if self.track.model == "ishii-1980":
            return given or refuse(
                f"石井式には、{part.ja}のパワーレベルの a と b、又は実測値からの回帰が必要です。",
                f"Ishii's model needs a and b for the {part.en.lower()}, or a fit.",
            )
        usual = self.book[f"rail.{key}"]
        level = given.at(100) if given else power.at_100 if power else None
        words = {"part": Text(part.ja, part.en.lower()), "level": level, **usual}
        if level is None:
            level = usual["highest"]
            self.warn("filled-gap", Text(
                "{part}のパワーレベルがないため、100 km/h での範囲 {lowest:g}～{highest:g} dB の上限を用いています。",
                "No power level of the {part} is given, so the top of its range, {lowest:g}-{highest:g} dB at 100 km/h, is used.",
            ).format(**words))  # fmt: skip
        elif not usual["lowest"] <= level <= usual["highest"]:
            self.warn("out-of-range", Text(
                "{part}の 100 km/h のパワーレベル {level:.1f} dB は、森藤式の範囲 {lowest:g}～{highest:g} dB の外です。",
                "The {part}'s {level:.1f} dB at 100 km/h is outside Moritoh's range of {lowest:g}-{highest:g} dB.",
            ).format(**words))  # fmt: skip
        return given or Regression(level - 2 * usual["slope"], usual["slope"])

    def _vibration(self, fastest_kmh: float) -> tuple[Regression | None, float]:
        given = self.track.vibration
        if given is None:
            return None, fastest_kmh
        if given.fit is None:
            return Regression(given.a or 0.0, given.b or 0.0, given.c or 0.0), given.speed or fastest_kmh
        with _under("vibration", "fit"):
            fit = fits.fit_vibration(given.fit, self.project)
        speed = given.speed or fits.upper_half_speed(fit)
        return self._fitted(fit, VIBRATION, [speed]), speed

    def _fitted(self, fit: fits.Fit, part: Text, speeds: list[float]) -> Regression:
        low, high = fit.speeds.min(), fit.speeds.max()
        words = {"part": Text(part.ja, part.en.lower()), "low": low, "high": high, "count": fit.left_out}
        if min(speeds) < low or max(speeds) > terms.prediction_speed([high]):
            self.warn("out-of-range", Text(
                "{part}の回帰式を、実測した速度の範囲 {low:g}～{high:g} km/h の外で用いています。",
                "The fit of the {part} is used outside the measured speeds of {low:g}-{high:g} km/h.",
            ).format(**words))  # fmt: skip
        if fit.left_out:
            self.warn("not-applied", Text(
                "{part}の回帰では、速度、距離又は列車長のない実測値 {count} 個を除きました。",
                "The fit of the {part} leaves out {count} pass-bys that lack a speed, a distance or a length.",
            ).format(**words))  # fmt: skip
        if fit.b < 0 or fit.c < 0:
            self.warn("input", Text(
                "{part}の回帰式は、速いほど小さく、又は遠いほど大きくなります。実測値を確認してください。",
                "The fit of the {part} falls with speed or rises with distance. Check the pass-bys.",
            ).format(**words))  # fmt: skip
        return Regression(fit.a, fit.b, fit.c, fit)


def _exposure_of(pass_by: PassBy, train: Train) -> float | None:
    """Its LAE or, as the guideline allows where that could not be measured, LAmax + 10 lg t."""
    if pass_by.exposure_level is None and pass_by.max_level is not None and pass_by.speed:
        return pass_by.max_level + terms.passing_time(pass_by.length or train.length, pass_by.speed)
    return pass_by.exposure_level
