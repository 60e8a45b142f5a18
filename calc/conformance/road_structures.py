"""The clauses of the ASJ road models for fills, viaducts, cuttings and tunnels."""

import math
from typing import Any

from calc.conformance.clauses import Check, Clause
from calc.conformance.road_scenes import endless_lane_db, lane, road, road_level, section
from calc.conformance.scenes import Document
from calc.text import Text

LG = math.log10
LONG_M = 20_000


def _limit(what: Text, expected: float, computed: float, tolerance: float = 0.01) -> Check:
    return Check(what, expected, computed, tolerance, "physical limit")


def _along(z: float, half_length: float = LONG_M) -> list[list[float]]:
    return [[-half_length, 0, z], [half_length, 0, z]]


def terrain() -> Clause:
    def level(layout: Document) -> float:
        return road_level(layout, None, ground="grass")

    moved = {"ground_level": 250, "origin": [-31_000, 52_000], "azimuth": 37}
    return Clause(Text("盛土と切土", "Fills and cuts"), [
        _limit(Text("高さ 0 の盛土と平面道路", "a fill of no height against a flat road"), level(section()), level(section("fill", 0))),
        _limit(Text("高さ 1 mm の盛土と平面道路", "a fill 1 mm high against a flat road"), level(section()), level(section("fill", 0.001, slope=0)), 0.05),
        _limit(Text("標高、位置、向きを変えた切土", "a cut, lifted, moved and turned"), level(section("cut", 4)), level(section("cut", 4, **moved))),
    ], note=Text("法肩は直角ウェッジとします。", "Shoulders are right wedges."))  # fmt: skip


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
        Clause(Text("構造物音", "Structure noise"), [Check(Text("鋼床版、2 つの経路", "steel deck, both paths"), 10 * LG(sum(10 ** (db / 10) for db in paths)), girders, 0.1, "closed form")]),
        Clause(Text("平坦な高架裏面", "Flat underside"), [
            Check(Text("十分に幅の広い高架", "a very wide deck"), 10 * LG(images), _under(10, (0, 10, 1), 200, LONG_M), basis="closed form"),
            _limit(Text("高さ 3 km の高架", "a viaduct 3 km high"), 0, _under(3000, (0, 10, 1)), 0.02),
            _limit(Text("完全に吸音する裏面", "a fully absorbing underside"), 0, _under(10, (0, 10, 1), absorption=1)),
        ], note=Text("ASJ Model 1998 の 3 経路にスリット法を用います。自動車から裏面までの経路の遮蔽は考慮しません。", "The three paths of ASJ Model 1998, with the slit method. Nothing shields the way from the vehicle up to the underside.")),
        Clause(Text("凹凸のある高架裏面", "Ribbed underside"), [
            Check(Text("十分に幅の広い高架、直接音との差", "a very wide deck, against the direct sound"), 10 * LG(scattered), 10 * LG(ribbed), 0.1, "closed form"),
            _limit(Text("高さ 3 km の高架", "a viaduct 3 km high"), 0, _under(3000, (0, 10, 1), underside="ribbed"), 0.02),
        ], note=Text("自動車の指向性は考慮しません（安全側）。", "Without the vehicle's directivity, on the safe side.")),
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
        Clause(Text("掘割", "Walled cutting"), [
            Check(Text("コンクリート、2 回反射まで", "concrete, two reflections"), images(0.98, 2), walls(inside, reflections=2), basis="closed form"),
            Check(Text("α = 0.1、すべての反射", "α = 0.1, all reflections"), images(0.9, 500), walls(inside, absorption=0.1), basis="closed form"),
            _limit(Text("完全に吸音する側壁", "fully absorbing walls"), 0, walls(inside, absorption=1)),
        ]),
        Clause(Text("張り出しの短い半地下構造", "Semi-underground road with short overhangs"), status="substituted", note=Text("張り出しの先端に側壁がある掘割として計算します。", "Computed as a cutting with its walls at the overhangs' tips.")),
        Clause(Text("張り出しの長い半地下構造", "Semi-underground road with deep overhangs"), status="absent", note=Text("計算方法を収録していないため、計算できません。", "No method is held. The run is refused.")),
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
        Clause(Text("トンネル坑口", "Tunnel portal"), [
            Check(Text("半円形、軸上", "round, on the axis"), ahead(*round_share), portal("round", (200, 0, 2.5)), basis="closed form"),
            Check(Text("矩形、軸上", "rectangular, on the axis"), ahead(*box_share), portal("rectangular", (200, 0, 2.5)), basis="closed form"),
        ]),
        Clause(Text("吸音対策のあるトンネルの坑口", "Portal of a lined tunnel"), status="absent", note=Text("指向性の値は収録していません。入力するまで計算できません。", "Its directivity is not held. The run is refused until the assessor enters it.")),
    ]  # fmt: skip
