"""Brings a survey point up to date with its log."""

from typing import Any

from calc.schema.project import Project
from calc.surveys.log import LevelLog
from calc.surveys.schema import Analysis, Survey
from calc.surveys.summary import Summary, summarise
from calc.surveys.verdicts import periods_of


def summary_of(project: Project, survey: Survey, log: LevelLog) -> Summary:
    return summarise(log, periods_of(project, survey), survey.analysis or Analysis())


def summarised(project: Project, survey: Survey, log: LevelLog) -> dict[str, Any]:
    """The point as the project file holds it, with the levels that its log and its analysis now give."""
    summary = summary_of(project, survey, log)
    data = survey.model_dump(mode="json", exclude_unset=True) | summary.survey_fields()
    data["analysed"] = survey.analysis_digest
    data["bands"] = [
        {"period": period.key, "start": period.hours[0], "end": period.hours[-1] + 1}
        for period in periods_of(project, survey)
    ]
    if survey.analysis and survey.analysis.events:
        data["analysis"]["events"] = [
            event.model_dump(mode="json", exclude_none=True) for event in summary.events
        ]
    return data
