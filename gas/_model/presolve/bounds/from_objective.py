"""Bounds on integers that no single linear row limits.

No optimum is worse than a feasible point, so "the objective is at most its value there" may be
added to the rows. Several methods then draw bounds from the rows, the cheapest first. Each looks
only at the variables that still lack a bound, and each is exact.
"""

from __future__ import annotations

from contextlib import suppress

from gas._model.modelling.model import Relation
from gas._model.polynomials.algebra import add_into, evaluate
from gas._model.presolve.bounds.from_linear_programs import (
    bound_by_linear_programs,
    bound_by_one_weighted_sum,
)
from gas._model.presolve.bounds.from_powers import bound_by_powers
from gas._model.presolve.bounds.propagation import follow_chains, inequalities, infer_bounds
from gas._model.presolve.programs.feasible_point import proposed_point, searched_point
from gas._model.presolve.programs.linear_forms import is_linear
from gas._model.presolve.programs.simplex import Budget, BudgetExhausted
from gas._model.presolve.state import CONTRADICTION, Reduction

# The exact search for a point may use a whole budget, so the linear programs after it get only
# this share of one. Tuned, so that a refusal comes within five seconds.
_SHARE_AFTER_SEARCH = 0.25


def bound_from_proposal(state: Reduction) -> None:
    """Give bounds that keep every optimum, if HiGHS proposes a feasible point."""
    state.incumbent = proposed_point(state)
    if state.incumbent is not None:
        _draw_first_bounds(state, share=1)


def bound_remaining(state: Reduction) -> None:
    """Go on after `bound_from_proposal`, with an exact search for a point and further methods."""
    lacking = state.unsearchable()
    if state.incumbent is None:
        # The exact search is guided only by bounds and linear rows, so the other rows go first.
        _bound_by_nonlinear_rows(state)
        with suppress(BudgetExhausted):  # The rows alone may still give bounds.
            state.incumbent = searched_point(state)
            if state.incumbent is None:
                _declare_infeasible(state, lacking)
                return
        _draw_first_bounds(state, _SHARE_AFTER_SEARCH)
    if state.unsearchable():
        _draw_further_bounds(state)


def _declare_infeasible(state: Reduction, unbounded: list[int]) -> None:
    """A false row says so, and the unbounded variables need no bits."""
    state.relations.append(CONTRADICTION)
    for index in unbounded:
        state.fix_anywhere(index)


def _cutoff_rows(state: Reduction) -> list[Relation]:
    """Return the rows that say that the objective is no worse than at the incumbent."""
    if state.incumbent is None:
        return []
    costs = [add_into({}, terms, state.sign) for terms in state.objectives]
    cutoff = max(evaluate(terms, state.incumbent) for terms in costs)
    return [Relation(add_into(terms, {(): -cutoff}), "<=") for terms in costs]


def _draw_first_bounds(state: Reduction, share: float) -> None:
    """Try four methods in turn. The released bit layouts depend on their order."""
    lacking, cutoff = state.unsearchable(), _cutoff_rows(state)
    infer_bounds(state, cutoff)  # One row at a time.
    bound_by_powers(state, cutoff)  # A variable's own powers, as in (n − 3)².
    bound_by_linear_programs(state, cutoff, share)  # All linear rows together.
    infer_bounds(state, cutoff)
    _declare_bounds(state, lacking)


def _draw_further_bounds(state: Reduction) -> None:
    lacking, cutoff = state.unsearchable(), _cutoff_rows(state)
    _bound_by_nonlinear_rows(state)
    # These two serve models that are too large for the exact linear programs.
    with suppress(BudgetExhausted):
        follow_chains(state, cutoff, Budget())
    bound_by_one_weighted_sum(state, cutoff)
    _declare_bounds(state, lacking)


def _declare_bounds(state: Reduction, indices: list[int]) -> None:
    """The model's rows do not imply a bound from the objective, so it must outlive elimination."""
    if state.incumbent is not None:
        for index in indices:
            state.declared[index] = state.variables[index]


def _bound_by_nonlinear_rows(state: Reduction) -> None:
    nonlinear = [row for row in state.relations if not is_linear(row)]
    bound_by_powers(state, inequalities(nonlinear))
