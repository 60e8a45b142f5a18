"""Signing in, and getting back in without the password."""

import unicodedata
from typing import Any

from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy

from calc.text import Text
from eia.accounts import audit, invitations, mail, passwords, throttling
from eia.accounts.forms import AddressForm
from eia.accounts.views.common import notice_page, posted, too_many

FAILED = "account.sign_in_failed"
RESET_ASKED = "password.reset_asked"
RESET = Text("パスワードの再設定", "Reset your password")
RESET_SENT = Text(
    "このメールアドレスのアカウントがあれば、再設定用のリンクを送信しました。",
    "If an account has this address, a link is on its way to it.",
)
NO_MAIL = Text(
    "このサーバーはメールを送信しません。サーバーの運用担当者に再設定用のリンクを依頼してください。"
    "リンクは「eia reset_password ユーザー名」（ソースから起動している場合は eia の代わりに ./run）で発行できます。",
    "This server sends no mail. Ask whoever runs it for a link: "
    '"eia reset_password USER" prints one (in a checkout, ./run in place of eia).',
)


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        wait_s = throttling.seconds_to_wait(request, FAILED, self._account())
        return too_many(request, wait_s) if wait_s else super().post(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        audit.record_in_all(self.request, form.get_user(), "account.signed_in")
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        audit.record(self.request, None, FAILED, self._account())
        return super().form_invalid(form)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(is_new=invitations.needs_first_account(), **context)

    def _account(self) -> str:
        """The name as the form reads it, so that another spelling buys no more attempts."""
        typed = self.request.POST.get("username", "").strip()[:150].replace("\0", "")
        return unicodedata.normalize("NFKC", typed)[:150]


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    if not mail.is_set_up():
        return notice_page(request, RESET, NO_MAIL)
    form = AddressForm(posted(request))
    if not form.is_valid():
        return render(request, "accounts/forgot_password.html", {"form": form})
    address = form.cleaned_data["email"].lower()
    if wait_s := throttling.seconds_to_wait(request, RESET_ASKED, address):
        return too_many(request, wait_s)
    audit.record(request, None, RESET_ASKED, address)
    passwords.mail_reset_links(request, address)
    return notice_page(request, RESET, RESET_SENT)


class NewPassword(auth_views.PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    success_url = reverse_lazy("accounts:sign_in")

    def form_valid(self, form: Any) -> HttpResponse:
        audit.record_in_all(self.request, form.user, "password.reset")
        messages.success(self.request, str(Text("パスワードを設定しました。", "The password is set.")))
        return super().form_valid(form)
