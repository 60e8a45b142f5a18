"""Every error of the API has one shape: a code, a sentence, and the problems with their field paths."""

import json
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_exceptions
from django.http import Http404, HttpRequest, HttpResponse
from django.views import defaults
from rest_framework import exceptions, serializers
from rest_framework.settings import api_settings

from calc.errors import InputError, Path, Problem
from calc.text import Text
from eia.projects.limits import TooLarge
from eia.projects.merging import Conflict

CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    412: "precondition_failed",
    413: "too_large",
    422: "idempotency_key_reused",
    428: "precondition_required",
    429: "rate_limited",
    500: "server_error",
}
NOT_FOUND = Text("見つかりません。", "Not found.")
SERVER_ERROR = Text("サーバーでエラーが発生しました。", "The server failed to handle the request.")
TOO_LARGE = Text("リクエストが大きすぎます。", "The request is too large.")


class ApiError(Exception):
    """An error that is not bad input, as in `ApiError(409, message, "not_ready")`."""

    def __init__(self, status: int, message: Text, code: str = "") -> None:
        super().__init__(message)
        self.status, self.message, self.code = status, message, code


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True, help_text="Where in the request, as in `sites[0].name`.")
    path = serializers.ListField(help_text="The same as a list of keys and indexes.")
    place = serializers.CharField(allow_blank=True, help_text="The same in words.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people: every problem, one a line.")
    problems = ProblemSerializer(many=True)


def error_response(status: int, *problems: Problem, code: str = "") -> HttpResponse:
    listed = [
        {"field": each.field, "path": each.path, "place": str(each.place or ""), "message": str(each.message)}
        for each in problems
    ]
    body = {
        "code": code or CODES.get(status, "error"),
        "message": "\n".join(map(str, problems)),
        "problems": listed,
    }
    # A message may quote input that is not valid Unicode.
    content = json.dumps(body, ensure_ascii=False).encode(errors="replace")
    return HttpResponse(content, "application/json", status)


def exception_handler(error: Exception, context: Any) -> HttpResponse | None:
    match error:
        case ApiError():
            return error_response(error.status, Problem(error.message), code=error.code)
        case InputError():
            status = 409 if isinstance(error, Conflict) else 413 if isinstance(error, TooLarge) else 400
            return error_response(status, *error.problems)
        case Http404():
            return error_response(404, Problem(NOT_FOUND))
        case django_exceptions.PermissionDenied():
            return error_response(403, Problem(Text.of(str(error))))
        case django_exceptions.RequestDataTooBig() | django_exceptions.TooManyFieldsSent():
            return error_response(413, Problem(TOO_LARGE))
        case exceptions.APIException():
            return _framework_error(error)
    return None


def _framework_error(error: exceptions.APIException) -> HttpResponse:
    response = error_response(error.status_code, *_flattened(error.detail, ()))
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if isinstance(error, exceptions.Throttled):
        response["Retry-After"] = str(max(getattr(error, "wait", None) or 1, 1))
    return response


def _flattened(detail: Any, path: Path) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, value in detail.items():
            yield from _flattened(value, path if key == api_settings.NON_FIELD_ERRORS_KEY else (*path, key))
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _flattened(value, path if isinstance(value, str) else (*path, index))
    else:
        yield Problem(Text.of(str(detail)), path)


def page_not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's handler404: an unknown address under /api/ gets the API's error shape."""
    if request.path.startswith("/api/"):
        return error_response(404, Problem(NOT_FOUND))
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's handler500, likewise."""
    if request.path.startswith("/api/"):
        return error_response(500, Problem(SERVER_ERROR))
    return defaults.server_error(request)
