"""One cell as people type it: `１，２５３`, `55dB`, `▲3`, `－`."""

import math
import re
import unicodedata
from functools import lru_cache

from calc.text import Text

_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—―─", "-") | {"〜": "~"} | dict.fromkeys("\ufeff\u200b\u200e\u200f\x00\x1a")
)
_NOTHING = re.compile(r"[-ー.・/]*|なし|欠測|n/?a|nan|null|none", re.IGNORECASE)
_DIGITS = r"(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]*)?|\.[0-9]+"
_NUMBER = re.compile(rf"([-+▲△ー]?) ?((?:{_DIGITS})(?:[eE][-+]?[0-9]{{1,3}})?) ?([^0-9]*|m2)")
_RANGE = re.compile(rf"({_DIGITS}) ?[-~] ?({_DIGITS}) ?([^0-9]*)")
_BELOW = re.compile(r"[<≦≤]=? ?(.+)|(.+?) ?(?:未満|以下)")
# Normalising would turn these into plain digits, and 10² into 102.
_RAISED = re.compile(r"[0-9０-９][²³¹⁰-⁹₀-₉①-⑳]")

# Spellings of units: the unit of the project file that each converts to, and the factor.
UNITS: dict[str, tuple[str, float]] = {
    **dict.fromkeys(["db", "db(a)", "dba", "デシベル", "ホン"], ("dB", 1.0)),
    **dict.fromkeys(["m", "メートル"], ("m", 1.0)),
    "cm": ("m", 0.01),
    "mm": ("m", 0.001),
    "km": ("m", 1000.0),
    "m2": ("m2", 1.0),
    "hz": ("Hz", 1.0),
    "khz": ("Hz", 1000.0),
    "k": ("Hz", 1000.0),
    **dict.fromkeys(["km/h", "km/時", "kph"], ("km/h", 1.0)),
    **dict.fromkeys(["m/s", "m/秒"], ("km/h", 3.6)),
    **dict.fromkeys(["s", "sec", "秒"], ("s", 1.0)),
    "ms": ("s", 0.001),
    **dict.fromkeys(["min", "分"], ("s", 60.0)),
    **dict.fromkeys(["h", "hr", "時間"], ("s", 3600.0)),
    "%": ("%", 1.0),
    **dict.fromkeys(["度", "°", "deg"], ("°", 1.0)),
    **dict.fromkeys(["台", "本", "回", "戸", "基", "両", "階", "台/時", "台/h", "veh/h"], ("", 1.0)),
}


class CellError(ValueError):
    """A cell cannot be read. `suggestions` are values that the writer may have meant."""

    def __init__(self, message: Text, *suggestions: str) -> None:
        super().__init__(message)
        self.message = message
        self.suggestions = suggestions


def clean(text: str) -> str:
    """Half-width digits, letters and signs, with single spaces."""
    if text.isascii() and text.isalnum():
        return text
    text = unicodedata.normalize("NFKC", text)
    return " ".join(text.translate(_SIGNS).split())


@lru_cache(maxsize=1 << 16)
def is_nothing(text: str) -> bool:
    """An empty cell, or one of the marks for no value such as `－` and `-.-`."""
    return _NOTHING.fullmatch(clean(text).replace(" ", "")) is not None


def is_number(text: str) -> bool:
    found = _NUMBER.fullmatch(clean(text))
    return found is not None and (not found[3] or found[3].lower() in UNITS)


def unit_factor(written: str, unit: str | None) -> float:
    """What turns a number in the `written` unit into `unit`. With no `unit`, only plain units pass."""
    if not written or written == unit:
        return 1.0
    base, factor = UNITS.get(written.lower().replace(" ", ""), (None, 1.0))
    wanted = UNITS.get((unit or "").lower(), (unit, 1.0))
    if base is not None and unit is None and factor == 1.0:
        return 1.0
    if base == "" and (unit or "").lower() not in UNITS:
        return 1.0
    if base is None or base != wanted[0]:
        raise CellError(
            Text(f"単位「{written}」はここでは使えません", f"The unit '{written}' does not fit here")
        )
    return factor / wanted[1]


@lru_cache(maxsize=1 << 16)
def parse_number(text: str, unit: str | None = None, column_unit: str = "") -> float | None:
    """The number in a cell, in `unit`; None for an empty cell or a dash.

    A unit in the cell wins over `column_unit`, the one in the header. Anything that would need a guess
    (`81-82`, `不明`, `<30`, `1,25`) raises `CellError`.
    """
    if is_nothing(text):
        return None
    shown = clean(text)
    found = _NUMBER.fullmatch(shown)
    if found is None or _RAISED.search(text) or (found[3] and not _is_unit(found[3], unit)):
        raise _not_a_number(shown)
    value = float(found[2].replace(",", "")) * unit_factor(found[3] or column_unit, unit)
    if not math.isfinite(value):
        raise _not_a_number(shown)
    return round(-value if found[1] not in ("", "+") else value, 12)


def parse_level(text: str) -> tuple[float | None, bool]:
    """A measured level in dB, and whether it is only an upper bound, as in `<30` or `30未満`."""
    below = _BELOW.fullmatch(clean(text))
    if below:
        return parse_number(below[1] or below[2], "dB"), True
    return parse_number(text, "dB"), False


def _is_unit(written: str, unit: str | None) -> bool:
    return written == unit or written.lower().replace(" ", "") in UNITS


def _not_a_number(shown: str) -> CellError:
    if found := _RANGE.fullmatch(shown):
        return CellError(
            Text(
                f"「{shown}」は範囲です。値を 1 つ決めてください", f"'{shown}' is a range; choose one value"
            ),
            found[1] + found[3],
            found[2] + found[3],
        )
    if found := re.fullmatch(rf"({_DIGITS}) ?\(({_DIGITS})\)", shown):
        return CellError(
            Text(f"「{shown}」には値が 2 つあります", f"'{shown}' holds two values"), found[1], found[2]
        )
    if re.fullmatch(r"[-+]?[0-9]+,[0-9]+", shown):
        return CellError(
            Text(
                f"「{shown}」のカンマが桁区切りか小数点か分かりません。小数点はピリオドにしてください",
                f"The comma in '{shown}' does not separate thousands; write decimals with a point",
            ),
            shown.replace(",", "."),
        )
    return CellError(Text(f"「{shown[:40]}」は数値ではありません", f"'{shown[:40]}' is not a number"))
