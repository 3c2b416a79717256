"""Bounds on integers that follow only from several linear rows together.

The largest and the least value of a variable under the linear rows, with integrality dropped, are
bounds on it. Each is a linear program, which is solved exactly while the budget lasts.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact, magnitude
from gas._model.presolve.bounds.from_duals import (
    Side,
    bound_open_sides_loosely,
    dual_bound,
    open_sides,
    weighted_sum,
)
from gas._model.presolve.bounds.propagation import inequalities, infer_bounds, tighten
from gas._model.presolve.budget import Budget, BudgetExhausted
from gas._model.presolve.programs.feasible_point import inward_directions
from gas._model.presolve.programs.highs import DualSolver
from gas._model.presolve.programs.linear_forms import is_linear, linear_row
from gas._model.presolve.programs.simplex import Simplex
from gas._model.presolve.reduction import Reduction, bound_towards

# The relative margin that is added to a bound. An exact bound needs none.
# Derived: the released bit layouts have this one.
_MARGIN = Fraction(1, 10**6)
# A larger bound gets no margin. Arbitrary: past this, the margin would cost over 20 bits.
_MAX_WITH_MARGIN = 10**12
# The most work for HiGHS: its linear programs times their coefficients. Tuned: one to two seconds.
_MAX_DUAL_WORK = 500_000
# A call to HiGHS costs as much as this many more coefficients. Tuned: by timing.
_CALL_WORK = 500


def with_margin(bound: Exact, direction: int) -> Exact:
    """Move a bound outwards by the margin."""
    size = magnitude(bound)
    if size > _MAX_WITH_MARGIN:
        return bound
    return bound + direction * _MARGIN * (1 + size)


def bound_by_linear_programs(
    state: Reduction, cutoff_rows: Sequence[Relation], budget_share: float
) -> None:
    """Bound each unbounded variable by two linear programs, within this share of a budget."""
    pending = deque(state.unsearchable())
    if not pending:
        return
    relations = [*state.relations, *cutoff_rows]
    try:
        _bound_by_simplex(state, relations, pending, Budget(budget_share))
    except BudgetExhausted:
        _bound_by_duals(state, relations, pending, budget_share)


def bound_by_one_weighted_sum(state: Reduction, cutoff_rows: Sequence[Relation]) -> None:
    """Bound all the variables that lack just one bound, loosely, in a model of any size.

    One linear program bounds the sum of their distances from the bounds that they have. No
    distance is negative, so that bounds each of them.
    """
    inwards = inward_directions(state)
    if not any(inwards.values()):
        return
    duals = DualSolver(state, inequalities([*state.relations, *cutoff_rows]))
    total = weighted_sum(state, duals, inwards)
    if total.terms:
        infer_bounds(state, [total])


def _bound_by_simplex(
    state: Reduction, relations: list[Relation], pending: deque[int], budget: Budget
) -> None:
    """Solve the programs exactly, and take each variable off ``pending`` once it is done."""
    simplex = _relaxation(state, relations, budget)
    while pending:
        index = pending[0]
        for direction in _improvable_directions(state, index):
            if not simplex.make_feasible():
                return
            extreme = simplex.extreme(index, direction)
            if extreme is not None:
                _take_bound(state, index, direction, extreme)
                _copy_bounds(state, simplex, index)
        pending.popleft()


def _relaxation(state: Reduction, relations: list[Relation], budget: Budget) -> Simplex:
    """Return the linear rows and the bounds as a program, set at the incumbent if there is one."""
    rows = [linear_row(row, row.slack) for row in relations if is_linear(row)]
    count = len(state.variables)
    values = [0] * count if state.incumbent is None else state.incumbent
    simplex = Simplex(values, [row.form for row in rows], budget)
    for number, row in enumerate(rows):
        simplex.set_bounds(count + number, row.lower, row.upper)
    for index in state.kept():
        _copy_bounds(state, simplex, index)
    return simplex


def _bound_by_duals(
    state: Reduction, relations: list[Relation], pending: deque[int], budget_share: float
) -> None:
    """Reach the same bounds from HiGHS's dual solutions.

    These prove a bound only once no side is open, so a first pass bounds every open side loosely.
    """
    duals = DualSolver(state, inequalities(relations))
    missing = open_sides(state)
    improvable = [
        Side(index, direction)
        for index in pending
        for direction in _improvable_directions(state, index)
    ]
    programs = len(missing) + len(improvable)
    if programs * (duals.size + _CALL_WORK) > budget_share * _MAX_DUAL_WORK:
        return
    if not bound_open_sides_loosely(state, duals, missing):
        return
    for side in improvable:
        bound = dual_bound(state, duals, side)
        if bound.residual == 0:
            _take_bound(state, side.variable, side.direction, side.direction * bound.constant)


def _take_bound(state: Reduction, index: int, direction: int, bound: Exact) -> None:
    # The variable is an integer, so a bound may be rounded either way.
    rounded = math.trunc(with_margin(bound, direction))
    tighten(state, index, direction, rounded)


def _improvable_directions(state: Reduction, index: int) -> list[int]:
    """Return the directions whose bounds may move inwards. One that the incumbent meets cannot."""
    if state.incumbent is None:
        return [1, -1]
    variable = state.variables[index]
    value = state.incumbent[index]
    return [direction for direction in (1, -1) if bound_towards(variable, direction) != value]


def _copy_bounds(state: Reduction, simplex: Simplex, index: int) -> None:
    variable = state.variables[index]
    simplex.set_bounds(index, variable.lower, variable.upper)
