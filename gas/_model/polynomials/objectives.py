"""The kinds of objective: a sum of terms, the worst active term, and the worst of several sums."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer
from gas._model.numbers import Number, plain
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.candidates import Activity, Bits, check_bit_count
from gas._model.polynomials.term_tables import checked_terms, factors_of

# The most polynomials in a WorstOf, each of which takes a register. Arbitrary.
MAX_POLYNOMIALS = 1024


def _variables_used(monomials: Iterable[Monomial]) -> int:
    """Return one more than the largest index in these sorted monomials, or 0 if there is none."""
    return max((monomial[-1] + 1 for monomial in monomials if monomial), default=0)


def _without_repeats(monomial: Monomial, spin: bool) -> Monomial:
    """Apply b² = b, or for spins s² = 1."""
    distinct = sorted(set(monomial))
    if spin:
        return tuple(index for index in distinct if monomial.count(index) % 2)
    return tuple(distinct)


class _TermTable:
    """What a `Polynomial` and a `Bottleneck` share: terms, and a number of variables."""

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


class Polynomial(_TermTable):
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
        used = 0  # A variable counts even if its terms cancel.
        for key, value in checked_terms(terms, spin):
            if key:
                used = max(used, key[-1] + 1)
            if len(set(key)) < len(key):
                key = _without_repeats(key, spin)
            merged[key] = merged.get(key, 0) + value
        nonzero = {key: value for key, value in merged.items() if value}
        super().__init__(nonzero, used, size)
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
        if self._spin:  # A product of spins is −1 where its bits have odd parity, and else 1.
            parts = [-part for part in parts] + self._coefficients[~active].tolist()
        if float in map(type, parts):
            return math.fsum(parts)
        return plain(sum(parts))


class Bottleneck(_TermTable):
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
        for key, value in checked_terms(terms):
            key = tuple(dict.fromkeys(key))
            earlier = merged.setdefault(key, value)
            if earlier != value:
                raise InputError(f"the term {key} is given twice, as {earlier} and {value}")
        super().__init__(merged, _variables_used(merged), size)

    @cached_property
    def _activity(self) -> Activity:
        return Activity(self._terms)

    def _value(self, bits: Bits, maximize: bool) -> int | float:
        active = self._coefficients[self._activity(bits)]
        if maximize:
            return plain(min(active, default=math.inf))
        return plain(max(active, default=-math.inf))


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
                "WorstOf takes a list of at least one gas.Polynomial",
                advice="for sympy expressions, minimise sympy.Max or maximise sympy.Min",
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
        values = [polynomial._value(bits, maximize) for polynomial in self._polynomials]
        return min(values) if maximize else max(values)

    def __repr__(self) -> str:
        shape = f"{len(self._polynomials)} polynomials, degree {self.degree}"
        return f"<WorstOf: {shape}, {self.size} variables>"


Objective = Polynomial | Bottleneck | WorstOf


def tables_of(objective: Objective) -> tuple[Polynomial | Bottleneck, ...]:
    """Return the polynomials of a `WorstOf`, or else the objective alone."""
    return objective.polynomials if isinstance(objective, WorstOf) else (objective,)


def value_of(objective: Objective, bits: Bits, maximize: bool) -> int | float:
    """Return an objective's value on a candidate. ``maximize`` says which value is the worst."""
    return objective._value(bits, maximize)
