"""An organization's members, invitations, tokens and audit log."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from calc.errors import InputError
from calc.text import Text
from eia.accounts import invitations, members, tokens
from eia.accounts.access import NEEDS_OWNER, membership_for
from eia.accounts.forms import InvitationForm, OrganizationForm, RoleForm, TokenForm
from eia.accounts.views.common import posted, settings_page

EVENTS_PER_PAGE = 100
SAVED = Text("変更しました。", "Changed.")


@contextmanager
def _reported(request: HttpRequest, success: Text) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, str(error.problems[0].message))
    else:
        messages.success(request, str(success))


def new_organization(request: HttpRequest) -> HttpResponse:
    if not members.may_found(request):
        raise PermissionDenied(str(NEEDS_OWNER))
    form = OrganizationForm(posted(request))
    if form.is_valid():
        try:
            return redirect("accounts:members", members.found(request, form.cleaned_data["name"]).id)
        except InputError as error:
            form.add_error("name", str(error.problems[0].message))
    return settings_page(request, "new_organization", form=form)


@never_cache
def member_list(request: HttpRequest, organization_id: UUID) -> HttpResponse:
    """Posting here invites someone. The link is in this answer only: its key is not stored."""
    mine = membership_for(request, organization_id, owner=request.method == "POST")
    form, link, mailed = InvitationForm(posted(request)), None, False
    if form.is_valid():
        _, link, mailed = invitations.invite(request, mine.organization, **form.cleaned_data)
        form = InvitationForm()
    return settings_page(
        request,
        "members",
        mine=mine,
        members=mine.organization.memberships.select_related("user"),
        roles=RoleForm.base_fields["role"],
        invitations=invitations.pending().filter(organization=mine.organization),
        valid_days=invitations.VALID_DAYS,
        form=form,
        link=link,
        mailed=mailed,
    )


@require_POST
def rename(request: HttpRequest, organization_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id, owner=True)
    form = OrganizationForm(request.POST)
    if form.is_valid():
        with _reported(request, SAVED):
            members.rename(mine.organization, form.cleaned_data["name"], request)
    else:
        messages.error(request, f"{form['name'].label}: {form.errors['name'][0]}")
    return redirect("accounts:members", organization_id)


@require_POST
def set_role(request: HttpRequest, organization_id: UUID, member_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id, owner=True)
    member = get_object_or_404(mine.organization.memberships, id=member_id)
    form = RoleForm(request.POST)
    if not form.is_valid():
        raise BadRequest
    with _reported(request, SAVED):
        members.set_role(member, form.cleaned_data["role"], request)
    return redirect("accounts:members", organization_id)


@require_POST
def remove_member(request: HttpRequest, organization_id: UUID, member_id: UUID) -> HttpResponse:
    """An owner removes anyone; anyone may leave."""
    is_leaving = membership_for(request, organization_id).id == member_id
    mine = membership_for(request, organization_id, owner=not is_leaving)
    member = get_object_or_404(mine.organization.memberships, id=member_id)
    done = Text("{name} を組織から外しました。", "{name} is no longer a member.")
    with _reported(request, done.format(name=member.user.username)):
        members.remove(member, request)
    return redirect("accounts:settings") if is_leaving else redirect("accounts:members", organization_id)


@require_POST
def withdraw_invitation(request: HttpRequest, organization_id: UUID, invitation_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id, owner=True)
    invitations.withdraw(get_object_or_404(mine.organization.invitations, id=invitation_id), request)
    return redirect("accounts:members", organization_id)


@never_cache
def token_list(request: HttpRequest, organization_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id)
    form, key = TokenForm(posted(request)), None
    if form.is_valid():
        _, key = tokens.issue(mine.user, mine.organization, **form.cleaned_data, by=request)
        form = TokenForm()
    return settings_page(request, "tokens", mine=mine, tokens=tokens.visible_to(mine), form=form, key=key)


@require_POST
def revoke_token(request: HttpRequest, organization_id: UUID, token_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id)
    tokens.revoke(get_object_or_404(tokens.visible_to(mine), id=token_id), request)
    return redirect("accounts:tokens", organization_id)


@require_safe
def audit_log(request: HttpRequest, organization_id: UUID) -> HttpResponse:
    mine = membership_for(request, organization_id, owner=True)
    search = request.GET.get("search", "").replace("\0", "").strip()
    matches = Q(actor__icontains=search) | Q(target__icontains=search) | Q(action__icontains=search)
    events = Paginator(mine.organization.audit_events.filter(matches), EVENTS_PER_PAGE)
    page = events.get_page(request.GET.get("page"))
    return settings_page(request, "audit", mine=mine, events=page, search=search)
