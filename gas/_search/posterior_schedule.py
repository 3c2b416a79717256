"""The default schedule: keep a posterior over the number t of better candidates, and act on it.

The posterior is a probability for each cell of a `CountGrid`, and Bayes' rule updates it after each
measurement. The next window of rotations is chosen greedily from a fixed table, by its gain for
each query. The gain is one of two things:

- While a better candidate may well exist, it is the chance of finding one.
- Once the incumbent is probably optimal, it is the evidence that a miss gives the stop rule.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from _gas_base.defaults import FAILURE_PROBABILITY
from gas._search.banded import BandedMatrix
from gas._search.baselines import Rotations
from gas._search.count_grid import CACHED_GRIDS, CountGrid, Floats, Window, grid_for
from gas._search.stop_rule import StopRule

# These constants affect what a search costs, and never the stop rule's guarantee. docs/search.md
# has the costs that they give.

# Arbitrary: from this posterior of t = 0 on, windows are chosen for the stop rule.
_PROBABLY_OPTIMAL = 0.92
# Arbitrary: a measurement is priced as this many √S queries, which trades a few queries for fewer
# circuits.
_MEASUREMENT_PRICE = 0.005
# Arbitrary: the longest window, in units of √S. It is a little past the π/4 that t = 1 needs.
_LONGEST = 0.85
# Arbitrary: the ratio between the centres of neighbouring windows.
_FINE_SPACING = 1.04
# Arbitrary: counts this many times below √S cost next to nothing, and are spaced coarsely.
_FINE_RANGE = 2.0**18
# Arbitrary: the ratio between those.
_COARSE_SPACING = 1.5
# Arbitrary: a window reaches this share of its centre to either side. Against a single count, some
# large t would be sure to miss.
_HALF_WIDTH = 0.05
# Arbitrary: this many cells, the most urgent, guide the choices that are made for the stop rule.
_URGENT_CELLS = 2
# Arbitrary: the same for a biased start, whose grid has 47 cells between t = 1 and t = 2.
_URGENT_CELLS_IF_BIASED = 128
# Arbitrary, but far coarser than rounding: centres and scores count to so many digits, so that a
# seeded search does not depend on how a processor rounds.
_SIGNIFICANT_DIGITS = 9


def default(
    candidates: int,
    *,
    failure_probability: float = FAILURE_PROBABILITY,
    random_start: bool = True,
    biased: bool = False,
) -> Rotations:
    """Keep a posterior over t, and take the L with the most success probability per query.

    Once the incumbent is probably optimal, take the L that does most for the stop rule instead.
    The posterior assumes no ties; only the cost depends on that, never the stop rule's guarantee.
    """
    grid = grid_for(candidates, biased=biased)
    table = _table_for(grid)
    # A schedule cannot see the search's stop rule, so this one follows it with a copy.
    stop_rule = StopRule(grid, failure_probability)
    posterior = _prior(grid, uniform_rank=random_start and not biased)
    while True:
        posterior = posterior / posterior.sum()
        if posterior[0] < _PROBABLY_OPTIMAL:
            window = table.best_for_improving(posterior)
        else:
            window = table.best_for_stopping(stop_rule)
        improved = yield range(window.low, window.high + 1)
        if improved:
            posterior = _after_improvement(posterior, window, grid)
            stop_rule.reset()
        else:
            posterior = posterior * grid.miss_chance(window)
            stop_rule.record_miss(window)


def _prior(grid: CountGrid, *, uniform_rank: bool) -> Floats:
    """Return each cell's weight before any measurement, not normalised."""
    if uniform_rank:
        return grid.widths
    # Even the magnitude of t is unknown, so its logarithm is taken to be uniform.
    return grid.widths / (grid.midpoints + 1)


