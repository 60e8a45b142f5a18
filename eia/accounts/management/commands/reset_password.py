from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import passwords
from eia.cli import DatabaseCommand

UNKNOWN = Text("ユーザー「{name}」は存在しません。", 'There is no user "{name}".')


class Command(DatabaseCommand):
    help = "Print a link, good once and for 24 hours, with which a user sets a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username=options["user"]).first()
        if user is None:
            raise InputError(Problem(UNKNOWN.format(name=options["user"])))
        self.stdout.write(passwords.reset_link(user))
