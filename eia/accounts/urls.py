from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from eia.accounts.views import joining, organizations, personal, signing

within_organization = [
    path("", organizations.member_list, name="members"),
    path("rename/", organizations.rename, name="rename"),
    path("members/<uuid:member_id>/role/", organizations.set_role, name="set_role"),
    path("members/<uuid:member_id>/remove/", organizations.remove_member, name="remove_member"),
    path("invitations/<uuid:invitation_id>/withdraw/", organizations.withdraw_invitation, name="withdraw"),
    path("tokens/", organizations.token_list, name="tokens"),
    path("tokens/<uuid:token_id>/revoke/", organizations.revoke_token, name="revoke_token"),
    path("audit/", organizations.audit_log, name="audit"),
]

app_name = "accounts"
urlpatterns = [
    path("accounts/", personal.account, name="settings"),
    path("accounts/password/", personal.password, name="password"),
    path("accounts/sign-in/", signing.SignIn.as_view(), name="sign_in"),
    path("accounts/sign-out/", login_not_required(LogoutView.as_view()), name="sign_out"),
    path("accounts/reset/", signing.forgot_password, name="forgot_password"),
    path("accounts/reset/<uidb64>/<token>/", signing.NewPassword.as_view(), name="new_password"),
    path("accounts/join/<key>/", joining.join, name="join"),
    path("organizations/new/", organizations.new_organization, name="new_organization"),
    path("organizations/<uuid:organization_id>/", include(within_organization)),
]
