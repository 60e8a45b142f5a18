"""The limit that applies at a receiver."""

from typing import TYPE_CHECKING

from calc.assessments.base import Limit
from calc.decibels import round_level
from calc.quantities import METRICS, Quantity
from calc.schema.receivers import AREA_TYPES, ZONES, Receiver
from calc.standards.land_use import suggest
from calc.standards.rules import Standards
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context

PRESENT = Text("現況値", "Present level")


def environmental_limit(
    context: "Context", area_type: str | None, roadside: str | None, lane_count: int, period: str
) -> Limit | None:
    """騒音に係る環境基準 for LAeq. `lane_count` is that of the road which the place faces."""
    return Standards.of(context).environmental(area_type, roadside, lane_count, period)


def factory_noise_limit(context: "Context", receiver: Receiver, period: str) -> Limit | None:
    """騒音規制法 特定工場等 at the boundary, by the receiver's `noise_zone` and the site's local standard."""
    return Standards.of(context).factory("noise", receiver.noise_zone, period, receiver.near_school)


def present_limit(context: "Context", receiver: Receiver, quantity: Quantity) -> Limit | None:
    """The receiver's measured level as a limit, rounded as the prediction will be."""
    level = context.given(receiver.measured, quantity)
    if level is None:
        return None
    zone = Text("現況値を上回らないこと", "No higher than at present")
    return Limit(round_level(level, 0, context.project.rounding), PRESENT, zone)


def settled_limit(
    context: "Context", receiver: Receiver, quantity: Quantity, limit: Limit | None
) -> Limit | None:
    """An assessment's limit after the choices that any site can make: the present level, the perception threshold."""
    standards = Standards.of(context)
    if limit is None and METRICS[quantity.metric].vibration and standards.choice.perception_target:
        limit = standards.perception()
    if standards.choice.present != "never":
        present = present_limit(context, receiver, quantity)
        if present and (standards.choice.present == "always" or (limit and present.value > limit.value)):
            return present
    if receiver.land_use:
        _suggest_zones(context, receiver, receiver.land_use)
    return limit


def _suggest_zones(context: "Context", receiver: Receiver, land_use: str) -> None:
    """A land use alone sets no limit. Say so, and say what usually goes with it."""
    if receiver.area_type or receiver.noise_zone or receiver.vibration_zone or receiver.limits:
        return
    zoning = suggest(land_use)
    if zoning is None:
        message = Text(
            "「{land_use}」は用途地域の名称として読み取れません。地域の類型又は区域を入力してください。",
            '"{land_use}" is not known as a land use. Enter the area type or the zone.',
        )
        context.warn("not-applied", message.format(land_use=land_use), receiver.name)
    elif zoning.area_type and zoning.noise_zone and zoning.vibration_zone:
        message = Text(
            "用途地域だけでは基準値を定めません。{land_use}は通常、環境基準の {area}、騒音規制法の{noise}、"
            "振動規制法の{vibration}に当たります。自治体の指定を確認して入力してください。",
            "A land use alone sets no limit. {land_use} is usually {area}, {noise} for noise and "
            "{vibration} for vibration. Check the local designation and enter it.",
        ).format(
            land_use=land_use,
            area=AREA_TYPES[zoning.area_type],
            noise=ZONES[zoning.noise_zone],
            vibration=ZONES[zoning.vibration_zone],
        )
        context.warn("not-applied", message, receiver.name)
