"""The token's own organization, through the API.

Tokens can be listed and revoked here but not made, so that one which has leaked cannot renew itself.
"""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from eia.accounts import invitations, members, tokens
from eia.accounts.access import membership_for
from eia.accounts.models import Role, Scope
from eia.api.base import ApiView, Input, PageQuery, operation
from eia.api.fields import json_field


class OrganizationNameSerializer(Input):
    name = serializers.CharField(max_length=200)


class OrganizationSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="organization.id")
    name = serializers.CharField(source="organization.name")
    role = serializers.ChoiceField(Role.values, help_text="The role of the token's user.")


class RoleSerializer(Input):
    role = serializers.ChoiceField(Role.values)


class MemberSerializer(RoleSerializer):
    id = serializers.UUIDField()
    user = serializers.CharField(source="user.username")
    email = serializers.CharField(source="user.email", allow_blank=True)
    created = serializers.DateTimeField()


class NewInvitationSerializer(RoleSerializer):
    email = serializers.EmailField(max_length=254, required=False)


class InvitationSerializer(RoleSerializer):
    id = serializers.UUIDField()
    email = serializers.CharField(allow_blank=True)
    expires = serializers.DateTimeField()


class SentInvitationSerializer(InvitationSerializer):
    link = serializers.CharField(help_text="Works once, and is not shown again.")
    mailed = serializers.BooleanField()


class TokenSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()
    user = serializers.CharField(source="user.username")
    prefix = serializers.CharField(help_text="The first characters of the key.")
    scope = serializers.ChoiceField(Scope.values)
    created = serializers.DateTimeField()
    expires = serializers.DateTimeField()
    revoked = serializers.DateTimeField(allow_null=True)
    last_used = serializers.DateTimeField(allow_null=True, help_text="To within ten minutes.")


class AuditEventSerializer(serializers.Serializer):
    time = serializers.DateTimeField()
    actor = serializers.CharField(allow_blank=True, help_text="Empty for a command on the server.")
    token = serializers.CharField(allow_blank=True, help_text="The name of the API token, if one was used.")
    address = serializers.CharField(allow_blank=True)
    action = serializers.CharField(help_text="Such as `project.deleted`.")
    target = serializers.CharField(allow_blank=True)
    details = json_field({"type": "object"})


class AuditQuery(PageQuery):
    actor = serializers.CharField(required=False)
    action = serializers.CharField(required=False)


class MembersView(ApiView):
    tag = "organization"
    needs_owner = False

    def check_access(self, write: bool) -> None:
        self.firm = self.organization()
        self.mine = membership_for(self.request, self.firm.id, owner=self.needs_owner)


class OwnersView(MembersView):
    needs_owner = True


class TheOrganization(MembersView):
    @operation("organization_retrieve", "Read the token's organization", response=OrganizationSerializer)
    def get(self, request: Request) -> Response:
        return Response(OrganizationSerializer(self.mine).data)


class Rename(OwnersView):
    @operation(
        "organization_rename",
        "Rename the organization",
        request=OrganizationNameSerializer,
        response=OrganizationSerializer,
    )
    def post(self, request: Request) -> Response:
        members.rename(self.mine.organization, self.body(OrganizationNameSerializer)["name"], request)
        return Response(OrganizationSerializer(self.mine).data)


class Members(MembersView):
    @operation("members_list", "List the members", query=PageQuery, response=MemberSerializer)
    def get(self, request: Request) -> Response:
        return self.page(self.firm.memberships.select_related("user"), MemberSerializer)


class MemberRole(OwnersView):
    @operation(
        "members_set_role", "Change a member's role", request=RoleSerializer, response=MemberSerializer
    )
    def post(self, request: Request, member_id: Any) -> Response:
        member = get_object_or_404(self.firm.memberships, id=member_id)
        members.set_role(member, self.body(RoleSerializer)["role"], request)
        return Response(MemberSerializer(member).data)


class OneMember(OwnersView):
    @operation("members_delete", "Remove a member, and revoke their tokens", status=204)
    def delete(self, request: Request, member_id: Any) -> Response:
        members.remove(get_object_or_404(self.firm.memberships, id=member_id), request)
        return Response(status=204)


class Invitations(OwnersView):
    @operation(
        "invitations_list", "List the open invitations", query=PageQuery, response=InvitationSerializer
    )
    def get(self, request: Request) -> Response:
        return self.page(invitations.pending().filter(organization=self.firm), InvitationSerializer)

    @operation(
        "invitations_create",
        "Invite someone",
        request=NewInvitationSerializer,
        response=SentInvitationSerializer,
        status=201,
    )
    def post(self, request: Request) -> Response:
        body = self.body(NewInvitationSerializer)
        invitation, link, mailed = invitations.invite(request, self.firm, body["role"], body.get("email", ""))
        return Response({**InvitationSerializer(invitation).data, "link": link, "mailed": mailed}, 201)


class OneInvitation(OwnersView):
    @operation("invitations_delete", "Withdraw an invitation", status=204)
    def delete(self, request: Request, invitation_id: Any) -> Response:
        invitations.withdraw(get_object_or_404(self.firm.invitations, id=invitation_id), request)
        return Response(status=204)


class Tokens(MembersView):
    @operation(
        "tokens_list", "List your tokens; an owner sees everyone's", query=PageQuery, response=TokenSerializer
    )
    def get(self, request: Request) -> Response:
        return self.page(tokens.visible_to(self.mine), TokenSerializer)


class OneToken(MembersView):
    @operation("tokens_revoke", "Revoke a token", status=204)
    def delete(self, request: Request, token_id: Any) -> Response:
        tokens.revoke(get_object_or_404(tokens.visible_to(self.mine), id=token_id), request)
        return Response(status=204)


class AuditLog(OwnersView):
    @operation(
        "audit_list", "Read the audit log, newest first", query=AuditQuery, response=AuditEventSerializer
    )
    def get(self, request: Request) -> Response:
        events = self.filtered(self.firm.audit_events.all(), {"actor": "actor", "action": "action"})
        return self.page(events, AuditEventSerializer)
