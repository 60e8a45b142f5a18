"""The limit that applies at a receiver."""

from typing import TYPE_CHECKING

from calc.assessments.base import Limit
from calc.schema.receivers import Receiver

if TYPE_CHECKING:
    from calc.engine.context import Context


def environmental_limit(
    context: "Context", area_type: str | None, roadside: str | None, lane_count: int, period: str
) -> Limit | None:
    """騒音に係る環境基準 for LAeq. `lane_count` is that of the road which the place faces."""
    return None


def factory_noise_limit(context: "Context", receiver: Receiver, period: str) -> Limit | None:
    """騒音規制法 特定工場等 at the boundary, by the receiver's `noise_zone` and the site's local standard."""
    return None
