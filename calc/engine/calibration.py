"""Corrects a site's predictions by measured less predicted at a receiver of the present situation."""

from calc.decibels import decibels, energy
from calc.engine.context import Context
from calc.errors import InputError, Problem
from calc.schema.site import Calibration
from calc.tables import Cell, Column, Formula, Symbol, Table
from calc.text import Text

FORMULA = Formula(
    "calibration",
    Text("実測値による補正", "Correction to a measurement"),
    (r"L = L_{\mathrm{calc}} + \left( L_{\mathrm{meas},0} - L_{\mathrm{calc},0} \right)",),
    (
        Symbol(
            r"L_{\mathrm{calc}}", Text("予測条件による計算値", "Computed for the predicted conditions"), "dB"
        ),
        Symbol(
            r"L_{\mathrm{meas},0}",
            Text("現況の実測値（暗騒音を除く）", "Measured at present, less background"),
            "dB",
        ),
        Symbol(
            r"L_{\mathrm{calc},0}",
            Text("現況の条件による計算値", "Computed for the present conditions"),
            "dB",
        ),
    ),
)


def calibrate(context: Context, calibration: Calibration, present: Context) -> None:
    """Set `context.corrections`. `present` is of the base case, so that no measure is calibrated away."""

    def fault(message: Text) -> InputError:
        return InputError(
            Problem(
                message.format(site=calibration.site, name=calibration.receiver), ("calibration", "receiver")
            )
        )

    receiver = next((each for each in present.site.receivers if each.name == calibration.receiver), None)
    if receiver is None:
        raise fault(
            Text(
                "予測箇所「{site}」に予測地点「{name}」がありません。",
                'The site "{site}" has no receiver "{name}".',
            )
        )
    measured = {quantity: present.given(receiver.measured, quantity) for quantity in context.quantities}
    known = {quantity: level for quantity, level in measured.items() if level is not None}
    if not known:
        raise fault(
            Text(
                "予測地点「{name}」に、補正に使える現況値がありません。",
                'The receiver "{name}" has no present level to correct by.',
            )
        )
    computed = present.field.combined(present.scene.spots(receiver.position, [receiver.name]), list(known))
    rows: list[list[Cell]] = []
    for quantity, level in known.items():
        background = present.given([*receiver.background, *present.site.background], quantity)
        own = float(energy(level) - (0 if background is None else energy(background)))
        predicted = float(computed[quantity].total[0])
        if not (own > 0 and predicted > 0):
            raise fault(Text(
                "予測地点「{name}」では、現況値が暗騒音以下か、現況の計算値がないため補正できません。",
                'At "{name}" the present level is not above the background, or nothing is predicted.',
            ))  # fmt: skip
        correction = context.corrections[quantity.metric, quantity.period.key] = float(
            decibels(own / predicted)
        )
        rows.append([quantity.label, float(decibels(own)), float(decibels(predicted)), correction])
    for quantity in (quantity for quantity in measured if quantity not in known):
        message = Text(
            "{quantity}は現況値がないため補正していません。",
            "{quantity} is not corrected: it has no present level.",
        )
        context.warn("not-applied", message.format(quantity=quantity.label), calibration.receiver)
    context.use(FORMULA)
    columns = [
        Column(Text("評価量", "Quantity")),
        Column(Text("実測値", "Measured"), "dB", 1),
        Column(Text("現況の計算値", "Computed"), "dB", 1),
        Column(Text("補正量", "Correction"), "dB", 1),
    ]
    note = Text(
        "予測箇所「{site}」の予測地点「{name}」による。", 'At the receiver "{name}" of the site "{site}".'
    )
    notes = [note.format(site=calibration.site, name=calibration.receiver)]
    context.tables.append(Table("calibration", FORMULA.title, columns, rows, "conditions", notes))
