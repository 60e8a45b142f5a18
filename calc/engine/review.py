"""Says which obstacle rules a site relies on, and warns of inputs that are doubtful or have no effect."""

from collections.abc import Iterable

import numpy as np
import shapely

from calc.engine.context import Context
from calc.propagation.radiators import divide
from calc.quantities import Quantity
from calc.schema.placement import UNDERGROUND_M
from calc.schema.receivers import ForQuantity
from calc.tables import Formula, Symbol
from calc.text import Text

SECOND_EDGE = Formula(
    "second-edge",
    Text("二つの回折点がある場合の補正量", "Diffraction over two edges"),
    (r"\Delta L_{d} = \Delta L_{d} \left( \delta_{1} \right) + \Delta L_{d} \left( \delta_{2} \right) + C",),
    (
        Symbol(r"\delta_{1}", Text("行路差が最大となる回折点の行路差", "The greatest path difference of any edge"), "m"),
        Symbol(r"\delta_{2}", Text("その回折点から見た、もう一方の回折点の行路差", "That of the other edge, as seen from the first"), "m"),
        Symbol("C", Text("二重障壁では 0。建物・築堤では、行路差 0 の補正量の絶対値", "0 for two barriers; else the size of the correction at grazing"), "dB"),
    ),
    note=Text(
        "回折点が三つ以上あるときは、効果の大きい二つを用いる。建物・築堤では、二つ目の回折点が音を遮るときに限り適用する。",
        "Of three or more edges, the two that govern are used. A building's or bank's second edge counts only where it shields.",
    ),
)  # fmt: skip
TRANSMISSION = Formula(
    "transmission",
    Text("透過損失を考慮した回折補正量", "Diffraction with transmission"),
    (
        r"\Delta L = \min \left( 0, 10 \log_{10} \left( 10^{\Delta L_{d}/10} + 10^{-\mathrm{TL}/10} \right) \right)",
    ),
    (Symbol(r"\mathrm{TL}", Text("壁の透過損失", "Transmission loss of the barrier"), "dB"),),
)


def review(context: Context) -> None:
    if context.field.emissions:
        _name_rules(context)
    _unused_properties(context)
    _unmatched_levels(context)
    _odd_positions(context)


def _name_rules(context: Context) -> None:
    site = context.site
    thick = bool(site.buildings or site.decks or len(context.scene.terrain.ridges))
    two = len(site.barriers) > 1 or any(len(barrier.top) > 2 for barrier in site.barriers)
    leaky = any(barrier.transmission_loss is not None for barrier in site.barriers)
    rules = {
        "one-path": bool(site.barriers or site.buildings),
        "two-barriers": two,
        "thick-obstacle": thick,
        "low-barrier": any(barrier.low for barrier in site.barriers),
        "overhang": any(barrier.overhang for barrier in site.barriers),
        "transmission": leaky,
    }
    for key in (key for key, used in rules.items() if used):
        context.coefficients[f"propagation.{key}"]
    context.use(*[SECOND_EDGE] * (thick or two), *[TRANSMISSION] * leaky)


def _unused_properties(context: Context) -> None:
    site = context.site
    laws = {emission.radiator.law for _, emission in context.field.emissions}
    if context.scene.has_soft_ground and site.sources and not any(law.ground for law in laws):
        message = Text(
            "この予測手法は地表面効果を考慮しないため、地表面の種類は計算に用いていません。",
            "The methods used here have no ground effect, so the ground surface is not used.",
        )
        context.warn("not-applied", message)
    for barrier in site.barriers:
        if barrier.absorptive and laws and not any(law.absorptive for law in laws):
            message = Text(
                "この予測手法には吸音性の補正がないため、用いていません。",
                "The methods used here have no term for an absorptive barrier.",
            )
            context.warn("not-applied", message, barrier.name)
        if barrier.shields and (site.grids or site.section_grids or site.dwelling_sections):
            message = Text(
                "効果を見込む予測地点が指定されているため、分布図と面的評価ではこの壁を考慮していません。",
                "It shields only the named receivers, so maps and dwelling counts leave it out.",
            )
            context.warn("not-applied", message, barrier.name)


def _unmatched_levels(context: Context) -> None:
    def check(entries: Iterable[ForQuantity], quantities: list[Quantity], subject: str) -> None:
        keys = [f"{quantity.metric} / {quantity.period.key}" for quantity in quantities]
        seen = set()
        for entry in entries:
            key = f"{entry.metric} / {entry.period}"
            if key not in keys:
                message = Text(
                    "{title}（{key}）は、ここで予測する評価量（{keys}）に当たらないため用いていません。",
                    "{title} ({key}) is not used: it matches nothing predicted here ({keys}).",
                )
                context.warn(
                    "not-applied", message.format(title=entry.title, key=key, keys=", ".join(keys)), subject
                )
            elif key in seen:
                message = Text(
                    "{title}（{key}）が複数あるため、最初の値を用いています。",
                    "{title} ({key}) is given twice; the first is used.",
                )
                context.warn("not-applied", message.format(title=entry.title, key=key), subject)
            seen.add(key)

    site = context.site
    check(site.background, context.quantities, "")
    for receiver in site.receivers:
        if receiver.limits or receiver.background or receiver.measured:
            reported = [each for each in context.quantities if site.method.reports(context, receiver, each)]
            for entries in (receiver.limits, receiver.background, receiver.measured):
                check(entries, reported, receiver.name)


def _odd_positions(context: Context) -> None:
    site, scene = context.site, context.scene
    below = Text(
        "地盤より下にあります。z が標高になっているか確認してください。",
        "Lies below the ground. Check that z is an elevation.",
    )
    spots = context.receiver_spots
    for index in np.nonzero(spots.xyz[:, 2] < spots.ground - UNDERGROUND_M)[0]:
        context.warn("input", below, site.receivers[index].name)
    if scene.terrain.extent is not None and site.elevation_grids:
        message = Text(
            "地形データの範囲外にあるため、最も近い縁の標高を地盤としています。",
            "Lies beyond the terrain, so the ground is taken from the nearest point of its rim.",
        )
        for index in np.nonzero(
            ~shapely.dwithin(scene.terrain.extent, shapely.points(spots.xyz[:, :2]), 0.01)
        )[0]:
            context.warn("input", message, site.receivers[index].name)
    for barrier in site.barriers:
        top = np.array(barrier.top, dtype=float)
        if (top[:, 2] < scene.ground(top) - UNDERGROUND_M).all():
            context.warn("input", below, barrier.name)

    outlines = [
        (source, np.array(line, dtype=float) if len(line) == 1 else divide(line, 25)[0])
        for source in site.sources
        if source.has_elevation()
        for line in source.outlines()
    ]
    if not outlines:
        return
    points = np.concatenate([each for _, each in outlines])
    splits = np.cumsum([len(each) for _, each in outlines])[:-1]
    sunk = np.split(points[:, 2] < scene.ground(points) - 0.5, splits)
    for (source, _), under, around in zip(
        outlines, sunk, np.split(scene.building_around(points), splits), strict=True
    ):
        if under.all() and not source.may_be_underground:
            context.warn("input", below, source.name)
        if (building := int(around.max())) >= 0:
            message = Text(
                "建物「{name}」の内部にかかっています。屋根のない囲いの中にあるものとして計算しました。",
                'Lies within the building "{name}", and is computed as if that had walls but no roof.',
            )
            context.warn("input", message.format(name=site.buildings[building].name), source.name)
