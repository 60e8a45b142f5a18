from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import audit, tokens
from eia.accounts.models import ApiToken, Membership, Organization, Role, Scope
from eia.cli import DatabaseCommand


class Command(DatabaseCommand):
    help = "Print a new API token. The user and the organization are created if they are new."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--organization", required=True)
        parser.add_argument("--name", default="command line", help="what the token is for")
        parser.add_argument("--scope", choices=Scope.values, default=Scope.WRITE.value)
        parser.add_argument("--days", type=int, default=tokens.DEFAULT_DAYS, help="days until it expires")
        parser.add_argument(
            "--role",
            choices=Role.values,
            help="of a new member (default: owner of a new organization, editor of an existing one)",
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        _check(options)
        user = User.objects.filter(username=options["user"]).first()
        user = user or User.objects.create_user(options["user"])
        organization, is_new = Organization.objects.get_or_create(name=options["organization"])
        role = options["role"] or (Role.OWNER if is_new else Role.EDITOR)
        if Membership.objects.get_or_create(user=user, organization=organization, defaults={"role": role})[1]:
            audit.record(None, organization, "member.added", user.username, role=role)
        _, key = tokens.issue(user, organization, options["name"], options["scope"], options["days"])
        self.stdout.write(key)


def _check(options: dict[str, Any]) -> None:
    fields: dict[str, Any] = {
        "user": User._meta.get_field("username"),
        "organization": Organization._meta.get_field("name"),
        "name": ApiToken._meta.get_field("name"),
    }
    for option, field in fields.items():
        try:
            field.clean(options[option], None)
        except ValidationError as error:
            raise InputError(Problem(Text.of(" ".join(error.messages)), (option,))) from error
    if not 1 <= options["days"] <= tokens.MAX_DAYS:
        message = Text("1〜{most} 日で指定してください。", "Give 1 to {most} days.")
        raise InputError(Problem(message.format(most=tokens.MAX_DAYS), ("days",)))
