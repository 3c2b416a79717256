"""The exact backend: samples the circuit's distribution from objective values alone.

After L rotations the state lies in the plane of its marked and unmarked parts. If the marked
candidates have the weight p in the start, which is t/S for a uniform one, a measurement is marked
with probability sin²((2L + 1)·asin √p), and follows the start within its class.
"""

from __future__ import annotations

import math
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from gas._backends.interface import Backend, Task
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, rows_of
from gas._enumeration.tabulation import all_costs, ranking_of
from gas._model.polynomials.objectives import Bits

MAX_IN_MEMORY = 1 << 20


def angle(marked: float, total: float, rotations: int) -> float:
    """Return the angle whose squared sine is the chance of measuring a marked candidate."""
    return (2 * rotations + 1) * math.asin(math.sqrt(min(1.0, marked / total)))


def limit_of(level: Level) -> int:
    """Bring a threshold into the kernels' range. It marks the same candidates."""
    return INFEASIBLE if level is None else min(max(int(level), 1 - INFEASIBLE), INFEASIBLE)


def string_weights(bias: tuple[float, ...]) -> NDArray[np.float64]:
    """Return each bit string's chance, by rank."""
    return reduce(lambda low, p: np.concatenate([low * (1 - p), low * p]), bias, np.ones(1))


class CostTable:
    """All candidates, best first and infeasible last."""

    def __init__(self, encoding: Encoding) -> None:
        self.ranking = ranking_of(encoding.space)
        costs = all_costs(rows_of(encoding), self.ranking)
        self.ranks = np.argsort(costs, kind="stable")
        self.costs = costs[self.ranks]
        bias = encoding.space.bias
        weights = np.ones(len(costs)) if bias is None else string_weights(bias)[self.ranks]
        self.before = np.concatenate([[0], np.cumsum(weights)])
        """The weight of all candidates before each place."""


class InMemory(Backend):
    """The exact backend for a space whose costs are all kept, and shared by later searches."""

    def __init__(self, task: Task) -> None:
        encoding = task.encoding
        self.table = task.cache.get_or_build(
            "cost table", encoding.options, lambda: CostTable(encoding)
        )
        self._rng = task.rng

    def split(self, level: Level, rotations: int) -> tuple[int, float]:
        """Return how many candidates are marked, and the chance of measuring one of them."""
        marked, before = int(self.table.costs.searchsorted(limit_of(level))), self.table.before
        if marked == len(self.table.ranks):
            return marked, 1.0
        return marked, math.sin(angle(before[marked], before[-1], rotations)) ** 2

    def measure(self, level: Level, rotations: int) -> Bits:
        (marked, chance), before = self.split(level, rotations), self.table.before
        low, high = (0, marked) if self._rng.random() < chance else (marked, len(self.table.ranks))
        drawn = before[low] + self._rng.random() * (before[high] - before[low])
        place = min(max(int(before.searchsorted(drawn, side="right")) - 1, low), high - 1)
        return self.table.ranking.bits(int(self.table.ranks[place]))
