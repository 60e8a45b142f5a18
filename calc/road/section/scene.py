"""Builds a cross-section out into a straight road in three dimensions."""

import math
from typing import TYPE_CHECKING, Any

from calc.errors import InputError, Path, Problem
from calc.road.lanes import Lane
from calc.road.options import DecayLine
from calc.road.results import HIGHEST_M
from calc.road.section.profile import Profile, Station, Storey, Wall
from calc.road.settings import Method, Roadway, Vibration
from calc.road.structures import Bore, Cutting, CuttingWalls, Tunnel
from calc.schema.fields import Model
from calc.schema.grids import SectionGrid
from calc.schema.ground import BreakLine, GroundZone
from calc.schema.obstacles import Barrier, Deck, Overhang
from calc.schema.parts import Parts
from calc.schema.receivers import Receiver
from calc.sources.road import Road
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site

ABOVE_THE_ROAD_M = 4.0


def build(profile: Profile, site: "Site") -> Parts:
    soft = site.ground != "paved" or any(zone.surface != "paved" for zone in site.ground_zones)
    return Parts(
        sources=[_road(profile, storey) for storey in profile.storeys],
        barriers=[_barrier(profile, wall) for wall in profile.walls],
        decks=[_deck(profile, storey) for storey in profile.storeys if storey.deck],
        break_lines=_terrain(profile),
        ground_zones=_pavement(profile) if soft else [],
        receivers=[_receiver(profile, station) for station in profile.stations],
        section_grids=[_map(profile)] if profile.section.map_reach else [],
    )


def _name(profile: Profile, part: str) -> str:
    """Names are limited to 200 characters."""
    return profile.section.name[:100] + part[:100]


def _values(owner: Model, fields_of: type[Model]) -> dict[str, Any]:
    return {key: getattr(owner, key) for key in fields_of.model_fields}


def _road(profile: Profile, storey: Storey) -> Road:
    section, main = profile.section, storey.way is profile.section
    values = _values(section, Method) | _values(storey.way, Roadway)
    if main and section.pavement != "dense" and section.road_type is None:
        values["road_type"] = "expressway" if section.road_class == "expressway" else "ordinary"
    if main and section.vibration:
        height = section.height if profile.structure in ("fill", "cut", "trench") else None
        values["vibration"] = Vibration(**dict(section.vibration), structure=profile.structure, height=height)
    if profile.structure == "trench":
        values["cuttings"] = [Cutting(
            **dict(section.trench or CuttingWalls()), name=_name(profile, " 掘割"),
            line=profile.line(0, storey.level), width=2 * section.half_width, depth=section.height,
        )]  # fmt: skip
    if tunnel := section.tunnel:
        ends = [profile.place(0, storey.level, tunnel.distance + along) for along in (0, tunnel.length)]
        values["tunnels"] = [Tunnel(**_values(tunnel, Bore), name=_name(profile, " トンネル"), line=ends)]
    return Road(
        **values,
        kind="road",
        name=_name(profile, storey.label),
        lanes=_lanes(profile, storey, () if main else ("viaduct", "lower_road")),
        gradient_correction=bool(section.gradient),
        bridge=storey.deck.bridge if storey.deck else None,
        reflecting_barriers=[
            _name(profile, wall.name)
            for wall in profile.walls
            if wall.form.reflects and wall.storey == storey
        ],
    )


def _lanes(profile: Profile, storey: Storey, path: Path) -> list[Lane]:
    way, lanes = storey.way, []
    if way.traffic is None:
        message = Text("交通量を選んでください。", "Choose the traffic.")
        raise InputError(Problem(message, (*path, "traffic")))
    for side in profile.sides:
        offsets = way.source_offsets(side.sign)
        for number, offset in enumerate(offsets, 1):
            lanes.append(Lane(
                name=f"{side.name[:100]}車線" + f" {number}" * (len(offsets) > 1),
                line=profile.line(offset, storey.level)[:: side.sign],
                speed=way.speed,
                traffic=way.right_traffic if way.right_traffic and side.sign < 0 else way.traffic,
                share=(100 if way.right_traffic else 50) / len(offsets),
                construction_traffic=way.construction_traffic,
                construction_share=50 / len(offsets) if way.construction_traffic else None,
            ))  # fmt: skip
    return lanes


