"""The objects that a layout or a source adds to its site."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from calc.schema.grids import Grid, SectionGrid
from calc.schema.ground import BreakLine, GroundZone
from calc.schema.obstacles import Barrier, Building, Deck
from calc.schema.receivers import Receiver

if TYPE_CHECKING:
    from calc.sources.base import Source


@dataclass
class Parts:
    """Each list joins the site's list of the same name."""

    sources: "list[Source]" = field(default_factory=list)
    barriers: list[Barrier] = field(default_factory=list)
    buildings: list[Building] = field(default_factory=list)
    decks: list[Deck] = field(default_factory=list)
    break_lines: list[BreakLine] = field(default_factory=list)
    ground_zones: list[GroundZone] = field(default_factory=list)
    receivers: list[Receiver] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    section_grids: list[SectionGrid] = field(default_factory=list)
