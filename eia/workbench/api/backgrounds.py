"""Drawings under the plan."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from eia.api.base import Input, PageQuery, ProjectView, operation
from eia.workbench import backgrounds
from eia.workbench.api.base import TAG, Bounds, point
from eia.workbench.models import Background


class PlacementInput(Input):
    pixels = serializers.ListField(
        child=point(), min_length=2, max_length=2, help_text="From the image's top left."
    )
    points = serializers.ListField(
        child=point(), min_length=2, max_length=2, help_text="Where they lie, in metres."
    )
    revision = serializers.IntegerField(
        min_value=0, max_value=10**9, help_text="As last read; 409 if it is out of date."
    )


class BackgroundSerializer(PlacementInput):
    id = serializers.UUIDField()
    name = serializers.CharField(allow_blank=True)
    width = serializers.IntegerField()
    height = serializers.IntegerField()
    scaled = serializers.BooleanField(help_text="Whether it has been placed by two points.")


class BackgroundUpload(Input):
    file = serializers.FileField(help_text="PDF, PNG, JPEG, TIFF, BMP, GIF or WebP.")
    page = serializers.IntegerField(min_value=1, default=1, help_text="Of a PDF.")
    bounds = Bounds(help_text="`xmin,ymin,xmax,ymax`: where it lies until it is placed.")


class Backgrounds(ProjectView):
    tag = TAG
    parser_classes = [MultiPartParser]

    @operation(
        "backgrounds_list", "List the drawings under the plan", query=PageQuery, response=BackgroundSerializer
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(self.project.backgrounds.all(), BackgroundSerializer)

    @operation(
        "backgrounds_create",
        "Add a drawing",
        request=BackgroundUpload,
        response=BackgroundSerializer,
        status=201,
    )
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(BackgroundUpload)
        added = backgrounds.add(self.project, body["file"].name, body["file"], body["page"], body["bounds"])
        return Response(BackgroundSerializer(added).data, 201)


class BackgroundView(ProjectView):
    tag = TAG
    background: Background

    def check_access(self, write: bool) -> None:
        super().check_access(write)
        self.background = get_object_or_404(self.project.backgrounds, id=self.kwargs["background_id"])


class OneBackground(BackgroundView):
    @operation(
        "backgrounds_place", "Place a drawing by two points",
        request=PlacementInput, response=BackgroundSerializer, errors=[409],
    )  # fmt: skip
    def put(self, request: Request, **ids: Any) -> Response:
        backgrounds.place(self.background, **self.body(PlacementInput))
        return Response(BackgroundSerializer(self.background).data)

    @operation("backgrounds_destroy", "Delete a drawing", status=204)
    def delete(self, request: Request, **ids: Any) -> Response:
        backgrounds.remove(self.background)
        return Response(status=204)


class BackgroundImage(BackgroundView):
    @extend_schema(
        operation_id="backgrounds_image",
        summary="The drawing as an image",
        responses={(200, "image/png"): OpenApiTypes.BINARY, (200, "image/jpeg"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, **ids: Any) -> FileResponse:
        return FileResponse(
            self.background.file.open("rb"), headers={"Cache-Control": "private, max-age=3600"}
        )
