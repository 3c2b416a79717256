"""Bounds on integers from their own powers in a row, as in (n − 3)² + m² <= 25."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from gas._model.modelling.model import Extended, Relation, extended_sum, term_range
from gas._model.numbers import Exact
from gas._model.presolve.bounds.from_linear_programs import with_margin
from gas._model.presolve.bounds.propagation import tighten
from gas._model.presolve.bounds.univariate import last_root, least_value
from gas._model.presolve.programs.simplex import Budget, BudgetExhausted
from gas._model.presolve.state import Reduction

# The released bit layouts add this to a root before they round it down.
_ROOT_MARGIN = Fraction(1, 100)

Estimates = dict[tuple[int, int], list[Exact]]
"""For a variable and a side of zero (1 or −1), a polynomial in the variable's distance from zero.
On that side, it is never above the sum of the variable's terms."""


def bound_by_powers(state: Reduction, inequalities: Iterable[Relation]) -> None:
    """Bound each variable where its terms outgrow what all the others can take away."""
    budget = Budget()
    lacking = set(state.unsearchable())
    with suppress(BudgetExhausted):
        for row in inequalities:
            for index in _bound_by_row(state, row, lacking, budget):
                variable = state.variables[index]
                if variable.lower is not None and variable.upper is not None:
                    lacking.discard(index)


def _bound_by_row(state: Reduction, row: Relation, lacking: set[int], budget: Budget) -> set[int]:
    """Tighten variables from ``terms <= slack``, and return those that were looked at."""
    estimates, rest = _estimates(state, row, lacking)
    if rest == -math.inf:
        return set()
    least: dict[int, Extended] = defaultdict(int)
    for (index, side), estimate in estimates.items():
        reach = term_range((index,), side, state.variables)[1]
        if reach > 0:
            least[index] = min(least[index], least_value(estimate, reach, budget))

    unbounded = {index for index, value in least.items() if value == -math.inf}
    finite = {index: value for index, value in least.items() if index not in unbounded}
    total = rest - row.slack + sum(finite.values())
    for (index, side), estimate in estimates.items():
        others_unbounded = len(unbounded) > 1 or (unbounded and index not in unbounded)
        if others_unbounded or estimate[-1] <= 0:
            continue
        others = total - finite.get(index, 0)
        root = last_root([others, *estimate[1:]], budget)
        tighten(state, index, side * math.floor(with_margin(root, 1) + _ROOT_MARGIN), side > 0)
    return {index for index, _ in estimates}


def _estimates(state: Reduction, row: Relation, lacking: set[int]) -> tuple[Estimates, Extended]:
    """Split a row into the terms of each unbounded variable, and the least value of the rest."""
    parts: dict[tuple[int, int], dict[int, list[Exact]]] = defaultdict(lambda: defaultdict(list))
    rest = []
    for monomial, c in row.terms.items():
        owners = lacking.intersection(monomial)
        if len(owners) != 1:
            rest.append(term_range(monomial, c, state.variables)[0])
            continue
        (index,) = owners
        power = monomial.count(index)
        factors = tuple(other for other in monomial if other != index)
        for side in (1, -1):
            least = term_range(factors, side**power * c, state.variables)[0]
            parts[index, side][power].append(least)

    estimates = {}
    for key, by_power in parts.items():
        estimate = [sum(by_power[power]) for power in range(max(by_power) + 1)]
        while len(estimate) > 1 and estimate[-1] == 0:
            estimate.pop()
        estimates[key] = estimate
    return estimates, extended_sum(rest)
