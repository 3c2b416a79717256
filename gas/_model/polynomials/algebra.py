"""Sparse polynomial arithmetic that applies b² = b and s² = 1 as it multiplies."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from _gas_base.errors import LimitError
from _gas_base.validation import MAX_MAGNITUDE
from gas._model.numbers import Exact

Monomial = tuple[int, ...]
"""Sorted variable indices. An integer variable repeats once for each power."""
Terms = dict[Monomial, Exact]

MAX_TERMS = 1_000_000
MAX_PRODUCTS = 2_000_000
MAX_EXPONENT = 64
MAX_DEGREE = 256
_MAX_DENOMINATOR_BITS = 8192


def add_into(total: Terms, terms: Mapping[Monomial, Exact], factor: Exact = 1) -> Terms:
    """Add ``factor * terms`` to ``total`` in place, and return it."""
    for monomial, coefficient in terms.items():
        value = total.get(monomial, 0) + (coefficient if factor == 1 else factor * coefficient)
        if value:
            total[monomial] = _bounded(value)
        else:
            total.pop(monomial, None)
    check_term_count(len(total))
    return total


def evaluate(terms: Terms, values: Sequence[Exact] | Mapping[int, Exact]) -> Exact:
    """Return a polynomial's exact value, given each variable's."""
    return sum(math.prod((values[i] for i in monomial), start=c) for monomial, c in terms.items())


def _bounded(value: Exact) -> Exact:
    if type(value) is int and abs(value) <= MAX_MAGNITUDE:  # Nearly all are, and this is quicker.
        return value
    denominator = value.denominator
    if denominator.bit_length() > _MAX_DENOMINATOR_BITS or (
        abs(value.numerator) > MAX_MAGNITUDE * denominator
    ):
        raise LimitError("a coefficient grows beyond the limit of 1e150 or of 2,400 digits")
    return value


def check_term_count(count: int) -> None:
    """Refuse a polynomial of more than MAX_TERMS terms."""
    if count > MAX_TERMS:
        raise LimitError(
            f"the polynomial has more than the limit of {MAX_TERMS:,} terms; "
            "use fewer variables or a lower degree"
        )


def expansion_size(monomials: Iterable[Monomial]) -> int:
    """Count the products that a change between bits and spins takes."""
    return sum(1 << len(monomial) for monomial in monomials)


def subsets(monomial: Monomial) -> Iterable[Monomial]:
    """Yield every non-empty part of a monomial."""
    for size in range(1, len(monomial) + 1):
        yield from combinations(monomial, size)


def set_bits(mask: int) -> Iterator[int]:
    """Yield the places of a mask's ones, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Ring:
    """Multiplies the polynomials of one model, within a budget of work.

    Variables in ``binaries`` obey b² = b and those in ``spins`` obey s² = 1.
    """

    def __init__(self, binaries: Container[int], spins: Container[int] = ()) -> None:
        self._binaries = binaries
        self._spins = spins
        self._products = 0

    def monomial(self, indices: Iterable[int]) -> Monomial:
        """Return the product of the given variables, reduced."""
        ordered = sorted(indices)
        if len(set(ordered)) < len(ordered):
            powers = Counter(ordered)
            ordered = [i for i, power in powers.items() for _ in range(self._reduce(i, power))]
        if len(ordered) > MAX_DEGREE:
            raise LimitError(f"a term's degree is beyond the limit of {MAX_DEGREE}")
        return tuple(ordered)

    def _reduce(self, index: int, power: int) -> int:
        if index in self._binaries:
            return 1
        return power % 2 if index in self._spins else power

    def spend(self, products: int) -> None:
        """Charge work to the budget, before it is done."""
        self._products += products
        if self._products > MAX_PRODUCTS:
            raise LimitError(
                f"expanding takes more than the limit of {MAX_PRODUCTS:,} products; "
                "lower the powers, narrow the integer ranges or use fewer variables"
            )

    def multiply(self, left: Terms, right: Terms) -> Terms:
        """Return the reduced product."""
        if len(left) * len(right) > 1:
            self.spend(len(left) * len(right))
        product: Terms = {}
        for first, a in left.items():
            for second, b in right.items():
                key = self.monomial(first + second) if first and second else first or second
                product[key] = product.get(key, 0) + a * b
        check_term_count(len(product))
        return {key: _bounded(value) for key, value in product.items() if value}

    def product(self, factors: Iterable[Terms]) -> Terms:
        """Return the product of all factors."""
        result: Terms | None = None
        for factor in factors:
            result = factor if result is None else self.multiply(result, factor)
        return {(): 1} if result is None else dict(result)

    def power(self, base: Terms, exponent: int) -> Terms:
        """Return ``base`` to a non-negative power."""
        if exponent > MAX_EXPONENT:
            raise LimitError(f"the exponent {exponent} is beyond the limit of {MAX_EXPONENT}")
        return self.product([base] * exponent)

    def substitute(self, terms: Terms, images: Mapping[int, Terms]) -> Terms:
        """Replace each variable in ``images`` by its polynomial, and leave the others."""
        total: Terms = {}
        for monomial, coefficient in terms.items():
            factors: list[Terms] = [images.get(i, {(i,): 1}) for i in monomial]
            add_into(total, self.product(factors), coefficient)
        return total
