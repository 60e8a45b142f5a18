"""HTML for form controls. Everything that is not already marked safe is escaped."""

from django.forms.utils import flatatt
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

from calc.text import Text

_UNITS_IN_ENGLISH = {
    "台": "", "回": "", "本": "", "戸": "", "両": "", "時": "h",
    "台/時": "veh/h", "台/日": "veh/day", "年": "years", "人": "", "人/台": "", "人/千m²": "per 1,000 m²",
}  # fmt: skip


def join(*children: object) -> SafeString:
    return SafeString("".join(conditional_escape(str(child)) for child in children if child))


def tag(element: str, /, *children: object, **attributes: object) -> SafeString:
    """`class_` gives `class` and `data_row` gives `data-row`. None and False leave an attribute out."""
    named = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()}
    start = f"<{element}{flatatt(named)}>"
    return SafeString(start if element == "input" else f"{start}{join(*children)}</{element}>")


def hidden(name: str, value: str = "") -> SafeString:
    return tag("input", type="hidden", name=name, value=value)


def button(label: Text | str, class_: str = "small", **attributes: object) -> SafeString:
    return tag("button", label, type="button", class_=class_, **attributes)


def unit_text(unit: str) -> str:
    return str(Text(unit, _UNITS_IN_ENGLISH.get(unit, unit)))


def with_unit(label: Text | str, unit: str) -> str:
    return f"{label} ({unit_text(unit)})" if unit_text(unit) else str(label)
