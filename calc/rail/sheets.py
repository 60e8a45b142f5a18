"""The terms of `calc.rail.terms` as spreadsheet expressions in {r} and {delta}, for the calculation sheet."""

import math
from collections.abc import Mapping

SPREADING = "-10*LOG10({r})"


def finite_line(length_m: float) -> str:
    ratio = f"({length_m}/2/{{r}})"
    return f"10*LOG10({ratio}/(1+{ratio}^2)+ATAN({ratio}))"


def slab_radiation(length_m: float, drop_m: float) -> str:
    return f"10*LOG10({drop_m}/{{r}}*ATAN({length_m}/2/{{r}}))"


def many_source_barrier(wavelength_m: float, curve: Mapping[str, float], transmission_loss_db: float) -> str:
    number = f"(2*{{delta}}/{wavelength_m})"
    grazing = f"{curve['grazing']}+{curve['grazing_slope']}*{number}"
    middle, deep = (f"{curve[key]}+{curve[f'{key}_slope']}*LOG10({number})" for key in ("middle", "deep"))
    over = f"-MAX(0,IF({number}<{curve['middle_from']},{grazing},IF({number}<{curve['deep_from']},{middle},{deep})))"
    if math.isinf(transmission_loss_db):
        return over
    return f"MIN(0,10*LOG10(10^(({over})/10)+10^(-{transmission_loss_db}/10)))"
