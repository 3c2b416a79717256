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
"""A polynomial: each monomial's coefficient. The monomial () is the constant."""

# These limits make a runaway expansion end in an error, and not in a hang or a full memory.
# The terms of one polynomial. Arbitrary.
MAX_TERMS = 1_000_000
# The products of terms in expanding one model. Arbitrary: they take ten seconds or more.
MAX_PRODUCTS = 2_000_000
# The exponent of one power. Arbitrary.
MAX_EXPONENT = 64
# The degree of one term. Arbitrary.
MAX_DEGREE = 256
# The length of a coefficient's denominator. Arbitrary: a little over 2,400 digits.
_MAX_DENOMINATOR_BITS = 8192


def constant(value: Exact) -> Terms:
    """Return a number as a polynomial."""
    return {(): value} if value else {}


def add_into(total: Terms, terms: Mapping[Monomial, Exact], factor: Exact = 1) -> Terms:
    """Add ``factor * terms`` to ``total`` in place, and return it."""
    for monomial, coefficient in terms.items():
        if factor != 1:
            coefficient = factor * coefficient
        value = total.get(monomial, 0) + coefficient
        if value:
            total[monomial] = _checked_size(value)
        else:
            total.pop(monomial, None)
    check_term_count(len(total))
    return total


def scaled(terms: Mapping[Monomial, Exact], factor: Exact) -> Terms:
    """Return ``factor * terms`` as a new polynomial."""
    return add_into({}, terms, factor)


def variables_in(*polynomials: Terms) -> set[int]:
    """Return the variables that occur in any of the polynomials."""
    return {index for terms in polynomials for monomial in terms for index in monomial}


def evaluate(terms: Terms, values: Sequence[Exact] | Mapping[int, Exact]) -> Exact:
    """Return a polynomial's exact value, given each variable's."""
    return sum(math.prod((values[i] for i in monomial), start=c) for monomial, c in terms.items())


def _checked_size(value: Exact) -> Exact:
    """Return a coefficient, unless it has grown too large or too long."""
    if type(value) is int and abs(value) <= MAX_MAGNITUDE:  # Nearly all are, and this is quicker.
        return value
    too_long = value.denominator.bit_length() > _MAX_DENOMINATOR_BITS
    if too_long or abs(value.numerator) > MAX_MAGNITUDE * value.denominator:
        raise LimitError("a coefficient grows beyond the limit of 1e150 or of 2,400 digits")
    return value


def check_term_count(count: int) -> None:
    """Refuse a polynomial of more than MAX_TERMS terms."""
    if count > MAX_TERMS:
        raise LimitError(
            f"the polynomial has more than the limit of {MAX_TERMS:,} terms",
            advice="use fewer variables or a lower degree",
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
            ordered = []
            for index, power in powers.items():
                ordered += [index] * self._reduced_power(index, power)
        if len(ordered) > MAX_DEGREE:
            raise LimitError(f"a term's degree is beyond the limit of {MAX_DEGREE}")
        return tuple(ordered)

    def _reduced_power(self, index: int, power: int) -> int:
        if index in self._binaries:
            return 1
        if index in self._spins:
            return power % 2
        return power

    def spend(self, products: int) -> None:
        """Charge work to the budget, before it is done."""
        self._products += products
        if self._products > MAX_PRODUCTS:
            raise LimitError(
                f"expanding takes more than the limit of {MAX_PRODUCTS:,} products",
                advice="lower the powers, narrow the integer ranges or use fewer variables",
            )

    def multiply(self, left: Terms, right: Terms) -> Terms:
        """Return the reduced product."""
        if len(left) * len(right) > 1:
            self.spend(len(left) * len(right))
        product: Terms = {}
        for first, a in left.items():
            for second, b in right.items():
                key = first + second
                if first and second:  # A monomial times a constant is already reduced.
                    key = self.monomial(key)
                product[key] = product.get(key, 0) + a * b
        check_term_count(len(product))
        return {key: _checked_size(value) for key, value in product.items() if value}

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
