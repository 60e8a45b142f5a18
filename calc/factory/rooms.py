"""Sound inside a building, by octave band: room levels, the next room, and what passes through the outer walls."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from calc.catalogues.entries import look_up, materials
from calc.coefficients.book import CoefficientBook
from calc.decibels import Array, decibels, energy
from calc.errors import Path
from calc.factory.envelope import faces_of
from calc.factory.schema import Construction, IndoorMachine, Room
from calc.schema.fields import refuse
from calc.sources.fresnel import OCTAVES_HZ

if TYPE_CHECKING:
    from calc.schema.project import Project
    from calc.sources.factory_building import FactoryBuilding

MOST_PARTITIONS_CROSSED = 3


def room_constant(mean_absorption: ArrayLike, surface_m2: float) -> Any:
    """R = αS / (1 - α), in m²."""
    return np.multiply(mean_absorption, surface_m2) / np.subtract(1, mean_absorption)


def room_gain(constant_m2: ArrayLike, directivity: float, distance_m: float | None) -> Any:
    """Level less power level, 10 lg(Q / 4πr² + 4 / R). With no distance, the diffuse field alone."""
    direct = 0.0 if distance_m is None else directivity / (4 * math.pi * distance_m**2)
    return decibels(direct + np.divide(4, constant_m2))


def next_room_gain(loss_db: ArrayLike, partition_m2: float, absorption_m2: ArrayLike) -> Any:
    """The next room's level less this one's, -TL + 10 lg(S / A), at most 0."""
    return np.minimum(decibels(np.divide(partition_m2, absorption_m2)) - loss_db, 0.0)


def mass_law(frequency_hz: ArrayLike, density_kg_m2: float, slope: float, constant: float) -> Any:
    return np.maximum(slope * np.log10(np.multiply(frequency_hz, density_kg_m2)) + constant, 0.0)


def composite_loss(losses_db: ArrayLike, areas_m2: Sequence[float]) -> Any:
    return -decibels(np.average(energy(np.negative(losses_db)), axis=0, weights=areas_m2))


class Interior:
    """A building with its materials looked up. Making one raises InputError, with paths that start at the building."""

    def __init__(self, building: "FactoryBuilding", project: "Project", book: CoefficientBook) -> None:
        self.building, self.book = building, book
        self.materials = materials(project, book)
        self.citations: dict[tuple[str, str], str] = {}
        """By material and by what was taken from it: "loss" or "absorption"."""
        self.uses_mass_law = False
        self.faces = faces_of(building)
        self.surface = {
            room.name: room.surface_area or sum(each.area for each in room.linings) for room in building.rooms
        }
        self.absorption = {
            room.name: self._absorption(room, ("rooms", index)) for index, room in enumerate(building.rooms)
        }
        self.partition_losses = [
            self._loss(partition, partition.area, ("partitions", index))
            for index, partition in enumerate(building.partitions)
        ]
        self.panel_losses = [
            self._loss(panel, face.shape.area, ("panels", index))
            for index, (panel, face) in enumerate(zip(building.panels, self.faces, strict=True))
        ]

    def _absorption(self, room: Room, path: Path) -> Array:
        mean = np.full(len(OCTAVES_HZ), room.absorption or 0.0)
        for index, lining in enumerate(room.linings):
            entry = look_up(self.materials, lining.material, *path, "linings", index, "material")
            if entry.values.absorption is None:
                refuse(
                    f"「{lining.material}」には吸音率がありません。",
                    f'"{lining.material}" has no absorption coefficients.',
                    *path,
                    "linings",
                    index,
                    "material",
                )
            self.citations[entry.values.name, "absorption"] = entry.cite("absorption", self.book)
            mean += np.multiply(entry.values.absorption, lining.area / self.surface[room.name])
        for hz, value in zip(OCTAVES_HZ, mean, strict=True):
            if not 1e-9 < value < 1 - 1e-9:
                band = f"{hz} Hz " * bool(room.linings)
                refuse(
                    f"{band and band + 'の'}平均吸音率が {value:g} では室定数 R = αS/(1 − α) が定まりません。0 より大きく 1 より小さい値にしてください。",
                    f"A mean absorption of {value:g} {band and 'at ' + band}gives no room constant, R = αS/(1 - α). It must lie between 0 and 1.",
                    *path, "linings" if room.linings else "absorption",
                )  # fmt: skip
        return mean

    def _by_mass(self, density_kg_m2: float) -> Array:
        self.uses_mass_law = True
        return mass_law(OCTAVES_HZ, density_kg_m2, **self.book["factory.mass-law"])  # type: ignore[no-any-return]

    def _material_loss(self, name: str, path: Path) -> Array:
        entry = look_up(self.materials, name, *path, "material")
        material = entry.values
        if material.transmission_loss is None and not material.surface_density:
            refuse(
                f"「{name}」には透過損失も面密度もありません。",
                f'"{name}" has no transmission loss or surface density.',
                *path,
                "material",
            )
        self.citations[material.name, "loss"] = entry.cite("loss", self.book)
        return (
            self._by_mass(material.surface_density)
            if material.surface_density
            else np.array(material.transmission_loss)
        )

    def _loss(self, wall: Construction, area_m2: float, path: Path) -> Array:
        """The composite transmission loss, before the allowance for leaks."""
        if wall.material:
            own = self._material_loss(wall.material, path)
        else:
            own = (
                self._by_mass(wall.surface_density)
                if wall.surface_density
                else np.array(wall.transmission_loss)
            )
        areas = [opening.area for opening in wall.openings]
        if sum(areas) > area_m2 + 1e-6:
            refuse(
                f"窓・扉・開口の合計 {sum(areas):g} m² が、壁の面積 {area_m2:.1f} m² を超えています。",
                f"The openings' {sum(areas):g} m² are more than the wall's {area_m2:.1f} m².",
                *path, "openings",
            )  # fmt: skip
        losses = [
            self._material_loss(each.material, (*path, "openings", index))
            for index, each in enumerate(wall.openings)
        ]
        return composite_loss([own, *losses], [max(area_m2 - sum(areas), 0.0), *areas])  # type: ignore[no-any-return]

    def room_levels(self, machines: Sequence[tuple[str, IndoorMachine]]) -> dict[str, Array]:
        """Each room's A-weighted band levels from these (room, machine) pairs."""
        own: dict[str, Array] = {}
        for room, machine in machines:
            gain = room_gain(
                room_constant(self.absorption[room], self.surface[room]),
                machine.directivity,
                machine.distance,
            )
            own[room] = own.get(room, 0.0) + machine.count * energy(
                machine.bands(self.book) - machine.insertion_loss + gain
            )
        totals = {room.name: np.zeros(len(OCTAVES_HZ)) for room in self.building.rooms}
        for room, energies in own.items():
            for reached, arriving in self._spread((room,), energies):
                totals[reached] += arriving
        return {room: decibels(total) for room, total in totals.items()}

    def _spread(self, route: tuple[str, ...], energies: Array) -> Iterator[tuple[str, Array]]:
        """The sound in the route's last room, and in each room that it goes on to without turning back."""
        yield route[-1], energies
        if len(route) > MOST_PARTITIONS_CROSSED:
            return
        for partition, loss in zip(self.building.partitions, self.partition_losses, strict=True):
            for here, there in (
                (partition.room, partition.other_room),
                (partition.other_room, partition.room),
            ):
                if here == route[-1] and there not in route:
                    absorption_m2 = self.absorption[there] * self.surface[there]
                    gain = next_room_gain(
                        np.maximum(loss - partition.leakage, 0.0), partition.area, absorption_m2
                    )
                    yield from self._spread((*route, there), energies * energy(gain))

    @property
    def diffuse_db(self) -> float:
        return self.book["factory.diffuse-field"]["correction"] if self.building.diffuse_correction else 0.0

    def outer_levels(self, room_levels: dict[str, Array]) -> list[Array]:
        """Each panel's band levels on its outer face, which serve as its power per square metre."""
        return [
            room_levels[panel.room] - np.maximum(loss - panel.leakage, 0.0) + self.diffuse_db
            for panel, loss in zip(self.building.panels, self.panel_losses, strict=True)
        ]
