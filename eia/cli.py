"""The `eia` command, and the base classes of its subcommands."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.core.management import BaseCommand, execute_from_command_line, load_command_class

from calc.errors import InputError
from eia import environment
from eia.i18n import environment_language, use_language

BAD_INPUT = 2
INTERRUPTED = 130


class OfflineCommand(BaseCommand):
    """A command that needs no database. An `InputError` ends it with its message and exit code 2."""

    requires_system_checks: list[str] = []

    def run_from_argv(self, argv: list[str]) -> None:
        with use_language(environment_language()):
            try:
                super().run_from_argv(argv)
            except InputError as error:
                self.stderr.write(str(error))
                sys.exit(BAD_INPUT)


class DatabaseCommand(OfflineCommand):
    """The same, for a command that uses the database: it is created or migrated first."""

    def execute(self, *args: Any, **options: Any) -> Any:
        from eia.database import migrate

        migrate()
        return super().execute(*args, **options)


def main() -> None:
    # Start-up makes a great many objects that live until the end; collecting among them only costs time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    os.environ["DJANGO_SETTINGS_MODULE"] = "eia.settings"
    arguments = sys.argv[1:]
    if arguments == ["--version"]:
        print(f"EIA Noise {environment.version()}")
        return
    if not arguments or (arguments[0].startswith("--") and arguments[0] != "--help"):
        arguments = ["serve", *arguments]
    try:
        import_module("eia.settings")
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    try:
        # `predict` needs none of the apps, and starts sooner without them.
        if arguments[0] == "predict":
            load_command_class("eia.projects", "predict").run_from_argv(["eia", *arguments])
        else:
            execute_from_command_line(["eia", *arguments])
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
