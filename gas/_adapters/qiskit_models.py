"""qiskit-optimization's QuadraticProgram and qiskit-addon-opt-mapper's OptimizationProblem."""

from __future__ import annotations

from typing import Any

from _gas_base.validation import checked_real
from gas._model.modelling.model import Model, Variable, relation, ring_of
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Ring, Terms, add_into

DOCPLEX_HINT = (
    "expected a QuadraticProgram; qiskit_optimization.translators.from_docplex_mp makes one from "
    "a docplex model"
)
_INFINITY = 1e20
_OPERATORS = {"LE": "<=", "GE": ">=", "EQ": "=="}


def _bound(value: float) -> Exact | None:
    return None if abs(value) >= _INFINITY else exact(checked_real(value, "a bound"))


def _variable(source: Any) -> Variable:
    if source.vartype.name == "SPIN":
        return Variable(source.name, -1, 1, "spin")
    if source.vartype.name == "BINARY":
        # Qiskit's own optimizers ignore a binary's bounds, and its recursive one leaves [0, 0].
        return Variable(source.name)
    lower, upper = _bound(source.lowerbound), _bound(source.upperbound)
    continuous = source.vartype.name == "CONTINUOUS"
    return Variable(source.name, lower, upper, "continuous" if continuous else "integer")


def _terms(source: Any, ring: Ring) -> Terms:
    parts = [getattr(source, "linear", None), getattr(source, "quadratic", None)]
    parts += getattr(source, "higher_order", {}).values()
    total: Terms = {}
    for part in (part for part in parts if part is not None):
        for key, value in part.to_dict().items():
            monomial = ring.monomial(map(int, key if isinstance(key, tuple) else [key]))
            add_into(total, {monomial: exact(checked_real(value, f"the coefficient of {key}"))})
    return total


def from_program(program: Any) -> Model:
    variables = [_variable(variable) for variable in program.variables]
    ring = ring_of(variables)
    constant = exact(checked_real(program.objective.constant, "the objective's constant"))
    objective = add_into(_terms(program.objective, ring), {(): constant})
    constraints = [*program.linear_constraints, *program.quadratic_constraints]
    constraints += getattr(program, "higher_order_constraints", [])
    relations = [
        relation(
            _terms(c, ring),
            _OPERATORS[c.sense.name],
            {(): exact(checked_real(c.rhs, f"{c.name}'s bound"))},
        )
        for c in constraints
    ]
    maximize = program.objective.sense.name == "MAXIMIZE"
    return Model(variables, objective, relations, maximize)
