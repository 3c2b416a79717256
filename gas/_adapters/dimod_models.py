"""dimod's models of every kind. The solution is keyed by their labels."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from enum import Enum
from typing import Any

from _gas_base.validation import checked_real, lookup
from gas._adapters.labels import decoder_of, names_of
from gas._model.modelling.choices import Choice
from gas._model.modelling.model import Model, Relation, Variable, indicators, relation
from gas._model.modelling.violation import Violations
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms, add_into, check_term_count
from gas._model.polynomials.objectives import check_bit_count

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


def from_discrete(model: Any) -> Model:
    """Read a DiscreteQuadraticModel. Each variable is a one-hot choice among its cases."""
    check_bit_count(model.num_cases())
    check_term_count(model.num_case_interactions())
    labels = list(model.variables)
    variables: list[Variable] = []
    names = names_of(labels)
    taken = set(names)
    for label, name in zip(labels, names, strict=True):
        choice = Choice(name, model.num_cases(label), permutation=False, binary=False)
        for indicator in indicators(choice):
            spelling = indicator.name
            while spelling in taken:  # A case of "a" is spelt as the label "a[0]" is.
                spelling += "'"
            variables.append(replace(indicator, name=spelling))
    # dimod numbers all cases in one run, in the order of these indicators.
    vectors = model.to_numpy_vectors(return_offset=True)
    biases: dict[tuple[int, ...], float] = {(): vectors.offset}
    biases.update(((case,), bias) for case, bias in enumerate(vectors.linear_biases))
    for first, second, bias in zip(*(array.tolist() for array in vectors.quadratic), strict=True):
        biases[min(first, second), max(first, second)] = bias
    objective = {
        cases: _exact(bias, f"the bias of {tuple(variables[case].name for case in cases)}")
        for cases, bias in biases.items()
        if bias
    }
    return Model(variables, objective, [], decoder=decoder_of(labels))


def _exact(value: Any, what: str) -> Exact:
    return exact(checked_real(value, what))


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
