import json
import sys
from argparse import ArgumentParser
from typing import Any

from eia.cli import OfflineCommand
from eia.jobs import presence
from eia.ops import health


class Command(OfflineCommand):
    help = "Print the installation's health as JSON; exit 1 unless all is well."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--worker", action="store_true", help="ask only for a live worker on this host")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["worker"]:
            is_here = any(name.endswith(f"@{presence.host()}") for name in presence.living())
            report = {"status": "ok" if is_here else "down"}
        else:
            report = health.report()
        self.stdout.write(json.dumps(report))
        if report["status"] != "ok":
            sys.exit(1)
