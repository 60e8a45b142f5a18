"""What the account pages share."""

import math
from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from calc.text import Text
from eia.accounts.access import memberships

TOO_MANY = Text(
    "試行回数が上限に達しました。約 {minutes} 分後にもう一度お試しください。",
    "Too many attempts. Try again in about {minutes} minutes.",
)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def settings_page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return render(request, f"accounts/{name}.html", {"memberships": memberships(request), **context})


def notice_page(request: HttpRequest, title: Text, message: Text, status: int = 200) -> HttpResponse:
    return render(request, "accounts/notice.html", {"title": title, "message": message}, status=status)


def too_many(request: HttpRequest, wait_s: int) -> HttpResponse:
    message = TOO_MANY.format(minutes=math.ceil(wait_s / 60))
    response = notice_page(request, Text("しばらくお待ちください", "Please wait"), message, 429)
    response["Retry-After"] = str(wait_s)
    return response
