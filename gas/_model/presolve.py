"""Removes the variables that others define, and bounds the rest, so that few bits are searched."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from gas._errors import InputError
from gas._model.algebra import Terms, add_into
from gas._model.elimination import eliminate
from gas._model.model import Model, Relation, relation
from gas._model.numbers import tidy
from gas._model.objective_bounds import bound_by_objective
from gas._model.propagation import infer_bounds
from gas._model.reduction import Reduction, span


def presolve(model: Model) -> Reduction:
    """Reduce a model until every variable left is a spin or an integer with both bounds."""
    state = Reduction(model)
    state.fix_constants()
    _remove_slacks(state)
    infer_bounds(state)
    _fix_unused(state)
    for index in state.unsearchable():
        if state.variables[index].kind == "continuous":
            eliminate(state, index)
    left = state.unsearchable()
    if left and not (len(left) == 1 and eliminate(state, left[0])):
        if all(state.variables[index].kind == "integer" for index in left):
            bound_by_objective(state)
        _fix_unused(state)
    for index in state.unsearchable():
        if not eliminate(state, index):
            raise _refusal(state, index)
    return state


def _remove_slacks(state: Reduction) -> None:
    """Substitute each variable that an equality defines; its bounds become inequalities."""
    position = 0
    while position < len(state.relations):
        row = state.relations[position]
        found = _slack(state, row)
        if found is None:
            position += 1
            continue
        index, image = found
        variable = state.variables[index]
        error = row.slack / abs(Fraction(row.terms[index,])) * (variable.kind == "continuous")
        del state.relations[position]
        state.substitute({index: image}, error)
        for operator, bound in ((">=", variable.lower), ("<=", variable.upper)):
            if bound is not None:
                state.relations.append(replace(relation(image, operator, {(): bound}), slack=error))


def _slack(state: Reduction, equality: Relation) -> tuple[int, Terms] | None:
    if equality.operator != "==":
        return None
    terms, variables = equality.terms, state.variables
    uses = Counter(i for monomial in terms for i in monomial)
    continuous = [i for i in uses if variables[i].kind == "continuous"]
    wide = [i for i in uses if variables[i].kind == "integer"]
    # An integer is defined only by integers, and only if its definition is always whole.
    options = continuous or [i for i in wide if span(variables[i]) > 1]
    for index in sorted(options, key=lambda i: -span(variables[i])):
        if uses[index] == 1 and (index,) in terms:
            state.ring.spend(len(terms))
            rest = {monomial: c for monomial, c in terms.items() if monomial != (index,)}
            image = add_into({}, rest, Fraction(-1) / terms[(index,)])
            if continuous or all(c.denominator == 1 for c in image.values()):
                return index, {monomial: tidy(c) for monomial, c in image.items()}
    return None


def _fix_unused(state: Reduction) -> None:
    if left := state.unsearchable():
        rows = [*state.objectives, *(row.terms for row in state.relations)]
        used = {i for terms in rows for monomial in terms for i in monomial}
        for index in left:
            if index not in used and span(state.variables[index]) > 0:
                state.fix_anywhere(index)
    state.fix_constants()


def _refusal(state: Reduction, index: int) -> InputError:
    variable = state.variables[index]
    if variable.kind == "continuous":
        unbounded = "; the objective may be unbounded in it" * (span(variable) == math.inf)
        return InputError(
            f"{variable.name} is continuous, and is neither fixed, nor defined by an equality, nor "
            f"a plain bound on the objective{unbounded}; declare it binary, or an integer with "
            "bounds"
        )
    side = "a lower" if variable.lower is None else "an upper"
    return InputError(
        f"the integer {variable.name} needs {side} bound: none is given, and none follows from "
        "the constraints or the objective"
    )
