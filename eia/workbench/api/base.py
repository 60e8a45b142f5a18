"""What the workbench's routes share."""

import math
from typing import Any

from rest_framework import serializers

from calc.text import Text
from eia.api.base import Input, ProjectView
from eia.projects import store
from eia.workbench.cases import Case, case_of

TAG = "workbench"
FARTHEST_M = 1e8


class Finite(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


def number(least: float, most: float, **options: Any) -> serializers.FloatField:
    return Finite(min_value=least, max_value=most, **options)


def point() -> serializers.ListField:
    return serializers.ListField(child=number(-FARTHEST_M, FARTHEST_M), min_length=2, max_length=2)


class Bounds(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"help_text": "`xmin,ymin,xmax,ymax` in metres.", **options})

    def run_validation(self, data: Any = serializers.empty) -> Any:
        values = [
            number(-FARTHEST_M, FARTHEST_M).run_validation(part)
            for part in super().run_validation(data).split(",")
        ]
        if len(values) != 4 or min(values[2] - values[0], values[3] - values[1]) < 0.1:
            message = Text(
                "x 最小、y 最小、x 最大、y 最大の順に指定してください。", "Give xmin, ymin, xmax, ymax."
            )
            raise serializers.ValidationError(str(message))
        return values


class Scope(Input):
    site = serializers.CharField(required=False, trim_whitespace=False, help_text="By default the first.")
    scenario = serializers.CharField(default="base", trim_whitespace=False)


def documented(**keys: str) -> dict[str, Any]:
    """The JSON Schema of an object that has these keys, each with its description."""
    properties = {key: {"description": text} if text else {} for key, text in keys.items()}
    return {"type": "object", "properties": properties, "required": list(keys)}


class CaseView(ProjectView):
    tag = TAG

    def case(self, given: dict[str, Any]) -> Case:
        return case_of(store.load(self.project), given.get("site"), given.get("scenario"))
