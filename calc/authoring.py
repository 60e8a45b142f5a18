"""The report's settings and the assessor's edits, as the project file holds them."""

from calc.schema.fields import Model


class ReportSettings(Model):
    pass
