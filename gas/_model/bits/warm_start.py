"""A candidate to begin from, for a feasible assignment that no candidate has.

Presolve leaves out points that cannot be the only optimum: a makespan with room to spare, or
anything worse than a feasible point that it knows. For each, some candidate is at least as good.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from _gas_base.errors import InputError
from gas._model.bits.layout import Layout
from gas._model.modelling.model import Model, Relation, Variable
from gas._model.numbers import Exact, plain
from gas._model.polynomials.algebra import Terms, evaluate
from gas._model.polynomials.candidates import Bits
from gas._model.presolve.reduction import outer_bounds

# A float cannot hold 20000/30001, so one that is given for a continuous variable stands for any
# number this close to it, relatively. Derived: solvers write as few as 12 digits.
_FLOAT_ERROR = Fraction(1, 10**11)


def candidate_as_good(
    layout: Layout, assignment: Mapping[str, Any], admits: Callable[[Bits], bool]
) -> Bits:
    """Check an assignment against the model as given, and return a candidate that is no worse."""
    model = layout.original
    given = layout.values_of(assignment)
    inexact = {
        index
        for index, variable in enumerate(model.variables)
        if variable.kind == "continuous" and isinstance(assignment.get(variable.name), float)
    }
    _check_feasible(model, given, inexact)

    worst_allowed = _cost(model, given)
    worst_allowed += max(_error(terms, given, inexact) for terms in _objectives(model))
    nearest = layout.nearest_bits(given)
    for bits in (nearest, layout.incumbent):
        if bits is None or not admits(bits):
            continue
        if _cost(model, layout.values(bits)) <= worst_allowed:
            return bits
    _check_on_grid(layout, given, inexact)
    # The assignment owes its value to the feasibility tolerance, and a candidate may not use that.
    return nearest


def _check_on_grid(layout: Layout, values: Mapping[int, Exact], inexact: set[int]) -> None:
    for index, step in layout.steps.items():
        nearest_multiple = step * round(Fraction(values[index], step))
        off_grid = abs(Fraction(values[index] - nearest_multiple))
        if off_grid > _error({(index,): 1}, values, inexact):
            name = layout.original.variables[index].name
            raise InputError(
                f"no candidate has {name} = {plain(values[index])}, which is not a multiple of "
                f"the grid's step, {plain(step)}"
            )


def _objectives(model: Model) -> list[Terms]:
    return [model.objective, *model.other_objectives]


def _cost(model: Model, values: Mapping[int, Exact]) -> Exact:
    sign = -1 if model.maximize else 1
    return max(sign * evaluate(terms, values) for terms in _objectives(model))


def _error(terms: Terms, values: Mapping[int, Exact], inexact: set[int]) -> Exact:
    """Return how far a polynomial may be off, because the ``inexact`` variables were floats."""
    total: Exact = 0
    for monomial, c in terms.items():
        factors = sum(index in inexact for index in monomial)
        if factors > 0:
            value = evaluate({monomial: c}, values)
            total += factors * _FLOAT_ERROR * max(value, -value)
    return total


def _check_feasible(model: Model, values: Mapping[int, Exact], inexact: set[int]) -> None:
    for index, variable in enumerate(model.variables):
        error = _error({(index,): 1}, values, inexact)
        if not _in_domain(variable, values[index], error):
            raise InputError(
                f"no candidate has {variable.name} = {plain(values[index])}, which is not among "
                "that variable's values"
            )
    for position, row in enumerate(model.relations):
        slack = row.slack
        if row.operator in ("<=", "=="):
            slack += _error(row.terms, values, inexact)
        if not Relation(row.terms, row.operator, slack=slack).holds(values):
            raise InputError(f"no candidate has these values, and they break constraint {position}")


def _in_domain(variable: Variable, value: Exact, error: Exact) -> bool:
    if variable.kind == "spin":
        return value in (-1, 1)
    if variable.kind == "integer" and value.denominator != 1:
        return False
    outer = outer_bounds(variable)
    if outer.lower is not None and value < outer.lower - error:
        return False
    return outer.upper is None or value <= outer.upper + error
