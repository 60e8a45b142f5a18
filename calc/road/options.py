"""Settings of a road assessment that belong to the site."""

from calc.schema.fields import Model


class RoadOptions(Model):
    pass
