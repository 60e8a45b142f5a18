"""Warns where a track or its receivers lie outside what the railway methods were made for."""

from typing import TYPE_CHECKING

import numpy as np

from calc.rail.conditions import Conditions
from calc.rail.geometry import abeam, turn_deg
from calc.text import Text

if TYPE_CHECKING:
    from calc.engine.context import Context
    from calc.sources.track import Track

STRAIGHT_WITHIN_DEG = 10
SHORTEST_TRAIN_M = 40
NAMES_SHOWN = 5


def warn_of_ranges(track: "Track", conditions: Conditions, context: "Context") -> None:
    """Only Moritoh states a range. It serves for the other two models, which rest on the same kind of data."""
    usual = context.coefficients["rail.range"]
    for service in conditions.services:
        words = {"name": service.train.name, "speed": service.speed, "length": service.train.length, **usual}
        if track.model != "measured" and not usual["slowest"] <= service.speed <= usual["fastest"]:
            context.warn("out-of-range", Text(
                "「{name}」の速度 {speed:g} km/h は、在来鉄道の予測式の適用範囲（{slowest:g}～{fastest:g} km/h）の外です。",
                'The {speed:g} km/h of "{name}" is outside the range for conventional lines, {slowest:g}-{fastest:g} km/h.',
            ).format(**words), track.name)  # fmt: skip
        if service.train.length < SHORTEST_TRAIN_M:
            context.warn("out-of-range", Text(
                "「{name}」の列車長は {length:g} m です。予測式は、極端に短い編成を対象としていません。",
                '"{name}" is {length:g} m long. The method is not meant for very short trains.',
            ).format(**words), track.name)  # fmt: skip
    if (turn := turn_deg(track.line)) > STRAIGHT_WITHIN_DEG:
        context.warn("out-of-range", Text(
            "軌道の向きが {turn:.0f}° 変わります。予測式は直線区間のもので、各地点に最も近い位置の断面で計算しています。",
            "The track turns by {turn:.0f}°. The method is for straight track; each point is computed in the section nearest to it.",
        ).format(turn=turn), track.name)  # fmt: skip
    _warn_of_receivers(track, conditions, context)
    _warn_of_scene(track, context)


def _warn_of_receivers(track: "Track", conditions: Conditions, context: "Context") -> None:
    receivers = context.site.receivers
    if not receivers:
        return

    def warn(which: np.ndarray, message: Text, subject: str = track.name, **words: float) -> None:
        if names := [receiver.name for receiver, outside in zip(receivers, which, strict=True) if outside]:
            listed = ", ".join(names[:NAMES_SHOWN]) + " …" * (len(names) > NAMES_SHOWN)
            context.warn("out-of-range", message.format(names=listed, **words), subject)

    positions = [receiver.position for receiver in receivers]
    place, usual = abeam(track.line, positions), context.coefficients["rail.range"]
    warn((place.horizontal < usual["nearest"]) | (place.horizontal > usual["farthest"]), Text(
        "予測式の適用範囲（軌道から {nearest:g}～{farthest:g} m）の外の予測地点があります：{names}",
        "Receivers outside the method's range of {nearest:g}-{farthest:g} m from the track: {names}",
    ), nearest=usual["nearest"], farthest=usual["farthest"])  # fmt: skip
    warn(place.to_end < max(train.length for train in track.trains) / 2, Text(
        "軌道の端に近いか、その先にある予測地点は、軌道が続いているものとして計算しています：{names}",
        "Receivers near or beyond the track's end are computed as if it went on: {names}",
    ))  # fmt: skip
    fit = conditions.vibration.fit if conditions.vibration else None
    if fit is not None and fit.distances is not None:
        lines = [source.line for source in context.site.sources if isinstance(source, type(track))]
        nearest = np.min([abeam(line, positions).horizontal for line in lines], axis=0)
        low, high = fit.distances.min(), fit.distances.max()
        warn((nearest < low - 0.05) | (nearest > high + 0.05), Text(
            "振動の回帰式を、実測した距離の範囲 {low:g}～{high:g} m の外で用いています：{names}",
            "The vibration fit is used outside the measured distances of {low:g}-{high:g} m: {names}",
        ), "", low=low, high=high)  # fmt: skip


def _warn_of_scene(track: "Track", context: "Context") -> None:
    site, shielding, has_edges = context.site, track.shielding, context.scene.has_edges
    if shielding and shielding.correction is not None:
        context.warn("input", Text(
            "回折補正量は、行路差によらず入力値の {db:g} dB としています。壁の透過損失などはこの値に含まれるものとします。",
            "The barrier correction is the entered {db:g} dB whatever the path difference, and includes any transmission.",
        ).format(db=shielding.correction), track.name)  # fmt: skip
    elif shielding and not has_edges:
        context.warn("not-applied", Text(
            "遮音壁などの障害物がないため、回折補正量の設定は用いていません。",
            "There is no barrier or other obstacle, so the barrier correction is not used.",
        ), track.name)  # fmt: skip
    elif has_edges and not (shielding and shielding.chart):
        context.warn("substitute", Text(
            "鉄道騒音の回折補正量は、石井ほかの計算図表ではなく代用式で求めています。図表の読み取り値があれば入力してください。",
            "The barrier correction for trains comes from a substitute formula, not from Ishii's chart. Enter the chart to replace it.",
        ))  # fmt: skip
    if site.decks and not track.structure and track.model != "measured":
        context.warn("input", Text(
            "高架の床版がありますが、この軌道には構造物音が設定されていません。", "The site has a viaduct deck, but this track has no structure noise."
        ), track.name)  # fmt: skip
    if track.present and track.present.height < 0 and not track.present.barrier_correction and has_edges:
        context.warn("input", Text(
            "測定点がレール面より低いのに、測定点での回折補正量が 0 です。高架橋や盛土の陰で測った値であれば、遮蔽を二重に見込むことになります。",
            "The microphone was below the rail, yet its barrier correction is 0. If a viaduct or a bank hid the rail, that shielding now counts twice.",
        ), track.name)  # fmt: skip
    if track.structure and site.buildings:
        context.warn("not-applied", Text(
            "構造物音には、建物による遮蔽を見込んでいません。", "Buildings do not shield the structure noise."
        ))  # fmt: skip
    if track.model != "moritoh-1996" and any(barrier.absorptive for barrier in site.barriers):
        context.warn("not-applied", Text(
            "遮音壁の吸音性は、森藤式でだけ考慮します。", "Only Moritoh's model tells an absorptive barrier from another."
        ))  # fmt: skip
    for barrier in (barrier for barrier in site.barriers if barrier.low):
        context.warn("not-applied", Text(
            "鉄道騒音では、低層遮音壁も通常の遮音壁として計算しています。", "For trains, a low barrier is computed like any other."
        ), barrier.name)  # fmt: skip
