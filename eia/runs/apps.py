from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "eia.runs"

    def ready(self) -> None:
        from eia.jobs.queue import job_ended
        from eia.projects.trash import project_deleted
        from eia.runs import control

        job_ended.connect(control.on_job_ended)
        project_deleted.connect(control.on_project_deleted)
