"""Three linked sheets: each path's terms, each source's level, and each receiver's total."""

import math
from dataclasses import dataclass, replace

from calc import Site
from calc.decibels import energy_sum
from calc.engine.trace import PartTrace, PathTrace, QuantityTrace, Trace
from calc.propagation.laws import Law
from calc.sources.base import Term
from reports.workbook.sheet import Book, Calculated, Entry, Sheet, Styled
from reports.workbook.terms import AGREEMENT_DB, PathCells, expression

USUAL_PATHS = 25_000
LEAST_PATHS = 10
MOST_PATHS = 150_000
MOST_PARTS = 500_000
MOST_TERMS = 12
PLACE = {"予測箇所": 16, "ケース": 11, "予測地点": 20}
SOURCE = {"発生源": 18, "成分": 22}
QUANTITY = {"評価量": 7, "時間区分": 8}
COLUMN_OF = {
    "distance": "距離減衰",
    "diffraction": "回折",
    "air": "空気吸収",
    "ground": "地表面",
    "weight": "区間長等",
}
PATH_COLUMNS = {
    **PLACE, **SOURCE, **{f"{end} {axis}（m）": 9 for end in ("音源", "予測地点") for axis in "xyz"},
    "距離 r（m）": 9, "行路差 δ1（m）": 9, "行路差 δ2（m）": 9, **dict.fromkeys(COLUMN_OF.values(), 9),
    "その他": 9, "合計（dB）": 9, "回折する障害物": 18, "その他の内容": 24,
}  # fmt: skip
PART_COLUMNS = {
    **PLACE, **QUANTITY, **SOURCE, "レベル（dB）": 9, "最大値の比較単位（dB）": 10, "伝搬（dB）": 9,
    **{f"{name} {number}": width for number in range(1, MOST_TERMS + 1) for name, width in (("項", 20), ("値", 8))},
}  # fmt: skip
TOTAL_COLUMNS = {
    **PLACE, **QUANTITY, "再計算値（dB）": 10, "発生源の合成（dB）": 10, "暗騒音・暗振動（dB）": 10,
    "加算する補正（dB）": 10, "備考": 50,
}  # fmt: skip


def _summed(cells: str) -> str:
    return f"10*LOG10(SUMPRODUCT(10^({cells}/10)))"


def _own_terms(path: PathTrace, law: Law | None) -> list[Term]:
    """The terms that belong on the path's row. A closed form's others go with the source."""
    return path.terms if law else [term for term in path.terms if term.sheet or term.key in COLUMN_OF]


@dataclass
class Receiver:
    """The receiver being written, and the rows that its paths are on: all its periods share them."""

    trace: Trace
    site: Site
    place: list[Entry]
    paths_a_part: int
    path_rows: dict[object, tuple[int, int]]


