"""The receivers' levels, with background, correction, limit and verdict."""

import math
from dataclasses import replace

from calc.assessments.base import Combined, Limit
from calc.decibels import Array, decibels, energy, round_level
from calc.engine.context import Context
from calc.engine.field import Factors
from calc.errors import InputError, Problem
from calc.quantities import Quantity
from calc.results import BACKGROUND, DECIMALS, Row
from calc.schema.receivers import Receiver
from calc.standards.limits import settled_limit
from calc.text import Text

SILENT = Text(
    "この時間区分に、この地点へ届く発生源がありません。", "No source reaches this point in this period."
)
OWN_LIMIT = Text("個別に設定した基準", "Limit set for this receiver")


def receiver_rows(
    context: Context, factors: Factors | None = None, only: set[str] | None = None
) -> list[tuple[Receiver, Quantity, Row]]:
    """The rows of every receiver, or `only` of those named. `factors` are to those receivers, if known."""
    site = context.site
    chosen = [(index, each) for index, each in enumerate(site.receivers) if only is None or each.name in only]
    spots = context.scene.spots([each.position for _, each in chosen], [each.name for _, each in chosen])
    combined = context.field.combined(spots, context.quantities, factors)
    asked = {}
    for spot, (index, receiver) in enumerate(chosen):
        for quantity in context.quantities:
            if site.method.reports(context, receiver, quantity):
                row = _row(context, index, quantity, combined[quantity], spot)
                asked[receiver.name, quantity.metric, quantity.period.key] = receiver, quantity, row
    judged = []
    for row in site.method.revise(context, [row for _, _, row in asked.values()]):
        receiver, quantity, _ = asked[row.receiver, row.metric, row.period]
        judged.append((receiver, quantity, _judged(context, receiver, quantity, _rounded(row))))
    return judged


def _row(context: Context, index: int, quantity: Quantity, combined: Combined, spot: int) -> Row:
    receiver = context.site.receivers[index]
    total = float(combined.total[spot])
    if not math.isfinite(total):
        names = [name for name, each in combined.sources.items() if not math.isfinite(each[spot])]
        message = Text(
            "発生源「{name}」に近すぎるため、{quantity}を求められません。",
            'Too close to the source "{name}" to give {quantity}.',
        ).format(name="、".join(names), quantity=quantity.label)
        raise InputError(Problem(message, ("receivers", index, "position")))
    correction = context.corrections.get((quantity.metric, quantity.period.key))
    gain = float(energy(correction or 0.0))

    def levels(energies: dict[str, Array]) -> dict[str, float]:
        return {name: 10 * math.log10(gain * each[spot]) for name, each in energies.items() if each[spot] > 0}

    groups, sources, total = levels(combined.groups), levels(combined.sources), total * gain
    details = {"correction": correction, "measured": context.given(receiver.measured, quantity)}
    background = context.given([*receiver.background, *context.site.background], quantity)
    if background is not None:
        details |= {"predicted": float(decibels(total)) if total else None, "background": background}
        groups[BACKGROUND] = sources[BACKGROUND] = background
        total += float(energy(background))
    return Row(
        site=context.site.name,
        scenario=context.scenario,
        receiver=receiver.name,
        metric=quantity.metric,
        period=quantity.period.key,
        level=float(decibels(total)) if total else None,
        groups=groups,
        sources=sources,
        reason=None if total else SILENT,
        details={key: value for key, value in details.items() if value is not None},
    )


def _rounded(row: Row) -> Row:
    def rounded(levels: dict[str, float]) -> dict[str, float]:
        return {name: round(float(level), DECIMALS) for name, level in levels.items()}

    level = None if row.level is None else round(float(row.level), DECIMALS)
    return replace(
        row,
        level=level,
        groups=rounded(row.groups),
        sources=rounded(row.sources),
        details=rounded(row.details),
    )


def _limit(context: Context, receiver: Receiver, quantity: Quantity) -> Limit | None:
    for own in receiver.limits:
        if (own.metric, own.period) == (quantity.metric, quantity.period.key):
            return Limit(own.limit, Text.of(own.basis) if own.basis else OWN_LIMIT)
    return settled_limit(context, receiver, quantity, context.site.method.limit(context, receiver, quantity))


def complies(context: Context, level: float | None, limit: float) -> bool:
    """Silence complies."""
    return level is None or round_level(level, 0, context.project.rounding) <= limit


def _judged(context: Context, receiver: Receiver, quantity: Quantity, row: Row) -> Row:
    limit = _limit(context, receiver, quantity)
    if limit is None:
        return row
    verdict = (
        complies(context, row.level, limit.value) if row.level is not None or row.reason == SILENT else None
    )
    return replace(row, limit=limit.value, complies=verdict, standard=limit.standard, zone=limit.zone)
