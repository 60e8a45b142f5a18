"""Links to the site, and mail that carries them."""

import logging
from typing import Any

from django.conf import settings
from django.core.mail import send_mail

from calc.text import Text

log = logging.getLogger(__name__)

LOCAL_URL = "http://127.0.0.1:8000"


def link_to(path: str, request: Any = None) -> str:
    if request is None or settings.PUBLIC_URL:
        return (settings.PUBLIC_URL or LOCAL_URL) + path
    return request.build_absolute_uri(path)


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def send(address: str, subject: Text, body: Text) -> bool:
    """Send in both languages, as the reader's is not known. False if the mail did not go."""
    if not (address and is_set_up()):
        return False
    try:
        send_mail(f"[EIA Noise] {subject.ja} / {subject.en}", f"{body.ja}\n\n{body.en}\n", None, [address])
    except OSError as error:
        log.error("Mail could not be sent: %s", error)
        return False
    return True
