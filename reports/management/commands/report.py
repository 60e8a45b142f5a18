from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

import calc
from calc.authoring import ReportSettings
from calc.errors import InputError, Problem
from calc.text import Text
from eia.cli import OfflineCommand
from eia.jobs import files
from reports.formats import MEDIA_TYPES


class Command(OfflineCommand):
    help = "Predict a project file and write its report as PDF, Word or Excel. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the project file")
        parser.add_argument(
            "-o", "--output", type=Path, required=True, metavar="OUT", help="a .pdf, .docx or .xlsx"
        )
        parser.add_argument(
            "--final", action="store_true", help="no draft mark; refused while the text is unfinished"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        from reports.check import check
        from reports.material import Material
        from reports.report import Report

        output: Path = options["output"]
        file_format = _format_of(output)
        project = calc.read_project(options["file"])
        material = Material(project, calc.predict(project, grids=file_format != "xlsx"))
        report = Report(material, project.report or ReportSettings(), timezone.localdate())
        findings = [
            f for f in check(report) if file_format != "xlsx" or not f.block or f.kind == "exceedance"
        ]
        if options["final"] and (blocking := [finding for finding in findings if finding.blocking]):
            raise InputError(*(Problem(Text.of(str(finding))) for finding in blocking))
        content = report.write(file_format, options["final"])
        try:
            files.write(output, content)
        except OSError as error:
            raise _refusal(
                output,
                Text("書き込めません（{cause}）。", "Cannot be written ({cause}).").format(
                    cause=error.strerror
                ),
            ) from None
        for finding in findings:
            self.stderr.write(str(finding), style_func=self.style.WARNING)


def _refusal(output: Path, message: Text) -> InputError:
    return InputError(Problem(message, place=Text.of(str(output))))


def _format_of(output: Path) -> str:
    file_format = output.suffix.lower().lstrip(".")
    if file_format not in MEDIA_TYPES:
        raise _refusal(
            output,
            Text(
                "出力ファイルの拡張子は .pdf、.docx、.xlsx のいずれかにしてください。",
                "The output must end in .pdf, .docx or .xlsx.",
            ),
        )
    return file_format
