"""The time bands of each zone, for a site whose zones do not share them."""

from collections.abc import Iterator, Mapping
from typing import Any

from calc.quantities import Period
from calc.schema.receivers import ZONES
from calc.standards.schema import PERIODS
from calc.tables import Cell, Column, Table
from calc.text import Text


def _clock(hours: float) -> str:
    return "{}:{:02d}".format(*divmod(round(hours * 60), 60))


def band_tables(bands_by_zone: Mapping[Any, list[Period]], vibration: bool) -> Iterator[Table]:
    if len(set(map(tuple, bands_by_zone.values()))) < 2:
        return
    spans = {
        zone: {band.key: f"{_clock(band.start)}～{_clock(band.end)}" for band in bands}
        for zone, bands in sorted(bands_by_zone.items())
    }
    columns = [Column(Text("区域", "Zone")), *map(Column, PERIODS.values())]
    rows: list[list[Cell]] = [[ZONES[zone], *map(own.get, PERIODS)] for zone, own in spans.items()]
    key, title = (
        "factory-periods" + "-vibration" * vibration,
        Text("区域ごとの時間区分", "Time bands by zone"),
    )
    yield Table(key, title, columns, rows, "conditions", vibration=vibration).without_empty_columns()
