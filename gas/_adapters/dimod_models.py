"""dimod's models of every kind. The solution is keyed by their labels."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from enum import Enum
from typing import Any

from _gas_base.validation import lookup
from gas._adapters.coefficients import checked_exact
from gas._adapters.labels import LabelDecoder, names_of
from gas._model.modelling.choice_encoding import Choice
from gas._model.modelling.model import Model, Relation, Variable, indicators, relation
from gas._model.modelling.violation import Violations
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Terms, add_into, check_term_count
from gas._model.polynomials.candidates import check_bit_count

# Where the user gives no bound, dimod stores the widest that it can: these, by vartype.
_WIDEST_BOUNDS = {"INTEGER": 2**53 - 1, "REAL": 1e30}
_PENALTY_POWERS = {"linear": 1, "quadratic": 2}


def from_dimod(model: Any) -> Model:
    """Read a BinaryPolynomial, BinaryQuadraticModel, QuadraticModel or ConstrainedQuadraticModel.

    The objective includes the penalties of soft constraints, as dimod's energy does.
    """
    labels = list(model.variables)
    if isinstance(model.variables, set | frozenset):
        # A set's order would change a seeded search.
        labels.sort(key=lambda label: (len(repr(label)), repr(label)))
    name_of = names_of(labels)
    index_of = {label: index for index, label in enumerate(labels)}
    variables = [_variable(model, label, name) for label, name in name_of.items()]
    # Only a constrained model has an objective and constraints. Any other is its own objective.
    objective = _terms(getattr(model, "objective", model), index_of)
    relations: list[Relation] = []
    violations = Violations(variables, relations)
    for label, constraint in getattr(model, "constraints", {}).items():
        left = constraint.lhs
        right = checked_exact(constraint.rhs, f"the bound of {label!r}")
        row = relation(_terms(left, index_of), constraint.sense.value, {(): right})
        if left.is_soft():
            power = lookup("penalty", left.penalty(), _PENALTY_POWERS)
            penalty = _penalty(row, power, violations, label)
            weight = checked_exact(left.weight(), f"the weight of {label!r}")
            add_into(objective, penalty, weight)
        else:
            relations.append(row)
    return Model(variables, objective, relations, decoder=LabelDecoder(name_of))


def _variable(model: Any, label: Hashable, name: str) -> Variable:
    vartype = _vartype(model, label)
    if vartype == "SPIN":
        return Variable(name, -1, 1, "spin")
    if vartype not in _WIDEST_BOUNDS:
        return Variable(name)
    lower = _bound(model.lower_bound(label), vartype, name)
    upper = _bound(model.upper_bound(label), vartype, name)
    return Variable(name, lower, upper, "integer" if vartype == "INTEGER" else "continuous")


def _vartype(model: Any, label: Hashable) -> str:
    if isinstance(model.vartype, Enum):  # The model has one for all its variables.
        return model.vartype.name
    return model.vartype(label).name


def _bound(value: float, vartype: str, name: str) -> Exact | None:
    if abs(value) >= _WIDEST_BOUNDS[vartype]:
        return None
    return checked_exact(value, f"a bound of {name}")


def _terms(source: Any, index_of: dict[Hashable, int]) -> Terms:
    """Return the terms of a quadratic model, or of a polynomial, which is a mapping."""
    if hasattr(source, "quadratic"):
        linear = [((label,), bias) for label, bias in source.linear.items()]
        biases = [((), source.offset), *linear, *source.quadratic.items()]
    else:
        biases = list(source.items())
    terms: Terms = {}
    for labels, bias in biases:
        if bias:
            monomial = tuple(sorted(index_of[label] for label in labels))
            terms[monomial] = checked_exact(bias, f"the bias of {tuple(labels)}")
    return terms


def _penalty(row: Relation, power: int, violations: Violations, label: Hashable) -> Terms:
    """Return the amount by which a row is broken, to the first or second power.

    The row compares its terms, t, with zero. An equality is broken by |t|, and any other row by t
    where that is positive.
    """
    t_to_power = violations.ring.power(row.terms, power)
    if row.operator == "==" and power == 2:
        return t_to_power
    one_if_positive = violations.of(Relation(row.terms, "<="), label)
    if row.operator == "==":
        sign = add_into({(): -1}, one_if_positive, 2)
        return violations.ring.multiply(sign, t_to_power)
    return violations.ring.multiply(one_if_positive, t_to_power)


def from_discrete(model: Any) -> Model:
    """Read a DiscreteQuadraticModel. Each variable is a one-hot choice among its cases."""
    check_bit_count(model.num_cases())
    check_term_count(model.num_case_interactions())
    name_of = names_of(list(model.variables))
    variables = _case_indicators(model, name_of)
    objective: Terms = {}
    for cases, bias in _case_biases(model).items():
        if bias:
            names = tuple(variables[case].name for case in cases)
            objective[cases] = checked_exact(bias, f"the bias of {names}")
    return Model(variables, objective, relations=[], decoder=LabelDecoder(name_of))


def _case_indicators(model: Any, name_of: dict[Hashable, str]) -> list[Variable]:
    """Return a binary for each case of each variable, in the order in which dimod numbers them."""
    taken = set(name_of.values())
    variables = []
    for label, name in name_of.items():
        choice = Choice(name, model.num_cases(label), permutation=False, binary=False)
        for indicator in indicators(choice):
            spelling = indicator.name
            while spelling in taken:  # A case of "a" is spelt as the label "a[0]" is.
                spelling += "'"
            variables.append(replace(indicator, name=spelling))
    return variables


def _case_biases(model: Any) -> dict[Monomial, float]:
    vectors = model.to_numpy_vectors(return_offset=True)
    biases: dict[Monomial, float] = {(): vectors.offset}
    for case, bias in enumerate(vectors.linear_biases):
        biases[(case,)] = bias
    firsts, seconds, pair_biases = (array.tolist() for array in vectors.quadratic)
    for first, second, bias in zip(firsts, seconds, pair_biases, strict=True):
        biases[min(first, second), max(first, second)] = bias
    return biases
