"""Text that exists in Japanese and English, and the language in force."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Language = Literal["ja", "en"]

_language: ContextVar[Language] = ContextVar("language", default="ja")


def current_language() -> Language:
    return _language.get()


@contextmanager
def language(code: str) -> Iterator[None]:
    """Show every `Text` in Japanese or, for any other code, in English."""
    token = _language.set("ja" if code.lower().startswith("ja") else "en")
    try:
        yield
    finally:
        _language.reset(token)


@dataclass(frozen=True)
class Text:
    """One message in both languages. `str()` gives it in the language in force."""

    ja: str
    en: str

    def __str__(self) -> str:
        return self.ja if _language.get() == "ja" else self.en

    def __add__(self, other: "Text | str") -> "Text":
        other = Text.of(other)
        return Text(self.ja + other.ja, self.en + other.en)

    @staticmethod
    def of(value: "Text | str") -> "Text":
        """A name or a number reads the same in both languages."""
        return value if isinstance(value, Text) else Text(value, value)

    def format(self, **values: object) -> "Text":
        """Fill `{placeholders}`; a value that is itself a `Text` goes in in the matching language."""
        ja = {key: value.ja if isinstance(value, Text) else value for key, value in values.items()}
        en = {key: value.en if isinstance(value, Text) else value for key, value in values.items()}
        return Text(self.ja.format(**ja), self.en.format(**en))
