"""Listing with exact completions, where the best candidates extend the best beginnings."""

from __future__ import annotations

import math

import numpy as np

MAX_TABLE_BYTES = 400 << 20
MIN_LISTED = 2048
_MAX_TIES = 1 << 18
_MAX_TIED_STEPS = 1 << 25


class KBest:
    """Keeps the ``count`` cheapest beginnings at each stage; with ``ties``, all the optimal ones.

    ``bound`` is the least total that was dropped.
    """

    def __init__(self, count: int, stages: int, *, ties: bool) -> None:
        self._count, self._most_ties = count, min(_MAX_TIES, _MAX_TIED_STEPS // stages) * ties
        self.bound = math.inf

    def keep(self, totals: np.ndarray) -> np.ndarray:
        """Return the places of those kept. A total is infinite if there is no completion."""
        optima = min(int((totals == totals.min(initial=np.inf)).sum()), self._most_ties)
        width = min(max(self._count, optima), int(np.isfinite(totals).sum()))
        order = np.argsort(totals, kind="stable")
        self.bound = min([self.bound, *totals[order[width : width + 1]].tolist()])
        return order[:width]
