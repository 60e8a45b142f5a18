"""Which machines work together, and when."""

from typing import ClassVar, Self

from pydantic import model_validator

from calc.schema.fields import Model, Name, Named, field, refuse
from calc.standards.schema import WORK_CLASSES, WorkClass
from calc.text import Text

LAST_MONTH = 360


def work_class_field() -> WorkClass | None:
    return field(  # type: ignore[no-any-return]
        "建設作業の区分", "Class of work", default=None, choices=WORK_CLASSES,
        help=Text("空欄のときは、予測箇所の「適用する基準」によります。", "If empty, that among the site's standards."),
    )  # fmt: skip


class Combination(Named):
    """One kind of work: the machines that run at the same time."""

    title: ClassVar[Text] = Text("同時に稼働する組合せ", "Machines that work together")
    sources: list[Name] = field("建設機械", "Machines", refers="sources", min_length=1, max_length=500)
    work_class: WorkClass | None = work_class_field()


class Deployment(Model):
    title: ClassVar[Text] = Text("建設機械の稼働期間", "Months of one machine")
    source: Name = field("建設機械", "Machine", refers="sources")
    first_month: int = field("開始（着工からの月数）", "First month", unit="か月目", ge=1, le=LAST_MONTH)
    last_month: int = field("終了（着工からの月数）", "Last month", unit="か月目", ge=1, le=LAST_MONTH)
    count: int | None = field(
        "台数", "Units", unit="台", default=None, ge=1, le=1000,
        help=Text("空欄のときは、その建設機械の台数です。", "If empty, the machine's own number."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.last_month < self.first_month:
            refuse("終了が開始より前になっています。", "Ends before it starts.", "last_month")
        return self

    @property
    def months(self) -> range:
        return range(self.first_month, self.last_month + 1)


class WorksPlan(Model):
    """With neither combinations nor a schedule, every machine works at once."""

    title: ClassVar[Text] = Text("工事計画", "Works plan")
    combinations: list[Combination] = field(
        "同時に稼働する組合せ（工種）", "Machines that work together", default=[], max_length=200,
        help=Text("予測地点ごとに、最も大きい組合せを予測値とします。", "At each receiver, the loudest combination sets the level."),
    )  # fmt: skip
    schedule: list[Deployment] = field(
        "月別の稼働計画", "Schedule by month", default=[], max_length=2000,
        help=Text("予測地点ごとに、最も大きい月を予測値とします。", "At each receiver, the loudest month sets the level."),
    )  # fmt: skip
    start: str | None = field(
        "着工年月", "First month of the works", default=None, pattern=r"^[12][0-9]{3}-(0[1-9]|1[0-2])$",
        help=Text("2027-04 のように入力します。", "As in 2027-04."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        names = [combination.name for combination in self.combinations]
        for index, combination in enumerate(self.combinations):
            if combination.name in names[:index]:
                refuse(
                    "同じ名称がすでにあります。",
                    "That name is already in use.",
                    "combinations",
                    index,
                    "name",
                )
            if len(set(combination.sources)) < len(combination.sources):
                refuse(
                    "同じ建設機械が 2 回あります。台数は建設機械の側で指定してください。",
                    "Names a machine twice. Set the number of units on the machine.",
                    "combinations", index, "sources",
                )  # fmt: skip
        taken: dict[str, set[int]] = {}
        for index, row in enumerate(self.schedule):
            if not taken.setdefault(row.source, set()).isdisjoint(row.months):
                refuse(
                    f"「{row.source}」のほかの稼働期間と重なっています。",
                    f'Overlaps other months of "{row.source}".',
                    "schedule", index, "first_month",
                )  # fmt: skip
            taken[row.source].update(row.months)
        return self

    def month_label(self, month: int) -> Text:
        label = Text(f"{month}か月目", f"Month {month}")
        if self.start is None:
            return label
        year, index = divmod(int(self.start[:4]) * 12 + int(self.start[5:]) + month - 2, 12)
        return label + Text(f"（{year}年{index + 1}月）", f" ({year}-{index + 1:02d})")
