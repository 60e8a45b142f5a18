from django.urls import include, path

from eia.accounts import api

within_organization = [
    path("", api.TheOrganization.as_view()),
    path("rename/", api.Rename.as_view()),
    path("members/", api.Members.as_view()),
    path("members/<uuid:member_id>/", api.OneMember.as_view()),
    path("members/<uuid:member_id>/role/", api.MemberRole.as_view()),
    path("invitations/", api.Invitations.as_view()),
    path("invitations/<uuid:invitation_id>/", api.OneInvitation.as_view()),
    path("tokens/", api.Tokens.as_view()),
    path("tokens/<uuid:token_id>/", api.OneToken.as_view()),
    path("audit/", api.AuditLog.as_view()),
]
urlpatterns = [path("organization/", include(within_organization))]
