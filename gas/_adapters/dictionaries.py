"""A dictionary of terms, such as ``{(0, 2): -1}`` or ``{"a": 1, ("a", "b"): -2, (): 0.5}``.

qubovert's models are such dictionaries, over bits or spins. Their constraints are in the terms, as
penalties.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from typing import Any

from _gas_base.errors import InputError
from _gas_base.validation import checked_real
from gas._adapters.labels import decoder_of, names_of
from gas._model.modelling.model import Model, Variable, natural_order, ring_of
from gas._model.numbers import exact
from gas._model.polynomials.algebra import Terms, add_into, check_term_count
from gas._model.polynomials.objectives import MAX_BITS, Polynomial, check_bit_count
from gas._model.polynomials.term_tables import factors_of, is_keyed_by_labels, unknown_factors

Table = Mapping[Any, Any]


def from_terms(terms: Table) -> Model | Polynomial:
    """Numbers are bit indices. Any other labels name binaries, and key the solution."""
    check_term_count(len(terms))
    factors = factors_of(terms)
    if factors == "unknown":
        raise unknown_factors(terms)
    if factors != "unstated":
        return _from_library(terms, spin=factors == "spins")
    labels = _labels_of(terms)
    if all(isinstance(label, numbers.Number) for label in labels):
        return Polynomial(terms)
    _check_names(labels, terms)
    return _labelled_model(labels, terms, spin=False)


def _from_library(terms: Table, spin: bool) -> Model | Polynomial:
    """Any label that the library took is a name, unless all can be indices of bits."""
    if is_keyed_by_labels(terms):
        terms = {(label,): value for label, value in terms.items()}
    labels = _labels_of(terms)
    are_indices = all(isinstance(i, numbers.Integral) and 0 <= int(i) < MAX_BITS for i in labels)
    if are_indices and not spin:
        return Polynomial(terms)
    return _labelled_model(labels, terms, spin)


def _labelled_model(labels: list[Hashable], terms: Table, spin: bool) -> Model:
    check_bit_count(len(labels))
    variable_of = {
        label: _variable(label, name, spin)
        for label, name in zip(labels, names_of(labels), strict=True)
    }
    ordered = sorted(labels, key=lambda label: natural_order(variable_of[label]))
    index = {label: i for i, label in enumerate(ordered)}
    variables = [variable_of[label] for label in ordered]
    ring = ring_of(variables)
    objective: Terms = {}
    for key, value in terms.items():
        monomial = ring.monomial(index[label] for label in _labels_in(key))
        add_into(objective, {monomial: exact(checked_real(value, f"the coefficient of {key}"))})
    return Model(variables, objective, [], decoder=decoder_of(labels))


def _labels_in(key: Hashable) -> tuple[Hashable, ...]:
    return tuple(key) if isinstance(key, tuple | frozenset) else (key,)


def _labels_of(terms: Table) -> list[Hashable]:
    return list(dict.fromkeys(label for key in terms for label in _labels_in(key)))


def _check_names(labels: list[Hashable], terms: Table) -> None:
    """Refuse a label that was more likely meant as a product, or as the constant."""
    auxiliaries = _auxiliary_labels(terms)
    for label in labels:
        if isinstance(label, str):
            is_a_name = label in auxiliaries if "*" in label else label != ""
        else:
            is_a_name = label is not None and getattr(label, "is_Symbol", True)
        if not is_a_name:
            raise InputError(
                f"{label!r} is no variable's name; a product's key is a tuple, as in "
                '{("a", "b"): 2}, and the constant\'s is ()'
            )


def _auxiliary_labels(terms: Table) -> set[str]:
    """Return the labels such as "u * v", which PyQUBO gives to a bit that stands for a product.

    Its penalty pairs such a bit with itself and with its factors. A typed product has no such pair.
    """
    found = set()
    for labels in map(_labels_in, terms):
        if len(labels) != 2:
            continue
        for label, partner in (labels, labels[::-1]):
            if isinstance(label, str) and "*" in label and _parts(partner) <= _parts(label):
                found.add(label)
    return found


def _parts(label: Hashable) -> set[str]:
    return {part.strip() for part in str(label).split("*")}


def _variable(label: Hashable, name: str, spin: bool) -> Variable:
    """A symbol from `spins` or `integer` keeps its domain."""
    if spin:
        return Variable(name, -1, 1, "spin")
    own = getattr(label, "variable", None)
    if isinstance(own, Variable):
        return Variable(name, own.lower, own.upper, own.kind)
    return Variable(name)
