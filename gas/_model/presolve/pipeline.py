"""The steps of presolve in order: remove the variables that others define, and bound the rest.

Every step is in exact arithmetic. Floating point only ever proposes something to be checked.
"""

from __future__ import annotations

from _gas_base.errors import InputError, LimitError
from gas._model.modelling.model import Model, Variable, describe_names
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import variables_in
from gas._model.presolve.bounds.from_objective import bound_from_highs_point, bound_remaining
from gas._model.presolve.bounds.propagation import infer_bounds
from gas._model.presolve.elimination import can_eliminate_all, eliminate
from gas._model.presolve.grid import put_on_grid
from gas._model.presolve.reduction import Reduction, is_bounded, span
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
    """Take every step of `presolve`, but refuse no variable that is left."""
    state = simplified(model, step)
    if state.continuous():
        return state
    names = state.names(state.unsearchable())
    try:
        _bound_or_eliminate_integers(state)
    except LimitError as error:
        raise LimitError(
            f"the bounds that follow for {describe_names(names)} are too large to work with, "
            "beyond 1e150 or with too many terms",
            advice="give both bounds for each",
        ) from error
    return state


def _bound_or_eliminate_integers(state: Reduction) -> None:
    """Deal with the unbounded integers. The released bit layouts depend on the order of steps."""
    # A single one is often a makespan, which needs no bounds and no bits.
    if len(state.unsearchable()) == 1:
        eliminate(state, state.unsearchable())
    if state.unsearchable():
        bound_from_highs_point(state)
        _fix_unused(state)
    if not can_eliminate_all(state, state.unsearchable()):
        bound_remaining(state)
        _fix_unused(state)
    eliminate(state, state.unsearchable())


def _fix_unused(state: Reduction) -> None:
    """Remove the unsearchable variables that nothing uses, and all that have just one value."""
    unsearchable = state.unsearchable()
    if unsearchable:
        used = variables_in(*state.objectives, *(row.terms for row in state.relations))
        for index in unsearchable:
            if index not in used and span(state.variables[index]) > 0:
                state.fix_anywhere(index)
    state.fix_constants()


def _continuous_refusal(model: Model, state: Reduction) -> InputError:
    """Advise a grid, and bounds as well if a trial shows that a grid alone is not enough."""
    name = state.variables[state.continuous()[0]].name
    cause = f"{name} is continuous, and cannot be solved for exactly"
    if not all(is_bounded(state.variables[index]) for index in state.unsearchable()):
        on_grid = _reduced(model, step=1)
        unbounded = on_grid.names(on_grid.unsearchable())
        if unbounded:
            return InputError(
                f"{cause}. No bounds follow for {describe_names(unbounded)}, and the objective may "
                f"be unbounded. Give both bounds, and then search in steps, with {_USE_A_GRID}"
            )
    return InputError(f"{cause}. Search it in steps, with {_USE_A_GRID}")


def _unbounded_refusal(state: Reduction) -> InputError:
    index, *others = state.unsearchable()
    variable = state.variables[index]
    kind = "continuous variable" if index in state.steps else "integer"
    if state.incumbent is None:
        cause = (
            "the objective gives none without a feasible point; neither such a point nor an exact "
            "proof of infeasibility was found"
        )
    else:
        cause = "none could be proven from the constraints or the objective"
    missing = _describe_missing_bounds(variable)
    message = f"the {kind} {variable.name} needs {missing}: none is given, and {cause}"
    if others:
        message += f". Bounds are also missing for {describe_names(state.names(others))}"
    return InputError(message)


def _describe_missing_bounds(variable: Variable) -> str:
    if variable.lower is None and variable.upper is None:
        return "a lower and an upper bound"
    if variable.lower is None:
        return "a lower bound"
    return "an upper bound"
