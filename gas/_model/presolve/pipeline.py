"""Removes the variables that others define, and bounds the rest, so that few bits are searched.

Every step is in exact arithmetic. Floating point only ever proposes something to be checked.
"""

from __future__ import annotations

import math

from _gas_base.errors import InputError, LimitError
from gas._model.modelling.model import Model, describe_names
from gas._model.numbers import Exact
from gas._model.presolve.bounds.from_objective import bound_from_proposal, bound_remaining
from gas._model.presolve.bounds.propagation import infer_bounds
from gas._model.presolve.elimination import can_eliminate_all, eliminate
from gas._model.presolve.grid import put_on_grid
from gas._model.presolve.state import Reduction, span, variables_in
from gas._model.presolve.substitution import substitute_defined

_USE_A_GRID = "grid=STEP in gas.read or gas.Problem, or --grid STEP after a file's name"


def presolve(model: Model, step: Exact | None = None) -> Reduction:
    """Reduce a model until every variable left is a spin or an integer with both bounds.

    With a ``step``, the continuous variables take its multiples.
    """
    state = _reduced(model, step)
    if state.continuous():
        raise _continuous_refusal(model, state)
    if state.unsearchable():
        raise _unbounded_refusal(state)
    return state


def simplified(model: Model, step: Exact | None = None) -> Reduction:
    """Take the quick steps of `presolve`: all that come before the search for a feasible point."""
    state = Reduction(model)
    state.fix_constants()
    if step is not None:
        put_on_grid(state, step)
    substitute_defined(state)
    infer_bounds(state)
    _fix_unused(state)
    eliminate(state, state.continuous())
    if state.continuous():
        # Removing one variable can free another that was tried before it.
        _fix_unused(state)
        eliminate(state, state.unsearchable())
    return state


def _reduced(model: Model, step: Exact | None) -> Reduction:
    state = simplified(model, step)
    if not state.continuous():
        _settle_unbounded_integers(state)
    return state


def _settle_unbounded_integers(state: Reduction) -> None:
    """Bound them or eliminate them. The released bit layouts depend on the order of the steps."""
    names = [state.variables[index].name for index in state.unsearchable()]
    try:
        if len(names) == 1:
            eliminate(state, state.unsearchable())
        if state.unsearchable():
            bound_from_proposal(state)
            _fix_unused(state)
        if not can_eliminate_all(state, state.unsearchable()):
            bound_remaining(state)
            _fix_unused(state)
        eliminate(state, state.unsearchable())
    except LimitError as error:
        raise LimitError(
            f"the bounds that follow for {describe_names(names)} are too large to work with, beyond 1e150 "
            "or with too many terms; give both bounds for each"
        ) from error


def _fix_unused(state: Reduction) -> None:
    if left := state.unsearchable():
        polynomials = [*state.objectives, *(row.terms for row in state.relations)]
        used = set().union(*map(variables_in, polynomials))
        for index in left:
            if index not in used and span(state.variables[index]) > 0:
                state.fix_anywhere(index)
    state.fix_constants()


def _continuous_refusal(model: Model, state: Reduction) -> InputError:
    """Advise a grid, and bounds as well if a trial shows that a grid alone is not enough."""
    name = state.variables[state.continuous()[0]].name
    cause = f"{name} is continuous, and cannot be solved for exactly"
    if any(span(state.variables[i]) == math.inf for i in state.unsearchable()):
        trial = _reduced(model, step=1)
        if names := [trial.variables[i].name for i in trial.unsearchable()]:
            return InputError(
                f"{cause}. No bounds follow for {describe_names(names)}, and the objective may be "
                f"unbounded. Give both bounds, and then search in steps, with {_USE_A_GRID}"
            )
    return InputError(f"{cause}. Search it in steps, with {_USE_A_GRID}")


def _unbounded_refusal(state: Reduction) -> InputError:
    index, *others = state.unsearchable()
    variable = state.variables[index]
    kind = "continuous variable" if index in state.steps else "integer"
    if variable.lower is None and variable.upper is None:
        missing = "a lower and an upper bound"
    elif variable.lower is None:
        missing = "a lower bound"
    else:
        missing = "an upper bound"
    if state.incumbent is None:
        cause = (
            "the objective gives none without a feasible point; neither such a point nor an exact "
            "proof of infeasibility was found"
        )
    else:
        cause = "none could be proven from the constraints or the objective"
    message = f"the {kind} {variable.name} needs {missing}: none is given, and {cause}"
    if others:
        message += f". Bounds are also missing for {describe_names([state.variables[i].name for i in others])}"
    return InputError(message)
