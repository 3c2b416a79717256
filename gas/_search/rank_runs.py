"""A schedule run on ranks alone, for predictions.

The *rank* of a threshold is the number of candidates that beat it. That number fixes the chance of
a hit for any rotation count, so a search can be followed with no objective and no quantum state.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from _gas_base.errors import InputError
from gas._search.baselines import Schedule
from gas._search.controller import RotationController
from gas._search.count_grid import Window

SEED = 0
"""Arbitrary. It is fixed so that the same question always gets the same prediction."""
# Arbitrary: the probe for memory passes this many thresholds for each bit of S. A real search
# passes about 0.7 for each.
_PROBED_THRESHOLDS_PER_BIT = 2
# Arbitrary: the misses before its improvements cycle through the numbers below this.
_PROBED_MISSES = 4


class Cost(NamedTuple):
    """What a search, or a part of one, takes on average."""

    queries: float
    measurements: float

    @classmethod
    def of(cls, windows: Sequence[Window]) -> Cost:
        """Return the mean cost of one measurement in each window."""
        queries = sum(window.low + window.high for window in windows) / 2
        return cls(queries, len(windows))


class Visit(NamedTuple):
    """A threshold that a run passes through, with the chance that decides how long it stays.

    Attributes:
        rank: How many candidates beat the threshold.
        quantile: A number that is uniform between 0 and 1. The hit comes with the first measurement
            at which the chance of nothing but misses falls to this. So one number stands for all
            the measurements' outcomes, and the caller can spread such numbers evenly over its runs.
    """

    rank: float
    quantile: float


AT_THE_OPTIMUM = Visit(rank=0.0, quantile=0.0)
"""Nothing is better and no hit comes, so this visit lasts until the stop rule is met."""


@dataclass(frozen=True)
class RankSearch:
    """A search without an objective: a schedule, and all that the schedule is told."""

    candidates: int
    failure_probability: float
    schedule: Schedule
    biased: bool

    def resized(self, candidates: int) -> RankSearch:
        return replace(self, candidates=candidates)

    def run(self, visits: Sequence[Visit]) -> list[Cost]:
        """Run the schedule through these thresholds in order, and return the cost of each."""
        controller = self._new_controller()
        return [self._cost_of_visit(visit, controller) for visit in visits]

    @cached_property
    def windows_without_a_hit(self) -> list[Window]:
        """The windows of a search that never improves, from its beginning to the stop."""
        return _miss_until_the_stop(self._new_controller())

    def is_memoryless(self) -> bool:
        """Probe whether every improvement sends the schedule back to its beginning.

        The schedule is led through many thresholds. At each, it must yield the same windows as it
        does in a new search.
        """
        controller = self._new_controller()
        expected = self.windows_without_a_hit
        for threshold in range(_PROBED_THRESHOLDS_PER_BIT * self.candidates.bit_length()):
            misses = threshold % _PROBED_MISSES
            if threshold == 1:  # One long stay shows a memory that only long circuits leave.
                misses = len(expected) // 2
            if not _yields_until_a_hit(controller, expected[: misses + 1]):
                return False
        return _miss_until_the_stop(controller) == expected

    @cached_property
    def _rng(self) -> np.random.Generator:
        """All runs share this, so that a schedule that draws its own counts varies among them."""
        return np.random.default_rng(SEED)

    def _new_controller(self) -> RotationController:
        return RotationController(
            self.candidates, self.schedule, self.failure_probability, self._rng, biased=self.biased
        )

    def _cost_of_visit(self, visit: Visit, controller: RotationController) -> Cost:
        """Measure at one threshold until the hit, or until the stop rule is met."""
        angle = math.asin(math.sqrt(visit.rank / self.candidates))
        chance_of_no_hit = 1.0
        windows = []
        while chance_of_no_hit > visit.quantile and not controller.finished:
            window = _next_window(controller)
            windows.append(window)
            if visit.rank > 0:
                chance_of_no_hit *= _miss_chance(window, angle)
            controller.record(improved=chance_of_no_hit <= visit.quantile)
        return Cost.of(windows)


def _next_window(controller: RotationController) -> Window:
    if controller.stalled:
        raise InputError(
            "this schedule cannot meet the stop rule",
            advice="let its rotation counts vary and reach about √S",
        )
    # The count that is drawn is not needed: costs are means over the window.
    controller.rotations()
    return controller.window


def _miss_until_the_stop(controller: RotationController) -> list[Window]:
    """Report a miss for every measurement until the stop rule is met, and return the windows."""
    windows = []
    while not controller.finished:
        windows.append(_next_window(controller))
        controller.record(improved=False)
    return windows


def _yields_until_a_hit(controller: RotationController, expected: Sequence[Window]) -> bool:
    """Return whether the schedule yields these windows, if all miss but the last."""
    for number, window in enumerate(expected, 1):
        controller.rotations()
        if controller.window != window:
            return False
        controller.record(improved=number == len(expected))
    return True


def _miss_chance(window: Window, angle: float) -> float:
    """Return the mean of cos²((2L + 1)·angle) over the window, as `Cells.miss_at_ends` does."""
    dirichlet = math.sin(2 * window.size * angle) / (window.size * math.sin(2 * angle))
    return 0.5 + 0.5 * math.cos(2 * (window.low + window.high + 1) * angle) * dirichlet
