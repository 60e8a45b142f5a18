from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User

from eia.accounts import tokens
from eia.accounts.models import ROLE_LABELS, SCOPE_LABELS, Role, Scope
from eia.i18n import lazy_text

EMAIL = lazy_text("メールアドレス", "Mail address")


class SignUpForm(UserCreationForm):
    email = forms.EmailField(
        label=EMAIL,
        max_length=254,
        required=False,
        help_text=lazy_text(
            "パスワードを忘れたときの再設定に使います。", "For resetting a forgotten password."
        ),
    )

    class Meta(UserCreationForm.Meta):
        fields = ("username", "email")


class FirstAccountForm(SignUpForm):
    organization = forms.CharField(
        label=lazy_text("組織名", "Organization"),
        max_length=200,
        help_text=lazy_text(
            "会社名や部署名。後から変更できます。", "Your firm or department. It can be changed."
        ),
    )
    field_order = ["organization"]


class AddressForm(forms.Form):
    email = forms.EmailField(label=EMAIL, max_length=254)


class ChangeAddressForm(AddressForm):
    """Whoever controls the address can reset the password, so changing it takes the password."""

    password = forms.CharField(
        label=lazy_text("現在のパスワード", "Current password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data, initial={"email": user.email})
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(lazy_text("パスワードが正しくありません。", "The password is wrong."))


class OrganizationForm(forms.Form):
    name = forms.CharField(label=lazy_text("組織名", "Name"), max_length=200)


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        label=lazy_text("役割", "Role"), choices=ROLE_LABELS.items(), initial=Role.EDITOR
    )


class InvitationForm(RoleForm):
    email = forms.EmailField(label=EMAIL, max_length=254, required=False)
    field_order = ["email"]


class TokenForm(forms.Form):
    name = forms.CharField(label=lazy_text("用途", "Purpose"), max_length=100)
    scope = forms.ChoiceField(
        label=lazy_text("権限", "Scope"), choices=SCOPE_LABELS.items(), initial=Scope.READ
    )
    days = forms.IntegerField(
        label=lazy_text("有効期間（日）", "Valid for (days)"),
        min_value=1,
        max_value=tokens.MAX_DAYS,
        initial=tokens.DEFAULT_DAYS,
    )
