"""What the API's views are built from."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial, wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseNotModified
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import audit
from eia.accounts.access import membership_for, token_of
from eia.accounts.models import Organization
from eia.api import idempotency
from eia.api.components import ref
from eia.api.errors import ApiError
from eia.projects import store
from eia.projects.access import project_for
from eia.projects.draft import NOT_AN_OBJECT
from eia.projects.models import Project
from eia.runs.access import run_for
from eia.runs.models import Run

UNKNOWN_KEY = Text("このキーは使えません。", "Unknown key.")
OUTDATED = Text(
    "If-Match の版の後に変更されています。取得し直してください。",
    "It has changed since the version in If-Match. Fetch it again.",
)
NEEDS_IF_MATCH = Text(
    "ほかの人の編集を上書きしないよう、取得時の ETag を If-Match に指定してください（無条件に置き換えるには *）。",
    "So as not to overwrite another's edit, send the ETag you read as If-Match (or * to replace it anyway).",
)
NOT_DONE = Text("この計算には結果がありません（{status}）。", "This run has no results (it is {status}).")


class Input(serializers.Serializer):
    """A body or a query string. An unknown key is an error, never ignored."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise serializers.ValidationError({key: [str(UNKNOWN_KEY)] for key in unknown[:50]})
        return super().to_internal_value(data)


class PageQuery(Input):
    """The query string of a list. Subclass it to add filters."""

    page = serializers.IntegerField(min_value=1, max_value=1_000_000, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=100)


