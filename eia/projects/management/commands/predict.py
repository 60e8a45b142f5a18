import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import calc
from calc.errors import InputError, Problem
from calc.schema.project import BASE
from calc.text import Text
from eia.cli import OfflineCommand


class Command(OfflineCommand):
    help = "Predict the levels of a project file and print the results as JSON. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the project file")
        parser.add_argument("--no-grids", action="store_true", help="compute the receivers only")
        parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keep paths here for the next run")
        parser.add_argument("--threads", type=int, metavar="N", help="default: one for each core")
        parser.add_argument(
            "--trace", metavar="RECEIVER", help="print this receiver's paths and terms instead"
        )
        parser.add_argument("--site", help="the traced receiver's site, where the name alone does not tell")
        parser.add_argument("--scenario", help="the scenario to trace (default: base)")

    def handle(self, *args: Any, **options: Any) -> None:
        _check_options(options)
        project = calc.read_project(options["file"])
        if options["trace"] is None:
            content = calc.predict(
                project, grids=not options["no_grids"], cache=options["cache"], threads=options["threads"]
            ).to_json()
        else:
            scenario = options["scenario"] or BASE
            site = options["site"] or _site_of(project, options["trace"], scenario)
            trace = calc.trace(project, site, options["trace"], scenario)
            content = json.dumps(trace.to_dict(), ensure_ascii=False).encode()
        # Bytes, so that the JSON is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(content + b"\n")


def _refusal(option: str, message: Text) -> InputError:
    return InputError(Problem(message, place=Text.of(option)))


def _check_options(options: dict[str, Any]) -> None:
    if options["threads"] is not None and not 1 <= options["threads"] <= 1024:
        raise _refusal("--threads", Text("1 以上 1024 以下にしてください。", "Must be from 1 to 1024."))
    for name in ("site", "scenario"):
        if options[name] is not None and options["trace"] is None:
            raise _refusal(f"--{name}", Text("--trace と一緒に指定してください。", "Goes with --trace."))
    if options["cache"]:
        try:
            options["cache"].mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = Text("フォルダーを作れません（{cause}）。", "Cannot create the folder ({cause}).")
            raise _refusal("--cache", message.format(cause=error.strerror)) from None


def _site_of(project: calc.Project, receiver: str, scenario: str) -> str:
    if scenario not in (BASE, *(each.name for each in project.scenarios)):
        message = Text("比較ケース「{name}」はありません。", 'There is no scenario "{name}".')
        raise _refusal("--scenario", message.format(name=scenario))
    sites = [
        site.name
        for site in project.variant(scenario).sites
        if any(each.name == receiver for each in site.built().receivers)
    ]
    if len(sites) == 1:
        return sites[0]
    several = Text(
        "予測地点「{name}」は複数の予測箇所（{sites}）にあります。--site で指定してください。",
        'Several sites ({sites}) have a receiver "{name}". Choose one with --site.',
    )
    message = several if sites else Text("予測地点「{name}」はありません。", 'There is no receiver "{name}".')
    raise _refusal("--trace", message.format(name=receiver, sites=", ".join(sites)))
