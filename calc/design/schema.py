"""Scenarios and mitigation measures, as the project file holds them."""

from typing import TYPE_CHECKING

from calc.schema.fields import Model, Named

if TYPE_CHECKING:
    from calc.schema.project import Project


class Scenario(Named):
    def apply(self, project: "Project") -> "Project":
        """The project with this scenario's changes made."""
        return project


class Measure(Named):
    pass


class DesignSettings(Model):
    pass
