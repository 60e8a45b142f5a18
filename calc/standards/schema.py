"""Local limits and a site's choice among standards, as the project file holds them."""

from calc.schema.fields import Model, Named


class LocalStandard(Named):
    pass


class SiteStandards(Model):
    pass
