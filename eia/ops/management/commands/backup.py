from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User

from calc.errors import InputError, Problem
from calc.text import Text
from eia.cli import DatabaseCommand
from eia.ops.backup.writing import write_backup

WRITTEN = Text("バックアップを作成しました: {path}", "Backup written: {path}")
CANNOT_WRITE = Text("書き込めません（{error}）。", "It cannot be written ({error}).")
NOTHING = Text(
    "{directory} にはデータがありません。EIA_DATA_DIR と DATABASE_URL を確認してください。",
    "There is no data in {directory}. Check EIA_DATA_DIR and DATABASE_URL.",
)


class Command(DatabaseCommand):
    help = "Write the database and all stored files to one zip file. The service may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        # A scheduled job with the wrong environment must not replace a good backup with an empty one.
        if not User.objects.exists():
            raise InputError(Problem(NOTHING.format(directory=settings.DATA_DIR)))
        try:
            write_backup(file)
        except OSError as error:
            problem = Problem(CANNOT_WRITE.format(error=error.strerror), place=Text.of(str(file)))
            raise InputError(problem) from error
        self.stdout.write(str(WRITTEN.format(path=file)))
