"""Following an invitation, or the link to the first account."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from calc.text import Text
from eia.accounts import invitations
from eia.accounts.forms import FirstAccountForm, SignUpForm
from eia.accounts.models import Invitation, Organization
from eia.accounts.views.common import notice_page, posted, user_of
from eia.projects.examples import load_examples

SPENT = Text(
    "このリンクは使用済みか、有効期限を過ぎています。アカウントがある場合はサインインしてください。"
    "ない場合は、組織の管理者に新しいリンクを依頼してください。",
    "This link has been used or has expired. Sign in if you have an account, or ask an owner for a new link.",
)
JOINED = Text("「{name}」に参加しました。", 'You have joined "{name}".')


@login_not_required
@never_cache
def join(request: HttpRequest, key: str) -> HttpResponse:
    invitation = invitations.find(key)
    if invitation is None:
        return notice_page(request, Text("リンクが無効です", "The link is not valid"), SPENT, 404)
    if invitation.organization is None:
        return _first_account(request, invitation)
    form = None
    if not request.user.is_authenticated:
        form = SignUpForm(posted(request), initial={"email": invitation.email})
    if request.method != "POST" or (form and not form.is_valid()):
        return render(request, "accounts/join.html", {"form": form, "invitation": invitation})
    with transaction.atomic():
        user = form.save() if form else user_of(request)
        invitations.accept(invitation, user, invitation.organization)
    login(request, user)
    messages.success(request, str(JOINED.format(name=invitation.organization.name)))
    return redirect("/")


def _first_account(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    form = FirstAccountForm(posted(request))
    if not form.is_valid():
        return render(request, "accounts/first_account.html", {"form": form})
    with transaction.atomic():
        user = form.save()
        organization, _ = Organization.objects.get_or_create(name=form.cleaned_data["organization"])
        invitations.accept(invitation, user, organization)
    login(request, user)
    load_examples(organization, user)
    return redirect("/")
