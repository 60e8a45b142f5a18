"""Searches and calculations that may take long, and so run on a worker."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from django.db import transaction
from pydantic import TypeAdapter

import calc
from calc.design.barrier import design_barrier
from calc.design.barrier_line import BarrierRequest
from calc.design.reduction import ReductionRequest, needed_reductions
from calc.design.schema import DesignSettings, Ranges
from calc.design.targets import plain
from calc.design.uncertainty import uncertainty, uncertainty_tables
from calc.errors import InputError, Problem
from calc.schema.fields import Model
from calc.tables import Table
from calc.text import Text
from eia.jobs.queue import enqueue
from eia.jobs.registry import Progress
from eia.projects import store, validation
from eia.projects.models import Project
from eia.workbench.cases import case_of
from eia.workbench.models import Study

JOB = "study"
MOST_ACTIVE = 10
Outcome = dict[str, Any]


def _stored(tables: list[Table]) -> Any:
    return TypeAdapter(list[Table]).dump_python(tables, mode="json")


def tables_of(outcome: Outcome) -> list[Table]:
    return TypeAdapter(list[Table]).validate_python(outcome["tables"])


def _barrier(project: calc.Project, study: Study, request: BarrierRequest, progress: Progress) -> Outcome:
    design = design_barrier(project, study.site, request, study.scenario, progress)
    return {
        **{key: getattr(design, key) for key in ("length", "heights", "area", "least_possible", "is_least")},
        "unmet": [asdict(each) for each in design.unmet],
        "changes": plain(design.changes),
        "tallest": plain(design.tallest),
        "tables": _stored(design.tables),
    }


def _reduction(project: calc.Project, study: Study, request: ReductionRequest, progress: Progress) -> Outcome:
    found = needed_reductions(project, study.site, request, study.scenario)
    return {
        "needs": [asdict(need) for need in found.needs],
        "changes": plain(found.changes),
        "tables": _stored(found.tables),
    }


def _uncertainty(project: calc.Project, study: Study, request: Ranges, progress: Progress) -> Outcome:
    design = (project.design or DesignSettings()).model_copy(update={"uncertainty": request})
    project = project.model_copy(update={"design": design})
    spreads = uncertainty(project, progress=progress)
    tables = uncertainty_tables(project, spreads)
    return {"spreads": [asdict(spread) for spread in spreads], "changes": [], "tables": _stored(tables)}


@dataclass(frozen=True)
class StudyKind:
    title: Text
    request: type[Model]
    work: Callable[[calc.Project, Study, Any, Progress], Outcome]


KINDS = {
    "barrier": StudyKind(Text("遮音壁の設計", "Barrier design"), BarrierRequest, _barrier),
    "reduction": StudyKind(
        Text("音源ごとの必要低減量", "Reduction needed by source"), ReductionRequest, _reduction
    ),
    "uncertainty": StudyKind(Text("予測の不確実性", "Uncertainty"), Ranges, _uncertainty),
}


@transaction.atomic
def start(
    project: Project, kind: str, request: Any, site: str | None = None, scenario: str | None = None
) -> Study:
    """The problems' paths start at `request`. Uncertainty covers every site and scenario."""
    entries = plain(calc.validate(KINDS[kind].request, request))
    if kind == "uncertainty" and not any(entries.values()):
        raise InputError(Problem(Text("変動の幅を 1 つ以上入力してください。", "Give at least one range.")))
    store.lock(project)
    if project.studies.filter(job__status__in=("queued", "running")).count() >= MOST_ACTIVE:
        message = Text(
            "実行中の検討が {n} 件あります。終わるのを待つか、中止してください。",
            "{n} studies are under way. Wait for them, or cancel some.",
        )
        raise InputError(Problem(message.format(n=MOST_ACTIVE)))
    scope = case_of(store.load(project), site, scenario).scope | (
        {"site": ""} if kind == "uncertainty" else {}
    )
    job = enqueue(JOB, project.organization, {}, priority=1)
    return Study.objects.create(
        project=project,
        job=job,
        kind=kind,
        request=entries,
        version=project.version,
        digest=project.digest,
        **scope,
    )


def carry_out(study: Study, progress: Progress) -> Outcome:
    document = store.document(study.project, study.version)
    project = calc.load_project(validation.with_library(document, store.library_of(study.project)))
    kind = KINDS[study.kind]
    return kind.work(project, study, calc.validate(kind.request, study.request), progress)
