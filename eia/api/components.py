"""JSON Schemas of calc's types, for the OpenAPI document and for the project file."""

from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode

import calc

_PENDING = "x-calc-type"
_types: list[Any] = []


class _AsWritten(GenerateJsonSchema):
    """calc writes every field of its results, default or not, except the laws of a trace."""

    def dataclass_args_schema(self, schema: Any) -> dict[str, Any]:
        fields = [field for field in schema["fields"] if field["name"] != "law"]
        described = super().dataclass_args_schema(schema | {"fields": fields})
        return described | {"required": list(described["properties"])}


def ref(annotation: Any) -> dict[str, Any]:
    """The schema of a pydantic model, a dataclass or a list of either, to use anywhere in `extend_schema`."""
    if annotation not in _types:
        _types.append(annotation)
    return {_PENDING: _types.index(annotation)}


def add_calc_components(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """Resolve every `ref` in one pass, so that two types of one name get different components."""
    inputs = [(index, _mode(each), TypeAdapter(each)) for index, each in enumerate(_types)]
    schemas, shared = TypeAdapter.json_schemas(
        inputs, ref_template="#/components/schemas/calc.{model}", schema_generator=_AsWritten
    )

    def resolved(node: Any) -> Any:
        if isinstance(node, list):
            return [resolved(item) for item in node]
        if not isinstance(node, dict):
            return node
        rest = {key: resolved(value) for key, value in node.items() if key != _PENDING}
        return schemas[inputs[node[_PENDING]][:2]] | rest if _PENDING in node else rest

    result = resolved(result)
    result["components"]["schemas"] |= {f"calc.{name}": each for name, each in shared["$defs"].items()}
    return result


def _mode(annotation: Any) -> JsonSchemaMode:
    """The project file is stored as it was given; results are written out in full."""
    return (
        "validation"
        if isinstance(annotation, type) and issubclass(annotation, BaseModel)
        else "serialization"
    )


@cache
def project_file_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **calc.Project.model_json_schema()}
