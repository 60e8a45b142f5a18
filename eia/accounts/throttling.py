"""Rate limits on the API, on signing in and on asking for a new password."""

import math
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from eia.accounts.audit import client_address
from eia.accounts.models import AuditEvent


class ApiThrottle(SimpleRateThrottle):
    """Counts by user, in the web process's memory, so that more tokens buy no more requests."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/min"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"api-rate:{request.user.pk or request.META.get('REMOTE_ADDR')}"


def seconds_to_wait(request: HttpRequest, action: str, target: str) -> int:
    """0, or the wait until the audit log holds few enough attempts on this account or from this address."""
    window = timedelta(seconds=settings.SIGN_IN_WINDOW_S)
    now = timezone.now()
    recent = AuditEvent.objects.filter(action=action, time__gt=now - window)
    limits = [
        (recent.filter(target=target), settings.SIGN_IN_FAILURES_PER_USER),
        (recent.filter(address=client_address(request)), settings.SIGN_IN_FAILURES_PER_ADDRESS),
    ]
    blocking = [event for events, most in limits for event in events[most - 1 : most]]
    return max((math.ceil((event.time + window - now).total_seconds()) for event in blocking), default=0)