def _after_improvement(posterior: Floats, window: Window, grid: CountGrid) -> Floats:
    """Return the posterior at the new threshold, not normalised.

    The new incumbent is uniform among the t better candidates. So each t spreads its probability
    evenly over the new counts 0..t − 1.
    """
    given_hit = posterior * (1 - grid.miss_chance(window))
    density = given_hit / np.maximum(grid.midpoints, 1)
    # A cell receives the density of all higher cells over its entire width.
    sums_from_top = np.cumsum(density[:0:-1])
    density_above = np.append(sums_from_top[::-1], 0)
    from_higher_cells = density_above * grid.widths
    # It receives its own density over the part that lies below t, which is half on average.
    lengths = grid.widths - 1 if grid.cells.integer else grid.widths
    from_same_cell = density * lengths / 2
    updated = from_higher_cells + from_same_cell
    updated[0] += np.finfo(float).tiny  # The sum stays positive after a hit that seemed impossible.
    return updated


class _WindowTable:
    """The windows that the schedule chooses from, with what each costs and what it gains."""

    def __init__(self, grid: CountGrid) -> None:
        root = math.sqrt(grid.cells.size)
        centres = _centres(root)
        self._windows = [_window_around(centre) for centre in centres]
        # L rotations turn the state by (2L + 1)·θ, which is as far as L + 1/2 queries would.
        self._prices = np.array(centres, float) + 0.5 + _MEASUREMENT_PRICE * root

        miss_chances = np.array([grid.miss_chance(window) for window in self._windows])
        self._hit_chances = BandedMatrix(1 - miss_chances)
        evidence = np.array([grid.evidence(window) for window in self._windows])
        self._evidence_by_cell = evidence.T.copy()

        # Ruling out a small t takes long circuits, which rule out larger t for free. So small t
        # are the most urgent: a cell's width in log t is weighted by 1/√t.
        self._urgency = grid.widths / (grid.midpoints + 1) / np.sqrt(grid.midpoints + 1)
        if grid.cells.integer:
            self._urgent_cells = _URGENT_CELLS
        else:
            self._urgent_cells = min(len(grid.widths), _URGENT_CELLS_IF_BIASED)

    def best_for_improving(self, posterior: Floats) -> Window:
        """Return the window with the highest chance of a hit for its price."""
        return self._best_for_its_price(self._hit_chances.times(posterior))

    def best_for_stopping(self, stop_rule: StopRule) -> Window:
        """Return the window whose miss proves most against the urgent cells, for its price."""
        needed = np.maximum(stop_rule.evidence_needed, 0)
        priorities = needed * self._urgency
        urgent = priorities.argpartition(-self._urgent_cells)[-self._urgent_cells :]
        # Evidence beyond what a cell needs is worth nothing.
        useful_evidence = np.minimum(self._evidence_by_cell[urgent], needed[urgent, None])
        return self._best_for_its_price(priorities[urgent] @ useful_evidence)

    def _best_for_its_price(self, gains: Floats) -> Window:
        """Of windows whose scores differ only by rounding, take the shortest."""
        scores = gains / self._prices
        is_best = scores >= scores.max() * (1 - 1 / 10**_SIGNIFICANT_DIGITS)
        return self._windows[is_best.argmax()]


@lru_cache(maxsize=CACHED_GRIDS)
def _table_for(grid: CountGrid) -> _WindowTable:
    return _WindowTable(grid)


def _centres(root: float) -> list[int]:
    """Return rotation counts from 0 to nearly ``root``, which is √S, in geometric steps."""
    fine_from = max(1.0, root / _FINE_RANGE)
    coarse_steps = int(math.log(fine_from, _COARSE_SPACING))
    fine_steps = int(math.log(root / fine_from, _FINE_SPACING)) + 1
    coarse = np.geomspace(1, fine_from, coarse_steps + 1)
    fine = np.geomspace(fine_from, _LONGEST * root + 1, fine_steps + 1)
    centres = {0}
    for centre in (*coarse, *fine):
        shortened = float(f"{centre:.{_SIGNIFICANT_DIGITS}g}")
        centres.add(round(shortened))
    return sorted(centres)


def _window_around(centre: int) -> Window:
    half_width = round(centre * _HALF_WIDTH)
    return Window(centre - half_width, centre + half_width)
