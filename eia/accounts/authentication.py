"""`Authorization: Token KEY` for the API."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from rest_framework import authentication, exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from calc.text import Text
from eia.accounts.models import ApiToken, Membership, Scope, digest_of

UNKNOWN = Text("API トークンが正しくありません。", "The API token is not valid.")
REVOKED = Text("この API トークンは無効にされています。", "The API token has been revoked.")
EXPIRED = Text("この API トークンは有効期限を過ぎています。", "The API token has expired.")
READ_ONLY = Text("この API トークンは閲覧専用です。", "The API token is read-only.")
# Noting every use would turn each read into a write.
LAST_USED_PRECISION = timedelta(minutes=10)


class TokenAuthentication(authentication.TokenAuthentication):
    """Sets `request.auth` to the `ApiToken`. A read-only token is refused any method that changes data."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        found = super().authenticate(request)
        if found and found[1].scope == Scope.READ and request.method not in SAFE_METHODS:
            raise exceptions.PermissionDenied(str(READ_ONLY))
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("user", "organization").filter(digest=digest_of(key)).first()
        if token is None or not token.user.is_active:
            raise exceptions.AuthenticationFailed(str(UNKNOWN))
        is_member = Membership.objects.filter(user=token.user, organization=token.organization).exists()
        if token.revoked or not is_member:
            raise exceptions.AuthenticationFailed(str(REVOKED))
        now = timezone.now()
        if token.expires <= now:
            raise exceptions.AuthenticationFailed(str(EXPIRED))
        if token.last_used is None or now - token.last_used > LAST_USED_PRECISION:
            ApiToken.objects.filter(id=token.id).update(last_used=now)
        return token.user, token
