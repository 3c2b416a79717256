"""The default schedule: keep a belief about how many candidates are better, and act on it."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gas._search.grid import Floats, Grid, Window
from gas._search.stop_rule import StopRule

_SPACING = 1.04
_JITTER = 0.05
# A measurement is priced as this many √S rotations, which trades a few queries for fewer circuits.
_MEASUREMENT_PRICE = 0.005
_SURE_ENOUGH = 0.92
_WATCHED = 2
"""How many counts, those that the stop rule is farthest from ruling out, guide its choices."""


class _Menu(NamedTuple):
    windows: list[Window]
    hits_per_price: Floats
    evidence: Floats
    prices: Floats
    urgency: Floats


@lru_cache(maxsize=16)
def _menu(grid: Grid) -> _Menu:
    root = math.sqrt(grid.candidates)
    spaced = np.geomspace(1, 0.85 * root + 1, int(math.log(root, _SPACING)) + 2)
    centres = sorted({0, *(round(float(centre)) for centre in spaced)})
    windows = [(c - round(c * _JITTER), c + round(c * _JITTER)) for c in centres]
    misses = np.array([grid.miss(window) for window in windows])
    prices = np.array(centres, float) + 0.5 + _MEASUREMENT_PRICE * root
    # Ruling out a small t takes long circuits, which rule out larger t for free: so small t first.
    urgency = grid.widths / (grid.counts + 1) ** 1.5
    return _Menu(windows, (1 - misses) / prices[:, None], -np.log(misses.T.copy()), prices, urgency)


class PosteriorSchedule:
    """Take the rotation count with the most success probability per query.

    Once the incumbent is probably optimal, take the one that does most for the stop rule instead.
    The belief assumes no ties; only the cost depends on that, never the stop rule's guarantee.
    """

    def __init__(self, grid: Grid, stop_rule: StopRule, random_start: bool) -> None:
        self._grid = grid
        self._stop_rule = stop_rule
        self._menu = _menu(grid)
        # A random incumbent has a uniform rank. Of any other, even the magnitude is unknown.
        belief = grid.widths if random_start else grid.widths / (grid.counts + 1)
        self._belief = belief / belief.sum()

    def window(self) -> Window:
        menu = self._menu
        if self._belief[0] < _SURE_ENOUGH:
            return menu.windows[(menu.hits_per_price @ self._belief).argmax()]
        debts = np.maximum(self._stop_rule.debts, 0)
        weights = debts * menu.urgency
        worst = weights.argpartition(-_WATCHED)[-_WATCHED:]
        progress = weights[worst] @ np.minimum(menu.evidence[worst], debts[worst, None])
        return menu.windows[(progress / menu.prices).argmax()]

    def record(self, window: Window, improved: bool) -> None:
        grid, miss = self._grid, self._grid.miss(window)
        if improved:
            # The new count is uniform on 0..t − 1.
            density = self._belief * (1 - miss) / np.maximum(grid.counts, 1)
            above = np.append(np.cumsum(density[:0:-1])[::-1], 0)
            belief = above * grid.widths + density * (grid.widths - 1) / 2
            belief[0] += np.finfo(float).tiny
        else:
            belief = self._belief * miss
        self._belief = belief / belief.sum()
