"""Road traffic: LAeq by day and night against the environmental standard."""

from typing import TYPE_CHECKING

import shapely

from calc.assessments.base import Assessment, Limit
from calc.quantities import DAY, NIGHT, Quantity
from calc.schema.receivers import Receiver
from calc.sources.road import Road
from calc.standards.limits import environmental_limit
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context


class RoadTraffic(Assessment):
    key = "road"
    label = Text("道路交通", "Road traffic")
    subject = Text("自動車の走行", "Road traffic")
    procedure = (
        Text("道路構造・沿道条件・予測地点の設定", "Set the road, its surroundings and the receivers"),
        Text("車線位置・交通量・走行速度の設定", "Set the lanes, their traffic and speeds"),
        Text("車種別のパワーレベルの設定", "Set the sound power of each class"),
        Text("伝搬計算（ユニットパターンの計算）", "Compute the propagation (unit pattern)"),
        Text("単発騒音暴露レベルの計算", "Integrate it to the exposure level"),
        Text("車線別・車種別の等価騒音レベルの合成", "Add the lanes and classes into LAeq"),
    )

    def quantities(self, context: "Context") -> list[Quantity]:
        return [Quantity("LAeq", DAY), Quantity("LAeq", NIGHT)]

    def limit(self, context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
        roads = [source for source in context.site.sources if isinstance(source, Road)]
        place = shapely.Point(receiver.position[:2])
        faced = min(
            roads, key=lambda road: place.distance(shapely.MultiLineString(road.outlines())), default=None
        )
        lanes = faced.lane_count if faced else 0
        return environmental_limit(context, receiver.area_type, receiver.roadside, lanes, quantity.period.key)
