from argparse import ArgumentParser
from typing import Any

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts.models import Organization
from eia.cli import DatabaseCommand
from eia.projects.examples import load_examples


class Command(DatabaseCommand):
    help = "Add the example projects to an organization, leaving out those that it has."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--organization", required=True, metavar="NAME")

    def handle(self, *args: Any, **options: Any) -> None:
        organization = Organization.objects.filter(name=options["organization"]).first()
        if organization is None:
            message = Text("組織「{name}」はありません。", 'There is no organization "{name}".')
            raise InputError(
                Problem(message.format(name=options["organization"]), place=Text.of("--organization"))
            )
        for project in load_examples(organization, None):
            self.stdout.write(project.name)
