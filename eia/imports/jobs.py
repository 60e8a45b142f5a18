from eia.imports.control import JOB
from eia.imports.models import Import
from eia.jobs.models import Job
from eia.jobs.registry import Progress, handler


@handler(JOB)
def read(job: Job, progress: Progress) -> None:
    from eia.imports.reading import read_import

    if record := Import.objects.filter(id=job.payload["import"], revision=job.payload["revision"]).first():
        read_import(record, progress)
