"""Hands out coefficients with the assessor's settings applied, and remembers which were used."""

from collections.abc import Iterable
from dataclasses import replace

from calc.coefficients.catalogue import Coefficient, all_coefficients
from calc.coefficients.schema import CoefficientSetting
from calc.errors import InputError, Problem
from calc.text import Text


class CoefficientBook:
    """`book["store.fresnel"]["slope"]`. Of two settings for one coefficient, the later counts."""

    def __init__(self, settings: Iterable[CoefficientSetting] = ()) -> None:
        self._settings = {setting.id: setting for setting in settings}
        self.used: dict[str, Coefficient] = {}

    def entry(self, id: str) -> Coefficient:
        """The coefficient as it stands, without marking it used."""
        coefficient, setting = all_coefficients()[id], self._settings.get(id)
        if setting is None:
            return coefficient
        values = coefficient.values | setting.values
        note = Text.of(setting.note) if setting.note else coefficient.note
        if values != coefficient.values:
            return replace(coefficient, values=values, status="overridden", note=note)
        if setting.confirmed and coefficient.status == "unconfirmed":
            return replace(coefficient, status="confirmed", note=note)
        return coefficient

    def __getitem__(self, id: str) -> dict[str, float]:
        coefficient = self.used.get(id) or self.entry(id)
        if missing := [key for key, value in coefficient.values.items() if value is None]:
            message = Text(
                "係数「{label}」（{id}）の {keys} は値が分かっていません。係数の一覧で値を入力してください。",
                'No value is known for {keys} of the coefficient "{label}" ({id}). Enter it among the coefficients.',
            )
            raise InputError(Problem(message.format(label=coefficient.label, id=id, keys=", ".join(missing))))
        self.used[id] = coefficient
        return {key: value for key, value in coefficient.values.items() if value is not None}