def _barrier(profile: Profile, wall: Wall) -> Barrier:
    form = wall.form
    return Barrier(
        name=_name(profile, wall.name),
        top=profile.line(
            wall.sign * wall.distance,
            wall.foot + form.height,
            min(form.length or math.inf, profile.section.length),
        ),
        overhang=Overhang(offset=-wall.sign * form.overhang, rise=form.overhang_rise)
        if form.overhang
        else None,
        **{key: getattr(form, key) for key in ("absorptive", "low", "top_correction", "transmission_loss")},
    )


def _deck(profile: Profile, storey: Storey) -> Deck:
    assert storey.deck
    return Deck(
        name=_name(profile, f"{storey.label} 高架"),
        line=profile.line(0, storey.level),
        width=2 * storey.way.half_width,
        depth=storey.deck.depth,
        underside=getattr(storey.deck, "underside", "flat"),
        absorption=getattr(storey.deck, "absorption", None),
    )


def _terrain(profile: Profile) -> list[BreakLine]:
    """The ground stays level beyond the outermost lines. A trench's road digs its own walls."""
    section = profile.section
    points = [(side, *point) for side in profile.sides for point in profile.ground_points(side)]
    if profile.structure == "trench" or not (
        section.ground_level or section.gradient or any(level for *_, level in points)
    ):
        return []
    return [
        BreakLine(
            name=_name(profile, f" {side.name} 地形 {number}"), line=profile.line(side.sign * distance, level)
        )
        for number, (side, distance, level) in enumerate(points, 1)
    ]


def _pavement(profile: Profile) -> list[GroundZone]:
    half = max(storey.way.half_width for storey in profile.storeys)
    corners = [*profile.line(half, 0), *profile.line(-half, 0)[::-1]]
    return [
        GroundZone(
            name=_name(profile, " 舗装面"), outline=[corner[:2] for corner in corners], surface="paved"
        )
    ]


def _receiver(profile: Profile, station: Station) -> Receiver:
    section, side = profile.section, station.side
    own = [each for each in profile.stations if each.side is side]
    nearest = min(own, key=lambda each: (each.distance, each.height))
    return Receiver(
        name=_name(profile, f" {side.name[:60]} {station.distance:g} m 高さ {station.height:g} m"),
        position=profile.place(station.offset, side.level + station.height),
        area_type=side.form.area_type or section.area_type,
        roadside=station.roadside,
        vibration_zone=section.vibration_zone,
        place=section.name,
        side=side.name,
        floor=station.floor,
        distance=station.distance,
        measured=side.form.measured if station is nearest else [],
    )


def _map(profile: Profile) -> SectionGrid:
    section, (left, right) = profile.section, profile.sides
    ends = [math.ceil(side.boundary + section.map_reach) for side in (left, right)]
    tops = [wall.foot + wall.form.height + wall.form.overhang_rise for wall in profile.walls]
    highest = max(
        [
            profile.road_level + ABOVE_THE_ROAD_M,
            *(top + 2 for top in tops),
            profile.heights[-1] + max(left.level, right.level),
        ]
    )
    return SectionGrid(
        name=section.name,
        line=[profile.place(ends[0])[:2], profile.place(-ends[1])[:2]],
        bottom=section.ground_level + min(profile.road_level, left.level, right.level),
        top=section.ground_level + max(HIGHEST_M + min(left.level, right.level), highest),
        spacing=section.map_spacing,
        start_distance=-ends[0],
    )


def decay_lines(profile: Profile) -> list[DecayLine]:
    reach = profile.section.decay_reach
    return [
        DecayLine(
            name=_name(profile, f" {side.name}"),
            line=[profile.place(side.sign * (side.boundary + distance))[:2] for distance in (0, reach)],
            heights=profile.heights
            if len(profile.heights) <= 3
            else [profile.heights[0], profile.heights[-1]],
        )
        for side in profile.sides
        if reach >= 1 and side.form.receivers
    ]
