"""When to stop: a bound on the chance of stopping short, whatever the objective and the schedule.

A search stops short if it gives up at a threshold that t ≥ 1 candidates still beat. Let m(t) be the
chance that all the measurements so far at this threshold would then have missed. A search passes
many thresholds, so the failure probability δ is shared out among the values of t by weights w(t).

**The rule.** Stop once m(t) ≤ δ·w(t) for every t ≥ 1. It is checked for a cell of t at a time, with
an upper bound on m and the least w in the cell. In logarithms, each miss adds evidence against each
cell, and the search stops when no cell needs any more.

**Why it holds.**

1. Each improvement is uniform among the better candidates. So a value that g candidates share, with
   t below it, becomes the threshold with probability at most g/(t + g).
2. The search then stops there with probability at most δ·w(t).
3. If t·w(t) never falls, then w(t)·g/(t + g) ≤ Σ w(i)/(i + 1) over i = t..t + g − 1. So ties make
   nothing worse.
4. The first threshold is visited for certain, and adds at most w(S).

So the chance of ever stopping short is at most δ·(Σ w(i)/(i + 1) + w(S)), and w is normalised to
keep that bracket below 1. With a biased start, t and g are weights in units of the resolution, and
the sum becomes the integral of w(t)/t from 1 to S.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import lru_cache

import numpy as np

from gas._search.count_grid import CACHED_GRIDS, Cells, CountGrid, Floats, Window

# None of these constants affects the guarantee, only how soon the rule is seen to be met.

# Arbitrary: the constant in w(t) = 1/√t + constant. A larger one saves measurements on large t,
# and costs queries on small t.
_FLAT_WEIGHT = 0.15
# Derived: the constant adds itself times log S to the normaliser. This caps that product at the
# value that it has for 2^36 candidates.
_MAX_FLAT_TOTAL = 3.75
# Arbitrary: the normaliser adds so many terms one by one, and bounds the rest by an integral.
_SUMMED_TERMS = 4096
# Arbitrary: a window is narrow if its highest count is this many times its size plus one. Those of
# the default schedule never are.
_NARROW_RATIO = 12
# Arbitrary: the misses grow by this factor between two checks in finer cells, which are slow.
_RECHECK_GROWTH = 1.05
# Arbitrary: each round of such a check cuts a cell into this many pieces.
_PIECES = 8
# Arbitrary: the check gives up if it would need more cells than this.
_MAX_CELLS = 1 << 16
# Arbitrary: it also gives up at a cell this narrow for its position, well before floats run out.
_MIN_RELATIVE_WIDTH = 1e-12


def _weights(counts: Floats, size: float) -> Floats:
    """Return w(t) before it is normalised.

    Small t get the most, since ruling them out takes the longest circuits. The flat part keeps
    large t from needing many measurements.
    """
    return np.maximum(counts, 1) ** -0.5 + _flat_weight(size)


def _flat_weight(size: float) -> float:
    return min(_FLAT_WEIGHT, _MAX_FLAT_TOTAL / math.log(size + 1))


@lru_cache(maxsize=CACHED_GRIDS)
def _normaliser(size: float, integer: bool) -> float:
    """Return an upper bound on Σ w(i)/(i + 1) + w(S), for the weights of `_weights`."""
    flat = _flat_weight(size)
    counts = np.arange(1, min(size, _SUMMED_TERMS) + 1) if integer else np.zeros(0)
    summed = (_weights(counts, size) / (counts + 1)).sum()
    integral_from = max(1, len(counts))
    integral = 2 * (integral_from**-0.5 - size**-0.5) + flat * math.log(size / integral_from)
    return summed + integral + size**-0.5 + flat


class StopRule:
    """Tracks how far each t is from being ruled out at the present threshold.

    Attributes:
        evidence_needed: A bound on log(m(t) / (δ·w(t))) in each cell of the grid. The cell is ruled
            out once this is no longer positive.
        satisfied: Whether every t ≥ 1 is ruled out.
    """

    def __init__(self, grid: CountGrid, failure_probability: float) -> None:
        self._grid = grid
        self._failure_probability = failure_probability
        self._needed_at_first = self._needed_before_any_miss(grid.cells)
        self._needed_at_first[0] = 0.0  # With nothing better to find, stopping is right.
        self.reset()

    def reset(self) -> None:
        """Begin at a new threshold."""
        self.evidence_needed: Floats = self._needed_at_first
        self.satisfied = False
        self._missed_windows: Counter[Window] = Counter()
        self._has_narrow_window = False
        self._next_fine_check = 0.0

    def record_miss(self, window: Window) -> None:
        """Count a measurement that did not improve, whose rotations were drawn from the window."""
        self.evidence_needed = self.evidence_needed - self._grid.evidence(window)
        self._missed_windows[window] += 1
        if window.high >= _NARROW_RATIO * (window.size + 1):
            self._has_narrow_window = True
        self.satisfied = bool(self.evidence_needed.max() <= 0)
        if not self.satisfied and self._is_fine_check_due():
            self.satisfied = self._holds_in_finer_cells()
            self._next_fine_check = _RECHECK_GROWTH * self._missed_windows.total()

    def _needed_before_any_miss(self, cells: Cells) -> Floats:
        """Return −log(δ·w), with the least w in each cell."""
        weights = _weights(cells.largest, cells.size) / _normaliser(cells.size, cells.integer)
        return -np.log(weights) - math.log(self._failure_probability)

    def _is_fine_check_due(self) -> bool:
        if not self._has_narrow_window:
            return False
        if self.evidence_needed[1] > 0:  # The cell of t = 1 is already as fine as it need be.
            return False
        return self._missed_windows.total() >= self._next_fine_check

    def _holds_in_finer_cells(self) -> bool:
        """Check the rule again, while cutting up the cells that are not ruled out.

        After a narrow window, such as one fixed count, nearly every wide cell holds some t for
        which a miss was certain. So the miss proves nothing against the cell. But different counts
        fail for different t, and finer cells show that.
        """
        cells = self._grid.cells
        is_open = self.evidence_needed > 0
        while is_open.any():
            if is_open.sum() * _PIECES > _MAX_CELLS:
                return False
            is_indivisible = cells.last - cells.first <= _MIN_RELATIVE_WIDTH * cells.last
            if is_indivisible[is_open].any():
                return False
            cells = cells.split(is_open, _PIECES)
            needed = self._needed_before_any_miss(cells)
            for window, misses in self._missed_windows.items():
                needed += misses * np.log(cells.miss_bound(window))
            is_open = needed > 0
        return True
