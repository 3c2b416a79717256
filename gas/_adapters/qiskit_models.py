"""qiskit-optimization's QuadraticProgram and qiskit-addon-opt-mapper's OptimizationProblem.

The second has the first's attributes, and adds spins and terms of higher order.
"""

from __future__ import annotations

from typing import Any

from gas._adapters.coefficients import checked_exact
from gas._model.modelling.model import Model, Relation, Variable, relation, ring_of
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Ring, Terms, add_into

DOCPLEX_ADVICE = "qiskit_optimization.translators.from_docplex_mp makes one from a docplex model"
# qiskit-optimization's INFINITY, which it stores where a variable has no bound.
_INFINITY = 1e20
_OPERATORS = {"LE": "<=", "GE": ">=", "EQ": "=="}


def from_program(program: Any) -> Model:
    variables = [_variable(variable) for variable in program.variables]
    ring = ring_of(variables)
    constant = checked_exact(program.objective.constant, "the objective's constant")
    objective = add_into(_terms(program.objective, ring), {(): constant})
    constraints = [
        *program.linear_constraints,
        *program.quadratic_constraints,
        *getattr(program, "higher_order_constraints", []),
    ]
    relations = [_relation(constraint, ring) for constraint in constraints]
    maximize = program.objective.sense.name == "MAXIMIZE"
    return Model(variables, objective, relations, maximize)


def _variable(source: Any) -> Variable:
    vartype = source.vartype.name
    if vartype == "SPIN":
        return Variable(source.name, -1, 1, "spin")
    if vartype == "BINARY":
        # Qiskit's own optimizers ignore a binary's bounds, and its recursive one leaves [0, 0].
        return Variable(source.name)
    lower = _bound(source.lowerbound)
    upper = _bound(source.upperbound)
    if vartype == "CONTINUOUS":
        return Variable(source.name, lower, upper, "continuous")
    return Variable(source.name, lower, upper, "integer")


def _bound(value: float) -> Exact | None:
    if abs(value) >= _INFINITY:
        return None
    return checked_exact(value, "a bound")


def _relation(constraint: Any, ring: Ring) -> Relation:
    left = _terms(constraint, ring)
    right = checked_exact(constraint.rhs, f"{constraint.name}'s bound")
    return relation(left, _OPERATORS[constraint.sense.name], {(): right})


def _terms(source: Any, ring: Ring) -> Terms:
    """Return the terms of an objective or a constraint, which keeps each degree apart."""
    parts = [
        getattr(source, "linear", None),
        getattr(source, "quadratic", None),
        *getattr(source, "higher_order", {}).values(),
    ]
    total: Terms = {}
    for part in parts:
        if part is None:
            continue
        for key, value in part.to_dict().items():
            indices = key if isinstance(key, tuple) else (key,)
            monomial = ring.monomial(int(index) for index in indices)
            add_into(total, {monomial: checked_exact(value, f"the coefficient of {key}")})
    return total