class Calculation:
    def __init__(self, book: Book, receivers: int) -> None:
        self.paths_a_receiver = USUAL_PATHS // max(receivers, 1)
        self.totals = Sheet(book, "計算（合成）", TOTAL_COLUMNS)
        self.parts = Sheet(book, "計算（発生源）", PART_COLUMNS)
        self.paths = Sheet(book, "計算（経路）", PATH_COLUMNS)
        self.paths_left_out = False

    @property
    def full(self) -> bool:
        return self.parts.written > MOST_PARTS

    def add(
        self, trace: Trace, site: Site, case: str, period_labels: dict[tuple[str, str], str]
    ) -> dict[tuple[str, str], str]:
        """Write a receiver. Returns the cell of each recomputed level, by metric and period."""
        lines = {
            (part.source, part.paths[0].origin, len(part.paths))
            for each in trace.quantities
            for part in each.parts
        }
        share = _fair_share([count for _, _, count in lines], self.paths_a_receiver)
        receiver = Receiver(trace, site, [trace.site, case, trace.receiver], max(share, LEAST_PATHS), {})
        cells = {}
        for quantity in trace.quantities:
            if quantity.level is not None:
                heading = [*receiver.place, quantity.metric, period_labels[quantity.metric, quantity.period]]
                cells[quantity.metric, quantity.period] = self._total(receiver, quantity, heading)
        return cells

    def _total(self, receiver: Receiver, quantity: QuantityTrace, heading: list[Entry]) -> str:
        sheet, level = self.totals, quantity.level or 0.0
        sources, background = self._sources(receiver, quantity, heading), quantity.background
        added = sum(term.db for term in quantity.terms)
        energies = [f"10^({sheet.here('発生源の合成（dB）')}/10)"] * bool(sources)
        energies += [f"10^({sheet.here('暗騒音・暗振動（dB）')}/10)"] * (background is not None)
        formula = f"=10*LOG10({'+'.join(energies)})+{sheet.here('加算する補正（dB）')}"
        total = Calculated(formula, level) if energies else Styled(level, "given level")
        remarks = [
            *([quantity.rule.ja] if quantity.rule else []),
            *(term.label.ja for term in quantity.terms),
        ]
        given = [Styled(background, "given level"), Styled(added, "given level")]
        return sheet.cells("再計算値（dB）", sheet.add([*heading, total, sources, *given, " ".join(remarks)]))

    def _sources(
        self, receiver: Receiver, quantity: QuantityTrace, heading: list[Entry]
    ) -> Calculated | None:
        if not quantity.parts:
            return None
        first = self.parts.written + 1
        sets = _compared_sets(quantity, receiver.site)
        apart = len(sets) > 1
        levels = [energy_sum(part.level for part in parts) for parts in sets]
        for parts, level in zip(sets, levels, strict=True):
            start = self.parts.written + 1
            together = Calculated(
                "=" + _summed(self.parts.cells("レベル（dB）", start, start + len(parts) - 1)), level
            )
            for part in parts:
                self._part(receiver, part, heading, together if apart and part is parts[0] else None)
        if apart:
            return Calculated(
                f"=MAX({self.parts.cells('最大値の比較単位（dB）', first, self.parts.written)})", max(levels)
            )
        return Calculated(
            "=" + _summed(self.parts.cells("レベル（dB）", first, self.parts.written)), levels[0]
        )

    def _part(self, receiver: Receiver, part: PartTrace, heading: list[Entry], together: Entry) -> None:
        terms = part.terms + [
            t for path in part.paths for t in path.terms if not part.law and t not in _own_terms(path, None)
        ]
        if len(terms) > MOST_TERMS:
            rest = terms[MOST_TERMS - 1 :]
            terms = [
                *terms[: MOST_TERMS - 1],
                replace(rest[0], label=rest[0].label + "ほか", db=sum(t.db for t in rest)),
            ]
        spreading_db = part.level - sum(term.db for term in terms)
        rows = self._path_rows(receiver, part)
        spreading: Entry = Styled(spreading_db, "given level")
        if rows:
            spreading = Calculated("=" + _summed(self.paths.cells("合計（dB）", *rows)), spreading_db)
        level = Calculated(
            f"=SUM({self.parts.here('伝搬（dB）')}:{self.parts.here(f'値 {MOST_TERMS}')})", part.level
        )
        pairs = [entry for term in terms for entry in (term.label, Styled(term.db, "given level"))]
        self.parts.add([*heading, part.source, part.part, level, together, spreading, *pairs])

    def _path_rows(self, receiver: Receiver, part: PartTrace) -> tuple[int, int] | None:
        paths = tuple((p.origin, p.distance, *(t.db for t in _own_terms(p, part.law))) for p in part.paths)
        if (part.source, paths) not in receiver.path_rows:
            if self.paths.written > MOST_PATHS:
                self.paths_left_out = True
                return None
            shown, rest = _strongest(part.paths, receiver.paths_a_part)
            rows = [self._path(receiver, part, path) for path in shown]
            rows += [self._rest(receiver, part, rest)] if rest else []
            receiver.path_rows[part.source, paths] = rows[0], rows[-1]
        return receiver.path_rows[part.source, paths]

    def _rest(self, receiver: Receiver, part: PartTrace, paths: list[PathTrace]) -> int:
        level = energy_sum(sum(term.db for term in path.terms) for path in paths)
        start: list[Entry] = [*receiver.place, part.source, part.part]
        blank = [None] * (list(PATH_COLUMNS).index("合計（dB）") - len(start))
        return self.paths.add(
            [*start, *blank, Styled(level, "given level"), None, f"寄与の小さい {len(paths)} 経路の合成"]
        )

    def _path(self, receiver: Receiver, part: PartTrace, path: PathTrace) -> int:
        sheet, position, terms = self.paths, receiver.trace.position, _own_terms(path, part.law)
        cells = PathCells(
            sheet.here("距離 r（m）"), (sheet.here("行路差 δ1（m）"), sheet.here("行路差 δ2（m）"))
        )
        crossed = {edge.obstacle for edge in path.edges}
        barriers = (
            {each.name: each for each in receiver.site.barriers if each.name in crossed} if crossed else {}
        )

        def entry(chosen: list[Term]) -> Entry:
            texts = [expression(term, path, part.law, cells, barriers) for term in chosen]
            value = sum(term.db for term in chosen)
            if not any(texts):
                return Styled(value, "given level") if chosen else None
            return Calculated(
                "=" + "+".join(f"({text or term.db})" for text, term in zip(texts, chosen, strict=True)),
                value,
            )

        others = [term for term in terms if term.key not in COLUMN_OF]
        differences: list[float | None] = [edge.path_difference for edge in path.edges]
        differences = differences or [path.path_difference]
        return sheet.add(
            [
                *receiver.place, part.source, part.part,
                *(Styled(value, "given length") for value in (*(path.origin or (None,) * 3), *position)),
                self._distance(path, position),
                *(Styled(value, "given length") for value in [*differences, None][:2]),
                *(entry([term for term in terms if term.key == key]) for key in COLUMN_OF), entry(others),
                Calculated(f"=SUM({sheet.here('距離減衰')}:{sheet.here('その他')})", sum(term.db for term in terms)),
                "、".join(dict.fromkeys(edge.obstacle for edge in path.edges)) or None,
                "、".join(term.label.ja for term in others) or None,
            ]
        )  # fmt: skip

    def _distance(self, path: PathTrace, position: tuple[float, float, float]) -> Entry:
        """From the coordinates, unless the method measures it another way, as in plan."""
        if (
            not path.origin
            or not path.distance
            or abs(math.dist(path.origin, position) / path.distance - 1) > AGREEMENT_DB / 100
        ):
            return Styled(path.distance, "given length")
        here = self.paths.here
        squares = "+".join(
            f"({here(f'音源 {axis}（m）')}-{here(f'予測地点 {axis}（m）')})^2" for axis in "xyz"
        )
        return Calculated(f"=SQRT({squares})", path.distance, "length")


