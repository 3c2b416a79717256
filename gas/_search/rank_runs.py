"""A schedule run on ranks alone, for predictions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from _gas_base.errors import InputError
from gas._search.baselines import Schedule
from gas._search.count_grid import Floats, Window
from gas._search.pacing import Pacing

Cost = Floats
"""Queries and measurements."""

_PROBED_MISSES = 4


@dataclass(frozen=True)
class RankSearch:
    """A schedule, and all that it is told of a search."""

    candidates: int
    failure_probability: float
    schedule: Schedule
    biased: bool

    def resized(self, candidates: int) -> RankSearch:
        return replace(self, candidates=candidates)

    @cached_property
    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(0)

    def _pacing(self) -> Pacing:
        return Pacing(
            self.candidates, self.schedule, self.failure_probability, self._rng, biased=self.biased
        )

    @cached_property
    def misses(self) -> list[Window]:
        """The windows of a search that never improves."""
        return list(_missing(self._pacing()))

    @property
    def idle_cost(self) -> Cost:
        return _cost(self.misses)

    def forgets(self) -> bool:
        """Probe whether every improvement sends the schedule back to its beginning."""
        pacing = self._pacing()
        for number in range(2 * self.candidates.bit_length()):
            length = len(self.misses) // 2 if number == 1 else number % _PROBED_MISSES
            for place, expected in enumerate(self.misses[: length + 1], 1):
                pacing.rotations()
                if pacing.window != expected:
                    return False
                pacing.record(place == min(length + 1, len(self.misses)))
        return list(_missing(pacing)) == self.misses

    def run(self, ranks: Sequence[float], luck: Sequence[float]) -> list[Cost]:
        """Return the cost of each threshold, given how many candidates are better than it.

        It is passed once the chance that it would still stand falls to its luck.
        """
        pacing, costs = self._pacing(), []
        for better, needed in zip(ranks, luck, strict=True):
            angle, standing, spent = math.asin(math.sqrt(better / self.candidates)), 1.0, []
            while standing > needed and not pacing.finished:
                spent.append(_next(pacing))
                standing *= _miss(pacing.window, angle) if better else 1
                pacing.record(standing <= needed)
            costs.append(_cost(spent))
        return costs


def _next(pacing: Pacing) -> Window:
    if pacing.stalled:
        raise InputError(
            "this schedule cannot meet the stop rule; let its rotation counts vary and reach "
            "about √S"
        )
    pacing.rotations()
    return pacing.window


def _missing(pacing: Pacing) -> Iterator[Window]:
    while not pacing.finished:
        yield _next(pacing)
        pacing.record(False)


def _miss(window: Window, angle: float) -> float:
    """Return the mean of cos²((2L + 1)·angle) over the window."""
    span = window[1] - window[0] + 1
    dirichlet = math.sin(2 * span * angle) / (span * math.sin(2 * angle))
    return 0.5 + 0.5 * math.cos(2 * (sum(window) + 1) * angle) * dirichlet


def _cost(windows: Sequence[Window]) -> Cost:
    return np.array([sum(map(sum, windows)) / 2, len(windows)])
