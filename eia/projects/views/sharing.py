"""The page on which a project is opened to partner firms."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from calc.errors import InputError
from calc.text import Text
from eia.i18n import lazy_text
from eia.projects import sharing
from eia.projects.access import project_for
from eia.projects.models import ACCESS_LABELS

SHARED = Text("「{name}」と共有しました（{access}）。", 'Shared with "{name}" ({access}).')
ENDED = Text("「{name}」との共有を解除しました。", 'No longer shared with "{name}".')


class ShareForm(forms.Form):
    organization = forms.CharField(
        label=lazy_text("相手先の組織名", "Partner's organization"),
        max_length=200,
        help_text=lazy_text(
            "この EIA Noise に登録されている名称を、そのとおりに入力します。共有中の組織を入力すると権限を変更します。",
            "Exactly as it is registered here. Naming a firm that already has the project changes its access.",
        ),
    )
    access = forms.ChoiceField(label=lazy_text("権限", "Access"), choices=list(ACCESS_LABELS.items()))


@require_http_methods(["GET", "HEAD", "POST"])
def shares(request: HttpRequest, project_id: UUID) -> HttpResponse:
    is_post = request.method == "POST"
    project = project_for(request, project_id, share=is_post)
    form = ShareForm(request.POST if is_post else None)
    if form.is_valid():
        try:
            made = sharing.share(
                request, project, form.cleaned_data["organization"], form.cleaned_data["access"]
            )
        except InputError as error:
            form.add_error("organization", str(error.problems[0].message))
        else:
            messages.success(
                request, str(SHARED.format(name=made.organization.name, access=made.access_label))
            )
            return redirect("projects:sharing", project.id)
    context = {"project": project, "shares": sharing.visible(request, project), "form": form}
    return render(request, "projects/sharing.html", context)


@require_POST
def end(request: HttpRequest, project_id: UUID, share_id: UUID) -> HttpResponse:
    project = project_for(request, project_id, share=True)
    share = get_object_or_404(project.shares, id=share_id)
    sharing.unshare(request, share)
    messages.success(request, str(ENDED.format(name=share.organization.name)))
    return redirect("projects:sharing", project.id)
