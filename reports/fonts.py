"""The fonts that a report embeds."""

from functools import cache
from importlib.resources import files
from pathlib import Path

import pylopdf_fonts_jp

MINCHO = pylopdf_fonts_jp.serif_path()
GOTHIC = pylopdf_fonts_jp.sans_path()
GOTHIC_FAMILY = "Noto Sans JP"


def symbols() -> Path:
    """STIX Two Math, for the signs and italic letters that the Japanese fonts lack."""
    return Path(str(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"))


@cache
def _covered() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    mincho, gothic, signs = (
        set(TTFont(path, lazy=True).getBestCmap()) for path in (MINCHO, GOTHIC, symbols())
    )
    variation_selectors = {*range(0xFE00, 0xFE10), *range(0xE0100, 0xE01F0)}
    return frozenset((mincho & gothic) | signs | variation_selectors)


def missing_glyphs(text: str) -> set[str]:
    """The characters of `text` that none of the embedded fonts can draw."""
    return {
        character for character in set(text) if not character.isspace() and ord(character) not in _covered()
    }
