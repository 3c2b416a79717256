"""The possible numbers t of better candidates, and how likely a measurement is to miss each."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Window = tuple[int, int]
"""The least and the most rotations; a measurement draws uniformly between them."""

_DENSE = 256
_RATIO = 1.015
_TINY = 1e-15


class Grid:
    """Every t up to 256, and beyond that points 1.5% apart, each standing for its neighbours.

    Drawing the rotation count from a window makes the chance of a miss smooth in t, so that such
    a grid resolves it.
    """

    def __init__(self, candidates: int) -> None:
        self.candidates = size = float(candidates)
        counts = np.arange(min(candidates, 2 * _DENSE) + 1.0)
        if candidates > 2 * _DENSE:
            points = math.ceil(math.log(size / 2 / _DENSE, _RATIO)) + 1
            lower = np.geomspace(_DENSE, size / 2, points)
            upper = size * np.sin(np.linspace(math.pi / 4, math.pi / 2, 128)) ** 2
            counts = np.unique(np.rint(np.concatenate([counts[:_DENSE], lower, upper])))
        self.counts: Floats = counts
        edges = np.concatenate([[0], np.ceil((counts[1:] + counts[:-1]) / 2), [size + 1]])
        self.widths: Floats = np.diff(edges)
        self._angles = np.arcsin(np.sqrt(counts / size))
        self._misses: dict[Window, Floats] = {}

    def miss(self, window: Window) -> Floats:
        """Return, for each t, the mean of cos²((2L + 1)·asin √(t/S)) over L in the window."""
        if window not in self._misses:
            low, high = map(float, window)
            span, sine = high - low + 1, np.sin(2 * self._angles)
            dirichlet = np.ones_like(sine)
            np.divide(np.sin(2 * span * self._angles), span * sine, dirichlet, where=sine > _TINY)
            mean = 0.5 + 0.5 * np.cos(2 * (low + high + 1) * self._angles) * dirichlet
            mean[-1] = 0  # With every candidate marked, nothing can miss.
            self._misses[window] = np.clip(mean, _TINY, 1.0)
        return self._misses[window]


@lru_cache(maxsize=16)
def grid_for(candidates: int) -> Grid:
    return Grid(candidates)
