"""Large stores (大規模小売店舗立地法): LAeq at dwellings, and each night source's maximum at the boundary."""

from typing import TYPE_CHECKING

import numpy as np

from calc.assessments.base import Assessment, Combined, Limit
from calc.decibels import Array
from calc.quantities import DAY, NIGHT, Quantity
from calc.schema.receivers import Receiver
from calc.standards.limits import environmental_limit, factory_noise_limit
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

LOUDEST_RULE = Text(
    "同じグループの定常騒音はエネルギー合成し、そのほかの音源は単独で扱い、最も大きいものを予測値とする。",
    "The steady sources of a group add by energy, every other source counts alone, and the loudest sets the level.",
)


class Store(Assessment):
    key = "store"
    label = Text("大規模小売店舗", "Large store")
    subject = Text("店舗の営業", "Operation of the store")
    procedure = (
        Text("音源の種類・位置・稼働条件の設定", "Set the sources, their positions and hours"),
        Text("予測地点の設定", "Set the receivers"),
        Text("距離減衰と回折減衰の計算", "Compute spreading and diffraction"),
        Text("音源ごとの騒音レベルの計算", "Compute each source's level"),
        Text("等価騒音レベルと夜間の最大値の算出", "Combine into LAeq and night maxima"),
    )

    def quantities(self, context: "Context") -> list[Quantity]:
        at_boundary = any(receiver.role == "boundary" for receiver in context.site.receivers)
        return [*self.mapped(context), *([Quantity("LAmax", NIGHT)] if at_boundary else [])]

    def mapped(self, context: "Context") -> list[Quantity]:
        return [Quantity("LAeq", DAY), Quantity("LAeq", NIGHT)]

    def reports(self, context: "Context", receiver: Receiver, quantity: Quantity) -> bool:
        return (receiver.role == "boundary") == (quantity.metric == "LAmax")

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        if quantity.metric == "LAmax":
            return factory_noise_limit(context, receiver, quantity.period.key)
        if receiver.roadside:
            message = Text(
                "店舗の騒音は一般地域の環境基準と比べるため、「道路との関係」は用いていません。",
                "Store noise is judged by the general-area standard, so the roadside class is not used.",
            )
            context.warn("not-applied", message, receiver.name)
        return environmental_limit(context, receiver.area_type, None, 0, quantity.period.key)

    def combine(self, context: "Context", quantity: Quantity, energies: dict[str, Array]) -> Combined | None:
        if quantity.metric != "LAmax" or not energies:
            return None
        steady: dict[str, Array] = {}
        groups: dict[str, Array] = {}
        for source in context.site.sources:
            if (together := energies.get(source.name)) is None:
                continue
            group = source.group or source.name
            if source.group and getattr(source, "character", None) == "steady":
                together = steady[group] = steady.get(group, 0.0) + together
            groups[group] = np.maximum(groups.get(group, 0.0), together)
        return Combined(np.max(list(groups.values()), axis=0), groups, energies, LOUDEST_RULE)
