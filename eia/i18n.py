"""The language in force, for our `Text` and for Django's own messages alike, and the `{% t %}` tag."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django import template
from django.apps import apps
from django.utils import translation
from django.utils.functional import lazy

from calc.text import Text, current_language, language

register = template.Library()

# A `Text` for places where Django wants a string, such as a form field's label.
lazy_text = lazy(lambda ja, en: str(Text(ja, en)), str)


@contextmanager
def use_language(code: str) -> Iterator[None]:
    """Django's own messages follow only once its apps, which hold their translations, are loaded."""
    with language(code), translation.override(current_language()) if apps.ready else nullcontext():
        yield


def environment_language() -> str:
    """The language of commands: EIA_LANG, else the locale, else Japanese."""
    code = next(filter(None, map(os.environ.get, ("EIA_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))), "C")
    return "ja" if code.partition(".")[0] in ("C", "POSIX") else code


@register.simple_tag
def t(ja: str, en: str, **values: object) -> str:
    """`{% t "{n} 件" "{n} items" n=count %}`. The result is escaped, values and all."""
    text = Text(ja, en)
    # Template literals are marked safe. A slice is a plain string, which the template escapes.
    return str(text.format(**values) if values else text)[:]
