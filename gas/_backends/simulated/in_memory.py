"""The exact backend for a small space: it draws from a sorted table of all the costs."""

from __future__ import annotations

import numpy as np

from gas._backends.interface import Backend, Task
from gas._backends.simulated.amplification import chance_of_marked, integer_level, string_weights
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import rows_of
from gas._enumeration.tabulation import all_costs, ranking_of
from gas._model.polynomials.candidates import Bits

MAX_IN_MEMORY = 1 << 20
"""The most candidates in a table. Arbitrary: it then takes 25 MB."""


class CostTable:
    """All candidates, best first and infeasible last. The marked ones are always the first few."""

    def __init__(self, encoding: Encoding) -> None:
        self.ranking = ranking_of(encoding.space)
        costs = all_costs(rows_of(encoding), self.ranking)
        self.ranks = np.argsort(costs, kind="stable")
        self.costs = costs[self.ranks]
        bias = encoding.space.bias
        weights = np.ones(len(costs)) if bias is None else string_weights(bias)[self.ranks]
        self.weight_before = np.concatenate([[0], np.cumsum(weights)])
        """The weight of all candidates before each place, and lastly of them all."""

    def draw(self, first: int, end: int, uniform: float) -> Bits:
        """Return a candidate from the places ``first`` to ``end − 1``, in proportion to weight."""
        before = self.weight_before
        weight = before[first] + uniform * (before[end] - before[first])
        place = int(before.searchsorted(weight, side="right")) - 1
        place = min(max(place, first), end - 1)  # Rounding may have led past an end.
        return self.ranking.bits(int(self.ranks[place]))


class InMemory(Backend):
    """One search's draws. The table is shared with later searches."""

    def __init__(self, task: Task) -> None:
        encoding = task.encoding
        self.table = task.cache.get_or_build(
            "cost table", encoding.options, lambda: CostTable(encoding)
        )
        self._rng = task.rng

    def split(self, level: Level, rotations: int) -> tuple[int, float]:
        """Return how many candidates are marked, and the chance of measuring one of them."""
        marked = int(self.table.costs.searchsorted(integer_level(level)))
        if marked == len(self.table.ranks):
            return marked, 1.0
        before = self.table.weight_before
        return marked, chance_of_marked(before[marked], before[-1], rotations)

    def measure(self, level: Level, rotations: int) -> Bits:
        marked, chance = self.split(level, rotations)
        if self._rng.random() < chance:
            return self.table.draw(0, marked, self._rng.random())
        return self.table.draw(marked, len(self.table.ranks), self._rng.random())
