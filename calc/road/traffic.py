"""The vehicles of each class on each lane, hour by hour."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from calc.decibels import Array
from calc.errors import InputError, Problem
from calc.quantities import Period, Quantity
from calc.road.lanes import Lane
from calc.schema.traffic import VEHICLE_CLASSES, TrafficCount
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.road import Road


@dataclass(frozen=True)
class BeforeWorks(Quantity):
    """A quantity without the construction traffic."""


@dataclass(frozen=True, eq=False)
class Stream:
    """One class of one count on one lane. With `three_classes`, "large" leaves out the medium vehicles."""

    lane: Lane
    vehicle: str
    hourly: Array
    three_classes: bool
    construction: bool

    @property
    def label(self) -> Text:
        vehicle = VEHICLE_CLASSES[self.vehicle]
        if self.three_classes and self.vehicle == "large":
            vehicle = Text("大型車", "Large vehicles")
        return vehicle + (Text("（工事用車両）", " (construction)") if self.construction else "")

    def counts_in(self, quantity: Quantity) -> bool:
        return not (self.construction and isinstance(quantity, BeforeWorks))

    def vehicles(self, period: Period) -> float:
        return float(sum(self.hourly[hour] * period.hours_within(hour, hour + 1) for hour in period.hours))


def streams(road: "Road", context: "Context") -> Iterator[Stream]:
    """The road's traffic, leaving out classes that have no vehicles."""
    for index, lane in enumerate(road.lanes):
        for key in ("traffic", "construction_traffic"):
            if (name := getattr(lane, key)) is None:
                continue
            count = context.project.traffic(name)
            classes = _counted(count, ("lanes", index, key))
            if count.filled:
                message = Text("未観測の時間帯を補完した交通量です: ", "Uncounted hours were filled: ")
                context.warn("filled-gap", message + count.filled, count.name)
            construction = key != "traffic"
            share = (construction and lane.construction_share) or lane.share
            for vehicle, hourly in classes.items():
                if hourly.any():
                    yield Stream(lane, vehicle, hourly * share / 100, "medium" in classes, construction)


def _counted(count: TrafficCount, path: tuple[str | int, ...]) -> dict[str, Array]:
    classes = {vehicle: np.array(hours, dtype=float) for vehicle, hours in count.vehicles().items()}
    for vehicle, hourly in classes.items():
        if (gaps := np.isnan(hourly)).any():
            message = Text(
                "交通量「{name}」の{vehicle}は {gaps} 時台が未観測です。値を入力するか、補完してください。",
                'The count "{name}" has no figure for the hours starting at {gaps} ({vehicle}). Enter or fill them.',
            ).format(name=count.name, vehicle=VEHICLE_CLASSES[vehicle], gaps=hour_list(gaps))
            raise InputError(Problem(message, path))
    return classes


def mean_speed_kmh(streams: list[Stream]) -> Array:
    """The mean speed of all vehicles in each hour. An hour with none takes that of the day."""
    vehicles = np.array([stream.hourly for stream in streams])
    vehicles = np.where(vehicles.any(axis=0), vehicles, vehicles.sum(axis=1, keepdims=True))
    speeds = np.array([stream.lane.speed.of(stream.vehicle) for stream in streams])
    return np.round(speeds @ vehicles / vehicles.sum(axis=0), 9)


def hour_list(chosen: NDArray[np.bool_]) -> Text:
    """The chosen hours of the 24, as in "0-5, 23"."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]]))).reshape(-1, 2)
    runs = ", ".join(f"{first}" + f"-{stop - 1}" * bool(stop - first > 1) for first, stop in edges)
    return Text(runs.replace(", ", "、").replace("-", "～"), runs)
