"""Finds the speeds and the traffic of a site's sources and layouts, whatever their kind."""

from collections.abc import Iterator

from calc.design.schema import Change
from calc.design.targets import Place, find
from calc.schema.project import Project


def emitters(project: Project, site: str) -> list[Place]:
    """The site's sources, and the layouts that make sources."""
    return [
        place for key in ("sources", "layouts") for place in find(project, ["sites", site, key]).children()
    ]


def speeds(emitter: Place) -> list[Place]:
    """The speeds that it is predicted at, but not one at which something was measured."""
    return [
        place
        for place in emitter.walk()
        if place.spec.unit == "km/h"
        and isinstance(place.value, int | float)
        and "speed" in place.path
        and "pass_bys" not in place.path
    ]


def counts_used(project: Project, site: str) -> list[str]:
    """The traffic counts that the forecast rests on. Construction traffic is added to a measured present."""
    used = [
        place
        for emitter in emitters(project, site)
        for place in emitter.walk()
        if place.spec.refers == "traffic_counts" and isinstance(place.value, str)
    ]
    if project.site(site).assessment == "construction-traffic":
        used = [place for place in used if "construction_traffic" in place.path]
    return list(dict.fromkeys(place.value for place in used))


def scaled_count(project: Project, name: str, factor: float) -> Change:
    is_daily = find(project, ["traffic_counts", name, "daily"]).value is not None
    part = ["daily", "volume"] if is_daily else ["hourly"]
    return Change(action="scale", target=["traffic_counts", name, *part], value=factor)


def scaled_traffic(project: Project, site: str, factor: float) -> Iterator[Change]:
    """Road traffic, on-site vehicles and trains."""
    yield from (scaled_count(project, name, factor) for name in counts_used(project, site))
    for emitter in emitters(project, site):
        for place in emitter.walk():
            if place.path[-1] == "passes":
                yield Change(action="scale", target=list(place.target), value=factor)


def shifted_speeds(project: Project, site: str, shift_kmh: float) -> Iterator[Change]:
    """A speed stops at the ends of its field's range, and at 1 km/h."""
    for emitter in emitters(project, site):
        for place in speeds(emitter):
            lowest = min(place.value, max(place.spec.minimum or 0, 1))
            speed = min(max(place.value + shift_kmh, lowest), place.spec.maximum or float("inf"))
            yield Change(action="set", target=list(place.target), value=speed)
