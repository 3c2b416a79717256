"""Grover adaptive search: measure, evaluate classically, and lower the threshold.

The loop keeps two things apart, because the oracle may work with rounded coefficients. The *level*
is the threshold in the register's units, and decides what the oracle marks. The *incumbent* is the
best candidate by its true value, and is what the search returns.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._errors import JobsSpent, SearchBlocked
from gas._model.polynomials.candidates import Bits
from gas._search.controller import MAX_MISSES, RotationController
from gas._search.near_misses import NearMisses, too_close_to_tell
from gas._search.result import Sample, Step

Measure = Callable[[Level, int], Bits]
"""A backend: given a level (None marks all feasible candidates) and rotations, the key bits."""


class Incumbent(NamedTuple):
    """The best candidate so far, and its true value in the user's sense and units."""

    bits: Bits
    value: int | float


class Search:
    """One search's state. It is valid after every measurement, so an interruption loses nothing.

    Attributes:
        level: The oracle marks the feasible candidates that cost less. None marks them all.
        best: None until a feasible candidate beats the user's threshold.
        queries: The rotations so far.
        trace: One `Step` for each measurement. The first is the starting sample.
        samples: One `Sample` for each step.
    """

    def __init__(
        self, encoding: Encoding, threshold: float | None, near_misses: NearMisses | None
    ) -> None:
        """``near_misses`` is needed if the user gave a threshold and the oracle rounds."""
        self.level = encoding.level(threshold)
        self.best: Incumbent | None = None
        self.queries = 0
        self.trace: list[Step] = []
        self.samples: list[Sample] = []
        self._encoding = encoding
        self._model = encoding.model
        self._near_misses = near_misses
        self._threshold = threshold  # What the level stands for, in the user's units.
        self._value_to_beat = threshold
        self._skipped_levels = False
        # Rounding can rank a truly better candidate this many units above the incumbent.
        self._rounding_slack = encoding.cost.gap / encoding.cost.step

    def run(
        self,
        measure: Measure,
        controller: RotationController,
        max_queries: int | None,
        max_jobs: int | None,
        progress: Callable[[str, int, int | None], None] | None,
    ) -> bool:
        """Search on, and return whether the stop rule ended it rather than a budget."""
        while not self._has_converged(controller):
            if self._has_spent(max_queries, max_jobs):
                return False
            scheduled = controller.rotations()
            rotations = scheduled
            if max_queries is not None:
                rotations = min(scheduled, max_queries - self.queries)

            level = self.level
            try:
                bits = measure(level, rotations)
            except JobsSpent:
                return False
            marked = self.observe(bits, rotations)

            if rotations < scheduled:  # The stop rule cannot count a circuit that was cut short.
                return False
            if marked and self.level == level:  # A near miss is neither a miss nor an improvement.
                controller.restart()
            else:
                controller.record(marked)
            if controller.stalled:
                _check_that_a_budget_ends_it(max_queries, max_jobs, scheduled)
            if progress:
                progress("searching", self.queries, max_queries)
        return True

    def observe(self, bits: Bits, rotations: int) -> bool:
        """Evaluate and record a measured candidate, and return whether the oracle marks it."""
        is_starting_sample = not self.trace
        sample = Sample(tuple(bits.tolist()), None if is_starting_sample else self._threshold)
        marked = False
        if self._model.admits(bits):
            marked = self._evaluate(bits)
        self.queries += rotations
        step = Step(
            queries=self.queries,
            measurements=len(self.trace) + 1,
            rotations=rotations,
            value=None if self.best is None else self.best.value,
        )
        self.trace.append(step)
        self.samples.append(sample)
        return marked

    def consider(self, bits: Bits) -> int | float:
        """Keep a feasible candidate if it is truly the best so far, and return its value."""
        sign = self._encoding.sign
        value = self._model.value(bits)
        if self._value_to_beat is None or sign * value < sign * self._value_to_beat:
            self.best = Incumbent(bits, value)
            self._value_to_beat = value
        return value

    def lower_to(self, level: Level) -> bool:
        """Skip to a level that no measurement gave, if it is lower. Return whether it is."""
        if level is None:
            return False
        if self.level is not None and level >= self.level:
            return False
        self.level = level
        self._threshold = self._encoding.threshold(level)
        self._skipped_levels = True
        return True

    def adopt(self, optimum: Bits) -> None:
        """Hold an optimum that a solver supplied. Only the stop rule is then left to meet."""
        self.consider(optimum)
        if self.best is None and self._near_misses is not None:
            raise too_close_to_tell()

    def _evaluate(self, bits: Bits) -> bool:
        """Update the incumbent and the level by a feasible candidate. Return if it is marked."""
        cost = self._encoding.cost(bits)
        if self.level is not None and cost >= self.level:
            if self.best is None or cost - self.level < self._rounding_slack:
                self.consider(bits)
            return False
        value = self.consider(bits)
        if self.best is None and self._near_misses is not None:
            self._near_misses.record(tuple(bits.tolist()))
        else:
            self.level = cost
            self._threshold = value
        return True

    def _has_converged(self, controller: RotationController) -> bool:
        if self._encoding.space.candidates <= 1:
            return True
        near_misses = self._near_misses
        if self.best is not None or near_misses is None or not near_misses.seen:
            return controller.finished
        # Only near misses were found. They stay marked, so the stop rule would never be met.
        if near_misses.exhausted and self._skipped_levels:
            # Rounding may have put a true hit among the candidates that were skipped.
            raise too_close_to_tell()
        return near_misses.exhausted

    def _has_spent(self, max_queries: int | None, max_jobs: int | None) -> bool:
        if max_queries is not None and self.queries >= max_queries:
            return True
        jobs = len(self.trace) - 1  # The starting sample takes no circuit.
        return max_jobs is not None and jobs >= max_jobs


def _check_that_a_budget_ends_it(
    max_queries: int | None, max_jobs: int | None, rotations: int
) -> None:
    """Refuse a schedule that has stalled at so many rotations, unless it is using up a budget."""
    if max_jobs is not None:
        return
    if max_queries is not None and rotations > 0:
        return
    raise SearchBlocked(
        "this schedule cannot meet the stop rule, or only after more than "
        f"{MAX_MISSES:,} further measurements",
        advice="let its rotation counts vary and reach about √S, or give the search a budget",
    )
