"""One's own account."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from calc.text import Text
from eia.accounts import audit, members
from eia.accounts.forms import ChangeAddressForm
from eia.accounts.views.common import posted, settings_page, user_of


def account(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ChangeAddressForm(user, posted(request))
    if not form.is_valid():
        return settings_page(request, "account", form=form, may_found=members.may_found(request))
    user.email = form.cleaned_data["email"]
    user.save(update_fields=["email"])
    audit.record_in_all(request, user, "email.changed")
    messages.success(request, str(Text("メールアドレスを変更しました。", "The mail address is changed.")))
    return redirect("accounts:settings")


def password(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(user_of(request), posted(request))
    if not form.is_valid():
        return settings_page(request, "password", form=form)
    user = form.save()
    update_session_auth_hash(request, user)
    audit.record_in_all(request, user, "password.changed")
    messages.success(request, str(Text("パスワードを変更しました。", "The password is changed.")))
    return redirect("accounts:settings")
