"""Making and changing a scenario. What has a place on the plan is changed there."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

import calc
from calc.design.description import changes_table
from calc.design.editing import with_edit
from calc.design.inputs import scaled_count
from calc.design.measures import Traffic
from calc.design.schema import Change, DesignSettings, Scenario
from calc.design.targets import find, plain
from calc.errors import InputError
from calc.schema.fields import Model
from calc.text import Text
from eia.pages.forms import SchemaForm
from eia.pages.references import references
from eia.projects import outline, store
from eia.projects.access import part_of
from eia.projects.models import Part, Project
from eia.workbench.views.common import (
    address,
    form_page,
    posted,
    project_page,
    tell,
    tell_problems,
    user_of,
    whole_number,
)

TAB = "workbench:scenarios"
SAVED = Text("保存しました。", "Saved.")


def _form(request: HttpRequest, project: Project, stored: dict[str, Any] | None) -> SchemaForm:
    others = [
        part.name for part in store.parts(project, "scenarios") if part.name != (stored or {}).get("name")
    ]
    return SchemaForm(
        Scenario, stored, posted(request), references={"scenarios": others}, exclude=["changes"]
    )


@project_page(write=True)
def new_scenario(request: HttpRequest, project: Project) -> HttpResponse:
    form = _form(request, project, None)
    if form.is_valid():
        try:
            part = store.add_part(project, "scenarios", form.value, user_of(request))
            return redirect(address("scenario", project.id, part.id))
        except InputError as error:
            form.add_problems(error.problems)
    return form_page(request, project, TAB, Text("比較ケースの追加", "New scenario"), form)


@project_page(write=True)
def base_role(request: HttpRequest, project: Project) -> HttpResponse:
    form = SchemaForm(DesignSettings, plain(store.load(project).design), posted(request), only=["base_role"])
    if form.is_valid():
        store.patch_part(project, project.id, {"design": form.value}, user_of(request), project.version)
        tell(request, SAVED)
        return redirect(address("scenarios", project.id))
    return form_page(request, project, TAB, Text("基本ケース", "Base case"), form)


def _named(loaded: calc.Project, part: Part) -> Scenario:
    return next(each for each in loaded.scenarios if each.name == part.name)


@project_page()
def scenario(request: HttpRequest, project: Project, part_id: UUID) -> HttpResponse:
    part = part_of(project, part_id, "scenarios")
    form = _form(request, project, part.data)
    if form.is_valid():
        try:
            store.update_part(project, part.id, form.value, user_of(request), project.version)
            tell(request, SAVED)
            return redirect(request.path)
        except InputError as error:
            form.add_problems(error.problems)
    loaded = store.load(project)
    variant = loaded.variant(part.name)
    context = {
        "project": project,
        "part": part,
        "form": form,
        "changes": changes_table(loaded, _named(loaded, part)),
        "sites": [site.name for site in variant.sites],
        "counts": [count.name for count in variant.traffic_counts],
    }
    return render(request, "workbench/scenario.html", context)


@require_POST
@project_page()
def take_back(request: HttpRequest, project: Project, part_id: UUID) -> HttpResponse:
    """Remove one change, by its place in the list as it was at the version that the page showed."""
    part = part_of(project, part_id, "scenarios")
    index, version = whole_number(request, "index"), whole_number(request, "version")
    try:
        with store.editing(project, user_of(request), version) as draft:
            changes = draft.rows.by_id[part.id].data.get("changes", []) if part.id in draft.rows.by_id else []
            draft.patch(
                part.id, {"changes": [each for number, each in enumerate(changes) if number != index]}
            )
        tell(request, Text("変更を取り消しました。", "The change was taken back."))
    except InputError as error:
        tell_problems(request, error)
    return redirect(address("scenario", project.id, part.id))


def _store_changes(request: HttpRequest, project: Project, part: Part, changes: list[Change]) -> HttpResponse:
    store.patch_part(project, part.id, {"changes": plain(changes)}, user_of(request), project.version)
    tell(request, SAVED)
    return redirect(address("scenario", project.id, part.id))


@project_page(write=True)
def scale_traffic(request: HttpRequest, project: Project, part_id: UUID) -> HttpResponse:
    part, loaded = part_of(project, part_id, "scenarios"), store.load(project)
    variant = loaded.variant(part.name)
    form = SchemaForm(
        Traffic,
        None,
        posted(request),
        references={"candidates": [each.name for each in variant.traffic_counts]},
    )
    if form.is_valid():
        entries = calc.validate(Traffic, form.value)
        try:
            added = [
                scaled_count(variant, name, entries.factor) for name in dict.fromkeys(entries.applies_to)
            ]
            return _store_changes(request, project, part, [*_named(loaded, part).changes, *added])
        except InputError as error:
            form.add_problems(error.problems, under=("entries",))
    title = Text("「{name}」の交通量の増減", 'More or less traffic in "{name}"').format(name=part.name)
    return form_page(request, project, TAB, title, form, back=address("scenario", project.id, part.id))


@project_page(write=True)
def change_object(request: HttpRequest, project: Project, part_id: UUID) -> HttpResponse:
    """A traffic count, or a site's own fields, as it stands in the scenario."""
    part, loaded = part_of(project, part_id, "scenarios"), store.load(project)
    key, own = request.GET.get("list", "sites"), _named(loaded, part)
    if key not in ("sites", "traffic_counts") or "name" not in request.GET:
        return redirect(address("scenario", project.id, part.id))
    place = find(loaded.variant(part.name), [key, request.GET["name"]])
    model: type[Model] = type(place.value)
    hidden = ["name", *outline.lists_of(key)]
    form = SchemaForm(
        model, plain(place.value), posted(request), references=references(project), exclude=hidden
    )
    if form.is_valid() or "_remove" in request.POST:
        try:
            value = None if "_remove" in request.POST else plain(calc.validate(model, form.value))
            return _store_changes(
                request,
                project,
                part,
                with_edit(loaded.variant(own.before), own.changes, place.target, value),
            )
        except InputError as error:
            form.add_problems(error.problems, under=("entries",))
    title = Text("「{name}」での{what}「{object}」", '{what} "{object}" in "{name}"')
    title = title.format(name=part.name, what=model.title, object=place.value.name)
    return form_page(
        request,
        project,
        TAB,
        title,
        form,
        back=address("scenario", project.id, part.id),
        removable=key == "sites",
    )
