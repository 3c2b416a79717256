"""The default schedule: keep a belief about how many candidates are better, and act on it."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gas._search.banded import BandedMatrix
from gas._search.baselines import Rotations
from gas._search.count_grid import CountGrid, Floats, Window, grid_for
from gas._search.stop_rule import StopRule

_SPACING = 1.04
_FINE_RANGE = 2.0**18
_COARSE_SPACING = 1.5
"""For counts so far below √S that they cost nothing."""
_JITTER = 0.05
# A measurement is priced as this many √S rotations, which trades a few queries for fewer circuits.
_MEASUREMENT_PRICE = 0.005
_SURE_ENOUGH = 0.92
_WATCHED = 2
"""How many counts, those that the stop rule is farthest from ruling out, guide its choices."""
_DIGITS = 1e9


class _WindowTable(NamedTuple):
    windows: list[Window]
    hits: BandedMatrix
    evidence: Floats
    prices: Floats
    urgency: Floats


@lru_cache(maxsize=16)
def _menu(grid: CountGrid) -> _WindowTable:
    root = math.sqrt(grid.cells.size)
    knee = max(1.0, root / _FINE_RANGE)
    coarse = np.geomspace(1, knee, int(math.log(knee, _COARSE_SPACING)) + 1)
    fine = np.geomspace(knee, 0.85 * root + 1, int(math.log(root / knee, _SPACING)) + 2)
    # Nine digits, so that no count depends on how a processor rounds a power.
    centres = sorted({0, *(round(float(f"{centre:.8e}")) for centre in (*coarse, *fine))})
    windows = [(c - round(c * _JITTER), c + round(c * _JITTER)) for c in centres]
    prices = np.array(centres, float) + 0.5 + _MEASUREMENT_PRICE * root
    hits = 1 - np.array([grid.miss(window) for window in windows])
    evidence = np.array([grid.evidence(window) for window in windows]).T.copy()
    # Ruling out a small t takes long circuits, which rule out larger t for free: so small t first.
    urgency = grid.widths / (grid.counts + 1) / np.sqrt(grid.counts + 1)
    return _WindowTable(windows, BandedMatrix(hits), evidence, prices, urgency)


def default(
    candidates: int,
    *,
    failure_probability: float = 1e-3,
    random_start: bool = True,
    biased: bool = False,
) -> Rotations:
    """Keep a posterior over t, and take the L with the most success probability per query.

    Once the incumbent is probably optimal, take the L that does most for the stop rule instead.
    The belief assumes no ties; only the cost depends on that, never the stop rule's guarantee.
    """
    grid = grid_for(candidates, not biased)
    menu, rule = _menu(grid), StopRule(grid, failure_probability)
    # A random incumbent has a uniform rank. Of any other, even the magnitude is unknown.
    belief = grid.widths if random_start and not biased else grid.widths / (grid.counts + 1)
    while True:
        belief = belief / belief.sum()
        if belief[0] < _SURE_ENOUGH:
            scores = menu.hits.times(belief) / menu.prices
        else:
            scores = _progress(menu, np.maximum(rule.evidence_needed, 0), grid) / menu.prices
        # Of scores that differ only by rounding, take the first.
        window = menu.windows[(scores >= scores.max() * (1 - 1 / _DIGITS)).argmax()]
        if (yield range(window[0], window[1] + 1)):
            belief = _after_improvement(belief * (1 - grid.miss(window)), grid)
            rule.reset()
        else:
            belief = belief * grid.miss(window)
            rule.miss(window)


def _progress(menu: _WindowTable, evidence_needed: Floats, grid: CountGrid) -> Floats:
    weights = evidence_needed * menu.urgency
    watched = _WATCHED if grid.cells.integer else min(len(weights), 64 * _WATCHED)
    worst = weights.argpartition(-watched)[-watched:]
    return weights[worst] @ np.minimum(menu.evidence[worst], evidence_needed[worst, None])


def _after_improvement(belief: Floats, grid: CountGrid) -> Floats:
    """The new count is uniform on 0..t − 1."""
    density = belief / np.maximum(grid.counts, 1)
    above = np.append(np.cumsum(density[:0:-1])[::-1], 0)
    belief = above * grid.widths + density * (grid.widths - grid.cells.integer) / 2
    belief[0] += np.finfo(float).tiny
    return belief
