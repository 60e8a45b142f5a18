"""The report's Japanese: sentence endings, dates, numbers and lists."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import Formatter

from calc.decibels import Rounding, round_level
from calc.quantities import Period
from reports.tree.inlines import Inline, Rich, rich, typeset

NONE = "－"
WEEKDAYS = "月火水木金土日"
ERAS = (
    ("令和", datetime.date(2019, 5, 1)),
    ("平成", datetime.date(1989, 1, 8)),
    ("昭和", datetime.date(1926, 12, 25)),
)

# The plain and the polite form of the endings that the report and the methods use.
_VERBS = (
    "である:です であった:でした ではない:ではありません である:であります す:します した:しました する:します しない:しません "
    "しなかった:しませんでした れる:れます れた:れました れない:れません いる:います いた:いました いない:いません "
    "いなかった:いませんでした ある:あります あった:ありました はない:はありません がない:がありません "
    "もない:もありません なる:なります なった:なりました ならない:なりません よる:よります よった:よりました "
    "行う:行います 行った:行いました 行わない:行いません 扱う:扱います 扱った:扱いました いう:いいます 従う:従います "
    "める:めます めた:めました めない:めません える:えます えた:えました えない:えません 含む:含みます 含まない:含みません "
    "回る:回ります 回った:回りました 除く:除きます 置く:置きます おく:おきます とる:とります とった:とりました きる:きます "
    "きない:きません じる:じます じた:じました ける:けます けた:けました 見込む:見込みます 見込まない:見込みません "
    "わる:わります わらない:わりません べる:べます べた:べました せる:せます せた:せました 得る:得ます 得た:得ました"
)
_PAIRS = [(plain, polite) for plain, polite in (pair.split(":") for pair in _VERBS.split())]
_TO_POLITE = dict(reversed(_PAIRS))
# 示します and とします both end in します: which plain form it takes depends on the verb.
_TO_PLAIN = {polite: plain for plain, polite in _PAIRS} | {
    **{
        "ります": "る",
        "りました": "った",
        "りません": "らない",
        "みました": "んだ",
        "びました": "んだ",
        "げました": "げた",
        "げます": "げる",
    },
    **{stem + "します": stem + "す" for stem in ("示", "表", "みな", "見な", "満た", "足", "及ぼ")},
}
_ALREADY_POLITE = ("です", "ます", "でした", "ました", "ません")


def _restyled(text: str, endings: dict[str, str], skip: tuple[str, ...] = ()) -> str:
    def restyle(sentence: re.Match[str]) -> str:
        body = sentence[0]
        ending = max((ending for ending in endings if body.endswith(ending)), key=len, default=None)
        return body if ending is None or body.endswith(skip) else body.removesuffix(ending) + endings[ending]

    return re.sub(r"[^。]+(?=。)", restyle, text)


@dataclass(frozen=True)
class Voice:
    polite: bool = False
    japanese_era: bool = True

    def styled(self, text: str) -> str:
        """The product's own sentences with their endings in the report's style."""
        return _restyled(text, _TO_POLITE, _ALREADY_POLITE) if self.polite else _restyled(text, _TO_PLAIN)

    def say(self, template: str, **values: Inline | Rich) -> Rich:
        """Fill one of our own templates. The values go in as they are: a user's name is never restyled."""
        parts: list[Inline | Rich] = []
        for literal, name, _, _ in Formatter().parse(self.styled(template)):
            parts += [typeset(literal), values[name] if name else ""]
        return rich(*parts)

    def year(self, date: datetime.date) -> str:
        for era, start in ERAS if self.japanese_era else ():
            if date >= start:
                number = date.year - start.year + 1
                return f"{era}{'元' if number == 1 else number}年"
        return f"{date.year}年"

    def month(self, date: datetime.date) -> str:
        return f"{self.year(date)}{date.month}月"

    def day(self, date: datetime.date) -> str:
        return f"{self.month(date)}{date.day}日（{WEEKDAYS[date.weekday()]}）"

    def moment(self, moment: datetime.datetime) -> str:
        return self.day(moment.date()) + clock(moment.hour + moment.minute / 60)

    def citation(self, text: str) -> str:
        """Years in a citation follow the setting, except in the number of a law or notice, which is its name."""
        if self.japanese_era:
            return text
        starts = dict(ERAS)

        def western(found: re.Match[str]) -> str:
            return f"{starts[found[1]].year + int(found[2].replace('元', '1')) - 1}年"

        return re.sub(rf"({'|'.join(starts)}) ?(\d+|元) ?年(?![^（）()、。]*第 ?\d+ ?号)", western, text)


def clock(hour: float) -> str:
    hours, minutes = divmod(round(hour * 60), 60)
    return f"{hours}時{minutes}分" if minutes else f"{hours}時"


def hours(period: Period) -> str:
    return f"{period.label.ja}（{clock(period.start)}～{clock(period.end)}）"


def fixed(value: float | None, decimals: int, rounding: Rounding = "half-up") -> str:
    return NONE if value is None else f"{round_level(value, decimals, rounding):.{decimals}f}"


def signed(value: float | None, decimals: int) -> str:
    text = fixed(value, decimals)
    return "+" + text if value is not None and float(text) > 0 else text


def number(value: float) -> str:
    """A value as it was entered, without trailing zeros or an exponent."""
    text = f"{value + 0.0:,.6f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def span(texts: Iterable[str]) -> str:
    """The range of numbers as they are printed: 52～68, or 52 where all are the same."""
    numbers = sorted(texts, key=float)
    return numbers[0] if numbers[0] == numbers[-1] else f"{numbers[0]}～{numbers[-1]}"


def joined(items: Sequence[Inline | Rich], separator: str = "、", last: str | None = None) -> Rich:
    parts: list[Inline | Rich] = []
    for index, item in enumerate(items):
        parts += ["" if index == 0 else last if last and index == len(items) - 1 else separator, item]
    return rich(*parts)


def listed(items: Sequence[Inline | Rich]) -> Rich:
    """A、B及びC."""
    return joined(items, last="及び")
