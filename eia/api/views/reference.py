"""What a project is started from: its types, and the catalogues of machines and materials."""

from typing import Any

from pydantic import TypeAdapter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.catalogues.choices import catalogue_tables
from calc.tables import Table
from eia.api.base import ApiView, PageQuery, ProjectView, operation
from eia.pages.project_types import PROJECT_TYPES
from eia.pages.references import catalogued


class ProposalSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="A name for the site.")
    assessment = serializers.CharField()


class ProjectTypeSerializer(serializers.Serializer):
    project_type = serializers.CharField(source="label.ja", help_text="As the project file holds it.")
    title = serializers.CharField(source="label")
    sites = ProposalSerializer(source="proposals", many=True, help_text="The sites that it usually needs.")


class ProjectTypes(ApiView):
    tag = "projects"

    @operation(
        "project_types_list", "List the types of project", query=PageQuery, response=ProjectTypeSerializer
    )
    def get(self, request: Request) -> Response:
        return self.page(list(PROJECT_TYPES.values()), ProjectTypeSerializer)


class Catalogues(ProjectView):
    tag = "library"

    @operation(
        "projects_catalogues", "Read the machines and materials that a project can name", response=list[Table]
    )
    def get(self, request: Request, **ids: Any) -> Response:
        tables = catalogue_tables(catalogued(self.project.organization, self.project))
        return Response(TypeAdapter(list[Table]).dump_python(tables, mode="json"))
