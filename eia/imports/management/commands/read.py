import json
from argparse import ArgumentParser
from itertools import chain
from typing import Any

from calc.errors import InputError, Problem
from calc.readers.files import local_files
from calc.readers.kinds import KINDS, read
from calc.readers.options import MAPPINGS, Options, load_options
from calc.text import Text
from eia.cli import OfflineCommand


class Command(OfflineCommand):
    help = "Print an imported file as JSON. What was assumed or skipped also goes to standard error."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
        parser.add_argument("files", nargs="+", metavar="FILE")
        for name, field in Options.model_fields.items():
            if name in MAPPINGS:
                flag = f"--{name.removesuffix('s')}"
                parser.add_argument(
                    flag, dest=name, action="append", metavar="KEY=VALUE", help=field.description
                )
            else:
                parser.add_argument(f"--{name.replace('_', '-')}", help=field.description)

    def handle(self, *args: Any, kind: str, files: list[str], **given: Any) -> None:
        values = {name: given.get(name) for name in Options.model_fields}
        values |= {name: dict(map(_pair, values[name] or [])) for name in MAPPINGS}
        if kind == "traffic":
            values["section"] = values["section"] or "*"
        reading = read(kind, local_files(files), load_options(values))
        if reading.questions:
            raise InputError(*(question.problem(_flag(question.option)) for question in reading.questions))
        remarks = {name: list(map(str, getattr(reading, name))) for name in ("warnings", "notes", "skipped")}
        for message in chain(*remarks.values()):
            self.stderr.write(message, style_func=str)
        facts = {"crs": reading.crs, "source_crs": reading.source_crs} if reading.crs else {}
        self.stdout.write(json.dumps(reading.data | facts | remarks, ensure_ascii=False))


def _pair(argument: str) -> tuple[str, str]:
    key, equals, value = argument.partition("=")
    if not equals:
        raise InputError(
            Problem(
                Text(f"「{argument}」は KEY=VALUE の形にしてください", f"Write '{argument}' as KEY=VALUE")
            )
        )
    return key, value


def _flag(option: str) -> str:
    """`--answer F12=` for `answers.F12`."""
    group, dot, key = option.partition(".")
    return f"--{group.removesuffix('s')} {key}=" if dot else f"--{option.replace('_', '-')} "
