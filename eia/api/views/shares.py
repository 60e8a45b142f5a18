"""The partner firms that a project is open to."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from eia.api.base import Input, PageQuery, ProjectView, operation
from eia.projects import access, sharing
from eia.projects.models import Share


class NewShareSerializer(Input):
    organization = serializers.CharField(max_length=200, help_text="The partner firm's exact name.")
    access = serializers.ChoiceField(Share.Access.values)


class ShareSerializer(NewShareSerializer):
    id = serializers.UUIDField()
    created = serializers.DateTimeField()


class SharesView(ProjectView):
    tag = "sharing"

    def check_access(self, write: bool) -> None:
        self.project = access.project_for(self.request, self.kwargs["project_id"], share=write)


class Shares(SharesView):
    @operation(
        "shares_list",
        "List the shares; a partner sees only its own",
        query=PageQuery,
        response=ShareSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(sharing.visible(request, self.project), ShareSerializer)

    @operation(
        "shares_create", "Share with a firm, or change its access",
        request=NewShareSerializer, response=ShareSerializer, status=201,
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(NewShareSerializer)
        share = sharing.share(request, self.project, body["organization"], body["access"])
        return Response(ShareSerializer(share).data, 201)


class OneShare(SharesView):
    @operation("shares_delete", "End a share", status=204)
    def delete(self, request: Request, **ids: Any) -> Response:
        sharing.unshare(request, get_object_or_404(self.project.shares, id=ids["share_id"]))
        return Response(status=204)
