import os
import sys

from django.conf import settings
from django.core.management import BaseCommand


class Command(BaseCommand):
    help = "Run the tests of a checkout. The arguments are pytest's."

    def run_from_argv(self, argv: list[str]) -> None:
        if not (settings.BASE_DIR / "tests").is_dir():
            sys.exit("The tests come with the source code: run ./run test in a checkout.")
        os.chdir(settings.BASE_DIR)
        os.execv(sys.executable, [sys.executable, "-m", "pytest", *argv[2:]])
