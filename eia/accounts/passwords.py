"""Password reset links. They go to the account's own address or to the operator, never to an owner:
an account may belong to several organizations."""

from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from calc.text import Text
from eia.accounts import mail

SUBJECT = Text("パスワードの再設定", "Password reset")
BODY = Text(
    "ユーザー「{user}」のパスワードは、次のリンクから再設定できます（24 時間有効）。"
    "心当たりがない場合は、このメールを破棄してください。\n{link}",
    'This link sets a new password for "{user}", within 24 hours. '
    "If you did not ask for it, ignore this mail.\n{link}",
)


def reset_link(user: User, request: Any = None) -> str:
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return mail.link_to(reverse("accounts:new_password", args=arguments), request)


def mail_reset_links(request: Any, address: str) -> None:
    for user in User.objects.filter(email__iexact=address, is_active=True):
        mail.send(user.email, SUBJECT, BODY.format(user=user.username, link=reset_link(user, request)))