class ApiView(APIView):
    """Checks access before anything else, and honours Idempotency-Key on POST.

    `query` holds the query string as the handler's `operation` validated it. `tag` groups it in the document.
    """

    tag = ""
    query: dict[str, Any]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.check_access(write=request.method not in SAFE_METHODS)
        if hasattr(self, "post") and idempotency.HEADER in request.headers:
            self.post: Any = partial(idempotency.once, self.post)

    def check_access(self, write: bool) -> None:
        """Raise Http404 or PermissionDenied. By default, any member of the token's organization may."""

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def organization(self, write: bool = False) -> Organization:
        """The token's organization."""
        token = token_of(self.request)
        assert token
        return membership_for(self.request, token.organization_id, write=write).organization

    def record(self, action: str, project: Project, **details: Any) -> None:
        """Note an action on a project in its organization's audit log."""
        audit.record(self.request, project.organization, action, project, project=str(project.id), **details)

    def body(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        return _validated(serializer, self.json_object())

    def json_object(self) -> dict[str, Any]:
        data = self.request.data
        if not isinstance(data, dict):
            raise InputError(Problem(NOT_AN_OBJECT))
        return data

    def filtered(self, items: QuerySet[Any], lookups: dict[str, str]) -> QuerySet[Any]:
        """Apply the filters that the query string has; `lookups` gives the ORM's lookup for each."""
        return items.filter(
            **{lookup: self.query[key] for key, lookup in lookups.items() if key in self.query}
        )

    def page(
        self,
        items: QuerySet[Any] | Sequence[Any],
        serializer: type[serializers.BaseSerializer],
        prepare: Callable[[list[Any]], list[Any]] = list,
    ) -> Response:
        number, size = self.query["page"], self.query["page_size"]
        count = items.count() if isinstance(items, QuerySet) else len(items)
        shown = prepare(list(items[(number - 1) * size : number * size]))
        return Response(
            {
                "count": count,
                "next": self._page_address(number + 1) if number * size < count else None,
                "previous": self._page_address(number - 1) if number > 1 else None,
                "results": serializer(shown, many=True, context={"request": self.request}).data,
            }
        )

    def _page_address(self, number: int) -> str:
        query = urlencode({**self.request.query_params.dict(), "page": number})
        return self.request.build_absolute_uri(f"{self.request.path}?{query}")

    def tagged(self, data: Any, version: int, status: int = 200, location: str = "") -> HttpResponse:
        """A response with the version as its ETag, or 304 if the client has that version."""
        headers = {"ETag": f'"{version}"'} | ({"Location": location} if location else {})
        if self.request.method in SAFE_METHODS and _names(
            self.request.headers.get("If-None-Match", ""), version
        ):
            return HttpResponseNotModified(headers=headers)
        return Response(data, status, headers=headers)

    def check_version(self, version: int) -> None:
        """Hold the request to its If-Match, which PUT must have. Call it with the object locked."""
        wanted = self.request.headers.get("If-Match")
        if wanted is None and self.request.method == "PUT":
            raise ApiError(428, NEEDS_IF_MATCH)
        if wanted is not None and not _names(wanted, version):
            raise ApiError(412, OUTDATED)


class ProjectView(ApiView):
    """For routes with `project_id`. Methods other than GET need the right to edit."""

    project: Project

    def check_access(self, write: bool) -> None:
        self.project = project_for(self.request, self.kwargs["project_id"], write)

    @contextmanager
    def locked(self) -> Iterator[None]:
        with transaction.atomic():
            store.lock(self.project)
            yield

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """Lock the project, provided that it is at the version in If-Match."""
        with self.locked():
            self.check_version(self.project.version)
            yield


class RunView(ApiView):
    """For routes with `run_id`. Methods other than GET need the right to edit."""

    run: Run

    def check_access(self, write: bool) -> None:
        self.run = run_for(self.request, self.kwargs["run_id"], write)

    def require_done(self) -> None:
        """Answer 409 unless the run has results."""
        if self.run.status != Run.Status.DONE:
            message = NOT_DONE.format(status=Text(self.run.status_label.ja, self.run.status)) + (
                self.run.error or ""
            )
            raise ApiError(409, message, "not_ready" if self.run.is_active else "no_results")


def undocumented_classes() -> list[type]:
    """Their docstrings are for us, and stay out of the OpenAPI document."""
    return [*get_lib_doc_excludes(), Input, PageQuery, ApiView, ProjectView, RunView]


def _names(header: str, version: int) -> bool:
    """A proxy that compresses turns an ETag weak, and a shell eats its quotes; both still name the version."""
    return bool({"*", str(version)} & set(re.findall(r'[^\s,"/]+', header)))


def _validated(serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    given = serializer(data=data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


def operation(
    operation_id: str,
    summary: str,
    *,
    request: Any = None,
    response: Any = None,
    status: int = 200,
    query: type[Input] = Input,
    etag: bool = False,
    errors: Sequence[int] = (),
) -> Callable[[Callable[..., Any]], Any]:
    """Describe a handler in the OpenAPI document, and validate its query string into `self.query`.

    `request` and `response` are each a serializer class, a pydantic model, a dataclass or a JSON Schema.
    With a `PageQuery`, `response` is one item of the page. `etag` declares the ETag and conditional headers.
    `errors` are statuses beyond the usual ones, such as 409 on a GET.
    """

    def decorate(handler: Callable[..., Any]) -> Any:
        @wraps(handler)
        def checked(self: ApiView, *args: Any, **kwargs: Any) -> Any:
            self.query = _validated(query, self.request.query_params.dict())
            return handler(self, *args, **kwargs)

        method = handler.__name__
        shape = _page_of(response) if issubclass(query, PageQuery) else _schema(response)
        responses = {status: OpenApiResponse(shape, summary)}
        conditional = etag and method != "get" and status != 201
        if etag and method == "get":
            responses[304] = OpenApiResponse(description="Not changed since the version in `If-None-Match`.")
        checked.errors = (*errors, *[412] * conditional, *[428] * (etag and method == "put"))  # type: ignore[attr-defined]
        body = _schema(request)
        return extend_schema(
            operation_id=operation_id,
            summary=summary,
            request={"application/json": body} if isinstance(body, dict) else body,
            responses=responses,
            parameters=[
                *([] if query is Input else [query]),
                *(_version_headers(method, status) if etag else []),
            ],
        )(checked)

    return decorate


def _schema(shape: Any) -> Any:
    is_serializer = isinstance(shape, type) and issubclass(shape, serializers.BaseSerializer)
    return shape if shape is None or is_serializer or isinstance(shape, dict) else ref(shape)


@cache
def _page_of(item: type[serializers.Serializer]) -> Any:
    fields: dict[str, Any] = {
        "count": serializers.IntegerField(),
        "next": serializers.CharField(allow_null=True, help_text="The address of the next page."),
        "previous": serializers.CharField(allow_null=True),
        "results": item(many=True),
    }
    return inline_serializer(f"{item.__name__.removesuffix('Serializer')}Page", fields)


def _version_headers(method: str, status: int) -> list[OpenApiParameter]:
    headers = [] if status == 204 else [OpenApiParameter("ETag", str, "header", response=[status])]
    if status != 201:
        name = "If-None-Match" if method == "get" else "If-Match"
        description = "An ETag that the API gave for this object, or `*`."
        headers.append(
            OpenApiParameter(name, str, "header", required=method == "put", description=description)
        )
    return headers
