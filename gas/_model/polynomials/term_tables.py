"""Reads a user's dictionary of terms, whose class may say that they are products of spins.

No other library is imported to tell what a class means.
"""

from __future__ import annotations

import itertools
from collections import Counter, OrderedDict, UserDict, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

from _gas_base.errors import InputError
from _gas_base.validation import MAX_MAGNITUDE, checked_integer, checked_real
from gas._model.numbers import Number, exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, check_term_count, expansion_size

Factors = Literal["bits", "spins", "unstated", "unknown"]
"""A mere container leaves them unstated. A class that may have its own meaning is unknown."""

_CONTAINERS = (dict, defaultdict, OrderedDict, Counter, UserDict)
# Libraries whose dictionaries are mere containers too. SciPy's is a sparse matrix.
_CONTAINER_PACKAGES = ("frozendict", "scipy", "sortedcontainers")
# Each of qubovert's models derives from one of these. The first also derives from the second.
_QUBOVERT_BASES: dict[str, Factors] = {"PUSOMatrix": "spins", "PUBOMatrix": "bits"}
_DIMOD_VARTYPES: dict[str, Factors] = {"SPIN": "spins", "BINARY": "bits"}
# A float compares more quickly with another float than with a long integer.
_MAX_FLOAT = float(MAX_MAGNITUDE)


def checked_terms(terms: Any, spin: bool = False) -> Iterator[tuple[Monomial, Number]]:
    """Return a table's terms as products of bits, or with ``spin`` of spins.

    Each key is sorted. It may still repeat an index, or equal another key.
    """
    if not isinstance(terms, Mapping):
        raise InputError(
            "terms must map tuples of variable indices to coefficients, as in "
            f"{{(): 1.5, (0, 2): -1}}; got a {type(terms).__name__}"
        )
    check_term_count(len(terms))
    factors = factors_of(terms)
    if factors == "unknown" and not spin:
        raise unknown_factors(terms)
    if factors == "spins" and not spin:
        return iter(_spins_in_bits(_checked_items(terms)).items())
    return _checked_items(terms)


def _checked_items(terms: Mapping[Any, Any]) -> Iterator[tuple[Monomial, Number]]:
    """Check each key and coefficient. Plain ones skip the full checks, as a table may be large."""
    for key, value in terms.items():
        if not isinstance(key, tuple | frozenset):
            raise InputError(f"a term's key must be a tuple of variable indices, got {key!r}")
        indices = [
            i if type(i) is int and i >= 0 else checked_integer(i, "a variable index") for i in key
        ]
        is_plain_float = type(value) is float and abs(value) < _MAX_FLOAT
        if not is_plain_float:
            value = checked_real(value, f"the coefficient of {key}")
        yield tuple(sorted(indices)), value


def _spins_in_bits(spin_terms: Iterable[tuple[Monomial, Number]]) -> Terms:
    """Expand products of spins, s = 1 − 2b."""
    terms: Terms = {key: exact(value) for key, value in spin_terms}
    check_term_count(expansion_size(terms))
    images: dict[int, Terms] = {i: {(): 1, (i,): -2} for key in terms for i in key}
    return Ring(binaries=images).substitute(terms, images)


def factors_of(terms: Mapping[Any, Any]) -> Factors:
    """Say whether a dictionary's class makes its terms products of bits or of spins."""
    if type(terms) in _CONTAINERS or _package_of(type(terms)) in _CONTAINER_PACKAGES:
        return "unstated"
    for base in type(terms).__mro__:
        if _package_of(base) == "qubovert" and base.__name__ in _QUBOVERT_BASES:
            return _QUBOVERT_BASES[base.__name__]
        if _package_of(base) == "dimod":
            return _dimod_factors(terms)
    return "unknown" if isinstance(terms, dict | UserDict) else "unstated"


def is_keyed_by_labels(terms: Mapping[Any, Any]) -> bool:
    """A key of dimod's ``bqm.linear`` or ``bqm.adj[v]`` is one label, even if it is a tuple."""
    kind = type(terms)
    return _package_of(kind) == "dimod" and kind.__name__ in ("Linear", "Neighborhood")


def _package_of(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def _dimod_factors(terms: Any) -> Factors:
    """A polynomial has a vartype, and a view such as ``bqm.quadratic`` has that of its model."""
    model = getattr(terms, "_model", terms)
    vartype = getattr(model, "vartype", None)
    each_variable_has_its_own = callable(vartype) and not hasattr(vartype, "name")
    if not each_variable_has_its_own:
        return _DIMOD_VARTYPES.get(getattr(vartype, "name", ""), "unknown")

    labels = terms if is_keyed_by_labels(terms) else itertools.chain.from_iterable(terms)
    names = {model.vartype(label).name for label in labels}
    if not names:
        return "bits"
    if len(names) > 1:
        return "unknown"
    return _DIMOD_VARTYPES.get(names.pop(), "unknown")


def unknown_factors(terms: Mapping[Any, Any]) -> InputError:
    """Return the error for a dictionary whose class may give its keys a meaning of its own."""
    return InputError(
        f"a {type(terms).__name__} is a kind of dictionary whose meaning is not known",
        advice="pass dict(terms) if its keys are products of bits, or "
        "gas.Polynomial(terms, spin=True) if they are products of spins numbered from 0",
    )
