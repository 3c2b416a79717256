"""A dictionary of terms, such as ``{(0, 2): -1}`` or ``{"a": 1, ("a", "b"): -2, (): 0.5}``.

qubovert's models are such dictionaries, over bits or spins, and some of them carry constraints.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from gas._adapters.labels import decoder_of, names_of
from gas._errors import InputError, lookup
from gas._model.algebra import Terms, add_into, check_term_count
from gas._model.model import Model, Variable, natural_order, relation, ring_of
from gas._model.numbers import exact, finite
from gas._model.objectives import MAX_BITS, Polynomial, check_bit_count
from gas._model.term_tables import factors_of, unknown_factors

Table = Mapping[Any, Any]
Row = tuple[Table, str]
"""A table, and how it compares with zero."""

_QUBOVERT_OPERATORS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}


def from_terms(terms: Table) -> Model | Polynomial:
    """Numbers are bit indices. Any other labels name binaries, and key the solution."""
    check_term_count(len(terms))
    factors = factors_of(terms)
    if factors == "unknown":
        raise unknown_factors(terms)
    if factors != "unstated":
        return _from_library(terms, spin=factors == "spins")
    labels = _labels_of([terms])
    if all(isinstance(label, numbers.Number) for label in labels):
        return Polynomial(terms)
    _check_names(labels, terms)
    return _labelled_model(labels, terms, [], spin=False)


def _from_library(terms: Table, spin: bool) -> Model | Polynomial:
    """Constraints are kept as rows, since their penalties among the terms may be too weak."""
    rows = [
        (table, lookup("kind of constraint", kind, _QUBOVERT_OPERATORS))
        for kind, tables in getattr(terms, "constraints", {}).items()
        for table in tables
    ]
    labels = _labels_of([terms, *(table for table, _ in rows)])
    are_indices = all(isinstance(i, numbers.Integral) and 0 <= int(i) < MAX_BITS for i in labels)
    if are_indices and not spin and not rows:
        return Polynomial(terms)
    return _labelled_model(labels, terms, rows, spin)


def _labelled_model(labels: list[Hashable], objective: Table, rows: list[Row], spin: bool) -> Model:
    check_bit_count(len(labels))
    variable_of = {
        label: _variable(label, name, spin)
        for label, name in zip(labels, names_of(labels), strict=True)
    }
    ordered = sorted(labels, key=lambda label: natural_order(variable_of[label]))
    index = {label: i for i, label in enumerate(ordered)}
    variables = [variable_of[label] for label in ordered]
    ring = ring_of(variables)

    def indexed(table: Table) -> Terms:
        terms: Terms = {}
        for key, value in table.items():
            monomial = ring.monomial(index[label] for label in _labels_in(key))
            add_into(terms, {monomial: exact(finite(value, f"the coefficient of {key}"))})
        return terms

    relations = [relation(indexed(table), operator, {}) for table, operator in rows]
    return Model(variables, indexed(objective), relations, decoder=decoder_of(labels))


def _labels_in(key: Hashable) -> tuple[Hashable, ...]:
    return tuple(key) if isinstance(key, tuple | frozenset) else (key,)


def _labels_of(tables: Iterable[Table]) -> list[Hashable]:
    keys = (key for table in tables for key in table)
    return list(dict.fromkeys(label for key in keys for label in _labels_in(key)))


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
