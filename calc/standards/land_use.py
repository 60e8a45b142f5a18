"""The classes that usually go with a 用途地域. Only the local notice settles them, so these are suggestions."""

import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Zoning:
    """The fields are those of a receiver. All are None where no standard is designated."""

    area_type: str | None
    noise_zone: int | None
    vibration_zone: int | None


LAND_USES = {
    "第一種低層住居専用地域": Zoning("A", 1, 1),
    "第二種低層住居専用地域": Zoning("A", 1, 1),
    "田園住居地域": Zoning("A", 1, 1),
    "第一種中高層住居専用地域": Zoning("A", 2, 1),
    "第二種中高層住居専用地域": Zoning("A", 2, 1),
    "第一種住居地域": Zoning("B", 2, 1),
    "第二種住居地域": Zoning("B", 2, 1),
    "準住居地域": Zoning("B", 2, 1),
    "近隣商業地域": Zoning("C", 3, 2),
    "商業地域": Zoning("C", 3, 2),
    "準工業地域": Zoning("C", 3, 2),
    "工業地域": Zoning("C", 4, 2),
    "工業専用地域": Zoning(None, None, None),
    "無指定": Zoning("B", 2, 1),
}
_UNZONED = ("市街化調整区域", "用途地域の定めのない地域", "用途地域の指定のない地域", "指定なし")


def _stem(land_use: str) -> str:
    """Without the parts that people leave out or write in several ways, none of which changes the class."""
    text = "".join(unicodedata.normalize("NFKC", land_use).split()).removesuffix("地域")
    for rank in ("第一種", "第二種", "第1種", "第2種"):
        text = text.removeprefix(rank)
    return text


_BY_STEM = {_stem(name): zoning for name, zoning in LAND_USES.items()} | {
    _stem(name): LAND_USES["無指定"] for name in _UNZONED
}


def suggest(land_use: str) -> Zoning | None:
    """None if the name is not that of a 用途地域."""
    return _BY_STEM.get(_stem(land_use))
