"""When to stop: a bound on the chance of stopping short, whatever the objective and the schedule.

Let m(t) be the chance that all measurements at one threshold miss, if t candidates are better.
The rule stops once m(t) ≤ δ·w(t) for every t ≥ 1. It checks that for whole cells of t, by an upper
bound on m and the least w in each.

Each improvement is uniform among the better candidates, so a value that g candidates share, with
t below it, becomes the incumbent with probability at most g/(t + g). If t·w(t) never falls, then
w(t)·g/(t + g) ≤ Σ w(i)/(i + 1) over i = t..t + g − 1, and a starting threshold, which is visited
for certain, adds at most w(S). So the chance of ever stopping short is at most
δ·(Σ w(i)/(i + 1) + w(S)), and w is scaled to keep that bracket below 1. With a biased start, t and
g are weights in units of the resolution, and the sum becomes the integral of w(t)/t from 1 to S.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import lru_cache

import numpy as np

from gas._search.count_grid import Cells, CountGrid, Floats, Window

_SUMMED = 4096
_NARROW_FROM = 12
_PIECES = 8
_MOST_CELLS = 1 << 16


def _shares(counts: Floats, size: float) -> Floats:
    """w(t), unscaled. Ruling out a small t costs queries, and a large one measurements."""
    return np.maximum(counts, 1) ** -0.5 + _floor(size)


def _floor(size: float) -> float:
    return min(0.15, 3.75 / math.log(size + 1))


@lru_cache(maxsize=64)
def _bracket(size: float, integer: bool) -> float:
    counts = np.arange(1, min(size, _SUMMED) + 1) if integer else np.zeros(0)
    start = max(1, len(counts))
    integral = 2 * (start**-0.5 - size**-0.5) + _floor(size) * math.log(size / start)
    return (_shares(counts, size) / (counts + 1)).sum() + integral + size**-0.5 + _floor(size)


class StopRule:
    """Tracks how far each t is from being ruled out at the present threshold."""

    def __init__(self, grid: CountGrid, failure_probability: float) -> None:
        self._grid = grid
        self._failure_probability = failure_probability
        self._fresh = self._owed(grid.cells)
        self._fresh[0] = 0.0
        self.reset()

    def _owed(self, cells: Cells) -> Floats:
        scaled = _shares(cells.largest, cells.size) / _bracket(cells.size, cells.integer)
        return -np.log(scaled) - math.log(self._failure_probability)

    def reset(self) -> None:
        """Begin at a new threshold."""
        self.evidence_needed: Floats = self._fresh
        """A bound on log(m(t) / (δ·w(t))) in each cell: positive until it is ruled out."""
        self.satisfied = False
        self._windows: Counter[Window] = Counter()
        self._narrow = False
        self._next_look = 0.0

    def miss(self, window: Window) -> None:
        self.evidence_needed = self.evidence_needed - self._grid.evidence(window)
        self.satisfied = bool(self.evidence_needed.max() <= 0)
        self._windows[window] += 1
        self._narrow |= window[1] >= _NARROW_FROM * (window[1] - window[0] + 2)
        if self._narrow and not self.satisfied and self.evidence_needed[1] <= 0:
            misses = self._windows.total()
            if misses >= self._next_look:
                self.satisfied, self._next_look = self._holds_in_finer_cells(), 1.05 * misses

    def _holds_in_finer_cells(self) -> bool:
        """A fixed rotation count misses some t in nearly every cell, but hardly the same ones."""
        cells, evidence_needed = self._grid.cells, self.evidence_needed
        while (unsettled := evidence_needed > 0).any():
            if unsettled.sum() * _PIECES > _MOST_CELLS:
                return False
            if (cells.last - cells.first <= 1e-12 * cells.last)[unsettled].any():
                return False
            cells = cells.split(unsettled, _PIECES)
            evidence_needed = self._owed(cells)
            for window, times in self._windows.items():
                evidence_needed += times * np.log(cells.at_most(window))
        return True
