"""The possible numbers t of better candidates, and the chance that a measurement misses them.

If t of S candidates are marked, a measurement after L rotations misses them all with probability
cos²((2L + 1)·θ), where θ = asin √(t/S). A search does not know t, so the stop rule and the default
schedule follow every t at once. There may be 2^1000 of them, so they are grouped into cells: single
counts at first, and then intervals that widen geometrically.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CACHED_GRIDS = 16
"""Arbitrary: how many sizes of space keep their tables. A sweep alternates among a few."""
# Derived: the default schedule chooses among 1,143 windows in the largest space.
_CACHED_WINDOWS = 1200
# Derived: a few rounding errors of a float near 1. No smaller chance of a miss is trusted.
_ROUNDING_ERROR = 1e-15
# Derived: a term that is divided by more than this is lost when it is added to 1/2.
_LOST_IN_ROUNDING = 2.0**55


class _Spacing(NamedTuple):
    """Cells are 1 wide up to ``unit_until``, and then grow by ``growth`` up to ``fine_until``."""

    unit_until: int
    growth: float
    fine_until: float


# Arbitrary, all six: the bounds hold for any cells. Finer cells give tighter bounds, and so a
# slightly earlier stop, but each measurement then takes longer to record.
_LOWER_HALF = _Spacing(unit_until=256, growth=1.015, fine_until=2.0**36)
_UPPER_HALF = _Spacing(unit_until=128, growth=1.02, fine_until=2.0**24)
_BIASED_LOWER_HALF = _Spacing(unit_until=1, growth=1.015, fine_until=2.0**36)
_BIASED_UPPER_HALF = _Spacing(unit_until=32, growth=1.06, fine_until=2.0**24)
_BIASED_UPPER_SUBDIVISIONS = 32  # That half is spaced in units of one over this.
_COARSE_GROWTH = 1.3  # The growth past ``fine_until``.


class Window(NamedTuple):
    """The rotation counts from ``low`` to ``high``, of which a measurement draws one uniformly."""

    low: int
    high: int

    @property
    def size(self) -> int:
        return self.high - self.low + 1


@dataclass(frozen=True, eq=False)
class Cells:
    """Intervals of t, with one entry in each array for each cell.

    Attributes:
        size: The number of candidates, S.
        integer: Whether t is a count. With a biased start it is real: S times the weight of the
            better candidates.
        first: Where each cell begins.
        last: Where each cell ends. That end is included.
        mirrored: Whether ``first`` and ``last`` are values of S − t. The upper half is kept so,
            because a float cannot tell a t that is close to S from S itself.
    """

    size: float
    integer: bool
    first: Floats
    last: Floats
    mirrored: NDArray[np.bool_]

    @cached_property
    def largest(self) -> Floats:
        """The largest t in each cell."""
        return np.where(self.mirrored, self.size - self.first, self.last)

    @cached_property
    def _angles(self) -> Floats:
        """θ at ``first`` and at ``last``, in two rows. In a mirrored cell it is π/2 − θ."""
        return np.arcsin(np.sqrt(np.array([self.first, self.last]) / self.size))

    @cached_property
    def _double_angle_sines(self) -> Floats:
        return np.sin(2 * self._angles)

    def miss_at_ends(self, window: Window) -> Floats:
        """Return the chance of a miss at ``first`` and at ``last``, in two rows.

        For a window of n counts, the mean of cos²((2L + 1)·θ) is 1/2 + oscillation/2. The
        oscillation is cos(2·(low + high + 1)·θ) times the Dirichlet kernel sin(2nθ)/(n·sin 2θ).
        """
        size = float(window.size)
        divisors = size * self._double_angle_sines
        # The other means are exactly 1/2, and the sines of their huge angles are slow.
        oscillating = divisors < _LOST_IN_ROUNDING
        angles = self._angles[oscillating]
        dirichlet = np.ones_like(angles)
        np.divide(np.sin(2 * size * angles), divisors[oscillating], dirichlet, where=angles > 0)
        mean_frequency = 2 * (float(window.low) + float(window.high) + 1)
        oscillation = np.zeros_like(divisors)
        oscillation[oscillating] = np.cos(mean_frequency * angles) * dirichlet
        # Mirroring the angle turns cos² into sin².
        return 0.5 + np.where(self.mirrored, -0.5, 0.5) * oscillation

    def miss_bound(self, window: Window, at_ends: Floats | None = None) -> Floats:
        """Return an upper bound on the chance of a miss anywhere in each cell.

        It is the lesser of two bounds: one that is tight where the chance varies slowly across the
        cell, and one for where it oscillates. Pass `miss_at_ends` if that is at hand.
        """
        if at_ends is None:
            at_ends = self.miss_at_ends(window)
        first_angles, last_angles = self._angles

        # No cosine in the mean has a higher frequency than this, so the second derivative is at
        # most frequency²/2. Such a curve rises at most (frequency·width)²/16 above its higher end.
        frequency = 4.0 * window.high + 2
        phase_widths = frequency * (last_angles - first_angles)
        rise = np.minimum(phase_widths, 4) ** 2 / 16  # A rise of more than 1 would say nothing.
        rounding = _ROUNDING_ERROR * (1 + frequency * last_angles)
        by_curvature = at_ends.max(axis=0) + rise + rounding

        # The Dirichlet kernel is at most 1/(n·sin 2θ), which is largest at the cell's first end.
        envelope = 1 / np.maximum(float(window.size) * self._double_angle_sines[0], 1)
        by_envelope = 0.5 + envelope / 2

        return np.maximum(np.minimum(by_curvature, by_envelope), _ROUNDING_ERROR)

    def split(self, chosen: NDArray[np.bool_], pieces: int) -> Cells:
        """Cut the chosen cells into pieces, and drop the others."""
        edges = np.linspace(self.first[chosen], self.last[chosen], pieces + 1, axis=1)
        first = edges[:, :-1].ravel()
        last = edges[:, 1:].ravel()
        if self.integer:
            first = np.ceil(first)
            last = np.floor(last)
        mirrored = self.mirrored[chosen].repeat(pieces)
        occupied = first <= last
        return Cells(self.size, self.integer, first[occupied], last[occupied], mirrored[occupied])


class CountGrid:
    """Cells that cover every t, in rising order. Cell 0 is t < 1: nothing better to find.

    Attributes:
        cells: The cells.
        widths: How many counts each cell holds, or its length if t is real.
        midpoints: The t in the middle of each cell.
    """

    def __init__(self, candidates: int, integer: bool) -> None:
        size = float(candidates)
        if integer:
            lower, upper = _integer_edges(candidates)
            spacing = 1  # A cell of counts ends one short of the next cell.
        else:
            lower, upper = _real_edges(size)
            spacing = 0
        # The upper edges are values of S − t, so t rises when they are reversed.
        first = np.concatenate([lower[:-1], upper[:-1][::-1]])
        last = np.concatenate([lower[1:], upper[1:][::-1]]) - spacing
        mirrored = np.arange(len(first)) >= len(lower) - 1
        middle = (first + last) / 2
        self.cells = Cells(size, integer, first, last, mirrored)
        self.widths: Floats = last - first + spacing
        self.midpoints: Floats = np.where(mirrored, size - middle, middle)
        self._evidence_and_miss = lru_cache(_CACHED_WINDOWS)(self._compute_evidence_and_miss)

    def evidence(self, window: Window) -> Floats:
        """Return what one miss proves against each cell: minus the logarithm of `miss_bound`."""
        evidence, _ = self._evidence_and_miss(window)
        return evidence

    def miss_chance(self, window: Window) -> Floats:
        """Return about the chance of a miss in each cell. This is an estimate, not a bound."""
        _, miss = self._evidence_and_miss(window)
        return miss

    def _compute_evidence_and_miss(self, window: Window) -> tuple[Floats, Floats]:
        at_ends = self.cells.miss_at_ends(window)
        evidence = -np.log(self.cells.miss_bound(window, at_ends))
        miss = np.clip(at_ends.mean(axis=0), _ROUNDING_ERROR, 1.0)
        miss[0] = 1.0
        return evidence, miss


@lru_cache(maxsize=CACHED_GRIDS)
def grid_for(candidates: int, *, biased: bool) -> CountGrid:
    """Return the grid that all searches of this size share."""
    return CountGrid(candidates, integer=not biased)


def _integer_edges(candidates: int) -> tuple[Floats, Floats]:
    """Return the cells' edges: in t for the lower half, and in S − t for the upper half."""
    lower = _edges(float(candidates // 2 + 1), _LOWER_HALF)
    upper = _edges(float((candidates + 1) // 2), _UPPER_HALF)
    return np.unique(np.rint(lower)), np.unique(np.rint(upper))


def _real_edges(size: float) -> tuple[Floats, Floats]:
    """Return the same for a biased start. The lower half always holds all of cell 0."""
    lower = _edges(max(size / 2, 1), _BIASED_LOWER_HALF)
    upper_end = min(size / 2, size - 1)
    upper = _edges(upper_end * _BIASED_UPPER_SUBDIVISIONS, _BIASED_UPPER_HALF)
    return lower, upper / _BIASED_UPPER_SUBDIVISIONS


def _edges(end: float, spacing: _Spacing) -> Floats:
    """Return rising edges from 0 to ``end``."""
    unit = np.arange(min(spacing.unit_until, end))
    fine = _geometric(spacing.unit_until, min(end, spacing.fine_until), spacing.growth)
    coarse = _geometric(spacing.fine_until, end, _COARSE_GROWTH)
    return np.concatenate([unit, fine, coarse, [end]])


def _geometric(start: float, stop: float, growth: float) -> Floats:
    """Return numbers from ``start`` to short of ``stop``, which grow by at most that factor."""
    if start >= stop:
        return np.zeros(0)
    steps = math.ceil(math.log(stop / start, growth))
    return np.geomspace(start, stop, steps, endpoint=False)
