"""Continuous variables on a grid: each becomes an integer, which counts its steps from zero."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import Any

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import MAX_MAGNITUDE, checked_real
from gas._model.modelling.model import Variable, describe_names
from gas._model.modelling.tolerance import intended_value
from gas._model.numbers import Exact, exact, magnitude, plain, tidy
from gas._model.polynomials.algebra import Terms, variables_in
from gas._model.presolve.reduction import Reduction, outer_bounds


def checked_step(grid: Any, tolerance: float) -> Exact:
    """Return the step that was meant. Like a bound, 0.333333333333 stands for 1/3."""
    if isinstance(grid, bool) or checked_real(grid, "grid") <= 0:
        raise InputError(f"grid must be a positive number, such as 0.5, got {grid!r}")
    given = exact(checked_real(grid, "grid"))
    step, _ = intended_value(given, exact(tolerance))
    if step * MAX_MAGNITUDE < 1:
        raise LimitError("grid is below the limit of 1e-150", advice="take a larger step")
    return step


def put_on_grid(state: Reduction, step: Exact) -> None:
    """Replace each continuous variable, except for slacks, by ``step`` times an integer."""
    slacks = _slacks(state)
    for index in state.continuous():
        if index not in slacks:
            state.variables[index] = state.declared[index] = _in_steps(state.declared[index], step)
            state.steps[index] = step
    images: dict[int, Terms] = {index: {(index,): step} for index in state.steps}
    state.substitute(images, errors={})
    state.fix_constants()


def grid_notes(state: Reduction, step: Exact) -> tuple[str, ...]:
    """Say what the grid means for a result."""
    if not state.steps:
        return ()
    prints_exactly = Fraction(str(plain(step))) == step
    shown = plain(step) if prints_exactly else step  # 0.25, but 1/3.
    note = (
        f"Continuous variables were searched on a grid, in multiples of {shown}. An optimum is the "
        'grid\'s, and "infeasible" means only that no point of the grid is feasible. The model may '
        "do better between the steps."
    )
    exempt = [
        variable.name
        for index, variable in enumerate(state.original.variables)
        if variable.kind == "continuous" and index not in state.steps
    ]
    if exempt:
        names = describe_names(exempt)
        note += f" Fixed or defined by an equality, and so not held to the grid: {names}."
    return (note,)


def _slacks(state: Reduction) -> set[int]:
    """Return the continuous variables that are no decision, but only record the rest of a row.

    Such a variable occurs once in the rows, as a linear term of an equality. Either it is free,
    as a name for the total cost is, or it costs nothing and no other could take its part. On the
    grid, it would force the rest of its row to be a multiple of the step.
    """
    continuous = set(state.continuous())
    in_objective = variables_in(*state.objectives)
    uses = Counter(index for row in state.relations for monomial in row.terms for index in monomial)
    slacks = set()
    for row in state.relations:
        if row.operator != "==":
            continue
        linear = [monomial[0] for monomial in row.terms if len(monomial) == 1]
        lone = [index for index in linear if index in continuous and uses[index] == 1]
        free = [index for index in lone if _is_free(state.declared[index])]
        if len(free) == 1:
            slacks.add(free[0])
        elif len(lone) == 1 and lone[0] not in in_objective:
            slacks.add(lone[0])
    return slacks


def _is_free(variable: Variable) -> bool:
    return variable.lower is None and variable.upper is None


def _in_steps(variable: Variable, step: Exact) -> Variable:
    """Return the integer that counts a continuous variable's steps."""

    def counted(bound: Exact | None) -> Exact | None:
        if bound is None:
            return None
        steps = tidy(Fraction(bound, step))
        if magnitude(steps) > MAX_MAGNITUDE:
            raise LimitError(
                f"{variable.name} reaches beyond the limit of 1e150 steps",
                advice="take a coarser grid",
            )
        return steps

    integer = Variable(
        variable.name,
        lower=counted(variable.lower),
        upper=counted(variable.upper),
        lower_slack=Fraction(variable.lower_slack, step),
        upper_slack=Fraction(variable.upper_slack, step),
    )
    return outer_bounds(integer)
