"""Sentences on levels and limits. Each branch says only what its rows show."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from calc.results import Row
from reports.chapters.chapter import Chapter
from reports.chapters.points import periods
from reports.tree.inlines import Live, Rich, plain, rich
from reports.wording import NONE, fixed, joined, listed, span

MOST_NAMED = 4


def present_level(row: Row) -> float | None:
    """The level without the project, where the assessor gave one."""
    return row.details.get("measured", row.details.get("background"))


def _includes_present(row: Row) -> bool:
    return "increase" in row.details or present_level(row) == row.details.get("background")


def exceeded(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.complies is False]


def count_points(rows: Sequence[Row]) -> int:
    return len({(row.site, row.receiver) for row in rows})


def identity(row: Row) -> tuple[str, str, str, str]:
    return row.site, row.receiver, row.metric, row.period


def already_exceeded(chapter: Chapter, rows: Sequence[Row]) -> list[Row]:
    """The rows over their limit whose present level is over it too."""
    return [
        row
        for row in exceeded(rows)
        if (present := present_level(row)) is not None and chapter.material.whole(present) > (row.limit or 0)
    ]


def fingerprint(chapter: Chapter, *cases: Sequence[Row]) -> str:
    """Changes when a verdict does, and not when levels merely move."""
    state = [
        (
            any(row.complies for row in rows),
            sorted(map(identity, exceeded(rows))),
            len(already_exceeded(chapter, rows)),
        )
        for rows in cases
    ]
    return digest(state)


def digest(state: object) -> str:
    return hashlib.sha256(repr(state).encode()).hexdigest()[:12]


@dataclass
class Statement:
    """On the rows of one metric. `case` keeps the live values of different scenarios apart."""

    chapter: Chapter
    rows: Sequence[Row]
    case: str = ""
    decimals: int | None = None

    def _live(self, name: str, label: str, text: str, *more: str) -> Live:
        metric = self.rows[0].metric
        whole = self.decimals == 0 and self.chapter.decimals != 0
        parts = (name, metric, *more, *([self.case] if self.case else []), *(["whole"] if whole else []))
        qualifiers = "、".join(filter(None, (metric, self.case, "整数" * whole)))
        return self.chapter.live(parts, f"{label}（{qualifiers}）", text)

    def ranges(self) -> Rich:
        """昼間52～68dB、夜間46～62dB, or nothing if there is no level at all."""
        labels, parts = periods(self.chapter, self.rows), []
        for key, label in labels.items():
            levels = [row.level for row in self.rows if row.period == key and row.level is not None]
            text = span(self.chapter.level(level, self.decimals) for level in levels) if levels else NONE
            value = self._live("range", f"予測結果の範囲 {label}".strip(), text, key)
            if levels:
                parts.append(rich(label and f"{label}で", value, "dB"))
        return joined(parts)

    def levels(self, subject: str | Rich = "予測結果") -> Rich:
        if ranges := self.ranges():
            return self.chapter.say("{subject}は、{ranges}である。", subject=subject, ranges=ranges)
        return self.chapter.say("いずれの予測地点でも予測値は得られていない。")

    def verdict(self) -> Rich:
        say = self.chapter.say
        judged = [row for row in self.rows if row.complies is not None]
        over = exceeded(self.rows)
        total = self._live("judged", "基準と比べた地点の数", str(count_points(judged)))
        count = self._live("exceeded", "基準を上回る地点の数", str(count_points(over)))
        places = self._live("places", "基準を上回る地点", self._places(over))
        excess = self._live("excess", "基準を上回る量", self._excess(over))
        if not judged:
            limited = any(row.limit is not None for row in self.rows)
            return () if limited else say("これらの予測地点には、基準又は目標を設定していない。")
        scope = (
            "基準又は目標と比較した"
            if any(r.level is not None and r.complies is None for r in self.rows)
            else ""
        )
        if not over:
            where = "予測地点において" if count_points(judged) == 1 else "すべての予測地点において"
            return say(f"{scope}{where}、基準又は目標の値以下になると予測される。")
        if count_points(over) > MOST_NAMED:
            opening = (
                "{total}地点のうち{count}地点では、"
                if count.text != total.text
                else "{total}地点のすべてで、"
            )
            labels = periods(self.chapter, self.rows)
            bands = [label for key, label in labels.items() if any(row.period == key for row in over)]
            when = plain(joined(bands, last="又は")) + "に" if len(labels) > 1 else ""
            template = f"{scope}{opening}{when}基準又は目標の値を{{excess}}dB上回ると予測される。"
        else:
            template = "{places}では、基準又は目標の値を{excess}dB上回ると予測される。"
            if count.text != total.text:
                template += f"{scope}その他の予測地点では、基準又は目標の値以下となる。"
        return say(template, total=total, count=count, places=places, excess=excess) + self._present(over)

    def _places(self, over: Sequence[Row]) -> str:
        labels = periods(self.chapter, self.rows)
        when: dict[tuple[str, str], list[str]] = {}
        for row in over:
            when.setdefault((row.site, row.receiver), []).append(labels[row.period])
        names = [
            (f"{site}の" if len(self.chapter.sites) > 1 else "")
            + f"「{receiver}」"
            + (f"（{'・'.join(bands)}）" if len(labels) > 1 else "")
            for (site, receiver), bands in when.items()
        ]
        more = f"ほか{len(names) - MOST_NAMED}地点" if len(names) > MOST_NAMED else ""
        return plain(joined(names[:MOST_NAMED]) if more else listed(names)) + more or "なし"

    def _excess(self, over: Sequence[Row]) -> str:
        whole = self.chapter.material.whole
        return span([f"{round(whole(row.level or 0) - (row.limit or 0), 1):g}" for row in over] or ["0"])

    def _present(self, over: Sequence[Row]) -> Rich:
        already = already_exceeded(self.chapter, over)
        changes = [fixed((row.level or 0) - (present_level(row) or 0), 1) for row in already]
        count = self._live("already", "現況で基準を上回る地点の数", str(count_points(already)))
        change = self._live("change", "その地点の現況との差", span(changes) if changes else NONE)
        if not already:
            return ()
        where = "基準又は目標を上回る地点" + (
            "では" if len(already) == len(over) else "のうち{count}地点では"
        )
        if len(already) < len(over) and count_points(already) == count_points(over):
            where = "基準又は目標を上回る地点では、一部の時間区分で"
        rise = "現況からの増加分は{change}dBである。"
        # Only a level that was added to the present one is an increase over it.
        if not all(_includes_present(row) for row in already):
            rise = "予測値から現況値を引いた差は{change}dBである。"
        template = f"なお、{where}現況値がすでに基準又は目標の値を上回っており、{rise}"
        return self.chapter.say(template, count=count, change=change)
