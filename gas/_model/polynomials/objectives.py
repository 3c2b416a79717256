"""The kinds of objective: a sum of terms, the worst active term, and the worst of several sums."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer, checked_real
from gas._model.numbers import Number, exact, plain
from gas._model.polynomials.algebra import Monomial, Ring, Terms, check_term_count, expansion_size
from gas._model.polynomials.term_tables import factors_of, unknown_factors

Bits = NDArray[np.uint8]

MAX_BITS = 100_000
MAX_POLYNOMIALS = 1024


def check_bit_count(count: int) -> None:
    """Refuse more than MAX_BITS variables."""
    if count > MAX_BITS:
        raise LimitError(f"{count:,} variables or bits is beyond the limit of {MAX_BITS:,}")


class Activity:
    """Says which of many monomials are 1 on a candidate, or which have odd parity."""

    def __init__(self, monomials: Iterable[Monomial], *, parity: bool = False) -> None:
        listed = list(monomials)
        self._parity = parity
        self._lengths = np.fromiter(map(len, listed), np.intp, len(listed))
        self._ends = np.cumsum(self._lengths)
        self._starts = self._ends - self._lengths
        self._indices = np.array([i for monomial in listed for i in monomial], np.intp)

    def __call__(self, bits: Bits) -> NDArray[np.bool_]:
        running = np.zeros(len(self._indices) + 1, np.intp)
        np.add.accumulate(bits[self._indices], dtype=np.intp, out=running[1:])
        ones = running[self._ends] - running[self._starts]
        return ones & 1 == 1 if self._parity else ones == self._lengths


def _checked(terms: Any, spin: bool = False) -> Iterator[tuple[Monomial, Number]]:
    """Return a table's terms as products of bits, or with ``spin`` of spins."""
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
        return iter(_in_bits(_indexed(terms)).items())
    return _indexed(terms)


def _in_bits(spin_terms: Iterable[tuple[Monomial, Number]]) -> Terms:
    """Expand products of spins, s = 1 − 2b."""
    terms: Terms = {key: exact(value) for key, value in spin_terms}
    check_term_count(expansion_size(terms))
    images: dict[int, Terms] = {i: {(): 1, (i,): -2} for key in terms for i in key}
    return Ring(images).substitute(terms, images)


def _indexed(terms: Mapping[Any, Any]) -> Iterator[tuple[Monomial, Number]]:
    for key, value in terms.items():
        if not isinstance(key, tuple | frozenset):
            raise InputError(f"a term's key must be a tuple of variable indices, got {key!r}")
        indices = [
            i if type(i) is int and i >= 0 else checked_integer(i, "a variable index") for i in key
        ]
        if type(value) is not float or not abs(value) < 1e150:
            value = checked_real(value, f"the coefficient of {key}")
        yield tuple(sorted(indices)), value


class _Objective:
    def __init__(self, terms: dict[Monomial, Number], used: int, size: int | None) -> None:
        self._terms = terms
        self._size = used if size is None else checked_integer(size, "size", used)
        check_bit_count(self._size)

    @property
    def terms(self) -> Mapping[Monomial, Number]:
        """Sorted variable indices -> coefficient, read-only."""
        return MappingProxyType(self._terms)

    @property
    def size(self) -> int:
        """The number of variables."""
        return self._size

    @property
    def degree(self) -> int:
        """The largest number of variables in one term."""
        return max(map(len, self._terms), default=0)

    @cached_property
    def _coefficients(self) -> NDArray[Any]:
        return np.array(list(self._terms.values()), object)

    def __repr__(self) -> str:
        shape = f"{len(self._terms)} terms, degree {self.degree}, {self._size} variables"
        return f"<{type(self).__name__}: {shape}>"


class Polynomial(_Objective):
    """A sum of terms: E(b) = Σ_T c_T Π_{i∈T} b_i.

    Args:
        terms: Tuples of variable indices -> coefficient; ``()`` is the constant.
        size: The number of variables, if the last ones occur in no term.
        spin: Read the terms as products of s_i = 1 − 2 b_i. An objective that is sparse in
            spins then stays sparse in its circuits.

    >>> Polynomial({(): 1.5, (0,): -1, (2, 1, 0): 2, (0, 0): 3})
    <Polynomial: 3 terms, degree 3, 3 variables>
    """

    def __init__(
        self, terms: Mapping[Any, Any], *, size: int | None = None, spin: bool = False
    ) -> None:
        merged: dict[Monomial, Number] = {}
        used = 0
        for key, value in _checked(terms, spin):
            used = max(used, key[-1] + 1 if key else 0)
            if len(set(key)) < len(key):
                key = tuple(i for i in sorted(set(key)) if not spin or key.count(i) % 2)
            merged[key] = merged.get(key, 0) + value
        super().__init__({key: value for key, value in merged.items() if value}, used, size)
        self._spin = bool(spin)

    @property
    def spin(self) -> bool:
        """Whether the terms are products of spins rather than of bits."""
        return self._spin

    @cached_property
    def _activity(self) -> Activity:
        return Activity(self._terms, parity=self._spin)

    def _value(self, bits: Bits, maximize: bool) -> int | float:
        active = self._activity(bits)
        parts = self._coefficients[active].tolist()
        if self._spin:
            parts = [-part for part in parts] + self._coefficients[~active].tolist()
        return math.fsum(parts) if float in map(type, parts) else plain(sum(parts))


