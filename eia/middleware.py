"""What every request passes through."""

from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from calc.errors import Problem
from calc.text import Text, language
from eia.api.errors import error_response
from eia.jobs import files

View = Callable[[HttpRequest], HttpResponse]

TOO_LARGE = Text(
    "送信された内容が大きすぎます（上限 {megabytes} MB）。",
    "What was sent is too large (the limit is {megabytes} MB).",
)


def text_language(get_response: View) -> View:
    """Give `Text` the language that Django's LocaleMiddleware chose."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with language(request.LANGUAGE_CODE):
            return get_response(request)

    return middleware


class Resources(MiddlewareMixin):
    """Refuses a body that is too large before reading it, and says so when the disk is full."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        # An uploaded file goes to disk; any other body is held in memory.
        is_upload = request.content_type == "multipart/form-data"
        limit = settings.MAX_UPLOAD_BYTES if is_upload else settings.MAX_BODY_BYTES
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > limit:
            return _refusal(request, 413, "too_large", TOO_LARGE.format(megabytes=limit // 2**20))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _refusal(request, 507, "disk_full", files.DISK_FULL) if files.is_disk_full(error) else None


def _refusal(request: HttpRequest, status: int, code: str, message: Text) -> HttpResponse:
    if request.path.startswith("/api/"):
        return error_response(status, Problem(message), code=code)
    return render(request, "ops/refusal.html", {"message": message}, status=status)


class SignInRequired(LoginRequiredMiddleware):
    """When a session has ended, htmx is sent to the sign-in page instead of swapping it into the page."""

    def handle_no_permission(  # type: ignore[override]
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]
    ) -> HttpResponse:
        if "HX-Request" not in request.headers:
            return super().handle_no_permission(request, view_func)
        page = urlsplit(request.headers.get("HX-Current-URL", "/")).path
        return HttpResponse(status=204, headers={"HX-Redirect": redirect_to_login(page).url})
