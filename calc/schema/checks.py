"""Faults that involve more than one object: names, references, and who stands where."""

from collections.abc import Iterator, Mapping
from functools import cache

from calc.errors import InputError, Path, Problem
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model, Named
from calc.schema.placement import placement_problems
from calc.schema.project import BASE, Project
from calc.schema.site import OWN_SETTINGS, Site
from calc.text import Text

Names = Mapping[str, set[str]]


def project_problems(project: Project) -> list[Problem]:
    names = _names(project)
    problems = [*_duplicates(project), *_dangling(project, names, skip="sites")]
    for index, scenario in enumerate(project.scenarios):
        if scenario.name == BASE:
            message = Text(
                "base は基本ケースの名称なので使えません。", '"base" is the name of the base case.'
            )
            problems.append(Problem(message, ("scenarios", index, "name")))
    for index, site in enumerate(project.sites):
        problems += [problem.under("sites", index) for problem in _site_problems(site, project, names)]
    return problems


def _site_problems(site: Site, project: Project, project_names: Names) -> list[Problem]:
    if problems := [*_duplicates(site), *_misplaced_kinds(site)]:
        return problems
    try:
        built = site.built()
    except InputError as error:
        return error.problems
    if problems := list(_dangling(site, {**project_names, **_names(built)})):
        return problems
    problems = [*_duplicates(built), *placement_problems(built), *built.method.problems(built, project)]
    for index, source in enumerate(built.sources):
        problems += [problem.under("sources", index) for problem in source.problems(built, project)]
    return [as_entered(problem, site, built) for problem in problems]


def as_entered(problem: Problem, site: Site, built: Site) -> Problem:
    """A problem of the built site, with a path that exists in the site as entered."""
    if len(problem.path) < 2 or not isinstance(index := problem.path[1], int):
        return problem
    key = str(problem.path[0])
    if index < len(getattr(site, key)):
        return problem
    made = getattr(built, key)[index]
    message = Text("{title}「{name}」: {cause}", '{title} "{name}": {cause}')
    owners = (
        number for number, layout in enumerate(site.layouts) if made in getattr(layout.build(site), key)
    )
    number = next(owners, None)
    path: Path = ("sources",)
    if number is not None:
        path = ("layouts", number, *site.layouts[number].field_of(made.name, problem.path[2:]))
    return Problem(message.format(title=made.title, name=made.name, cause=problem.message), path)


def _named_lists(owner: Model) -> Iterator[tuple[str, list[Named]]]:
    for key in type(owner).model_fields:
        value = getattr(owner, key)
        if isinstance(value, list) and all(isinstance(item, Named) for item in value[:1]):
            yield key, value


def _names(owner: Model) -> dict[str, set[str]]:
    return {key: {item.name for item in items} for key, items in _named_lists(owner)}


def _duplicates(owner: Model) -> Iterator[Problem]:
    for key, items in _named_lists(owner):
        seen = set()
        for index, item in enumerate(items):
            if item.name in seen:
                yield Problem(
                    Text("同じ名称がすでにあります。", "That name is already in use."), (key, index, "name")
                )
            seen.add(item.name)


def _misplaced_kinds(site: Site) -> Iterator[Problem]:
    message = Text(
        "「{method}」の予測箇所には「{kind}」を置けません。",
        'A site assessed as "{method}" cannot have a "{kind}".',
    )
    for key, assessments in OWN_SETTINGS.items():
        if getattr(site, key) is not None and site.assessment not in assessments:
            yield Problem(message.format(method=site.method.label, kind=describe(Site)[key].label), (key,))
    for key in ("sources", "layouts"):
        for index, item in enumerate(getattr(site, key)):
            if site.assessment not in item.assessments:
                yield Problem(message.format(method=site.method.label, kind=item.title), (key, index, "kind"))


def _may_refer(spec: FieldSpec) -> bool:
    models = [spec.model] if spec.model else spec.variants.values()
    return bool(spec.refers or (spec.item and _may_refer(spec.item)) or any(map(_referring_fields, models)))


@cache
def _referring_fields(model: type[Model]) -> list[FieldSpec]:
    return [spec for spec in describe(model).values() if _may_refer(spec)]


def _dangling(owner: Model, names: Names, skip: str = "") -> Iterator[Problem]:
    """References, declared with `refers`, to a name that does not exist."""
    for spec in _referring_fields(type(owner)):
        value = getattr(owner, spec.name)
        if spec.name == skip or value is None:
            continue
        listed = isinstance(value, list | tuple)
        for index, item in enumerate(value if listed else [value]):
            path = (spec.name, index) if listed else (spec.name,)
            if isinstance(item, Model):
                yield from (problem.under(*path) for problem in _dangling(item, names))
            elif isinstance(item, str) and spec.refers and item not in names.get(spec.refers, [item]):
                label = (describe(Site) | describe(Project))[spec.refers].label
                message = Text("{label}に「{name}」がありません。", 'There is no "{name}" among the {label}.')
                yield Problem(message.format(label=Text(label.ja, label.en.lower()), name=item), path)
