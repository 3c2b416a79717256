"""When to stop: a bound on the chance of stopping short, whatever the objective and its ties.

Let m(t) be the chance that all measurements at one threshold miss, if t candidates are better.
The rule stops once m(t) ≤ δ·w(t) for every t ≥ 1.

Each improvement is uniform among the better candidates, so a value that g candidates share, with
t below it, becomes the incumbent with probability at most g/(t + g). If t·w(t) never falls, then
w(t)·g/(t + g) ≤ Σ w(i)/(i + 1) over i = t..t + g − 1, and a starting threshold, which is visited
for certain, adds at most w(S). So the chance of ever stopping short is at most
δ·(Σ w(i)/(i + 1) + w(S)), and w is scaled to keep that bracket below 1.
"""

from __future__ import annotations

import numpy as np

from gas._search.grid import Floats, Grid, Window

# w(t) ∝ 1/√t + _FLOOR. Ruling out a small t costs queries, and a large one measurements.
_FLOOR = 0.15
_GRID_MARGIN = 1.1


class StopRule:
    """Tracks how far each t is from being ruled out at the present threshold."""

    def __init__(self, grid: Grid, failure_probability: float) -> None:
        self._grid = grid
        counts = np.maximum(grid.counts, 1)
        shares = counts**-0.5 + _FLOOR
        total = (shares * grid.widths / (counts + 1))[1:].sum() + shares[-1]
        self._fresh = np.log(_GRID_MARGIN * total / shares) - np.log(failure_probability)
        self._fresh[0] = 0.0
        self.debts: Floats = self._fresh
        """log(m(t) / (δ·w(t))) for each t: positive until t is ruled out."""

    def record(self, window: Window, improved: bool) -> None:
        self.debts = self._fresh if improved else self.debts + np.log(self._grid.miss(window))

    @property
    def satisfied(self) -> bool:
        return bool(self.debts.max() <= 0)
