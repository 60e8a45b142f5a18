"""An assessor's override or confirmation of a coefficient."""

from typing import ClassVar, Self

from pydantic import model_validator

from calc.coefficients.catalogue import all_coefficients
from calc.schema.fields import Model, Name, Remark, field, refuse
from calc.text import Text


class CoefficientSetting(Model):
    title: ClassVar[Text] = Text("係数の設定", "Coefficient setting")
    id: Name = field("係数", "Coefficient")
    values: dict[str, float] = field("上書きする値", "Overriding values", default={})
    confirmed: bool = field("原典で確認済み", "Confirmed against the paper", default=False)
    note: Remark | None = field("根拠", "Basis", default=None)

    @model_validator(mode="after")
    def _names_a_coefficient(self) -> Self:
        coefficient = all_coefficients().get(self.id)
        if coefficient is None:
            refuse(f"係数「{self.id}」はありません。", f'There is no coefficient "{self.id}".', "id")
        for key in self.values.keys() - coefficient.values.keys():
            known = ", ".join(coefficient.values)
            refuse(f"この係数の値は {known} です。", f"This coefficient's values are {known}.", "values", key)
        return self
