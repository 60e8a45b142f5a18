"""Serializer fields for calc's values."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


def json_field(schema: dict[str, Any], **options: Any) -> serializers.Field:
    """A value that is plain JSON already, and is documented by `schema`, such as `ref(Model)`."""

    @extend_schema_field(schema)
    class Documented(serializers.JSONField):
        pass

    return Documented(**options)
