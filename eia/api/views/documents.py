"""The descriptions of the API and of the project file. They hold nobody's data, so they need no token."""

import json
from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.utils.encoders import JSONEncoder

from eia.api.components import project_file_schema
from eia.i18n import use_language


@cache
def _openapi() -> str:
    with use_language("en"):
        return json.dumps(SchemaGenerator().get_schema(public=True), cls=JSONEncoder, ensure_ascii=False)


@login_not_required
@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_openapi(), "application/json")


@login_not_required
@require_safe
def project_file(request: HttpRequest) -> HttpResponse:
    return JsonResponse(project_file_schema(), json_dumps_params={"ensure_ascii": False})


@login_not_required
@require_safe
def browser(request: HttpRequest) -> HttpResponse:
    return render(request, "api/browser.html")
