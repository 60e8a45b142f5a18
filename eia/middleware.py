"""What every request passes through."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from calc.text import language

View = Callable[[HttpRequest], HttpResponse]


def text_language(get_response: View) -> View:
    """Give `Text` the language that Django's LocaleMiddleware chose."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with language(translation.get_language()):
            return get_response(request)

    return middleware
