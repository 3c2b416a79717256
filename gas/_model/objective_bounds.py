"""Bounds on integers that no single linear row limits.

No optimum is worse than a feasible point, so "the objective is at most its value there" may be
added to the rows. Several methods then draw bounds from the rows, the cheapest first. Each looks
only at the variables that still lack a bound, and each is exact.
"""

from __future__ import annotations

from contextlib import suppress

from gas._model.algebra import add_into, evaluate
from gas._model.feasible_point import proposed_point, searched_point
from gas._model.linear_bounds import bound_each, bound_together
from gas._model.linear_rows import is_linear
from gas._model.model import Relation
from gas._model.power_bounds import bound_by_powers
from gas._model.propagation import follow_chains, inequalities, infer_bounds
from gas._model.reduction import CONTRADICTION, Reduction
from gas._model.simplex import Budget, OutOfWork

# A search that finds no point has used a whole budget, so the linear programs after it get only
# this share of one. Tuned, so that a refusal comes within five seconds.
_SHARE_WITHOUT_POINT = 0.25


def bound_by_objective(state: Reduction) -> None:
    """Give bounds, that keep every optimum, to as many unbounded integers as possible."""
    lacking = state.unsearchable()
    try:
        state.incumbent = _feasible_point(state)
    except OutOfWork:
        _draw_bounds(state, cutoff=[], budget=Budget(_SHARE_WITHOUT_POINT))
        return
    if state.incumbent is None:
        # Proven infeasible. A false row says so, and the unbounded variables need no bits.
        state.relations.append(CONTRADICTION)
        for index in lacking:
            state.fix_anywhere(index)
        return

    _draw_bounds(state, _cutoff_rows(state, state.incumbent), Budget())
    # The model's rows do not imply these bounds, so they must outlive an eliminated variable.
    for index in lacking:
        state.declared[index] = state.variables[index]


def _feasible_point(state: Reduction) -> list[int] | None:
    """Return a feasible point, or None if it is proven that there is none."""
    point = proposed_point(state)
    if point is not None:
        return point
    # The exact search is guided only by bounds and linear rows, so the other rows go first.
    _bound_by_nonlinear_rows(state)
    return searched_point(state)


def _cutoff_rows(state: Reduction, point: list[int]) -> list[Relation]:
    """Return the rows that say that the objective is no worse than at this point."""
    costs = [add_into({}, terms, state.sign) for terms in state.objectives]
    cutoff = max(evaluate(terms, point) for terms in costs)
    return [Relation(add_into(terms, {(): -cutoff}), "<=") for terms in costs]


def _draw_bounds(state: Reduction, cutoff: list[Relation], budget: Budget) -> None:
    """Try each method in turn. The released bit layouts depend on the order of the first four."""
    infer_bounds(state, cutoff)  # One row at a time.
    bound_by_powers(state, cutoff)  # A variable's own powers, as in (n − 3)².
    bound_each(state, cutoff, budget)  # All linear rows together.
    infer_bounds(state, cutoff)
    if not state.unsearchable():
        return
    _bound_by_nonlinear_rows(state)
    # These two serve models that are too large for the exact linear programs.
    with suppress(OutOfWork):
        follow_chains(state, cutoff, Budget())
    bound_together(state, cutoff)


def _bound_by_nonlinear_rows(state: Reduction) -> None:
    nonlinear = [row for row in state.relations if not is_linear(row)]
    bound_by_powers(state, inequalities(nonlinear))
