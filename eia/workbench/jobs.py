from typing import Any

from eia.jobs.models import Job
from eia.jobs.registry import Progress, handler
from eia.workbench import studies


@handler(studies.JOB)
def study(job: Job, progress: Progress) -> Any:
    return studies.carry_out(job.study, progress)
