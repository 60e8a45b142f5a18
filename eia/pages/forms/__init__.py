"""Forms for any model of the project file, built from its description."""

from eia.pages.forms.form import SchemaForm

__all__ = ["SchemaForm"]
