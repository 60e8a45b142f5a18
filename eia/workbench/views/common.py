"""What the workbench's pages share."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

import calc
from calc.design.comparison import scenario_label
from calc.errors import InputError
from calc.schema.parts import Parts
from calc.schema.project import BASE
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.pages.forms.widget import Names
from eia.pages.references import references
from eia.projects import store
from eia.projects.access import part_of, project_for
from eia.projects.models import Project
from eia.workbench.cases import Case, case_of

View = Callable[..., HttpResponse]


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def address(route: str, *args: Any, **query: Any) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return reverse(f"workbench:{route}", args=args) + (f"?{urlencode(given)}" if given else "")


def tell(request: HttpRequest, text: Text, **values: object) -> None:
    messages.success(request, str(text.format(**values)))


def tell_problems(request: HttpRequest, error: InputError) -> None:
    for problem in error.problems:
        messages.error(
            request, f"{problem.place}: {problem.message}" if problem.place else str(problem.message)
        )


def unavailable(request: HttpRequest, project: Project, error: InputError) -> HttpResponse:
    return render(request, "workbench/unavailable.html", {"project": project, "problems": error.problems})


def project_page(write: bool = False) -> Callable[[View], View]:
    """Give the view the project. A POST needs the right to edit; a fault that escapes is shown as a page."""

    def decorate(view: View) -> View:
        @wraps(view)
        def page(request: HttpRequest, project_id: Any, **more: Any) -> HttpResponse:
            project = project_for(request, project_id, write or request.method == "POST")
            try:
                return view(request, project, **more)
            except InputError as error:
                return unavailable(request, project, error)

        return page

    return decorate


def case_for(request: HttpRequest, project: Project) -> Case:
    """The site and the scenario that the query string names."""
    return case_of(store.load(project), request.GET.get("site"), request.GET.get("scenario"))


def scenario_choices(project: calc.Project) -> list[tuple[str, Text]]:
    return [
        (name, scenario_label(project, name)) for name in (BASE, *(each.name for each in project.scenarios))
    ]


def case_context(project: Project, case: Case) -> dict[str, Any]:
    return {
        "project": project,
        "scope": case.scope,
        "scope_query": urlencode(case.scope),
        "site_names": [site.name for site in case.variant.sites],
        "scenario_choices": scenario_choices(case.base),
        "scenario_label": scenario_label(case.base, case.scenario),
        "before_label": scenario_label(case.base, case.before) if case.before else None,
    }


def case_references(project: Project, case: Case) -> Mapping[str, Names]:
    """The names that forms offer, with those that exist only in the scenario."""
    found = dict(references(project))
    for key in vars(Parts()):
        found[key] = [item.name for item in getattr(case.context.site, key)]
    found["layouts"] = [layout.name for layout in case.site.layouts]
    found["traffic_counts"] = [count.name for count in case.variant.traffic_counts]
    return found


def form_page(
    request: HttpRequest, project: Project, tab: str, title: Text, *forms: SchemaForm, **more: Any
) -> HttpResponse:
    """A page of nothing but forms. `back` is where cancelling leads, by default the tab's own page."""
    context = {
        "project": project,
        "tab": tab,
        "title": title,
        "forms": forms,
        "back": reverse(tab, args=[project.id]),
    }
    return render(request, "workbench/form.html", context | more)


def deletion(key: str, tab: str) -> View:
    """The view that deletes a scenario or a measure, provided that it is as the page showed it."""

    @require_POST
    @project_page()
    def delete(request: HttpRequest, project: Project, part_id: UUID) -> HttpResponse:
        part = part_of(project, part_id, key)
        try:
            store.delete_part(project, part.id, user_of(request), whole_number(request, "version"))
            tell(request, Text("「{name}」を削除しました。", 'Deleted "{name}".'), name=part.name)
        except InputError as error:
            tell_problems(request, error)
        return redirect(tab, project.id)

    return delete


def whole_number(request: HttpRequest, key: str) -> int:
    try:
        return int(request.POST[key])
    except (KeyError, ValueError):
        raise BadRequest from None
