"""Grover adaptive search: measure, evaluate classically, and lower the threshold."""

from __future__ import annotations

import math
from collections.abc import Callable

from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._errors import JobsSpent, SearchBlocked
from gas._model.polynomials.objectives import Bits
from gas._search.near_misses import NearMisses
from gas._search.pacing import MAX_MISSES, Pacing
from gas._search.result import Sample, Step

Measure = Callable[[Level, int], Bits]
"""A backend: given a threshold (None marks all feasible candidates) and rotations, the key bits."""

_TOO_CLOSE = (
    "rounding leaves too many candidates close to the threshold to tell whether one beats it; "
    "raise value_qubits, or refine precision"
)


class Search:
    """One search's state. It is whole after every measurement, so an interruption loses nothing."""

    def __init__(
        self, encoding: Encoding, threshold: float | None, near_misses: NearMisses | None
    ) -> None:
        self._encoding, self._model = encoding, encoding.model
        self.level = encoding.level(threshold)
        self._threshold = self._to_beat = threshold
        self._near_misses = near_misses
        self._was_lowered = False
        # Rounding can rank a truly better candidate this many units above the incumbent.
        self._slack = encoding.cost.gap / encoding.cost.step
        self.best: tuple[Bits, int | float] | None = None
        self.queries = 0
        self.trace: list[Step] = []
        self.samples: list[Sample] = []

    def lower_to(self, level: Level) -> bool:
        """Go on from a threshold that was not measured, if it is lower; and say whether it is."""
        lower = level is not None and (self.level is None or level < self.level)
        if lower:
            self.level, self._threshold = level, self._encoding.threshold(level)
            self._was_lowered = True
        return lower

    def adopt(self, optimum: Bits) -> None:
        """Hold an optimum that a solver supplied. Only the stop rule is then left to meet."""
        self.consider(optimum)
        if self.best is None and self._near_misses is not None:
            raise SearchBlocked(_TOO_CLOSE)

    def observe(self, bits: Bits, rotations: int) -> bool:
        """Evaluate a measured candidate, and return whether the oracle marks it."""
        sample = Sample(tuple(bits.tolist()), self._threshold if self.trace else None)
        marked = False
        if self._model.admits(bits):
            cost = self._encoding.cost(bits)
            marked = self.level is None or cost < self.level
            if marked or self.best is None or cost - (self.level or 0) < self._slack:
                value = self.consider(bits)
            if marked and self.best is None and self._near_misses is not None:
                self._near_misses.record(sample.bits)
            elif marked:
                self.level, self._threshold = cost, value
        self.queries += rotations
        best = None if self.best is None else self.best[1]
        self.trace.append(Step(self.queries, len(self.trace) + 1, rotations, best))
        self.samples.append(sample)
        return marked

    def consider(self, bits: Bits) -> int | float:
        """Keep a feasible candidate if it is truly the best so far, and return its value."""
        sign, value = self._encoding.sign, self._model.value(bits)
        if self._to_beat is None or sign * value < sign * self._to_beat:
            self.best, self._to_beat = (bits, value), value
        return value

    def run(
        self,
        measure: Measure,
        pacing: Pacing,
        max_queries: int | None,
        max_jobs: int | None,
        progress: Callable[[str, int, int | None], None] | None,
    ) -> bool:
        """Search on, and return whether the stop rule ended it rather than a budget."""
        queries, jobs = (math.inf if most is None else most for most in (max_queries, max_jobs))
        while self._encoding.space.candidates > 1 and not self._is_over(pacing):
            if self.queries >= queries or len(self.trace) > jobs:
                return False
            wanted = pacing.rotations()
            rotations = wanted if max_queries is None else min(wanted, max_queries - self.queries)
            level = self.level
            try:
                marked = self.observe(measure(level, rotations), rotations)
            except JobsSpent:
                return False
            if rotations < wanted:
                return False
            if marked and self.level == level:
                pacing.restart()
            else:
                pacing.record(marked)
            if pacing.stalled and max_jobs is None and not (max_queries and wanted):
                raise SearchBlocked(
                    "this schedule cannot meet the stop rule, or only after more than "
                    f"{MAX_MISSES:,} further measurements; let its rotation counts vary and reach "
                    "about √S, or give the search a budget"
                )
            if progress:
                progress("searching", self.queries, max_queries)
        return True

    def _is_over(self, pacing: Pacing) -> bool:
        if self.best is None and self._near_misses is not None and self._near_misses.seen:
            if self._near_misses.exhausted and self._was_lowered:
                # Rounding may have put a true hit among the candidates that were skipped.
                raise SearchBlocked(_TOO_CLOSE)
            return self._near_misses.exhausted
        return pacing.finished
