"""Makes the context of a site in a scenario, and places the faults found on the way in the project file."""

from collections.abc import Iterator
from contextlib import contextmanager

from calc.engine.calibration import calibrate
from calc.engine.context import Context
from calc.errors import InputError, Problem
from calc.schema.checks import as_entered
from calc.schema.messages import located
from calc.schema.project import BASE, Project
from calc.text import Text


@contextmanager
def faults_placed(context: Context) -> Iterator[None]:
    """Turn problems whose paths start at the built site into problems of the project file."""
    try:
        yield
    except InputError as error:
        raise InputError(*(_placed(problem, context) for problem in error.problems)) from None


def _placed(problem: Problem, context: Context) -> Problem:
    if problem.place:
        return problem
    index = [site.name for site in context.project.sites].index(context.site.name)
    problem = as_entered(problem, context.entered, context.site).under("sites", index)
    problem = located(problem, Project, context.project)
    if context.scenario == BASE or problem.place is None:
        return problem
    scenario = Text("比較ケース「{name}」 › ", 'Scenario "{name}" › ').format(name=context.scenario)
    return Problem(problem.message, place=scenario + problem.place)


def prepared(variant: Project, site: str, scenario: str, threads: int | None = None) -> Context:
    """A context whose sources have all agreed to run."""
    context = Context(variant, variant.site(site), scenario, threads)
    with faults_placed(context):
        context.field  # noqa: B018
    return context


def corrected(context: Context, base: Project) -> Context:
    """The context with its correction to a measurement worked out, if its site asks for one."""
    calibration = context.site.calibration
    if calibration and not context.corrections:
        in_base = any(site.name == calibration.site for site in base.sites)
        project, scenario = (base, BASE) if in_base else (context.project, context.scenario)
        present = prepared(project, calibration.site, scenario, context.threads)
        with faults_placed(context):
            calibrate(context, calibration, present)
    return context
