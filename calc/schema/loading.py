"""Reads a project file, or says exactly what is wrong with it."""

import codecs
import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from calc.design.checks import design_problems
from calc.errors import InputError, Problem
from calc.schema.checks import project_problems
from calc.schema.fields import Model
from calc.schema.messages import located, translated
from calc.schema.project import Project
from calc.text import Text

MAX_FILE_BYTES = 100_000_000
MAX_PROBLEMS = 50

M = TypeVar("M", bound=Model)


def validate(model: type[M], data: Any) -> M:
    """One object by itself. The problems' paths start at it."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [
            problem for fault in error.errors()[:MAX_PROBLEMS] for problem in translated(fault, model, data)
        ]
        raise InputError(*(located(problem, model, data) for problem in problems)) from None


def load_project(document: Any) -> Project:
    """The project in a parsed project file, with its references and geometry checked."""
    project = validate(Project, document)
    if problems := (project_problems(project) or design_problems(project))[:MAX_PROBLEMS]:
        raise InputError(*(located(problem, Project, document) for problem in problems))
    return project


def read_project(path: Path | str) -> Project:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        message = Text("ファイルを読めません（{cause}）。", "Cannot read the file ({cause}).")
        raise InputError(Problem(message.format(cause=error.strerror), place=Text.of(str(path)))) from None
    return load_project(parse_json(content, str(path)))


def parse_json(content: bytes, name: str = "JSON") -> Any:
    """JSON in UTF-8, UTF-16 or CP932. A key given twice is an error, since one value would be lost."""

    def fault(ja: str, en: str) -> InputError:
        return InputError(Problem(Text(ja, en), place=Text.of(name)))

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            seen: set[str] = set()
            key = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
            owner = f"{found['name']!r}: " if isinstance(found.get("name"), str) else ""
            raise fault(f"{owner}キー {key!r} が 2 回あります。", f"{owner}The key {key!r} is given twice.")
        return found

    if len(content) > MAX_FILE_BYTES:
        megabytes = MAX_FILE_BYTES // 1_000_000
        raise fault(f"ファイルは {megabytes} MB までです。", f"The file is larger than {megabytes} MB.")
    try:
        return json.loads(_decoded(content), object_pairs_hook=distinct)
    except InputError:
        raise
    except UnicodeDecodeError:
        raise fault(
            "文字コードを判別できません。UTF-8 で保存してください。", "Unknown encoding. Save it as UTF-8."
        ) from None
    except json.JSONDecodeError as error:
        raise fault(
            f"{error.lineno} 行目の {error.colno} 文字目が JSON として正しくありません（{error.msg}）。",
            f"Not valid JSON at line {error.lineno}, column {error.colno} ({error.msg}).",
        ) from None
    except (RecursionError, ValueError):
        raise fault(
            "入れ子が深すぎるか、数値の桁が多すぎます。", "Nested too deeply, or a number is too long."
        ) from None


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return content.decode("cp932")
