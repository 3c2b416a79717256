"""Bounds on integers that follow only from several linear rows together."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact
from gas._model.presolve.bounds.from_duals import (
    bound_open_sides_loosely,
    dual_bound,
    open_sides,
    weighted_sum,
)
from gas._model.presolve.bounds.propagation import inequalities, infer_bounds, tighten
from gas._model.presolve.programs.feasible_point import inward_directions
from gas._model.presolve.programs.highs import DualSolver
from gas._model.presolve.programs.linear_forms import is_linear, linear_row
from gas._model.presolve.programs.simplex import Budget, BudgetExhausted, Simplex
from gas._model.presolve.state import Reduction

# Exact bounds need no margin, but the released bit layouts have this relative one. It is dropped
# for values past _MAX_WIDENED, where it would cost over 20 bits.
_MARGIN = Fraction(1, 10**6)
_MAX_WIDENED = 10**12
# The number of HiGHS's linear programs, times their coefficients. Tuned: one to two seconds.
_MAX_WEIGHING = 500_000
# Measured: a call costs as much as this many more coefficients.
_CALL_WORK = 500


def with_margin(limit: Exact, direction: int) -> Exact:
    """Move a bound outwards by the margin."""
    size = max(limit, -limit)
    return limit + direction * _MARGIN * (1 + size) if size <= _MAX_WIDENED else limit


def bound_by_linear_programs(state: Reduction, implied: Sequence[Relation], share: float) -> None:
    """Bound each unbounded variable by two linear programs, with this share of the usual work."""
    pending = deque(state.unsearchable())
    if not pending:
        return
    relations = [*state.relations, *implied]
    try:
        _bound_by_simplex(state, relations, pending, Budget(share))
    except BudgetExhausted:
        _bound_by_weights(state, relations, pending, share)


def _bound_by_simplex(
    state: Reduction, relations: list[Relation], pending: deque[int], budget: Budget
) -> None:
    """Solve the programs exactly, and take each variable off ``pending`` once it is done."""
    rows = [linear_row(row, row.slack) for row in filter(is_linear, relations)]
    count = len(state.variables)
    simplex = Simplex(state.incumbent or [0] * count, [row.form for row in rows], budget)
    for number, row in enumerate(rows):
        simplex.set_bounds(count + number, row.lower, row.upper)
    for index in set(range(count)) - state.removed:
        _copy_bounds(state, simplex, index)
    while pending:
        index = pending[0]
        for direction in _open_directions(state, index):
            if not simplex.make_feasible():
                return
            limit = simplex.extreme(index, direction)
            if limit is not None:
                _take_bound(state, index, direction, limit)
                _copy_bounds(state, simplex, index)
        pending.popleft()


def _bound_by_weights(
    state: Reduction, relations: list[Relation], pending: deque[int], share: float
) -> None:
    """Reach the same bounds from HiGHS's weights, which prove them once all variables have some."""
    duals = DualSolver(state, list(inequalities(relations)))
    missing = open_sides(state)
    sides = [(index, way) for index in pending for way in _open_directions(state, index)]
    work = (len(missing) + len(sides)) * (duals.size + _CALL_WORK)
    if work > share * _MAX_WEIGHING or not bound_open_sides_loosely(state, duals, missing):
        return
    for index, direction in sides:
        limit, leak = dual_bound(state, duals, index, direction)
        if not leak:
            _take_bound(state, index, direction, direction * limit)


def _take_bound(state: Reduction, index: int, direction: int, limit: Exact) -> None:
    # The variable is whole, so a bound may be rounded either way.
    tighten(state, index, math.trunc(with_margin(limit, direction)), direction > 0)


def bound_by_one_weighted_sum(state: Reduction, implied: Sequence[Relation]) -> None:
    """Bound all the variables that lack one bound at once, more loosely, in a model of any size."""
    inwards = inward_directions(state)
    if not any(inwards.values()):
        return
    duals = DualSolver(state, list(inequalities([*state.relations, *implied])))
    total = weighted_sum(state, duals, inwards)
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
