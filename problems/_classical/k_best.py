"""The k best solutions of a dynamic programme.

The programme's table gives the exact cost of completing any partial solution. So the k best
solutions extend the k best partial ones at every stage, and no others need be kept.
"""

from __future__ import annotations

import math

import numpy as np

# The memory for a programme's table. Arbitrary: it holds Held and Karp's for 24 cities.
MAX_TABLE_BYTES = 400 << 20
# A lister lists at least this many, since the table is the main cost. Arbitrary.
MIN_LISTED = 2048
# The most tied optima that are kept. Arbitrary.
_MAX_TIES = 1 << 18
# The most tied optima times stages, which bounds the memory for tracing them back. Arbitrary.
_MAX_TIES_TIMES_STAGES = 1 << 25


class KBest:
    """Selects the ``count`` cheapest partial solutions at each stage; with ``ties``, all optima.

    Attributes:
        bound: The least total that was dropped. Every cheaper solution is kept.
    """

    def __init__(self, count: int, stages: int, *, ties: bool) -> None:
        self.bound = math.inf
        self._count = count
        self._max_ties = 0
        if ties:
            self._max_ties = min(_MAX_TIES, _MAX_TIES_TIMES_STAGES // stages)

    def keep(self, totals: np.ndarray) -> np.ndarray:
        """Return the indices of the partial solutions to keep, the cheapest first.

        A total is the cost so far plus that of the best completion, or infinite if there is none.
        """
        optima = int((totals == totals.min(initial=np.inf)).sum())
        feasible = int(np.isfinite(totals).sum())
        wanted = max(self._count, min(optima, self._max_ties))
        kept = min(wanted, feasible)
        order = np.argsort(totals, kind="stable")
        if kept < len(order):
            self.bound = min(self.bound, float(totals[order[kept]]))
        return order[:kept]
