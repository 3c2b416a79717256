"""Bounds on integers that follow only from several linear rows together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from gas._model.algebra import Terms
from gas._model.feasible_point import inward_directions
from gas._model.highs import propose_multipliers
from gas._model.linear_rows import is_linear, linear_row
from gas._model.model import Relation
from gas._model.numbers import Exact
from gas._model.propagation import inequalities, infer_bounds, tighten
from gas._model.reduction import Reduction
from gas._model.simplex import Budget, OutOfWork, Simplex

# Exact bounds need no margin, but the released bit layouts have this relative one. It is dropped
# for values past _MAX_WIDENED, where it would cost over 20 bits.
_MARGIN = Fraction(1, 10**6)
_MAX_WIDENED = 10**12


def widened(limit: Exact, direction: int) -> Exact:
    """Move a bound outwards by the margin."""
    size = max(limit, -limit)
    return limit + direction * _MARGIN * (1 + size) if size <= _MAX_WIDENED else limit


def bound_each(state: Reduction, implied: Sequence[Relation], budget: Budget) -> None:
    """Bound each unbounded variable by two exact linear programs, while the work lasts."""
    lacking = state.unsearchable()
    if not lacking:
        return
    relations = filter(is_linear, [*state.relations, *implied])
    rows = [linear_row(row, row.slack) for row in relations]
    count = len(state.variables)
    simplex = Simplex(state.incumbent or [0] * count, [row.form for row in rows], budget)
    with suppress(OutOfWork):
        for number, row in enumerate(rows):
            simplex.set_bounds(count + number, row.lower, row.upper)
        for index in set(range(count)) - state.removed:
            _copy_bounds(state, simplex, index)
        for index in lacking:
            for direction in _open_directions(state, index):
                if not simplex.make_feasible():
                    return
                limit = simplex.extreme(index, direction)
                if limit is not None:
                    # The variable is whole, so a bound may be rounded either way.
                    tighten(state, index, math.trunc(widened(limit, direction)), direction > 0)
                    _copy_bounds(state, simplex, index)


def bound_together(state: Reduction, implied: Sequence[Relation]) -> None:
    """Bound all the variables that lack one bound at once, more loosely, in a model of any size.

    HiGHS proposes weights for the rows. Whatever they are, the weighted sum of the rows is true,
    and it is formed exactly.
    """
    inwards = inward_directions(state)
    if not any(inwards.values()):
        return
    rows = list(inequalities([*state.relations, *implied]))
    terms: Terms = {}
    slack: Exact = 0
    for weight, row in propose_multipliers(state, rows, inwards):
        slack += weight * row.slack
        for monomial, c in row.terms.items():
            terms[monomial] = terms.get(monomial, 0) + weight * c
    total = Relation({monomial: c for monomial, c in terms.items() if c}, "<=", slack=slack)
    if total.terms:
        infer_bounds(state, [total])


def _open_directions(state: Reduction, index: int) -> list[int]:
    """Return the ends that may move inwards: a bound that a feasible point touches cannot."""
    if state.incumbent is None:
        return [1, -1]
    variable = state.variables[index]
    ends = {1: variable.upper, -1: variable.lower}
    return [direction for direction, end in ends.items() if end != state.incumbent[index]]


def _copy_bounds(state: Reduction, simplex: Simplex, index: int) -> None:
    variable = state.variables[index]
    simplex.set_bounds(index, variable.lower, variable.upper)
