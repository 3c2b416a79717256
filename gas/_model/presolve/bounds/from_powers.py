"""Bounds on integers from their own powers in a row, as in (n − 3)² + m² <= 25.

The row is split into a polynomial in each unbounded variable alone, and a rest. Put the rest and
all the other polynomials at their least. If the one that is left grows without end, then past its
last root the row cannot hold, so that root is a bound. Each side of zero is treated by itself.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from gas._model.modelling.model import Extended, Relation, extended_sum, least_of_term, term_range
from gas._model.numbers import Exact
from gas._model.presolve.bounds.from_duals import Side
from gas._model.presolve.bounds.from_linear_programs import with_margin
from gas._model.presolve.bounds.propagation import tighten
from gas._model.presolve.bounds.univariate import last_root, least_value
from gas._model.presolve.budget import Budget, BudgetExhausted
from gas._model.presolve.reduction import Reduction, is_bounded

# What is added to a root before it is rounded down. Derived: the released bit layouts add this.
_ROOT_MARGIN = Fraction(1, 100)

Underestimates = dict[Side, list[Exact]]
"""For a variable on one side of zero, a polynomial in its distance from zero, from the constant up.
On that side, it is never above the sum of the variable's terms."""


def bound_by_powers(state: Reduction, inequalities: Iterable[Relation]) -> None:
    """Bound each variable where its terms outgrow what all the others can take away."""
    budget = Budget()
    unbounded = set(state.unsearchable())
    with suppress(BudgetExhausted):
        for row in inequalities:
            examined = _bound_by_row(state, row, unbounded, budget)
            unbounded -= {index for index in examined if is_bounded(state.variables[index])}


def _bound_by_row(state: Reduction, row: Relation, unbounded: set[int], budget: Budget) -> set[int]:
    """Tighten variables from ``terms <= slack``, and return those that were examined."""
    underestimates, least_of_rest = _split_row(state, row, unbounded)
    if least_of_rest == -math.inf:
        return set()

    least = _least_contributions(state, underestimates, budget)
    finite = {index: value for index, value in least.items() if value != -math.inf}
    without_least = least.keys() - finite.keys()
    least_of_row = least_of_rest - row.slack + sum(finite.values())

    for (index, direction), coefficients in underestimates.items():
        # Another variable whose terms can fall without end can make up for any value of this one.
        others_have_least = without_least <= {index}
        grows = coefficients[-1] > 0
        if others_have_least and grows:
            least_of_others = least_of_row - finite.get(index, 0)
            root = last_root([least_of_others, *coefficients[1:]], budget)
            distance = math.floor(with_margin(root, 1) + _ROOT_MARGIN)
            tighten(state, index, direction, direction * distance)
    return {side.variable for side in underestimates}


def _least_contributions(
    state: Reduction, underestimates: Underestimates, budget: Budget
) -> dict[int, Extended]:
    """Return for each variable a value that its terms never sum to less than. It may be −inf."""
    least: dict[int, Extended] = {}
    for (index, direction), coefficients in underestimates.items():
        _, farthest = term_range((index,), direction, state.variables)
        if farthest > 0:
            on_this_side = least_value(coefficients, farthest, budget)
            least[index] = min(least.get(index, 0), on_this_side)
    return least


def _split_row(
    state: Reduction, row: Relation, unbounded: set[int]
) -> tuple[Underestimates, Extended]:
    """Split a row into the terms of each unbounded variable, and the least value of the rest.

    A term belongs to a variable if that is its only unbounded factor. Its other factors are
    replaced by the values that make it least.
    """
    by_power: dict[Side, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
    rest = []
    for monomial, c in row.terms.items():
        unbounded_factors = unbounded.intersection(monomial)
        if len(unbounded_factors) != 1:
            rest.append(least_of_term(monomial, c, state.variables))
            continue
        (index,) = unbounded_factors
        power = monomial.count(index)
        other_factors = tuple(other for other in monomial if other != index)
        for direction in (1, -1):
            least = least_of_term(other_factors, direction**power * c, state.variables)
            by_power[Side(index, direction)][power] += least

    underestimates = {side: _coefficient_list(powers) for side, powers in by_power.items()}
    return underestimates, extended_sum(rest)


def _coefficient_list(by_power: dict[int, Exact]) -> list[Exact]:
    """List the coefficients from the constant up to the last that is not zero."""
    degree = max((power for power, c in by_power.items() if c), default=0)
    return [by_power.get(power, 0) for power in range(degree + 1)]
