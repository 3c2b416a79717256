"""How each method's time grows over a family's sizes, and where GAS would draw level.

Times are fitted against the number of candidates, in which GAS and exhaustive search have fixed
exponents whatever the family. A separate fit says how the candidates grow with the size.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gas._comparison.records import BreakEven, Growth, Method

MIN_SIZES = 3
MAX_SIZE = 10**6

Floats = NDArray[np.float64]
_SHAPES: tuple[Callable[[Floats], Floats], ...] = (
    lambda n: n,
    lambda n: n * np.log2(n),
    np.square,
    np.log2,
)


class Line(NamedTuple):
    slope: float
    intercept: float
    error: float
    """The slope's standard error."""
    residual: float


def line_through(x: ArrayLike, y: ArrayLike) -> Line:
    x, y = np.asarray(x, float), np.asarray(y, float)
    spread = float(np.sum((x - x.mean()) ** 2))
    slope = float(np.sum((x - x.mean()) * y)) / spread if spread else 0.0
    intercept = float(y.mean() - slope * x.mean())
    residual = float(np.sum((y - intercept - slope * x) ** 2))
    error = math.sqrt(residual / (len(x) - 2) / spread) if spread else math.inf
    return Line(slope, intercept, error, residual)


class Curves:
    """The fits for one family. ``columns`` holds each method's rows, by size."""

    def __init__(
        self, sizes: Sequence[int], candidates: Sequence[int], columns: Sequence[Sequence[Method]]
    ) -> None:
        self._sizes = np.array(sizes, float)
        self._bits = np.array([math.log2(count) for count in candidates])
        fits = [(line_through(shape(self._sizes), self._bits), shape) for shape in _SHAPES]
        self._line, self._shape = min(fits, key=lambda fit: round(fit[0].residual, 9))
        self.growth: dict[str, Growth] = {}
        self._offsets: dict[str, float] = {}
        for column in columns:
            self._fit(column)

    def _fit(self, column: Sequence[Method]) -> None:
        method = column[0].method
        usable = [
            place
            for place, row in enumerate(column)
            if 0 < (row.seconds or 0) < math.inf and (row.finished or method != "classical")
        ]
        if len(usable) < MIN_SIZES:
            return
        rows, bits, logs = [column[p] for p in usable], self._bits[usable], np.log2(self._sizes)
        seconds, logs = np.log2([row.seconds or 0 for row in rows]), logs[usable]
        # Steps show growth without the noise and the overheads of a clock.
        counted = all(row.steps and row.name == rows[0].name for row in rows)
        work = np.array([math.log2(row.steps or 1) for row in rows]) if counted else seconds
        (exponent, intercept, error, residual), degree = line_through(bits, work), 0.0
        power = line_through(logs, work)
        if method == "classical" and power.residual < residual / 2:
            exponent, intercept, degree = 0.0, power.intercept, power.slope
        offset = intercept + seconds[-1] - work[-1]
        if method == "gas":
            each = line_through(logs, seconds - work)
            degree, offset = each.slope, intercept + each.intercept
        self._offsets[method] = offset
        sizes = tuple(int(size) for size in self._sizes[usable])
        self.growth[method] = Growth(
            method=method, exponent=exponent, error=error, degree=degree, sizes=sizes
        )

    def log_seconds(self, method: str, sizes: Floats) -> Floats:
        """Return the base-2 logarithm of the fitted time."""
        growth = self.growth[method]
        bits = self._line.intercept + self._line.slope * self._shape(sizes)
        return self._offsets[method] + growth.exponent * bits + growth.degree * np.log2(sizes)

    def break_even(self) -> tuple[BreakEven, ...]:
        if "gas" not in self.growth:
            return ()
        sizes = np.arange(self._sizes[0], max(MAX_SIZE, self._sizes[-1]) + 1)
        own, quantum = self.log_seconds("gas", sizes), self.growth["gas"]
        found = []
        for other in (growth for growth in self.growth.values() if growth is not quantum):
            behind = np.flatnonzero(own > self.log_seconds(other.method, sizes))
            level = behind[-1] + 1 if len(behind) else 0
            size = seconds = None
            if level < len(sizes):
                size, seconds = int(sizes[level]), math.inf
                seconds = 2.0 ** float(own[level]) if own[level] < 1000 else seconds
            apart = abs(other.exponent - quantum.exponent)
            clear = apart > 2 * math.hypot(other.error, quantum.error)
            found.append(BreakEven(method=other.method, size=size, seconds=seconds, clear=clear))
        return tuple(found)