def _fair_share(counts: list[int], budget: int) -> int:
    """The most paths that any one part may show, if all together are to stay within the budget."""
    for done, count in enumerate(sorted(counts)):
        if count > (share := budget // (len(counts) - done)):
            return share
        budget -= count
    return max(counts, default=0)


def _strongest(paths: list[PathTrace], most: int) -> tuple[list[PathTrace], list[PathTrace]]:
    """Those that get a row each, in their own order, and the rest."""
    ranked = sorted(range(len(paths)), key=lambda index: -paths[index].level)
    return [paths[index] for index in sorted(ranked[:most])], [paths[index] for index in ranked[most:]]


def _compared_sets(quantity: QuantityTrace, site: Site) -> list[list[PartTrace]]:
    """The parts that add by energy; the loudest set gives the level.

    Where a sum of all of them would be too high, each source counts alone, but for a group's steady ones.
    """
    everything = energy_sum([*(part.level for part in quantity.parts), quantity.background or -math.inf])
    surplus = everything + sum(term.db for term in quantity.terms) - (quantity.level or 0)
    if quantity.rule is None or surplus < AGREEMENT_DB:
        return [quantity.parts]
    steady = {s.name for s in site.sources if s.group and getattr(s, "character", None) == "steady"}
    sets: dict[tuple[bool, str], list[PartTrace]] = {}
    for part in quantity.parts:
        sets.setdefault((True, part.group) if part.source in steady else (False, part.source), []).append(
            part
        )
    return list(sets.values())
