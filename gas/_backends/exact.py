"""The exact backend: samples the circuit's distribution from objective values alone.

After L rotations the state lies in the plane of its marked and unmarked parts. With t of S
candidates marked, a measurement is marked with probability sin²((2L + 1)·asin √(t/S)), and is
uniform within its class.
"""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

import numpy as np

from gas._backends.interface import Task
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import rows_of
from gas._enumeration.survey import enumerator_for, survey
from gas._enumeration.tally_kernel import INFEASIBLE
from gas._model.objectives import Bits

MAX_IN_MEMORY = 1 << 20


def angle(marked: float, candidates: int, rotations: int) -> float:
    """Return the angle whose squared sine is the chance of measuring a marked candidate."""
    return (2 * rotations + 1) * math.asin(math.sqrt(min(1.0, marked / candidates)))


def limit_of(level: int | None) -> int:
    """Bring a threshold into the kernels' range. It marks the same candidates."""
    return INFEASIBLE if level is None else min(max(level, 1 - INFEASIBLE), INFEASIBLE)


class Table:
    """All candidates, best first and infeasible last."""

    def __init__(self, encoding: Encoding) -> None:
        self.enumerator = enumerator_for(rows_of(encoding), encoding.space)
        found = survey(self.enumerator, cutoff=INFEASIBLE)
        infeasible = np.ones(self.enumerator.candidates, bool)
        infeasible[found.kept_ranks] = False
        self.costs = found.kept_costs
        self.ranks = np.concatenate([found.kept_ranks, np.flatnonzero(infeasible)])


_TABLES: WeakKeyDictionary[Encoding, Table] = WeakKeyDictionary()


class InMemory:
    """The exact backend for a space whose costs are all kept, and shared by later searches."""

    ideal = True

    def __init__(self, task: Task) -> None:
        if task.encoding not in _TABLES:
            _TABLES[task.encoding] = Table(task.encoding)
        self.table = _TABLES[task.encoding]
        self._rng = task.rng

    def split(self, level: int | None, rotations: int) -> tuple[int, float]:
        """Return how many candidates are marked, and the chance of measuring one of them."""
        marked, total = int(self.table.costs.searchsorted(limit_of(level))), len(self.table.ranks)
        return marked, 1.0 if marked == total else math.sin(angle(marked, total, rotations)) ** 2

    def measure(self, level: int | None, rotations: int) -> Bits:
        marked, chance = self.split(level, rotations)
        low, high = (0, marked) if self._rng.random() < chance else (marked, len(self.table.ranks))
        return self.table.enumerator.bits(int(self.table.ranks[self._rng.integers(low, high)]))
