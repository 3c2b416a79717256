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
# Derived: the default schedule chooses among 1,143 windows in the largest space.
_CACHED_WINDOWS = 1200
# Derived: a term that is divided by more than this is lost when it is added to 1/2.
_LOST_IN_ROUNDING = 2.0**55


@dataclass(frozen=True, eq=False)
class Cells:
    """Intervals of t out of S, from ``first`` to ``last``.

    A ``mirrored`` one holds S − t instead, which a float still resolves when t is close to S.
    With a biased start, t is the better candidates' weight times S, and need not be ``integer``.
    """

    size: float
    integer: bool
    first: Floats
    last: Floats
    mirrored: NDArray[np.bool_]

    @cached_property
    def largest(self) -> Floats:
        return np.where(self.mirrored, self.size - self.first, self.last)

    @cached_property
    def _angles(self) -> Floats:
        return np.arcsin(np.sqrt(np.array([self.first, self.last]) / self.size))

    @cached_property
    def _sines(self) -> Floats:
        return np.sin(2 * self._angles)

    def at_ends(self, window: Window) -> Floats:
        """Return the mean of cos²((2L + 1)·asin √(t/S)) over L in the window, at both ends."""
        low, high = map(float, window)
        span = float(window[1] - window[0] + 1)
        divisors = span * self._sines
        # The other means are exactly 1/2, and the sines of their huge angles are slow.
        swinging = divisors < _LOST_IN_ROUNDING
        angles = self._angles[swinging]
        dirichlet = np.ones_like(angles)
        np.divide(np.sin(2 * span * angles), divisors[swinging], dirichlet, where=angles > 0)
        swings = np.zeros_like(divisors)
        swings[swinging] = np.cos(2 * (low + high + 1) * angles) * dirichlet
        return 0.5 + (0.5 - self.mirrored) * swings

    def at_most(self, window: Window, ends: Floats | None = None) -> Floats:
        """Bound that mean over the whole of each cell. ``ends`` is `at_ends`, if that is at hand.

        It is 1/2 plus half a mean of cosines in the angle. Their frequencies bound its curvature,
        and so how far it can rise between the ends. The Dirichlet kernel's envelope bounds it too.
        """
        if ends is None:
            ends = self.at_ends(window)
        (start, stop), frequency = self._angles, 4.0 * window[1] + 2
        rise = np.minimum(frequency * (stop - start), 4) ** 2 / 16
        rounding = _TINY * (1 + frequency * stop)
        envelope = 1 / np.maximum(float(window[1] - window[0] + 1) * self._sines[0], 1)
        bound = np.minimum(ends.max(axis=0) + rise + rounding, 0.5 + envelope / 2)
        return np.maximum(bound, _TINY)

    def split(self, chosen: NDArray[np.bool_], pieces: int) -> Cells:
        """Cut the chosen cells into pieces, and drop the others."""
        edges = np.linspace(self.first[chosen], self.last[chosen], pieces + 1, axis=1)
        first, last = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        if self.integer:
            first, last = np.ceil(first), np.floor(last)
        kept, mirrored = first <= last, self.mirrored[chosen].repeat(pieces)
        return Cells(self.size, self.integer, first[kept], last[kept], mirrored[kept])


def _edges(end: float, dense: int, ratio: float, fine_until: float) -> Floats:
    """Count from 0 to ``dense``, grow by ``ratio``, and past ``fine_until`` more quickly."""
    parts = [np.arange(min(dense, end))]
    for start, stop, growth in ((dense, min(end, fine_until), ratio), (fine_until, end, _COARSE)):
        if start < stop:
            steps = math.ceil(math.log(stop / start, growth))
            parts.append(np.geomspace(start, stop, steps, endpoint=False))
    return np.concatenate([*parts, [end]])


class CountGrid:
    """Cells that cover every t, in rising order. The first is t < 1: nothing better to find."""

    def __init__(self, candidates: int, integer: bool) -> None:
        size = float(candidates)
        if integer:
            lower = np.unique(np.rint(_edges(float(candidates // 2 + 1), 256, 1.015, 2.0**36)))
            upper = np.unique(np.rint(_edges(float((candidates + 1) // 2), 128, 1.02, 2.0**24)))
        else:
            lower = _edges(max(size / 2, 1), 1, 1.015, 2.0**36)
            upper = _edges(min(size / 2, size - 1) * 32, 32, 1.06, 2.0**24) / 32
        first = np.concatenate([lower[:-1], upper[:-1][::-1]])
        last = np.concatenate([lower[1:], upper[1:][::-1]]) - integer
        mirrored = np.arange(len(first)) >= len(lower) - 1
        self.cells = Cells(size, integer, first, last, mirrored)
        self.widths: Floats = last - first + integer
        self.counts: Floats = np.where(mirrored, size - (first + last) / 2, (first + last) / 2)
        self._evidence_and_miss = lru_cache(_CACHED_WINDOWS)(self._work_out)

    def evidence(self, window: Window) -> Floats:
        """The least that one miss proves against each cell, as minus a logarithm."""
        return self._evidence_and_miss(window)[0]

    def miss(self, window: Window) -> Floats:
        """About the chance of a miss in each cell."""
        return self._evidence_and_miss(window)[1]

    def _work_out(self, window: Window) -> tuple[Floats, Floats]:
        ends = self.cells.at_ends(window)
        evidence = -np.log(self.cells.at_most(window, ends))
        miss = np.clip(ends.mean(axis=0), _TINY, 1.0)
        miss[0] = 1.0
        return evidence, miss


@lru_cache(maxsize=16)
def grid_for(candidates: int, integer: bool) -> CountGrid:
    return CountGrid(candidates, integer)
