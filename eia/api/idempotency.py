"""A POST that is sent again with the same Idempotency-Key gets the first answer, and does nothing more."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.utils import timezone
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from calc.errors import InputError, Problem
from calc.text import Text
from eia.api.errors import ApiError
from eia.api.models import Receipt

HEADER = "Idempotency-Key"
PATTERN = r"^[!-~]{1,255}$"
KEPT_FOR = timedelta(hours=24)
KEPT_HEADERS = ("Location", "ETag", "Retry-After")
# An invitation's link is a secret that is stored only hashed, so a repeated answer has it empty.
SECRET_FIELDS = {"link"}

MALFORMED = Text(
    "空白を含まない 255 文字以内の半角英数字・記号にしてください。",
    "Must be 1 to 255 visible ASCII characters.",
)
REUSED = Text(
    "この Idempotency-Key は、内容の異なるリクエストですでに使われています。",
    "This Idempotency-Key has been used for a different request.",
)


def once(handler: Callable[..., Any], request: Any, *args: Any, **kwargs: Any) -> Any:
    """The receipt and the work are one transaction: a failure leaves neither, and a twin request waits."""
    key = request.headers[HEADER]
    if not re.fullmatch(PATTERN, key):
        raise InputError(Problem(MALFORMED, place=Text.of(HEADER)))
    fingerprint = _fingerprint(request)
    Receipt.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        receipt, is_new = Receipt.objects.get_or_create(
            organization=request.auth.organization,
            user=request.user,
            key=key,
            defaults={"fingerprint": fingerprint},
        )
        if receipt.fingerprint != fingerprint:
            raise ApiError(422, REUSED)
        if not is_new:
            headers = {**receipt.headers, "Idempotent-Replayed": "true"}
            return HttpResponse(receipt.body, "application/json", receipt.status, headers=headers)
        response = handler(request, *args, **kwargs)
        if isinstance(response, Response) and response.status_code < 300:
            receipt.status, receipt.body = response.status_code, _kept_body(response.data)
            receipt.headers = {name: response[name] for name in KEPT_HEADERS if name in response}
            receipt.save()
        else:
            receipt.delete()
        return response


def _kept_body(data: Any) -> str:
    if isinstance(data, dict):
        data = {key: "" if key in SECRET_FIELDS else value for key, value in data.items()}
    return bytes(JSONRenderer().render(data)).decode()


def _fingerprint(request: Any) -> str:
    data = dict(request.POST.lists()) if isinstance(request.data, QueryDict) else request.data
    digest = hashlib.sha256(json.dumps([request.get_full_path(), data], sort_keys=True).encode())
    for _, uploads in sorted(request.FILES.lists()):
        for upload in uploads:
            for chunk in upload.chunks():
                digest.update(chunk)
            upload.seek(0)
    return digest.hexdigest()