class Bottleneck(_Objective):
    """The worst active term: the largest c_T with all of T set, or the least when maximising.

    With no active term the value is the best there can be: −inf, or inf when maximising.

    Args:
        terms: Tuples of variable indices -> value; ``()`` is always active.
        size: The number of variables, if the last ones occur in no term.

    >>> import gas
    >>> distances = Bottleneck({(0, 1): 1.0, (0, 2): 2.5, (1, 2): 2.0})
    >>> gas.solve(gas.Problem(distances, maximize=True, space=gas.FixedWeight(3, 2)), seed=1).value
    2.5
    """

    def __init__(self, terms: Mapping[Any, Any], *, size: int | None = None) -> None:
        if isinstance(terms, Mapping) and factors_of(terms) == "spins":
            raise InputError(
                f"a Bottleneck's terms are sets of bits, but this {type(terms).__name__} holds "
                "products of spins"
            )
        merged: dict[Monomial, Number] = {}
        for key, value in _checked(terms):
            key = tuple(dict.fromkeys(key))
            if merged.setdefault(key, value) != value:
                raise InputError(f"the term {key} is given twice, as {merged[key]} and {value}")
        super().__init__(merged, max((key[-1] + 1 for key in merged if key), default=0), size)

    @cached_property
    def _activity(self) -> Activity:
        return Activity(self._terms)

    def _value(self, bits: Bits, maximize: bool) -> int | float:
        active = self._coefficients[self._activity(bits)]
        return plain(min(active, default=math.inf) if maximize else max(active, default=-math.inf))


class WorstOf:
    """The worst of several polynomials: the largest, or the least when maximising.

    A candidate beats a threshold if every polynomial does, so each gets a register of its own, and
    a makespan or max-min model needs no variable for its bound.

    >>> import gas
    >>> loads = [Polynomial({(0,): 3, (1,): 4}), Polynomial({(): 7, (0,): -3, (1,): -4})]
    >>> gas.solve(WorstOf(loads), seed=1).value
    4
    """

    def __init__(self, polynomials: Iterable[Polynomial]) -> None:
        given = polynomials if isinstance(polynomials, Iterable) else ()
        self._polynomials = tuple(islice(given, MAX_POLYNOMIALS + 1))  # They may never end.
        if not self._polynomials or not all(isinstance(p, Polynomial) for p in self._polynomials):
            raise InputError(
                "WorstOf takes a list of at least one gas.Polynomial; for sympy expressions, "
                "minimise sympy.Max or maximise sympy.Min"
            )
        if len(self._polynomials) > MAX_POLYNOMIALS:
            raise LimitError(f"WorstOf takes at most {MAX_POLYNOMIALS:,} polynomials")

    @property
    def polynomials(self) -> tuple[Polynomial, ...]:
        """The polynomials."""
        return self._polynomials

    @property
    def size(self) -> int:
        """The number of variables."""
        return max(polynomial.size for polynomial in self._polynomials)

    @property
    def degree(self) -> int:
        """The largest number of variables in one term."""
        return max(polynomial.degree for polynomial in self._polynomials)

    def _value(self, bits: Bits, maximize: bool) -> int | float:
        return (min if maximize else max)(p._value(bits, maximize) for p in self._polynomials)

    def __repr__(self) -> str:
        shape = f"{len(self._polynomials)} polynomials, degree {self.degree}"
        return f"<WorstOf: {shape}, {self.size} variables>"


Objective = Polynomial | Bottleneck | WorstOf


def tables_of(objective: Objective) -> tuple[Polynomial | Bottleneck, ...]:
    return objective.polynomials if isinstance(objective, WorstOf) else (objective,)


def value_of(objective: Objective, bits: Bits, maximize: bool) -> int | float:
    return objective._value(bits, maximize)
