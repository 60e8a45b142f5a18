"""Positions that order a list, chosen so that an insertion or a move rewrites few rows."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise


def positions(present: Sequence[float | None]) -> list[float]:
    """Rising positions for rows in their new order, given the position that each has now, if any."""
    kept = _longest_rising(present)
    if not kept:
        return [float(index) for index in range(len(present))]
    first, last = min(kept), max(kept)
    found = [kept[first] - (first - index) for index in range(first)]
    for start, end in pairwise(sorted(kept)):
        step = (kept[end] - kept[start]) / (end - start)
        found += [kept[start] + step * offset for offset in range(end - start)]
    found += [kept[last] + offset for offset in range(len(present) - last)]
    has_room = all(after - before > 1e-6 for before, after in pairwise(found))
    return found if has_room else positions([None] * len(present))


def _longest_rising(values: Sequence[float | None]) -> dict[int, float]:
    """The longest rising subsequence, by index (patience sorting)."""
    ends: list[float] = []
    entries: list[tuple[int, int, float]] = []
    for index, value in enumerate(values):
        if value is not None:
            length = bisect_left(ends, value)
            ends[length : length + 1] = [value]
            entries.append((index, length, value))
    kept: dict[int, float] = {}
    for index, length, value in reversed(entries):
        if length == len(ends) - len(kept) - 1:
            kept[index] = value
    return kept
