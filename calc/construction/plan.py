"""Which machines work together, and when."""

from calc.schema.fields import Model


class WorksPlan(Model):
    pass
