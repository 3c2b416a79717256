"""Bounds from weighted sums of rows, for models that are too large for the exact linear programs.

A sum of inequalities with positive weights is true, whatever the weights are. With the right ones,
the dual solution of a linear program, all variables but one cancel, and the sum bounds that one.
HiGHS proposes the weights in floats, and the sum is formed exactly. So rounding can leave the other
variables small coefficients, which are allowed for, but it cannot make a bound wrong.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation, least_of_term
from gas._model.numbers import Exact, magnitude
from gas._model.polynomials.algebra import Terms
from gas._model.presolve.bounds.propagation import tighten
from gas._model.presolve.programs.highs import DualSolver
from gas._model.presolve.reduction import Reduction, bound_towards


class Side(NamedTuple):
    """A variable's upper side (direction 1) or lower side (−1). It is open if it has no bound."""

    variable: int
    direction: int


class DualBound(NamedTuple):
    """A value is at most ``constant + residual * M``, if no variable passes M on an open side.

    The residual comes from the rounding of the weights. It is zero if no side is open.
    """

    constant: Exact
    residual: Exact


def weighted_sum(state: Reduction, duals: DualSolver, gain: Mapping[int, int]) -> Relation:
    """Return a row that follows from the others, and may bound the linear form ``gain`` above."""
    weighted_rows = duals.propose(state, gain)
    # Integer weights keep most of the sums in integers, which is far quicker.
    denominator = math.lcm(*(weight.denominator for weight, _ in weighted_rows))
    numerators: Terms = {}
    slack: Exact = 0
    for weight, row in weighted_rows:
        integer_weight = int(weight * denominator)
        slack += integer_weight * row.slack
        for monomial, c in row.terms.items():
            numerators[monomial] = numerators.get(monomial, 0) + integer_weight * c
    terms: Terms = {monomial: Fraction(c, denominator) for monomial, c in numerators.items() if c}
    return Relation(terms, "<=", slack=Fraction(slack, denominator))


def dual_bound(state: Reduction, duals: DualSolver, side: Side) -> DualBound:
    """Bound direction·x from above, where x is the side's variable.

    The weighted sum reads direction·x + rest <= slack, so direction·x is at most the slack less
    the least value of the rest.
    """
    index, direction = side
    total = weighted_sum(state, duals, {index: direction})
    rest = dict(total.terms)
    rest[index,] = rest.get((index,), 0) - direction

    constant = total.slack
    residual: Exact = 0
    for monomial, c in rest.items():
        least = least_of_term(monomial, c, state.variables)
        if least == -math.inf:
            residual += magnitude(c)
        else:
            constant -= least
    return DualBound(constant, residual)


def open_sides(state: Reduction) -> list[Side]:
    """Return the sides that have no bound."""
    return [
        Side(index, direction)
        for index in state.unsearchable()
        for direction in (1, -1)
        if bound_towards(state.variables[index], direction) is None
    ]


def bound_open_sides_loosely(state: Reduction, duals: DualSolver, sides: Sequence[Side]) -> bool:
    """Give one loose bound to all the open sides, or to none, and say whether they got it.

    Let M be the farthest that a point goes on any of them. Then M <= constant + residual * M for
    that side. With every residual at most 1/2, M is at most twice the largest constant.
    """
    largest: Exact = 0
    for side in sides:
        bound = dual_bound(state, duals, side)
        if bound.residual > Fraction(1, 2):
            return False
        largest = max(largest, bound.constant)
    farthest = math.ceil(2 * largest)
    for index, direction in sides:
        tighten(state, index, direction, direction * farthest)
    return True
