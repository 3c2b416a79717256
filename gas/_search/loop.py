"""Grover adaptive search: measure, evaluate classically, and lower the threshold."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from gas._encoding.encoding import Encoding
from gas._model.objectives import Bits
from gas._model.problem import Problem
from gas._search.pacing import Pacing
from gas._search.result import Step

Measure = Callable[[Any, int], Bits]
"""A backend: given a threshold (None marks all feasible candidates) and rotations, the key bits."""


class Search:
    """One search's state. It is whole after every measurement, so an interruption loses nothing."""

    def __init__(self, problem: Problem, encoding: Encoding, threshold: float | None) -> None:
        self._problem = problem
        self._encoding = encoding
        self._level = encoding.level(threshold)
        self._to_beat = threshold
        # Rounding can rank a truly better candidate this many units above the incumbent.
        self._slack = encoding.cost.gap / encoding.cost.step
        self.best: tuple[Bits, int | float] | None = None
        self.queries = 0
        self.trace: list[Step] = []

    def observe(self, bits: Bits, rotations: int) -> bool:
        """Evaluate a measured candidate, and return whether it lowers the threshold."""
        improved = False
        if self._problem._admits(bits):
            cost = self._encoding.cost(bits)
            improved = self._level is None or cost < self._level
            if improved or cost - self._level < self._slack:
                self._consider(bits)
            if improved:
                self._level = cost
        self.queries += rotations
        value = None if self.best is None else self.best[1]
        self.trace.append(Step(self.queries, len(self.trace) + 1, rotations, value))
        return improved

    def _consider(self, bits: Bits) -> None:
        sign = self._encoding.sign
        value = self._problem.objective._value(bits, self._problem.maximize)
        if self._to_beat is None or sign * value < sign * self._to_beat:
            self.best, self._to_beat = (bits, value), value

    def run(
        self,
        measure: Measure,
        pacing: Pacing,
        rng: np.random.Generator,
        max_queries: int | None,
        progress: Callable[[str, int, int | None], None] | None,
    ) -> bool:
        """Search on, and return whether the stop rule ended it rather than the budget."""
        while self._problem.candidates > 1 and not pacing.finished:
            if max_queries is not None and self.queries >= max_queries:
                return False
            rotations = wanted = pacing.rotations()
            if max_queries is not None:
                rotations = min(wanted, max_queries - self.queries)
            improved = self.observe(measure(self._level, rotations), rotations)
            if rotations < wanted:
                return False
            pacing.record(improved)
            if progress:
                progress("searching", self.queries, max_queries)
        return True
