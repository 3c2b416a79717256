"""Bounds on integers that no single linear row limits.

No optimum is worse than a feasible point, so "the objective is at most its value there" may be
added to the rows. Several methods then draw bounds from the rows, the cheapest first. Each looks
only at the variables that still lack a bound, and each is exact.
"""

from __future__ import annotations

from gas._model.algebra import add_into, evaluate
from gas._model.feasible_point import feasible_point
from gas._model.linear_bounds import bound_each, bound_together
from gas._model.linear_rows import is_linear
from gas._model.model import Relation
from gas._model.power_bounds import bound_by_powers
from gas._model.propagation import follow_chains, inequalities, infer_bounds
from gas._model.reduction import CONTRADICTION, Reduction
from gas._model.simplex import OutOfWork


def bound_by_objective(state: Reduction) -> None:
    """Give bounds, that keep every optimum, to as many unbounded integers as possible."""
    lacking = state.unsearchable()
    try:
        state.incumbent = feasible_point(state)
    except OutOfWork:
        _draw_bounds(state, [])
        return
    if state.incumbent is None:
        state.relations.append(CONTRADICTION)
        for index in lacking:
            state.fix_anywhere(index)
        return

    _draw_bounds(state, _cutoff_rows(state, state.incumbent))
    # The model's rows do not imply these bounds, so they must outlive an eliminated variable.
    for index in lacking:
        state.declared[index] = state.variables[index]


def _cutoff_rows(state: Reduction, point: list[int]) -> list[Relation]:
    """Return the rows that say that the objective is no worse than at this point."""
    costs = [add_into({}, terms, state.sign) for terms in state.objectives]
    cutoff = max(evaluate(terms, point) for terms in costs)
    return [Relation(add_into(terms, {(): -cutoff}), "<=") for terms in costs]


def _draw_bounds(state: Reduction, cutoff: list[Relation]) -> None:
    infer_bounds(state, cutoff)
    bound_by_powers(state, cutoff)
    bound_each(state, cutoff)
    infer_bounds(state, cutoff)
    if not state.unsearchable():
        return
    nonlinear = [row for row in state.relations if not is_linear(row)]
    bound_by_powers(state, inequalities(nonlinear))
    # These two serve models that are too large for the exact linear programs.
    follow_chains(state, cutoff)
    bound_together(state, cutoff)
