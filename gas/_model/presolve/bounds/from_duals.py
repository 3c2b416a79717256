"""Bounds from weighted sums of rows, for models that are too large for the exact linear programs.

HiGHS proposes the weights. Whatever they are, the weighted sum of the rows is true, and it is
formed exactly.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation, term_range
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms
from gas._model.presolve.bounds.propagation import tighten
from gas._model.presolve.programs.highs import DualSolver
from gas._model.presolve.state import Reduction


class DualBound(NamedTuple):
    """A value is at most ``limit + leak * M``, where no variable goes past M on an open side.

    The leak comes from the rounding of the weights. It is zero if every variable has its bounds.
    """

    limit: Exact
    leak: Exact


def weighted_sum(state: Reduction, duals: DualSolver, gain: Mapping[int, int]) -> Relation:
    """Return a row that follows from the others, and that may bound ``gain`` above."""
    terms: Terms = {}
    slack: Exact = 0
    weighted = duals.propose(state, gain)
    # Whole weights keep most of the sums in integers, which is far quicker.
    multiple = math.lcm(*(weight.denominator for weight, _ in weighted))
    for weight, row in weighted:
        integral = int(weight * multiple)
        slack += integral * row.slack
        for monomial, c in row.terms.items():
            terms[monomial] = terms.get(monomial, 0) + integral * c
    scaled: Terms = {monomial: Fraction(c, multiple) for monomial, c in terms.items() if c}
    return Relation(scaled, "<=", slack=Fraction(slack, multiple))


def dual_bound(state: Reduction, duals: DualSolver, index: int, direction: int) -> DualBound:
    """Bound a variable from above, or for direction −1 its negative."""
    total = weighted_sum(state, duals, {index: direction})
    rest = dict(total.terms)
    rest[index,] = rest.get((index,), 0) - direction
    limit, leak = total.slack, Fraction(0)
    for monomial, c in rest.items():
        least = term_range(monomial, c, state.variables)[0]
        if least == -math.inf:
            leak += max(c, -c)
        else:
            limit -= least
    return DualBound(limit, leak)


def open_sides(state: Reduction) -> list[tuple[int, int]]:
    """Return each missing bound, as a variable and a direction."""
    sides = []
    for index in state.unsearchable():
        variable = state.variables[index]
        ends = {1: variable.upper, -1: variable.lower}
        sides += [(index, direction) for direction, end in ends.items() if end is None]
    return sides


def bound_open_sides_loosely(
    state: Reduction, duals: DualSolver, sides: Sequence[tuple[int, int]]
) -> bool:
    """Give one loose bound to all the open sides, or to none, and say which.

    Let M be the farthest that a point goes on any of them. Then M <= limit + leak * M for that
    side. With every leak at most 1/2, M is at most twice the largest limit.
    """
    largest: Exact = 0
    for index, direction in sides:
        limit, leak = dual_bound(state, duals, index, direction)
        if 2 * leak > 1:
            return False
        largest = max(largest, limit)
    for index, direction in sides:
        tighten(state, index, direction * math.ceil(2 * largest), direction > 0)
    return True
