"""Every scenario must give a valid project, whatever has happened to the base since it was made."""

from calc.design.changes import applied, blamed, lineage
from calc.errors import InputError, Problem
from calc.schema.checks import project_problems
from calc.schema.project import Project


def design_problems(project: Project) -> list[Problem]:
    """For a project whose base case is sound. A scenario is passed over if one that it builds on is at fault."""
    found: dict[str, list[Problem]] = {}
    for index, scenario in enumerate(project.scenarios):
        try:
            variant = applied(project, scenario).model_copy(update={"report": None})
        except InputError as error:
            found[scenario.name] = error.problems
            if error.problems[0].path[-1] == "builds_on":
                return error.problems
        else:
            found[scenario.name] = [
                blamed(problem, variant, scenario.changes).under("scenarios", index)
                for problem in (project_problems(variant) if scenario.changes else [])
            ]
    return [
        problem
        for scenario in project.scenarios
        if not any(found[link.name] for link in lineage(project, scenario)[:-1])
        for problem in found[scenario.name]
    ]
