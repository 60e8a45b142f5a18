"""A cross-section that is built around the origin cannot share its site with another."""

from typing import TYPE_CHECKING

from calc.layouts.base import Layout
from calc.schema.fields import refuse

if TYPE_CHECKING:
    from calc.schema.site import Site


def refuse_company(layout: Layout, site: "Site") -> None:
    alike = [index for index, other in enumerate(site.layouts) if other.kind == layout.kind]
    if len(alike) > 1:
        refuse(
            "この種類の断面は、1 つの予測箇所に 1 つだけ置けます。断面ごとに予測箇所を作ってください。",
            "A site holds one cross-section of this kind. Make a site for each.",
            "layouts",
            alike[1],
        )
