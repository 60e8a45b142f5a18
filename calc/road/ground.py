"""The ground effect of ASJ Model 1998: its slope K and the distance r_c at which it sets in."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from calc.coefficients.book import CoefficientBook

Values = dict[str, float]

_PIECES = {
    "soft": ("k", "f", "f-high", "g"),
    "grass": ("k", "k-high", "f", "g"),
    "hard": ("k", "k-high", "f", "g", "h"),
}


@dataclass(frozen=True)
class Excess:
    """The `excess` of a `GroundEffect`. It is a value, so that equal laws share their paths."""

    coefficients: tuple[tuple[str, tuple[tuple[str, float], ...]], ...]

    @classmethod
    def read(cls, book: "CoefficientBook", surfaces: set[str]) -> "Excess":
        """Only the coefficients of `surfaces` are listed as used."""
        found = []
        for surface, pieces in _PIECES.items():
            for key in (f"{surface}-{piece}" for piece in pieces):
                id = f"road-ground.{key}"
                values = book[id] if surface in surfaces else book.entry(id).values
                found.append((key, tuple((name, value or 0.0) for name, value in values.items())))
        return cls(tuple(found))

    def __call__(self, surface: str, mean_height_m: float, height_ratio: float) -> tuple[float, float]:
        pieces = {
            key.removeprefix(f"{surface}-"): dict(values)
            for key, values in self.coefficients
            if key.startswith(surface)
        }
        return _slope(pieces, mean_height_m), _onset_m(pieces, mean_height_m, height_ratio)


def _cubic(values: Values, x: float) -> float:
    return sum(values.get(name, 0.0) * x**power for power, name in enumerate("abcd"))


def _piece(pieces: dict[str, Values], name: str, x: float) -> Values:
    high = pieces.get(f"{name}-high")
    return high if high and x >= high["from"] else pieces[name]


def _slope(pieces: dict[str, Values], height_m: float) -> float:
    if height_m >= pieces["k"].get("top_from", math.inf):
        return pieces["k"]["top"]
    piece = _piece(pieces, "k", height_m)
    if "scale" not in piece:
        return _cubic(piece, height_m)
    return piece["scale"] * math.sqrt(max(height_m + piece["shift"], 0.0)) + piece["constant"]


def _onset_m(pieces: dict[str, Values], height_m: float, ratio: float) -> float:
    piece = _piece(pieces, "f", ratio)
    exponent, scale = _cubic(piece, max(ratio - piece["from"], 0.0)), _cubic(pieces["g"], ratio)
    if (low := pieces.get("h")) and height_m < low["below"]:
        return scale * low["below"] ** exponent * 10 ** ((height_m - low["below"]) * _cubic(low, ratio))
    return scale * height_m**exponent
