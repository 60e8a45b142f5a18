"""The heights of a barrier's sections that meet every limit with the least area.

A path crosses one section, so the energy at a receiver is close to a sum with one term for each section.
Those terms are measured by lowering one section at a time from the greatest height, and an integer
programme picks the heights. Every answer is checked by the full calculation; one that fails is cut off,
with everything lower than it, and the programme is solved again. A higher section is taken to be no louder.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from calc.decibels import Array

Steps = tuple[int, ...]
"""For each section, the index of its height among the choices."""

SLACK = 10 ** (0.01 / 10)
EXACT_ROUNDS = 20
TIGHTENING_ROUNDS = 10
MOST_NODES = 2000


@dataclass(frozen=True)
class Found:
    """No choice with an area below `least_possible` meets the limits that can be met."""

    steps: Steps
    least_possible: float


class HeightSearch:
    """`areas[s][k]` is the area of section s at its k-th height, rising with k.

    `loads(steps)` gives, for each limit, the energy as a share of what is allowed; `additive` marks those
    that are sums over the paths. Limits that fail at the greatest heights are left out.
    """

    def __init__(self, areas: Array, loads: Callable[[Steps], Array], additive: NDArray[np.bool_]) -> None:
        self.areas = areas
        self.tallest: Steps = (areas.shape[1] - 1,) * len(areas)
        kept = loads(self.tallest) <= 1
        self.loads = cache(lambda steps: loads(steps)[kept])
        self.additive = additive[kept]
        self.failed: list[Steps] = []

    def run(self, progress: Callable[[float], None]) -> Found:
        lowest = (0,) * len(self.areas)
        if self._meets(lowest):
            return Found(lowest, self._area(lowest))
        extra, allowed = self._measure(lambda share: progress(0.7 * share))
        room = SLACK - self.loads(self.tallest)[self.additive]
        bound, best = 0.0, self.tallest
        for number in range(EXACT_ROUNDS + TIGHTENING_ROUNDS):
            progress(0.7 + 0.25 * number / (EXACT_ROUNDS + TIGHTENING_ROUNDS))
            if (answer := _solve(self.areas, allowed, extra, room, self.failed)) is None:
                break
            steps, floor = answer
            bound = max(bound, floor) if number < EXACT_ROUNDS else bound
            if self._meets(steps):
                best = steps
                break
            self.failed.append(steps)
            if number >= EXACT_ROUNDS - 1:
                over = self.loads(steps)[self.additive] - 1
                used = extra[np.arange(len(steps)), steps].sum(axis=0)
                room = np.where(over > 0, np.maximum(used - over, 0), room)
        best = self._lowered(best, lambda: progress(0.97))
        return Found(best, min(bound, self._area(best)))

    def _area(self, steps: Steps) -> float:
        return float(self.areas[np.arange(len(steps)), steps].sum())

    def _meets(self, steps: Steps) -> bool:
        return bool((self.loads(steps) <= 1).all())

    def _measure(self, progress: Callable[[float], None]) -> tuple[Array, NDArray[np.bool_]]:
        """What each height of each section adds to the loads, and whether it is possible at all."""
        sections, choices = self.areas.shape
        least = self.loads(self.tallest)
        extra = np.zeros((sections, choices, int(self.additive.sum())))
        allowed = np.zeros((sections, choices), dtype=bool)
        for section in range(sections):
            for step in reversed(range(choices)):
                progress((section + 1 - (step + 1) / choices) / sections)
                trial = _with(self.tallest, section, step)
                if not self._meets(trial):
                    break
                allowed[section, step] = True
                extra[section, step] = (self.loads(trial) - least)[self.additive]
        return extra, allowed

    def _lowered(self, steps: Steps, tick: Callable[[], None]) -> Steps:
        """Lower sections one step at a time until none can be lowered."""
        start: Steps = ()
        while start != steps:
            start = steps
            for section in range(len(steps)):
                tick()
                if steps[section] and self._meets(trial := _with(steps, section, steps[section] - 1)):
                    steps = trial
        return steps


def _with(steps: Steps, section: int, step: int) -> Steps:
    return (*steps[:section], step, *steps[section + 1 :])


def _solve(
    areas: Array, allowed: NDArray[np.bool_], extra: Array, room: Array, failed: list[Steps]
) -> tuple[Steps, float] | None:
    """The least-area choice whose extra loads fit the room, and a lower bound on that area."""
    import highspy

    sections, choices = areas.shape
    count = areas.size
    columns = np.arange(count, dtype=np.int32)
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_max_nodes": MOST_NODES}.items():
        solver.setOptionValue(option, value)
    solver.addVars(count, np.zeros(count), allowed.ravel().astype(float))
    solver.changeColsCost(count, columns, areas.ravel())
    solver.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))

    def require(weights: Array, low: float, high: float) -> None:
        used = np.flatnonzero(np.abs(weights) > 1e-8).astype(np.int32)
        solver.addRow(low, high, len(used), used, weights.ravel()[used].astype(float))

    for section in range(sections):
        require((columns // choices == section).astype(float), 1, 1)
    for limit in np.flatnonzero(extra.max(axis=1).sum(axis=0) > room):
        require(extra[:, :, limit], -highspy.kHighsInf, room[limit])
    for steps in failed:
        require((np.arange(choices) > np.array(steps)[:, None]).astype(float), 1, highspy.kHighsInf)
    solver.run()
    solution = solver.getSolution()
    if not solution.value_valid:
        return None
    picked = tuple(int(step) for step in np.reshape(solution.col_value, areas.shape).argmax(axis=1))
    area = float(areas[np.arange(sections), picked].sum())
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return picked, area if is_optimal else float(solver.getInfo().mip_dual_bound)
