"""dimod's polynomial, quadratic and constrained models. The solution is keyed by their labels."""

from __future__ import annotations

from collections.abc import Hashable
from enum import Enum
from typing import Any

from gas._adapters.labels import decoder_of, names_of
from gas._errors import lookup
from gas._model.algebra import Terms, add_into
from gas._model.model import Model, Relation, Variable, relation
from gas._model.numbers import Exact, exact, finite
from gas._model.violation import Violations

# Where the user gives no bound, dimod stores the widest that it can.
_WIDEST = {"INTEGER": 2**53 - 1, "REAL": 1e30}
_POWERS = {"linear": 1, "quadratic": 2}


def from_dimod(model: Any) -> Model:
    """Read a BinaryPolynomial, BinaryQuadraticModel, QuadraticModel or ConstrainedQuadraticModel.

    The objective includes the penalties of soft constraints, as dimod's energy does.
    """
    labels = list(model.variables)
    if isinstance(model.variables, set | frozenset):
        # A set's order would change a seeded search.
        labels.sort(key=lambda label: (len(repr(label)), repr(label)))
    index = {label: i for i, label in enumerate(labels)}
    variables = [_variable(model, *pair) for pair in zip(labels, names_of(labels), strict=True)]
    objective = _terms(getattr(model, "objective", model), index)
    relations: list[Relation] = []
    violations = Violations(variables, relations)
    for label, constraint in getattr(model, "constraints", {}).items():
        left = constraint.lhs
        bound = _exact(constraint.rhs, f"the bound of {label!r}")
        row = relation(_terms(left, index), constraint.sense.value, {(): bound})
        if left.is_soft():
            penalty = _penalty(row, lookup("penalty", left.penalty(), _POWERS), violations, label)
            add_into(objective, penalty, _exact(left.weight(), f"the weight of {label!r}"))
        else:
            relations.append(row)
    return Model(variables, objective, relations, decoder=decoder_of(labels))


def _exact(value: Any, what: str) -> Exact:
    return exact(finite(value, what))


def _variable(model: Any, label: Hashable, name: str) -> Variable:
    vartype = model.vartype
    kind = (vartype if isinstance(vartype, Enum) else vartype(label)).name
    if kind not in _WIDEST:
        return Variable(name, -1, 1, "spin") if kind == "SPIN" else Variable(name)
    lower, upper = (
        None if abs(bound) >= _WIDEST[kind] else _exact(bound, f"a bound of {name}")
        for bound in (model.lower_bound(label), model.upper_bound(label))
    )
    return Variable(name, lower, upper, "integer" if kind == "INTEGER" else "continuous")


def _terms(source: Any, index: dict[Hashable, int]) -> Terms:
    if hasattr(source, "quadratic"):
        linear = (((label,), bias) for label, bias in source.linear.items())
        listed = [((), source.offset), *linear, *source.quadratic.items()]
    else:
        listed = list(source.items())
    return {
        tuple(sorted(index[label] for label in key)): _exact(bias, f"the bias of {tuple(key)}")
        for key, bias in listed
        if bias
    }


def _penalty(row: Relation, power: int, violations: Violations, label: Hashable) -> Terms:
    """Return the amount by which a row is broken, to the first or second power."""
    amount = violations.ring.power(row.terms, power)
    if row.operator == "==" and power == 2:
        return amount
    factor = violations.of(Relation(row.terms, "<="), label)
    if row.operator == "==":  # |t| is t where t > 0, and −t elsewhere.
        factor = add_into({(): -1}, factor, 2)
    return violations.ring.multiply(factor, amount)
