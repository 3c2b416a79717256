"""Linear programming in exact arithmetic, for the small programs that presolve needs.

This is the simplex method with bounded variables, as in Dutertre and de Moura, "A fast
linear-arithmetic solver for DPLL(T)". Bounds can be changed between calls, and each call goes on
from the basis that the last one left. Sympy's exact simplex can do neither, and cannot be stopped.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from gas._model.numbers import Exact, tidy

LinearForm = dict[int, int]
"""Variable -> coefficient."""

# Work is counted in operations on small integers, so that every machine stops at the same place.
# Tuned: one to two seconds.
_MAX_WORK = 3_000_000
# Measured: a sum of products of Fractions costs about this many such operations.
_FRACTION_WORK = 12
# Measured: integers of this many bits double the cost of an operation.
_LONG_BITS = 150
# After this many pivots for each variable, a cycle is feared. Arbitrary.
_GREEDY_PIVOTS = 2


class BudgetExhausted(Exception):
    """An exact method has used up its `Budget`."""


class Budget:
    """The work that is left to an exact method, which gets this ``share`` of the usual amount."""

    def __init__(self, share: float = 1) -> None:
        self._left = int(_MAX_WORK * share)

    def spend(self, operations: int, bits: int = 0) -> None:
        """Charge operations on integers of about this many bits."""
        self._left -= operations * (1 + bits // _LONG_BITS)
        if self._left < 0:
            raise BudgetExhausted


class Simplex:
    """Variables that start at ``values``, and after them one more for each of the ``forms``.

    All are unbounded until `set_bounds` says otherwise.
    """

    def __init__(
        self, values: Sequence[Exact], forms: Sequence[LinearForm], budget: Budget
    ) -> None:
        self.values = list(values)
        self._budget = budget
        self._rows: dict[int, LinearForm] = {}
        """For each basic variable, a form that is zero. Its own coefficient there is negative."""
        for form in forms:
            basic = len(self.values)
            self._rows[basic] = form | {basic: -1}
            self.values.append(sum(c * values[index] for index, c in form.items()))
        self.lower: list[Exact | None] = [None] * len(self.values)
        self.upper: list[Exact | None] = [None] * len(self.values)
        self._crossed: set[int] = set()

    def set_bounds(self, index: int, lower: Exact | None, upper: Exact | None) -> None:
        self.lower[index], self.upper[index] = lower, upper
        self._crossed.discard(index)
        if lower is not None and upper is not None and lower > upper:
            self._crossed.add(index)
        elif index not in self._rows and (excess := self._excess(index)):
            self._move(index, -excess)

    def make_feasible(self) -> bool:
        """Bring every variable within its bounds, or return False if that is impossible."""
        if self._crossed:
            return False
        for pivots in itertools.count():
            self._budget.spend(len(self._rows) * _FRACTION_WORK // 2)
            violated = [index for index in self._rows if self._excess(index)]
            if not violated:
                break
            # Short rows keep the tableau sparse, but that choice can cycle. Bland's rule, which
            # takes the least index both times, cannot.
            by_bland = pivots > _GREEDY_PIVOTS * len(self.values)
            basic = min(violated) if by_bland else min(violated, key=lambda i: len(self._rows[i]))
            excess = self._excess(basic)
            options = self._entering_options(basic, -1 if excess > 0 else 1)
            if not options:
                return False
            if by_bland:
                entering = min(options)
            else:
                entering = max(options, key=lambda index: abs(self._rows[basic][index]))
            self._move(entering, -excess / self._rate(basic, entering))
            self._pivot(basic, entering)
        return True

    def extreme(self, target: int, direction: int) -> Exact | None:
        """Return a variable's largest value, or its least for direction −1. None is unbounded.

        The values must be feasible, and they stay so.
        """
        stalled = False
        while self._room(target, direction) != 0:
            options = self._entering_options(target, direction)
            if not options:
                break
            if stalled or len(options) == 1:
                entering = min(options)  # Bland's rule.
            else:
                entering = max(options, key=lambda index: abs(self._rows[target][index]))
            way = options[entering]
            blocked = self._first_blocked(entering, way)
            if blocked is None:
                return None
            distance, leaving = blocked
            stalled = distance == 0
            self._move(entering, way * distance)
            if leaving != entering:
                self._pivot(leaving, entering)
        return self.values[target]

    def _excess(self, index: int) -> Exact:
        """Return how far a variable is above its upper bound, or minus how far below its lower."""
        value, lower, upper = self.values[index], self.lower[index], self.upper[index]
        if lower is not None and value < lower:
            return value - lower
        if upper is not None and value > upper:
            return value - upper
        return 0

    def _room(self, index: int, way: int) -> Exact | None:
        bound = self.upper[index] if way > 0 else self.lower[index]
        return None if bound is None else way * (bound - self.values[index])

    def _rate(self, basic: int, other: int) -> Fraction:
        row = self._rows[basic]
        return Fraction(row[other], -row[basic])

    def _entering_options(self, target: int, direction: int) -> dict[int, int]:
        """Return the non-basic variables that can move the target, each with its way to go."""
        if target not in self._rows:
            return {target: direction}
        self._budget.spend(2 * len(self._rows[target]))
        options = {}
        for index, c in self._rows[target].items():
            way = direction if c > 0 else -direction
            bound = self.upper[index] if way > 0 else self.lower[index]
            if index != target and self.values[index] != bound:
                options[index] = way
        return options

    def _column(self, index: int) -> list[int]:
        """Return the basic variables that depend on this one."""
        self._budget.spend(1 + len(self._rows) // 4)
        return [basic for basic, row in self._rows.items() if index in row]

    def _first_blocked(self, entering: int, way: int) -> tuple[Exact, int] | None:
        """Return how far a non-basic variable can move, and which variable then meets a bound."""
        limits: list[tuple[Exact, int]] = []
        if (room := self._room(entering, way)) is not None:
            limits.append((room, entering))
        for basic in self._column(entering):
            rate = way * self._rate(basic, entering)
            self._budget.spend(2 * _FRACTION_WORK, rate.denominator.bit_length())
            if (room := self._room(basic, 1 if rate > 0 else -1)) is not None:
                limits.append((room / abs(rate), basic))
        return min(limits, default=None)

    def _move(self, index: int, change: Exact) -> None:
        self.values[index] = tidy(self.values[index] + change)
        for basic in self._column(index):
            self._budget.spend(_FRACTION_WORK, change.denominator.bit_length())
            self.values[basic] = tidy(self.values[basic] + change * self._rate(basic, index))

    def _pivot(self, leaving: int, entering: int) -> None:
        pivot_row = self._rows.pop(leaving)
        if pivot_row[entering] > 0:
            pivot_row = {index: -c for index, c in pivot_row.items()}
        scale = -pivot_row[entering]
        for basic in self._column(entering):
            row = self._rows[basic]
            factor = row[entering]
            self._budget.spend(len(row) + len(pivot_row), max(scale, abs(factor)).bit_length())
            combined = {index: scale * c for index, c in row.items()}
            for index, c in pivot_row.items():
                combined[index] = combined.get(index, 0) + factor * c
            divisor = math.gcd(*combined.values())
            self._rows[basic] = {index: c // divisor for index, c in combined.items() if c}
        self._rows[entering] = pivot_row
