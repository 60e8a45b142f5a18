from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from calc.text import Text
from eia.cli import OfflineCommand
from eia.ops.backup.restoring import restore_backup

RESTORED = Text("{path} から復元しました。", "Restored from {path}.")


class Command(OfflineCommand):
    help = "Fill an empty installation, on SQLite or PostgreSQL, from a backup."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        restore_backup(file)
        self.stdout.write(str(RESTORED.format(path=file)))
