"""A report: the draft of a run with the assessor's edits, and its files. It needs no database."""

import datetime
from collections.abc import Callable
from dataclasses import replace

from calc.authoring import ReportSettings
from calc.text import language
from reports.chapters.whole import draft
from reports.editing import apply_edits
from reports.material import Material
from reports.tree.blocks import Document

Progress = Callable[[float], None]


class Report:
    def __init__(self, material: Material, settings: ReportSettings, today: datetime.date) -> None:
        self.material, self.settings = material, settings
        with language("ja"):
            self.edited = apply_edits(draft(material, settings, today), settings)

    def write(
        self, file_format: str, final: bool = False, progress: Progress = lambda fraction: None
    ) -> bytes:
        """Every file is marked as a draft unless it is `final`."""
        with language("ja"):
            if file_format == "xlsx":
                from reports.workbook import write_workbook

                return write_workbook(self.material, self.settings, final, progress)
            return write_document(replace(self.edited.document, draft=not final), file_format, progress)


def write_document(document: Document, file_format: str, progress: Progress) -> bytes:
    if file_format == "pdf":
        from reports.writers.pdf import write_pdf

        return write_pdf(document, progress)
    from reports.writers.word import write_word

    return write_word(document, progress)
