"""The report of a project's latest run, block by block. Its settings are the project's `report`."""

import base64
import binascii
from typing import TYPE_CHECKING, Any

from django.http import Http404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calc.errors import InputError, Problem
from calc.text import Text
from eia.api.base import Input, PageQuery, ProjectView, operation
from reports import authoring
from reports.revisions import latest_run
from reports.stored import report_of

if TYPE_CHECKING:
    from reports.editing import Edited


class BlockSerializer(serializers.Serializer):
    key = serializers.CharField()
    parent = serializers.CharField(allow_blank=True, help_text="Its section; empty at the top.")  # type: ignore[assignment]
    kind = serializers.CharField(help_text="section, paragraph, formula, table, figure or picture.")
    text = serializers.CharField(
        allow_blank=True, help_text="As it is edited: `{{key}}` is a value or a block's number."
    )
    printed = serializers.CharField(allow_blank=True, help_text="As it reads in the report.")
    added = serializers.BooleanField()
    edited = serializers.BooleanField()
    hidden = serializers.BooleanField()
    verdict_changed = serializers.BooleanField()


class BlockKey(Input):
    key = serializers.CharField(max_length=1000)


class BlockChangeSerializer(Input):
    text = serializers.CharField(max_length=20_000, required=False)
    hidden = serializers.BooleanField(required=False)
    move = serializers.IntegerField(
        min_value=-1000, max_value=1000, required=False, help_text="Places down; negative is up."
    )


class NewBlockSerializer(Input):
    at = serializers.CharField(
        max_length=1000, allow_blank=True, default="",
        help_text="The section to add it to, or another block to put it after. Empty adds a section at the top.",
    )  # fmt: skip
    kind = serializers.ChoiceField(["section", "paragraph", "note", "picture"])
    text = serializers.CharField(max_length=20_000)
    picture = serializers.CharField(required=False, help_text="A PNG or JPEG in Base64.")


class ValueSerializer(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    text = serializers.CharField()


class FindingSerializer(serializers.Serializer):
    kind = serializers.CharField()
    blocking = serializers.BooleanField(help_text="Whether it must be mended before a revision is issued.")
    message = serializers.CharField()
    place = serializers.CharField(allow_blank=True)
    block = serializers.CharField(allow_blank=True, help_text="The key of the block that it is about.")


def _described(edited: "Edited") -> dict[str, dict[str, Any]]:
    from reports.editing import wording_of
    from reports.tree.numbering import Numbering

    numbering = Numbering(edited.document)
    return {
        block.key: {
            "key": block.key,
            "parent": entry.parent,
            "kind": type(block).__name__.lower(),
            "text": entry.editable_text,
            "printed": numbering.text(wording_of(block)),
            "added": entry.added,
            "edited": entry.text is not None,
            "hidden": entry.hidden,
            "verdict_changed": entry.verdict_changed,
        }
        for block, _ in edited.full.walk()
        if (entry := edited.entries[block.key])
    }


class ReportView(ProjectView):
    tag = "reports"

    def edited(self) -> "Edited":
        return report_of(latest_run(self.project)).edited


class Blocks(ReportView):
    @operation(
        "report_blocks_list",
        "List the report's blocks in order",
        query=PageQuery,
        response=BlockSerializer,
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(list(_described(self.edited()).values()), BlockSerializer)

    @operation(
        "report_blocks_create", "Add a section, paragraph, note or picture",
        request=NewBlockSerializer, response=BlockSerializer, status=201, errors=[409],
    )  # fmt: skip
    def post(self, request: Request, **ids: Any) -> Response:
        body = self.body(NewBlockSerializer)
        try:
            picture = base64.b64decode(body["picture"], validate=True) if "picture" in body else None
        except (binascii.Error, ValueError):
            raise InputError(
                Problem(Text("Base64 として読めません。", "Not valid Base64."), ("picture",))
            ) from None
        key = authoring.add(
            self.project, self.user, self.edited(), body["at"], body["kind"], body["text"], picture
        )
        return Response(_described(self.edited())[key], 201)

    @operation(
        "report_blocks_update", "Edit, hide or move a block",
        query=BlockKey, request=BlockChangeSerializer, response=BlockSerializer, errors=[409, 412],
    )  # fmt: skip
    def patch(self, request: Request, **ids: Any) -> Response:
        edited, key, body = self.edited(), self.query["key"], self.body(BlockChangeSerializer)
        if (entry := edited.entries.get(key)) is None:
            raise Http404
        with self.unchanged():
            if "text" in body:
                authoring.write(self.project, self.user, entry, body["text"])
            if "hidden" in body:
                authoring.hide(self.project, self.user, key, body["hidden"])
            if body.get("move"):
                authoring.move(self.project, self.user, edited, entry, body["move"])
        return Response(_described(self.edited())[key])

    @operation(
        "report_blocks_destroy",
        "Go back to the drafted text, or delete an added block",
        query=BlockKey,
        status=204,
        errors=[409],
    )
    def delete(self, request: Request, **ids: Any) -> Response:
        authoring.remove(self.project, self.user, self.query["key"])
        return Response(status=204)


class Values(ReportView):
    @operation(
        "report_values_list",
        "List the live values that text can hold",
        query=PageQuery,
        response=ValueSerializer,
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        return self.page(list(self.edited().document.values.values()), ValueSerializer)


class Check(ReportView):
    @operation(
        "report_check",
        "Run the check before submission",
        query=PageQuery,
        response=FindingSerializer,
        errors=[409],
    )
    def get(self, request: Request, **ids: Any) -> Response:
        from reports.check import check

        run = latest_run(self.project)
        return self.page(check(report_of(run), run.is_stale), FindingSerializer)
