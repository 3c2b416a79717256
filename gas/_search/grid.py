"""The possible numbers t of better candidates, in cells, and the chance of missing each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Window = tuple[int, int]
"""The least and the most rotations; a measurement draws uniformly between them."""

_TINY = 1e-15
_COARSE = 1.3
_CACHED_WINDOWS = 1024


@dataclass(frozen=True, eq=False)
class Cells:
    """Intervals of t out of S, from ``first`` to ``last``.

    A ``mirrored`` one holds S − t instead, which a float still resolves when t is close to S.
    With a biased start, t is the better candidates' weight times S, and need not be ``whole``.
    """

    size: float
    whole: bool
    first: Floats
    last: Floats
    mirrored: NDArray[np.bool_]

    @cached_property
    def largest(self) -> Floats:
        return np.where(self.mirrored, self.size - self.first, self.last)

    @cached_property
    def _angles(self) -> Floats:
        return np.arcsin(np.sqrt(np.array([self.first, self.last]) / self.size))

    def at_ends(self, window: Window) -> Floats:
        """Return the mean of cos²((2L + 1)·asin √(t/S)) over L in the window, at both ends."""
        low, high = map(float, window)
        angles, span = self._angles, float(window[1] - window[0] + 1)
        dirichlet = np.ones_like(angles)
        np.divide(np.sin(2 * span * angles), span * np.sin(2 * angles), dirichlet, where=angles > 0)
        return 0.5 + (0.5 - self.mirrored) * np.cos(2 * (low + high + 1) * angles) * dirichlet

    def at_most(self, window: Window) -> Floats:
        """Bound that mean over the whole of each cell.

        It is 1/2 plus half a mean of cosines in the angle. Their frequencies bound its curvature,
        and so how far it can rise between the ends. The Dirichlet kernel's envelope bounds it too.
        """
        (start, stop), frequency = self._angles, 4.0 * window[1] + 2
        rise = np.minimum(frequency * (stop - start), 4) ** 2 / 16
        rounding = _TINY * (1 + frequency * stop)
        envelope = 1 / np.maximum(float(window[1] - window[0] + 1) * np.sin(2 * start), 1)
        bound = np.minimum(self.at_ends(window).max(axis=0) + rise + rounding, 0.5 + envelope / 2)
        return np.maximum(bound, _TINY)

    def split(self, chosen: NDArray[np.bool_], pieces: int) -> Cells:
        """Cut the chosen cells into pieces, and drop the others."""
        edges = np.linspace(self.first[chosen], self.last[chosen], pieces + 1, axis=1)
        first, last = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        if self.whole:
            first, last = np.ceil(first), np.floor(last)
        kept, mirrored = first <= last, self.mirrored[chosen].repeat(pieces)
        return Cells(self.size, self.whole, first[kept], last[kept], mirrored[kept])


def _edges(end: float, dense: int, ratio: float, fine_until: float) -> Floats:
    """Count from 0 to ``dense``, grow by ``ratio``, and past ``fine_until`` more quickly."""
    parts = [np.arange(min(dense, end))]
    for start, stop, growth in ((dense, min(end, fine_until), ratio), (fine_until, end, _COARSE)):
        if start < stop:
            steps = math.ceil(math.log(stop / start, growth))
            parts.append(np.geomspace(start, stop, steps, endpoint=False))
    return np.concatenate([*parts, [end]])


class Grid:
    """Cells that cover every t, in rising order. The first is t < 1: nothing better to find."""

    def __init__(self, candidates: int, whole: bool) -> None:
        size = float(candidates)
        if whole:
            lower = np.unique(np.rint(_edges(float(candidates // 2 + 1), 256, 1.015, 2.0**36)))
            upper = np.unique(np.rint(_edges(float((candidates + 1) // 2), 128, 1.02, 2.0**24)))
        else:
            lower = _edges(max(size / 2, 1), 1, 1.015, 2.0**36)
            upper = _edges(min(size / 2, size - 1) * 32, 32, 1.06, 2.0**24) / 32
        first = np.concatenate([lower[:-1], upper[:-1][::-1]])
        last = np.concatenate([lower[1:], upper[1:][::-1]]) - whole
        mirrored = np.arange(len(first)) >= len(lower) - 1
        self.cells = Cells(size, whole, first, last, mirrored)
        self.widths: Floats = last - first + whole
        self.counts: Floats = np.where(mirrored, size - (first + last) / 2, (first + last) / 2)
        self.evidence = lru_cache(_CACHED_WINDOWS)(self._evidence)
        self.miss = lru_cache(_CACHED_WINDOWS)(self._miss)

    def _evidence(self, window: Window) -> Floats:
        """The least that one miss proves against each cell, as minus a logarithm."""
        return -np.log(self.cells.at_most(window))

    def _miss(self, window: Window) -> Floats:
        """About the chance of a miss in each cell."""
        miss = np.clip(self.cells.at_ends(window).mean(axis=0), _TINY, 1.0)
        miss[0] = 1.0
        return miss


@lru_cache(maxsize=16)
def grid_for(candidates: int, whole: bool) -> Grid:
    return Grid(candidates, whole)
