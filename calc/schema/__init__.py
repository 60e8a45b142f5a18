"""The project file: typed models that define each field once, with its unit, range and label."""

from calc.schema.description import FieldSpec, describe, kind_of

__all__ = ["FieldSpec", "describe", "kind_of"]
