"""A dictionary of terms, such as ``{(0, 2): -1}`` or ``{"a": 1, ("a", "b"): -2, (): 0.5}``.

qubovert's models are such dictionaries, over bits or spins. Their constraints are in the terms, as
penalties.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from typing import Any

from _gas_base.errors import InputError
from gas._adapters.coefficients import checked_exact
from gas._adapters.labels import LabelDecoder, names_of
from gas._model.modelling.model import Model, Variable, natural_order, ring_of
from gas._model.polynomials.algebra import Terms, add_into, check_term_count
from gas._model.polynomials.candidates import MAX_BITS, check_bit_count
from gas._model.polynomials.objectives import Polynomial
from gas._model.polynomials.term_tables import factors_of, is_keyed_by_labels, unknown_factors

TermTable = Mapping[Any, Any]


def from_terms(terms: TermTable) -> Model | Polynomial:
    """Numbers are bit indices. Any other labels name binaries, and key the solution."""
    check_term_count(len(terms))
    factors = factors_of(terms)
    if factors == "unknown":
        raise unknown_factors(terms)
    if factors != "unstated":
        return _from_library(terms, spin=factors == "spins")
    labels = _all_labels(terms)
    if all(isinstance(label, numbers.Number) for label in labels):
        return Polynomial(terms)
    _check_names(labels, terms)
    return _labelled_model(labels, terms, spin=False)


def _from_library(terms: TermTable, spin: bool) -> Model | Polynomial:
    """Any label that the library took is a name, unless all can be indices of bits."""
    if is_keyed_by_labels(terms):
        terms = {(label,): value for label, value in terms.items()}
    labels = _all_labels(terms)
    if not spin and all(_is_bit_index(label) for label in labels):
        return Polynomial(terms)
    return _labelled_model(labels, terms, spin)


def _is_bit_index(label: Hashable) -> bool:
    return isinstance(label, numbers.Integral) and 0 <= int(label) < MAX_BITS


def _labelled_model(labels: list[Hashable], terms: TermTable, spin: bool) -> Model:
    """The variables are sorted by name, and the solution keeps the labels' own order."""
    check_bit_count(len(labels))
    name_of = names_of(labels)
    variable_of = {label: _variable(label, name, spin) for label, name in name_of.items()}
    ordered = sorted(labels, key=lambda label: natural_order(variable_of[label]))
    index_of = {label: index for index, label in enumerate(ordered)}
    variables = [variable_of[label] for label in ordered]
    ring = ring_of(variables)
    objective: Terms = {}
    for key, value in terms.items():
        monomial = ring.monomial(index_of[label] for label in _labels_in(key))
        add_into(objective, {monomial: checked_exact(value, f"the coefficient of {key}")})
    return Model(variables, objective, relations=[], decoder=LabelDecoder(name_of))


def _labels_in(key: Hashable) -> tuple[Hashable, ...]:
    return tuple(key) if isinstance(key, tuple | frozenset) else (key,)


def _all_labels(terms: TermTable) -> list[Hashable]:
    """Return each label once, in the order in which they first occur."""
    return list(dict.fromkeys(label for key in terms for label in _labels_in(key)))


def _check_names(labels: list[Hashable], terms: TermTable) -> None:
    """Refuse a label that was more likely meant as a product, or as the constant."""
    auxiliaries = _auxiliary_labels(terms)
    for label in labels:
        if not _is_a_name(label, auxiliaries):
            raise InputError(
                f"{label!r} is no variable's name",
                advice='a product\'s key is a tuple, as in {("a", "b"): 2}, '
                "and the constant's is ()",
            )


def _is_a_name(label: Hashable, auxiliaries: set[str]) -> bool:
    if label is None:
        return False
    if not isinstance(label, str):
        return getattr(label, "is_Symbol", True)  # A sympy expression must be a single symbol.
    if "*" in label:
        return label in auxiliaries
    return label != ""


def _auxiliary_labels(terms: TermTable) -> set[str]:
    """Return the labels such as "u * v", which PyQUBO gives to a bit that stands for a product.

    Its penalty pairs such a bit with itself and with its factors. A typed product has no such pair.
    """
    found = set()
    for key in terms:
        labels = _labels_in(key)
        if len(labels) != 2:
            continue
        first, second = labels
        for label, partner in ((first, second), (second, first)):
            if isinstance(label, str) and "*" in label and _factors(partner) <= _factors(label):
                found.add(label)
    return found


def _factors(label: Hashable) -> set[str]:
    return {factor.strip() for factor in str(label).split("*")}


def _variable(label: Hashable, name: str, spin: bool) -> Variable:
    """A symbol from `spins` or `integer` keeps its domain."""
    if spin:
        return Variable(name, -1, 1, "spin")
    own = getattr(label, "variable", None)
    if isinstance(own, Variable):
        return Variable(name, own.lower, own.upper, own.kind)
    return Variable(name)
