"""Compiles the kernel ahead of the first run."""

from calc.propagation.laws import Curve, Law
from calc.propagation.radiators import Radiator
from calc.propagation.running import paths_of, transfer_factors
from calc.propagation.scene import Scene
from calc.schema.site import Site


def warm_up() -> None:
    """Call each of the kernel's entry points once. Slow the first time on a machine, and quick from then on."""
    lines = [{"name": str(y), "line": [(0, y, y), (10, y, y)]} for y in (0, 1)]
    scene = Scene(Site.model_validate({"name": "warm-up", "assessment": "store", "break_lines": lines}))
    radiator, spot = Radiator.points((0, 0, 1), Law(Curve(-20, -5, 17, 0.4))), scene.spots((5, 5, 5))
    scene.ground(spot.xyz)
    transfer_factors([radiator], spot)
    paths_of(radiator, spot)
