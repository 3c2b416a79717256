"""The exact backend for a biased start over a space too large to keep.

A pass weighs the candidates below a threshold and draws one of them. Once few enough are left, it
keeps them, and no further pass is needed.
"""

from __future__ import annotations

import math

import numpy as np

from gas._backends.interface import Backend, Task
from gas._backends.simulated.in_memory import angle, limit_of, string_weights
from gas._encoding.costs import Level
from gas._enumeration.paths import Strings
from gas._enumeration.rows import Ints, rows_of
from gas._enumeration.survey import enumerator_for, survey
from gas._model.polynomials.objectives import Bits

MAX_KEPT = 1 << 21


class Weighted(Backend):
    """One search's draws."""

    def __init__(self, task: Task) -> None:
        self._space, self._task = task.encoding.space, task
        self._enumerator = enumerator_for(rows_of(task.encoding), Strings(self._space.size))
        self._half, bias = self._space.size // 2, self._space.bias or ()
        self._low, self._high = (
            string_weights(bias[: self._half]),
            string_weights(bias[self._half :]),
        )
        self._kept: tuple[int, Ints, Ints] | None = None
        self._waiting: tuple[int, float, int] | None = None
        """A threshold, the weight below it, and the rank of a draw from there."""

    def _weigh(self, ranks: Ints) -> np.ndarray:
        return self._low[ranks & (1 << self._half) - 1] * self._high[ranks >> self._half]

    def _drawn(self, ranks: Ints, uniform: float) -> tuple[float, int]:
        running = np.cumsum(self._weigh(ranks))
        if not len(ranks):
            return 0.0, 0
        return running[-1], int(ranks[running[:-1].searchsorted(uniform * running[-1], "right")])

    def _marked(self, limit: int) -> tuple[float, int]:
        among, within = self._task.rng.random(2)
        if self._kept is not None and limit <= self._kept[0]:
            return self._drawn(self._kept[2][: self._kept[1].searchsorted(limit)], within)
        chunks: dict[int, tuple[float, int, int]] = {}

        def thin(start: int, ranks: Ints) -> bool:
            chunks[start] = (*self._drawn(ranks, within), len(ranks))
            return sum(chunk[2] for chunk in list(chunks.values())) > MAX_KEPT

        found = survey(self._enumerator, cutoff=limit, discard=thin, progress=self._task.progress)
        weights, draws, counts = zip(*(chunks[start] for start in sorted(chunks)), strict=True)
        if sum(counts) <= MAX_KEPT:
            self._kept = limit, found.kept_costs, found.kept_ranks
        running = np.cumsum(weights)
        return running[-1], draws[running[:-1].searchsorted(among * running[-1], "right")]

    def measure(self, level: Level, rotations: int) -> Bits:
        limit, rng = limit_of(level), self._task.rng
        if self._waiting is None or self._waiting[0] != limit:
            self._waiting = limit, *self._marked(limit)
        _, weight, rank = self._waiting
        if weight > 1 - 1e-9 or rng.random() < math.sin(angle(weight, 1, rotations)) ** 2:
            self._waiting = None
            return self._enumerator.bits(rank)
        count, places = 4, 1 << np.arange(self._space.size)
        while True:
            ranks = (rng.random((count, len(places))) < np.array(self._space.bias)) @ places
            if (unmarked := self._enumerator.costs_at(ranks) >= limit).any():
                return self._enumerator.bits(int(ranks[unmarked.argmax()]))
            count = min(4 * count, 1 << 16)
