"""Continuous variables on a grid: each becomes an integer, which counts its steps from zero."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from gas._errors import InputError, LimitError
from gas._model.algebra import Terms
from gas._model.model import Variable
from gas._model.numbers import MAX_MAGNITUDE, Exact, exact, finite, plain, tidy
from gas._model.reduction import Reduction, outer_bounds, variables_in
from gas._model.tolerance import meant

# How many variables a note names. Arbitrary.
_NAMES_SHOWN = 4


def checked_step(grid: Any, tolerance: float) -> Exact:
    """Return the step that was meant. Like a bound, 0.333333333333 stands for 1/3."""
    if isinstance(grid, bool) or finite(grid, "grid") <= 0:
        raise InputError(f"grid must be a positive number, such as 0.5, got {grid!r}")
    step, _ = meant(exact(finite(grid, "grid")), exact(tolerance))
    if step * MAX_MAGNITUDE < 1:
        raise LimitError("grid is below the limit of 1e-150; take a larger step")
    return step


def put_on_grid(state: Reduction, indices: list[int], step: Exact) -> None:
    """Replace each of these variables by ``step`` times an integer."""
    images: dict[int, Terms] = {index: {(index,): step} for index in indices}
    for index in indices:
        state.variables[index] = _in_steps(state.variables[index], step)
        state.declared[index] = _in_steps(outer_bounds(state.declared[index]), step)
        state.steps[index] = step
    state.substitute(images, {})
    for position, definition in enumerate(state.definitions):
        options = [state.ring.substitute(terms, images) for terms in definition.options]
        state.definitions[position] = definition._replace(options=options)
    state.fix_constants()


def coupled_variables(state: Reduction) -> list[int]:
    """Return the continuous variables that belong on the grid, even if they could be eliminated.

    These share a row with another continuous variable. The exception is one such as a makespan:
    it is in the objective, and none of the continuous variables in its rows is.
    """
    continuous = set(state.continuous())
    priced = continuous & set().union(*map(variables_in, state.objectives))
    coupled: set[int] = set()
    for row in state.relations:
        together = variables_in(row.terms) & continuous
        if len(together & priced) == 1:
            coupled |= together - priced
        elif len(together) > 1:
            coupled |= together
    return sorted(coupled)


def grid_notes(state: Reduction, step: Exact) -> tuple[str, ...]:
    """Say what the grid means for a result."""
    exactly = [
        variable.name
        for index, variable in enumerate(state.original.variables)
        if variable.kind == "continuous" and index not in state.steps
    ]
    if not state.steps:
        if not exactly:
            return ()
        return ("The grid was not needed: every continuous variable was solved for exactly.",)
    shown = plain(step) if Fraction(str(plain(step))) == step else step
    note = (
        f"Continuous variables were searched on a grid, in multiples of {shown}. An optimum, or "
        '"infeasible", is only the grid\'s: a point between the steps may do better.'
    )
    if exactly:
        note += f" Solved for exactly, and so not held to the grid: {listed(exactly)}."
    return (note,)


def listed(names: list[str]) -> str:
    """Write out the first few names, and count the others."""
    shown = ", ".join(names[:_NAMES_SHOWN])
    if len(names) > _NAMES_SHOWN:
        return f"{shown} and {len(names) - _NAMES_SHOWN:,} more"
    return shown


def _in_steps(variable: Variable, step: Exact) -> Variable:
    bounds = [
        None if bound is None else tidy(Fraction(bound, step))
        for bound in (variable.lower, variable.upper)
    ]
    if any(bound is not None and max(bound, -bound) > MAX_MAGNITUDE for bound in bounds):
        raise LimitError(
            f"{variable.name} reaches beyond the limit of 1e150 steps; take a coarser grid"
        )
    return outer_bounds(replace(variable, lower=bounds[0], upper=bounds[1], kind="integer"))
