"""Linear programming in exact arithmetic, for the small programs that presolve needs.

This is the simplex method with bounded variables, as in Dutertre and de Moura, "A fast
linear-arithmetic solver for DPLL(T)". Bounds can be changed between calls, and each call goes on
from the basis that the last one left. Sympy's exact simplex can do neither, and cannot be stopped.

Each basic variable has a row that gives it in terms of the non-basic ones. The values always meet
the rows, and a non-basic variable always meets its bounds. A pivot lets a non-basic variable enter
the basis while another leaves it. A direction is 1 for up and −1 for down.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from gas._model.numbers import Exact, tidy
from gas._model.presolve.budget import Budget
from gas._model.presolve.programs.linear_forms import LinearForm

# What a sum of products of Fractions costs, in units of `Budget`. Tuned: by timing. The small
# factors in the charges below are rough counts of a step's operations, and bit layouts depend on
# them, since they decide where a budget runs out.
_FRACTION_WORK = 12
# After this many pivots for each variable, a cycle is feared and Bland's rule is used. Arbitrary.
_GREEDY_PIVOTS = 2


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
        """The variables whose lower bound is above their upper."""

    def set_bounds(self, index: int, lower: Exact | None, upper: Exact | None) -> None:
        """Replace a variable's bounds. None is no bound."""
        self.lower[index] = lower
        self.upper[index] = upper
        if lower is not None and upper is not None and lower > upper:
            self._crossed.add(index)
            return
        self._crossed.discard(index)
        if index not in self._rows:
            excess = self._excess(index)
            if excess:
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
            by_bland = pivots > _GREEDY_PIVOTS * len(self.values)
            leaving = self._choose_leaving(violated, by_bland)
            excess = self._excess(leaving)
            options = self._entering_options(leaving, -1 if excess > 0 else 1)
            if not options:
                return False
            entering = self._choose_entering(leaving, options, by_bland)
            self._move(entering, -excess / self._rate(leaving, entering))
            self._pivot(leaving, entering)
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
            entering = self._choose_entering(target, options, by_bland=stalled)
            entering_direction = options[entering]
            blocked = self._first_blocked(entering, entering_direction)
            if blocked is None:
                return None
            distance, leaving = blocked
            stalled = distance == 0
            self._move(entering, entering_direction * distance)
            if leaving != entering:
                self._pivot(leaving, entering)
        return self.values[target]

    def _choose_leaving(self, violated: list[int], by_bland: bool) -> int:
        """Take the shortest row, which keeps the tableau sparse.

        That can cycle. Bland's rule, which takes the least index to leave and to enter, cannot.
        """
        if by_bland:
            return min(violated)
        return min(violated, key=lambda index: len(self._rows[index]))

    def _choose_entering(self, target: int, options: dict[int, int], by_bland: bool) -> int:
        """Take the variable that moves the target fastest, or by Bland's rule the least."""
        if by_bland or len(options) == 1:
            return min(options)
        return max(options, key=lambda index: abs(self._rows[target][index]))

    def _excess(self, index: int) -> Exact:
        """Return how far a variable is above its upper bound, or minus how far below its lower."""
        value = self.values[index]
        lower = self.lower[index]
        upper = self.upper[index]
        if lower is not None and value < lower:
            return value - lower
        if upper is not None and value > upper:
            return value - upper
        return 0

    def _room(self, index: int, direction: int) -> Exact | None:
        """Return how far a variable is from its bound in that direction, if it has one."""
        bound = self.upper[index] if direction > 0 else self.lower[index]
        if bound is None:
            return None
        return direction * (bound - self.values[index])

    def _rate(self, basic: int, other: int) -> Fraction:
        """Return how much a basic variable rises when a non-basic one rises by 1."""
        row = self._rows[basic]
        return Fraction(row[other], -row[basic])

    def _entering_options(self, target: int, direction: int) -> dict[int, int]:
        """Return the non-basic variables that can move the target, each with its own direction."""
        if target not in self._rows:
            return {target: direction}
        self._budget.spend(2 * len(self._rows[target]))
        options = {}
        for index, c in self._rows[target].items():
            own_direction = direction if c > 0 else -direction
            bound = self.upper[index] if own_direction > 0 else self.lower[index]
            if index != target and self.values[index] != bound:
                options[index] = own_direction
        return options

    def _column(self, index: int) -> list[int]:
        """Return the basic variables that depend on this one."""
        self._budget.spend(1 + len(self._rows) // 4)
        return [basic for basic, row in self._rows.items() if index in row]

    def _first_blocked(self, entering: int, direction: int) -> tuple[Exact, int] | None:
        """The ratio test: return how far a non-basic variable can move, and which then stops it."""
        stops: list[tuple[Exact, int]] = []
        room = self._room(entering, direction)
        if room is not None:
            stops.append((room, entering))
        for basic in self._column(entering):
            rate = direction * self._rate(basic, entering)
            self._budget.spend(2 * _FRACTION_WORK, rate.denominator.bit_length())
            room = self._room(basic, 1 if rate > 0 else -1)
            if room is not None:
                stops.append((room / abs(rate), basic))
        return min(stops, default=None)

    def _move(self, index: int, change: Exact) -> None:
        """Change a non-basic variable, and with it the basic ones."""
        self.values[index] = tidy(self.values[index] + change)
        for basic in self._column(index):
            self._budget.spend(_FRACTION_WORK, change.denominator.bit_length())
            self.values[basic] = tidy(self.values[basic] + change * self._rate(basic, index))

    def _pivot(self, leaving: int, entering: int) -> None:
        """Make the entering variable basic, and cancel it from every other row, in integers."""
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
