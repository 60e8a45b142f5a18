"""The API of imports and exports."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

import calc
from calc.errors import InputError, Problem
from calc.exports.files import FORMATS, OF_GRID, OF_RUN
from calc.readers.kinds import KINDS
from calc.readers.options import Options
from eia.api.base import ApiView, Input, PageQuery, ProjectView, RunView, operation
from eia.api.components import ref
from eia.api.fields import json_field
from eia.imports import control, downloads
from eia.imports.models import MODES, STATUS_LABELS, Import
from eia.imports.outcome import Outcome
from eia.projects.draft import NOT_AN_OBJECT

_MODE_HELP = "What becomes of objects already there. If names clash and it is not given, it is asked."


@extend_schema_field(OpenApiTypes.BINARY)
class UploadField(serializers.FileField):
    pass


class NewImport(Input):
    kind = serializers.ChoiceField(list(KINDS))
    file = serializers.ListField(
        child=UploadField(allow_empty_file=True), required=False, help_text="One or more files, or a zip."
    )
    text = serializers.CharField(
        required=False, trim_whitespace=False, help_text="A pasted table, in place of files."
    )
    site = serializers.UUIDField(required=False, help_text="May be left out if the project has one site.")
    survey = serializers.UUIDField(
        required=False, help_text="For levels and pass-bys; without it a point is added."
    )
    options = serializers.CharField(required=False, help_text="The options, as a JSON object.")
    mode = serializers.ChoiceField(list(MODES), required=False, help_text=_MODE_HELP)


class ImportChange(Input):
    options = json_field(ref(Options), required=False)
    mode = serializers.ChoiceField(list(MODES), required=False, help_text=_MODE_HELP)


class ImportApplication(Input):
    revision = serializers.IntegerField(required=False, help_text="The revision whose preview was checked.")


class ImportSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    kind = serializers.CharField()
    files = serializers.ListField(child=serializers.CharField(), source="names")
    target = serializers.UUIDField(allow_null=True, help_text="The site or survey point that receives it.")
    options = json_field(ref(Options))
    mode = serializers.CharField(allow_blank=True)
    revision = serializers.IntegerField()
    status = serializers.ChoiceField(list(STATUS_LABELS))
    progress = serializers.SerializerMethodField()
    error = serializers.SerializerMethodField(help_text="Why it failed.")
    notice = serializers.CharField(
        source="job.notice", allow_null=True, default=None, help_text="Why it waits."
    )
    applied_version = serializers.IntegerField(
        allow_null=True, help_text="The project's version that it made."
    )
    author = serializers.CharField(allow_blank=True)
    created = serializers.DateTimeField()

    def get_progress(self, record: Import) -> float:
        return record.job.progress if record.job and record.status == "reading" else 1.0

    def get_error(self, record: Import) -> str | None:
        if record.status != "failed":
            return None
        return (
            "\n".join(map(str, record.outcome.problems))
            if record.outcome
            else str((record.job and record.job.error) or record.status_label)
        )


class ImportDetailSerializer(ImportSerializer):
    preview = json_field(
        {"oneOf": [ref(Outcome), {"type": "null"}]}, source="outcome.to_dict", allow_null=True, default=None
    )


class ImportView(ProjectView):
    tag = "imports"

    @property
    def found(self) -> Import:
        record = get_object_or_404(self.project.imports, id=self.kwargs["import_id"])
        record.project = self.project
        return record

    def shown(self, record: Import, status: int = 200, **headers: str) -> Response:
        return Response(
            ImportDetailSerializer(Import.objects.get(id=record.id)).data, status, headers=headers
        )


class Imports(ImportView):
    parser_classes = [MultiPartParser]

    @operation(
        "imports_list",
        "List the last week's imports, newest first",
        query=PageQuery,
        response=ImportSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(self.project.imports.select_related("job"), ImportSerializer)

    @operation(
        "imports_create",
        "Upload files and read them, changing nothing yet",
        request=NewImport,
        response=ImportDetailSerializer,
        status=202,
    )
    def post(self, request: Request, **ids: Any) -> Response:
        given = self.body(NewImport)
        options = _object(calc.parse_json(given.get("options", "{}").encode(), "options"))
        uploads = control.uploads_of(given.get("file", []), given.get("text", ""))
        target = given.get(KINDS[given["kind"]].into)
        record = control.start(
            request, self.project, given["kind"], target, uploads, options, given.get("mode", "")
        )
        return self.shown(record, 202, Location=reverse("api-import", args=[self.project.id, record.id]))


class OneImport(ImportView):
    @operation("imports_retrieve", "Read an import's status and preview", response=ImportDetailSerializer)
    def get(self, request: Request, **ids: Any) -> Response:
        return self.shown(self.found)

    @operation(
        "imports_update", "Answer questions or change options, and read the files again; null takes an option back",
        request=ImportChange, response=ImportDetailSerializer, errors=[409],
    )  # fmt: skip
    def patch(self, request: Request, **ids: Any) -> Response:
        record, given = self.found, self.body(ImportChange)
        options = control.patched(record.options, _object(given.get("options", {})))
        return self.shown(control.revise(record, options, given.get("mode", record.mode)))

    @operation("imports_destroy", "Cancel an import and delete its files", status=204)
    def delete(self, request: Request, **ids: Any) -> Response:
        control.discard(self.found)
        return Response(status=204)


class ImportData(ImportView):
    @operation(
        "imports_data", "Read what was read, in the shape of the project file", response={"type": "object"}
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return Response(control.data_of(self.found))


class Apply(ImportView):
    @operation(
        "imports_apply",
        "Put an import into the project, whole or not at all",
        request=ImportApplication,
        response=ImportDetailSerializer,
        errors=[409],
    )
    def post(self, request: Request, **ids: Any) -> Response:
        record = self.found
        return self.shown(control.apply(request, record, self.body(ImportApplication).get("revision")))


def _files(types: Any) -> dict[Any, Any]:
    return {(200, each.partition(";")[0]): OpenApiTypes.BINARY for each in types}


class Template(ApiView):
    tag = "imports"

    @extend_schema(
        operation_id="imports_template",
        summary="Download a blank table to fill in",
        parameters=[
            OpenApiParameter("kind", str, "path", enum=downloads.TEMPLATE_KINDS),
            OpenApiParameter("ending", str, "path", enum=list(downloads.TEMPLATE_TYPES)),
        ],
        responses=_files(downloads.TEMPLATE_TYPES.values()),
    )
    def get(self, request: Request, kind: str, ending: str) -> FileResponse:
        return downloads.template(kind, ending)


class ExportQuery(Input):
    grid = serializers.IntegerField(
        default=0, min_value=0, help_text="For contours and grids: which of the results' grids, from 0."
    )
    step = serializers.FloatField(
        default=5, min_value=0.5, max_value=50, help_text="Decibels between contours."
    )


class Export(RunView):
    tag = "results"

    @extend_schema(
        parameters=[OpenApiParameter("file", str, "path", enum=[*OF_RUN, *OF_GRID])],
        responses=_files(kind for _, kind in FORMATS.values()),
    )
    @operation(
        "runs_export",
        "Download results as CSV, GeoJSON, Shapefile, DXF or GeoTIFF",
        query=ExportQuery,
        errors=[409],
    )
    def get(self, request: Request, file: str, **ids: Any) -> FileResponse:
        self.require_done()
        response = downloads.exported(self.run, file, self.query["grid"], self.query["step"])
        self.record("run.exported", self.run.project, run=self.run.number, file=file)
        return response


def _object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(Problem(NOT_AN_OBJECT, ("options",)))
    return value
