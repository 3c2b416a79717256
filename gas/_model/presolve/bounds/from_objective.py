"""Bounds for unbounded integers, from the fact that no optimum is worse than a feasible point.

An integer can be written in bits only if it has a lower and an upper bound, and the constraints
may not imply both. Minimise 3x + 4y under 2x + 3y >= 9 and x, y >= 0: nothing bounds x or y above.

1. Find any feasible point, the incumbent. Say it is x = 0, y = 3, which costs 12.
2. Every optimum costs at most that, so it meets the cutoff row 3x + 4y <= 12.
3. Draw bounds from the constraints and the cutoff row together: x <= 4 and y <= 3.

Such bounds exclude feasible points, but only ones that are worse than the incumbent. So every
optimum stays, and a feasible model stays feasible. The incumbent need not be good: a worse one only
gives wider bounds. It does have to be feasible, so it is checked in exact arithmetic, and every
bound is proven in exact arithmetic too. The cutoff row itself never joins the model.

There are two stages: `bound_from_highs_point` is quick, and `bound_remaining` may take seconds. The
pipeline skips the second if it can eliminate the variables that the first leaves unbounded. Either
may leave some unbounded, as it must if the objective can improve without end.

Each method works on the variables that still lack a bound when its turn comes. Their order thus
decides how wide the bounds are, and to change it would change the bit layouts of users' models.
"""

from __future__ import annotations

from contextlib import suppress

from gas._model.modelling.model import Relation
from gas._model.polynomials.algebra import add_into, evaluate, scaled
from gas._model.presolve.bounds.from_linear_programs import (
    bound_by_linear_programs,
    bound_by_one_weighted_sum,
)
from gas._model.presolve.bounds.from_powers import bound_by_powers
from gas._model.presolve.bounds.propagation import follow_chains, inequalities, infer_bounds
from gas._model.presolve.budget import Budget, BudgetExhausted
from gas._model.presolve.programs.feasible_point import proposed_point, searched_point
from gas._model.presolve.programs.linear_forms import is_linear
from gas._model.presolve.reduction import CONTRADICTION, Reduction

# The exact search for a point may use a full budget, so the linear programs after it get only this
# share of one. Tuned: so that a refusal comes within five seconds.
_SHARE_AFTER_SEARCH = 0.25


def bound_from_highs_point(state: Reduction) -> None:
    """The first stage: take the incumbent from HiGHS, and draw bounds from it.

    This sets ``state.incumbent`` and narrows ``state.variables``. If HiGHS proposes no point, or
    one that fails the exact check, it changes nothing.
    """
    state.incumbent = proposed_point(state)
    if state.incumbent is not None:
        _apply_main_methods(state, budget_share=1)


def bound_remaining(state: Reduction) -> None:
    """The second stage: search for an incumbent if there is none, and try the fallback methods.

    The search has three outcomes. It finds a point, or it proves that the model is infeasible, or
    it runs out of budget. In the last case there is no cutoff row, but the methods still run,
    because the constraints alone may give bounds.
    """
    if state.incumbent is None:
        unsearchable = state.unsearchable()
        # The search is guided only by bounds and linear rows, so the other rows give theirs first.
        _bound_by_nonlinear_rows(state)
        try:
            state.incumbent = searched_point(state)
            proven_infeasible = state.incumbent is None
        except BudgetExhausted:
            proven_infeasible = False
        if proven_infeasible:
            _mark_infeasible(state, unsearchable)
            return
        _apply_main_methods(state, budget_share=_SHARE_AFTER_SEARCH)

    if state.unsearchable():
        _apply_fallback_methods(state)


def _cutoff_rows(state: Reduction) -> list[Relation]:
    """Return rows that say "no worse than the incumbent", or none if there is no incumbent.

    A cost is an objective polynomial, negated when maximising. The model minimises the largest of
    its costs, which is at most the cutoff exactly where each one is. So each gets a row.
    """
    if state.incumbent is None:
        return []
    costs = [scaled(objective, state.sign) for objective in state.objectives]
    cutoff = max(evaluate(cost, state.incumbent) for cost in costs)
    return [Relation(add_into(cost, {(): -cutoff}), "<=") for cost in costs]


def _apply_main_methods(state: Reduction, budget_share: float) -> None:
    """Try the methods that serve most models, from the cheapest to the dearest."""
    unsearchable = state.unsearchable()
    cutoff_rows = _cutoff_rows(state)

    # One row at a time: 3x + 4y <= 12 and y >= 0 give x <= 4.
    infer_bounds(state, cutoff_rows)
    # A variable's own powers in a cutoff row: (n − 3)² <= 25 gives −2 <= n <= 8.
    bound_by_powers(state, cutoff_rows)
    # All linear rows together: x + y <= 4 and x − y <= 2 give x <= 3, though y is free.
    bound_by_linear_programs(state, cutoff_rows, budget_share)
    # With the new bounds, single rows may give more.
    infer_bounds(state, cutoff_rows)

    _record_as_declared(state, unsearchable)


def _apply_fallback_methods(state: Reduction) -> None:
    """Try the methods for nonlinear constraints, and for models too large for the main ones."""
    unsearchable = state.unsearchable()
    cutoff_rows = _cutoff_rows(state)

    _bound_by_nonlinear_rows(state)
    # Chains such as x1 <= x2 <= ... <= x999 <= 5, which are too long for `infer_bounds`.
    with suppress(BudgetExhausted):  # The bounds that were found until then are valid, and stay.
        follow_chains(state, cutoff_rows, Budget())
    # One linear program for all the variables, where two for each would take too long.
    bound_by_one_weighted_sum(state, cutoff_rows)

    _record_as_declared(state, unsearchable)


def _bound_by_nonlinear_rows(state: Reduction) -> None:
    """Draw bounds from constraints such as x² + y² <= 25. These need no incumbent."""
    nonlinear = [row for row in state.relations if not is_linear(row)]
    bound_by_powers(state, inequalities(nonlinear))


def _record_as_declared(state: Reduction, indices: list[int]) -> None:
    """Treat these variables' bounds as if the model had stated them, if a cutoff row was used.

    Elimination reads only the rows and ``state.declared``, as any other bound follows from those.
    A bound that rests on a cutoff row does not, and would be lost.
    """
    if state.incumbent is None:
        return
    for index in indices:
        state.declared[index] = state.variables[index]


def _mark_infeasible(state: Reduction, unsearchable: list[int]) -> None:
    """Add a row that never holds, and fix each continuous or unbounded variable at one value."""
    state.relations.append(CONTRADICTION)
    for index in unsearchable:
        state.fix_anywhere(index)
