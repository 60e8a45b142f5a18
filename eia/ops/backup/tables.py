"""Rows as JSON lines, in a form that SQLite and PostgreSQL both read back exactly."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, models
from django.utils.duration import duration_iso_string

Model = type[models.Model]
BATCH = 200


def own_labels() -> set[str]:
    return {name.rpartition(".")[2] for name in settings.OWN_APPS}


def kept_models(apps: Apps) -> list[Model]:
    """Our own tables and the users. Sessions are left out: everyone signs in again after a restore."""
    labels = own_labels()
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if not model._meta.proxy and (model._meta.app_label in labels or model._meta.label == "auth.User")
    ]


def dump(model: Model) -> Iterator[bytes]:
    for row in model._base_manager.order_by("pk").values().iterator(BATCH):
        yield json.dumps(row, default=_plain).encode() + b"\n"


def _plain(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    return value.isoformat() if isinstance(value, date | time) else str(value)


def load(model: Model, lines: Iterable[bytes]) -> None:
    """`model` is a historical one, from the migration state, and so ours to change."""
    fields = model._meta.concrete_fields
    for field in fields:
        if isinstance(field, models.DateField):
            field.auto_now = field.auto_now_add = False
    rows = (json.loads(line) for line in lines)
    objects = (model(**{field.attname: _value(field, row) for field in fields}) for row in rows)
    while batch := list(islice(objects, BATCH)):
        model._base_manager.bulk_create(batch)


def _value(field: Any, row: dict[str, Any]) -> Any:
    value = row[field.attname]
    if value is None and isinstance(field, models.JSONField) and not field.null:
        return models.Value(None, models.JSONField())
    return field.to_python(value)


def clear(kept: list[Model]) -> None:
    with connection.cursor() as cursor:
        for model in kept:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def reset_sequences(kept: list[Model]) -> None:
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), kept):
            cursor.execute(statement)
