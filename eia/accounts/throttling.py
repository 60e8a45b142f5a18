"""The API's rate limit."""

from typing import Any

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle


class ApiThrottle(SimpleRateThrottle):
    """Counts by user, in the web process's memory, so that more tokens buy no more requests."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/min"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"api-rate:{request.user.pk or request.META.get('REMOTE_ADDR')}"
