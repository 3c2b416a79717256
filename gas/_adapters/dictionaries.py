"""A dictionary of terms, such as ``{(0, 2): -1}`` or ``{"a": 1, ("a", "b"): -2, (): 0.5}``."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from typing import Any

from gas._adapters.labels import decoder_of, names_of
from gas._errors import InputError
from gas._model.algebra import Terms, add_into, check_term_count
from gas._model.model import Model, Variable, natural_order, ring_of
from gas._model.numbers import exact, finite
from gas._model.objectives import Polynomial, check_bit_count


def from_terms(terms: Mapping[Any, Any]) -> Model | Polynomial:
    """Numbers are bit indices. Any other labels name binaries, and key the solution."""
    check_term_count(len(terms))
    keys = [_factors(key) for key in terms]
    labels = list(dict.fromkeys(label for key in keys for label in key))
    if all(isinstance(label, numbers.Number) for label in labels):
        return Polynomial(terms)
    check_bit_count(len(labels))
    named = map(_variable, labels, names_of(labels))
    ordered = sorted(zip(named, labels, strict=True), key=lambda pair: natural_order(pair[0]))
    index = {label: i for i, (_, label) in enumerate(ordered)}
    variables = [variable for variable, _ in ordered]
    ring = ring_of(variables)
    objective: Terms = {}
    for key, value in zip(keys, terms.values(), strict=True):
        coefficient = exact(finite(value, f"the coefficient of {key}"))
        add_into(objective, {ring.monomial(index[label] for label in key): coefficient})
    return Model(variables, objective, [], decoder=decoder_of(labels))


def _factors(key: Hashable) -> tuple[Hashable, ...]:
    factors = tuple(key) if isinstance(key, tuple | frozenset) else (key,)
    for label in factors:
        is_product = isinstance(label, str) and ("*" in label or not label)
        if label is None or is_product or not getattr(label, "is_Symbol", True):
            raise InputError(
                f"{label!r} is no variable's name; a product's key is a tuple, as in "
                '{("a", "b"): 2}, and the constant\'s is ()'
            )
    return factors


def _variable(label: Hashable, name: str) -> Variable:
    """A symbol from `spins` or `integer` keeps its domain."""
    own = getattr(label, "variable", None)
    if isinstance(own, Variable):
        return Variable(name, own.lower, own.upper, own.kind)
    return Variable(name)
