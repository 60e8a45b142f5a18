"""The clauses of the ASJ road models for fills, viaducts, cuttings and tunnels."""

import math
from typing import Any

from calc.conformance.clauses import Check, Clause
from calc.conformance.road_scenes import endless_lane_db, lane, road, road_level, section
from calc.conformance.scenes import Document

LG = math.log10
LONG_M = 20_000


def _limit(what: str, expected: float, computed: float, tolerance: float = 0.01) -> Check:
    return Check(what, expected, computed, tolerance, "physical limit")


def _along(z: float, half_length: float = LONG_M) -> list[list[float]]:
    return [[-half_length, 0, z], [half_length, 0, z]]


def terrain() -> Clause:
    def level(layout: Document) -> float:
        return road_level(layout, None, ground="grass")

    moved = {"ground_level": 250, "origin": [-31_000, 52_000], "azimuth": 37}
    return Clause("Fills and cuts", [
        _limit("a fill of no height against a flat road", level(section()), level(section("fill", 0))),
        _limit("a fill 1 mm high against a flat road", level(section()), level(section("fill", 0.001, slope=0)), 0.05),
        _limit("a cut, lifted, moved and turned", level(section("cut", 4)), level(section("cut", 4, **moved))),
    ], note="Shoulders are right wedges.")  # fmt: skip


def _under(
    height: float, at: tuple[float, float, float], width: float = 20, half_length: float = 2000, **deck: Any
) -> float:
    """What a deck with its underside at this height adds to a lane beneath it."""
    source = road(lane(half_length), directivity="none")
    decks = [{"name": "deck", "line": _along(height + 1, half_length), "width": width, "depth": 1} | deck]
    return road_level(source, at, decks=decks) - road_level(source, at)


def viaducts() -> list[Clause]:
    at, deck = (0, 30, 1), {"name": "deck", "line": _along(10), "width": 10, "depth": 2}
    with_girders, without = (
        road_level(road(lane(z=10), bridge=bridge), at, "large", decks=[deck])
        for bridge in ("steel-deck-box", None)
    )
    girders = 10 * LG(10 ** (with_girders / 10) - 10 ** (without / 10))
    paths = [endless_lane_db(40.5 + 30 * LG(60) - 3, math.hypot(30, 8 + sign), 60) for sign in (-1, 1)]
    images = 1 + 0.98 * math.hypot(10, 1) * (1 / math.hypot(10, 19) + 1 / math.hypot(10, 21))
    # Over an endless plane, the integral of cos cos / (r1² r2²) for a source line and a receiver on it is 2 π / H.
    scattered = 0.98 * 10 ** (-5 / 10) * (2 * math.pi / 10) / (math.pi / 0.5)
    ribbed = 10 ** (_under(10, (0, 0.5, 0), 80, 400, underside="ribbed") / 10) - 1
    return [
        Clause("Structure noise", [Check("steel deck, both paths", 10 * LG(sum(10 ** (db / 10) for db in paths)), girders, 0.1, "closed form")]),
        Clause("Flat underside", [
            Check("a very wide deck", 10 * LG(images), _under(10, (0, 10, 1), 200, LONG_M), basis="closed form"),
            _limit("a viaduct 3 km high", 0, _under(3000, (0, 10, 1)), 0.02),
            _limit("a fully absorbing underside", 0, _under(10, (0, 10, 1), absorption=1)),
        ], note="The three paths of ASJ Model 1998, with the slit method. Nothing shields the way from the vehicle up to the underside."),
        Clause("Ribbed underside", [
            Check("a very wide deck, against the direct sound", 10 * LG(scattered), 10 * LG(ribbed), 0.1, "closed form"),
            _limit("a viaduct 3 km high", 0, _under(3000, (0, 10, 1), underside="ribbed"), 0.02),
        ], note="Without the vehicle's directivity, on the safe side."),
    ]  # fmt: skip


def cuttings() -> list[Clause]:
    def walls(at: tuple[float, float, float], **settings: Any) -> float:
        cutting = {"name": "cutting", "line": _along(0), "width": 20, "depth": 100}
        return road_level(road(cuttings=[cutting | settings]), at) - road_level(
            road(cuttings=[cutting | {"reflections": 0}]), at
        )

    def images(share: float, orders: int) -> float:
        return 10 * LG(
            1 + sum(share**i * 5 * (1 / (20 * i - 5) + 1 / (20 * i + 5)) for i in range(1, orders + 1))
        )

    inside = (0, 5, 0)
    return [
        Clause("Walled cutting", [
            Check("concrete, two reflections", images(0.98, 2), walls(inside, reflections=2), basis="closed form"),
            Check("α = 0.1, all reflections", images(0.9, 500), walls(inside, absorption=0.1), basis="closed form"),
            _limit("fully absorbing walls", 0, walls(inside, absorption=1)),
        ]),
        Clause("Semi-underground road with short overhangs", status="substituted", note="Computed as a cutting with its walls at the overhangs' tips."),
        Clause("Semi-underground road with deep overhangs", status="absent", note="No method is held. The run is refused."),
    ]  # fmt: skip


def tunnels() -> list[Clause]:
    def portal(shape: str, at: tuple[float, float, float]) -> float:
        """One vehicle 100 m inside, against the same vehicle standing in the open at the portal."""
        tunnel = {
            "name": "tunnel",
            "line": [[0, 0, 0], [-5000, 0, 0]],
            "shape": shape,
            "width": 12,
            "height": 6,
        }
        inside = road(lane(line=[[-100.5, 0, 0], [-99.5, 0, 0]]), tunnels=[tunnel])
        return road_level(inside, at) - road_level(road(lane(0.5)), at)

    def ahead(total: float, direct: float) -> float:
        """The source is seen through the portal from 200 m, at a height of 2.5 m. n is 1.6."""
        return 10 * LG((200 / 204) ** 2 + (total - direct) * 2.6)

    round_share = [(1 - s / math.hypot(6, s)) / 2 for s in (4, 100)]
    box_share = [math.atan(36 / math.sqrt(s**4 + 72 * s**2)) / math.pi for s in (4, 100)]
    return [
        Clause("Tunnel portal", [
            Check("round, on the axis", ahead(*round_share), portal("round", (200, 0, 2.5)), basis="closed form"),
            Check("rectangular, on the axis", ahead(*box_share), portal("rectangular", (200, 0, 2.5)), basis="closed form"),
        ]),
        Clause("Portal of a lined tunnel", status="absent", note="Its directivity is not held. The run is refused until the assessor enters it."),
    ]  # fmt: skip
