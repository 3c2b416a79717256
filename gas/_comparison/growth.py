"""How each method's time grows over a family's sizes, and where GAS would break even.

Times are fitted against the number of candidates, in which GAS and exhaustive search have fixed
exponents whatever the family. A separate fit says how the candidates grow with the size. Every fit
is a straight line through logarithms, which are all to base 2.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._comparison.records import BreakEven, ComparisonData, Growth, Method

MIN_SIZES = 3
"""Derived: a line through two points leaves nothing to estimate its error from."""
MAX_SIZE = 10**6
"""A break-even is sought up to this size. Arbitrary."""

# Residuals that agree to this many decimals tie, and the earlier shape wins. Arbitrary.
_RESIDUAL_DECIMALS = 9
# A classical method is called polynomial if that divides the squared residual by this. Arbitrary.
_POLYNOMIAL_GAIN = 2
# Exponents differ clearly beyond this many standard errors. Arbitrary: the customary 95%.
_CLEAR_STANDARD_ERRORS = 2
# Derived: 2.0**1024 overflows.
_MAX_LOG_SECONDS = 1000

Floats = NDArray[np.float64]
Shape = Callable[[Floats], Floats]

# What the logarithm of the number of candidates may be linear in, for a size n.
_SHAPES: tuple[Shape, ...] = (
    lambda n: n,  # Bit strings.
    lambda n: n * np.log2(n),  # Permutations.
    np.square,  # Square tables of bits.
    np.log2,  # Subsets of a fixed size.
)


class _Line(NamedTuple):
    """A least-squares line. ``residual`` is the sum of the squared distances from it."""

    slope: float
    intercept: float
    slope_error: float
    residual: float


def _line_through(x: Floats, y: Floats) -> _Line:
    spread = float(np.sum((x - x.mean()) ** 2))
    slope = float(np.sum((x - x.mean()) * y)) / spread if spread else 0.0
    intercept = float(y.mean() - slope * x.mean())
    residual = float(np.sum((y - intercept - slope * x) ** 2))
    slope_error = math.sqrt(residual / (len(x) - 2) / spread) if spread else math.inf
    return _Line(slope, intercept, slope_error, residual)


class GrowthFits:
    """The fits for one family. ``columns`` holds each method's rows, by size.

    Attributes:
        growth: Method -> its `Growth`, for each method that has a time at enough sizes.
    """

    def __init__(
        self, sizes: Sequence[int], candidates: Sequence[int], columns: Sequence[Sequence[Method]]
    ) -> None:
        self._sizes = np.array(sizes, float)
        self._log_candidates = np.array([math.log2(count) for count in candidates])
        lines = {
            shape: _line_through(shape(self._sizes), self._log_candidates) for shape in _SHAPES
        }
        self._shape = min(lines, key=lambda shape: round(lines[shape].residual, _RESIDUAL_DECIMALS))
        self._candidates_line = lines[self._shape]
        self.growth: dict[str, Growth] = {}
        self._log_factors: dict[str, float] = {}  # The constant in front of each method's law.
        for column in columns:
            self._fit(column)

    @classmethod
    def of(cls, by_size: Sequence[ComparisonData]) -> GrowthFits:
        return cls(
            sizes=[each.size or 0 for each in by_size],
            candidates=[each.candidates for each in by_size],
            columns=list(zip(*(each.methods for each in by_size), strict=True)),
        )

    def _fit(self, column: Sequence[Method]) -> None:
        """Fit one method's work against the candidates, and then turn work into seconds."""
        method = column[0].method
        usable = [place for place, row in enumerate(column) if _has_usable_time(row)]
        if len(usable) < MIN_SIZES:
            return
        rows = [column[place] for place in usable]
        log_sizes = np.log2(self._sizes)[usable]
        log_seconds = np.log2([row.seconds or 0 for row in rows])
        # Steps show growth without the noise and the overheads of a clock, if one solver counted
        # them all.
        if all(row.steps and row.name == rows[0].name for row in rows):
            log_work = np.array([math.log2(row.steps or 1) for row in rows])
        else:
            log_work = log_seconds

        exponential = _line_through(self._log_candidates[usable], log_work)
        polynomial = _line_through(log_sizes, log_work)
        if method == "gas":
            # A rotation has more gates at a larger size, so its time is fitted as a power of that.
            rotation = _line_through(log_sizes, log_seconds - log_work)
            exponent = exponential.slope
            degree = rotation.slope
            log_factor = exponential.intercept + rotation.intercept
        # A classical step is taken to cost what it does at the largest size.
        elif method == "classical" and _fits_far_better(polynomial, exponential):
            exponent = 0.0
            degree = polynomial.slope
            log_factor = polynomial.intercept + log_seconds[-1] - log_work[-1]
        else:
            exponent = exponential.slope
            degree = 0.0
            log_factor = exponential.intercept + log_seconds[-1] - log_work[-1]

        self._log_factors[method] = log_factor
        self.growth[method] = Growth(
            method=method,
            exponent=exponent,
            error=exponential.slope_error,
            degree=degree,
            sizes=tuple(int(size) for size in self._sizes[usable]),
        )

    def log_seconds(self, method: str, sizes: Floats) -> Floats:
        """Return the base-2 logarithm of the fitted time."""
        growth = self.growth[method]
        line = self._candidates_line
        log_candidates = line.intercept + line.slope * self._shape(sizes)
        log_factor = self._log_factors[method]
        return log_factor + growth.exponent * log_candidates + growth.degree * np.log2(sizes)

    def break_even(self) -> tuple[BreakEven, ...]:
        """Return where GAS breaks even with each other method that has a fit."""
        if "gas" not in self.growth:
            return ()
        others = [growth for growth in self.growth.values() if growth.method != "gas"]
        return tuple(self._break_even_with(other) for other in others)

    def _break_even_with(self, other: Growth) -> BreakEven:
        gas = self.growth["gas"]
        standard_error = math.hypot(other.error, gas.error)
        clear = abs(other.exponent - gas.exponent) > _CLEAR_STANDARD_ERRORS * standard_error

        sizes = np.arange(self._sizes[0], max(MAX_SIZE, self._sizes[-1]) + 1)
        gas_log_seconds = self.log_seconds("gas", sizes)
        slower = np.flatnonzero(gas_log_seconds > self.log_seconds(other.method, sizes))
        place = slower[-1] + 1 if len(slower) else 0
        if place == len(sizes):
            return BreakEven(method=other.method, size=None, seconds=None, clear=clear)
        log_seconds = float(gas_log_seconds[place])
        seconds = 2.0**log_seconds if log_seconds < _MAX_LOG_SECONDS else math.inf
        return BreakEven(method=other.method, size=int(sizes[place]), seconds=seconds, clear=clear)


def _has_usable_time(row: Method) -> bool:
    if row.method == "classical" and not row.finished:
        return False  # Its time is only that at which it was stopped.
    return row.seconds is not None and 0 < row.seconds < math.inf


def _fits_far_better(line: _Line, other: _Line) -> bool:
    return line.residual < other.residual / _POLYNOMIAL_GAIN
