"""A polynomial that remembers the squared sums it was expanded from."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sized
from fractions import Fraction
from itertools import islice
from typing import Any

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._model.numbers import Number
from gas._model.polynomials.algebra import Monomial, check_term_count, set_bits
from gas._model.polynomials.objectives import Polynomial

# The most products of two terms in all the squares. Arbitrary.
_MAX_PRODUCTS = 20_000_000
# The most squares, which ends an endless iterator. Tuned: so many short ones take 40 s and 1.7 GB.
_MAX_SQUARES = 2_000_000
# The most variables for which monomials are multiplied as bit masks.
# Derived: Python hashes integers modulo 2^61 − 1, so wider masks would collide in a dictionary.
_MASK_BITS = 60
# The fewest terms for which they are. Arbitrary: a smaller square is quick to expand in any way.
_MANY_TERMS = 256


def add_square(
    total: dict[Monomial, Number], weight: Number, terms: Mapping[Monomial, Number], spin: bool
) -> None:
    """Add ``weight`` times a polynomial's square to ``total``. Zeros stay in it."""
    linear = sum(len(monomial) == 1 for monomial in terms)
    check_term_count(math.comb(linear, 2))  # Each pair of these gives a term of its own.
    for monomial, c in terms.items():
        key = () if spin else monomial  # The monomial's own square.
        total[key] = total.get(key, 0) + weight * c * c
    variables = sorted({index for monomial in terms for index in monomial})
    if len(terms) >= _MANY_TERMS and len(variables) <= _MASK_BITS:
        _add_pairs_as_masks(total, weight, terms, spin, variables)
    else:
        _add_pairs(total, weight, terms, _spin_product if spin else _bit_product)


def _add_pairs(
    total: dict[Any, Number],
    weight: Number,
    terms: Mapping[Any, Number],
    multiply: Callable[[Any, Any], Any],
) -> None:
    """Add twice the weighted product of every two terms."""
    listed = list(terms.items())
    for place, (first, a) in enumerate(listed, 1):
        factor = 2 * weight * a
        for second, b in listed[place:]:
            key = multiply(first, second)
            total[key] = total.get(key, 0) + factor * b
        check_term_count(len(total))


def _add_pairs_as_masks(
    total: dict[Monomial, Number],
    weight: Number,
    terms: Mapping[Monomial, Number],
    spin: bool,
    variables: list[int],
) -> None:
    """Many terms in few variables have products that mostly merge, which masks do quickly."""
    bit_of = {index: 1 << place for place, index in enumerate(variables)}
    masks = {sum(bit_of[index] for index in monomial): c for monomial, c in terms.items()}
    products: dict[int, Number] = {}
    _add_pairs(products, weight, masks, operator.xor if spin else operator.or_)
    for mask, c in products.items():
        key = tuple(variables[place] for place in set_bits(mask))
        total[key] = total.get(key, 0) + c
    check_term_count(len(total))


def _bit_product(first: Monomial, second: Monomial) -> Monomial:
    if first and second and first[-1] < second[0]:  # The usual case, which needs no sorting.
        return first + second
    return tuple(sorted({*first, *second}))


def _spin_product(first: Monomial, second: Monomial) -> Monomial:
    if first and second and first[-1] < second[0]:
        return first + second
    return tuple(sorted(set(first).symmetric_difference(second)))


def _checked_polynomials(
    squared: Iterable[Mapping[Any, float | Fraction]], size: int | None, spin: bool
) -> list[Polynomial]:
    """Read the tables, and stop at the first that passes a limit."""
    if isinstance(squared, Sized):
        _check_square_count(len(squared))
    parts: list[Polynomial] = []
    ordered_pairs = 0  # Each product serves two of these.
    for table in squared:
        part = Polynomial(table, size=size, spin=spin)
        parts.append(part)
        _check_square_count(len(parts))
        ordered_pairs += len(part.terms) ** 2
        if ordered_pairs > 2 * _MAX_PRODUCTS:
            raise LimitError(f"the squares take more than the limit of {_MAX_PRODUCTS:,} products")
    return parts


def _check_square_count(count: int) -> None:
    if count > _MAX_SQUARES:
        raise LimitError(f"SumOfSquares was given more than the limit of {_MAX_SQUARES:,} squares")


def _checked_weights(weights: Iterable[float] | None, count: int) -> list[Number]:
    if weights is None:
        return [1] * count
    if not isinstance(weights, Iterable):
        raise InputError(f"weights must be a list with one for each square, got {weights!r}")
    given = list(islice(weights, count + 1))  # An iterator may never end.
    if len(given) != count:
        found = len(weights) if isinstance(weights, Sized) else "another number of"
        raise InputError(f"{count} squares were given {found} weights")
    return [checked_real(weight, "a weight") for weight in given]


class SumOfSquares(Polynomial):
    """The `Polynomial` Σ_k w_k p_k² + q, which also keeps each p_k.

    The arithmetic oracle then adds up each p_k and squares it, where that takes fewer gates than
    the expanded terms and no coefficient is rounded. Nothing else tells the two forms apart.

    Args:
        squared: The term table of each p_k.
        weights: Each w_k, by default 1.
        plus: The term table of q.
        size: As for `Polynomial`, as is ``spin``, which holds for every table.

    >>> dict(SumOfSquares([{(0,): 1, (1,): 1, (): -1}], weights=[3]).terms)
    {(0,): -3, (1,): -3, (): 3, (0, 1): 6}
    """

    def __init__(
        self,
        squared: Iterable[Mapping[Any, float | Fraction]],
        *,
        weights: Iterable[float] | None = None,
        plus: Mapping[Any, float | Fraction] | None = None,
        size: int | None = None,
        spin: bool = False,
    ) -> None:
        if isinstance(squared, Mapping) or not isinstance(squared, Iterable):
            raise InputError(
                "SumOfSquares takes a list of term tables, as in [{(0,): 1, (): -1}]; "
                f"got a {type(squared).__name__}"
            )
        parts = _checked_polynomials(squared, size, spin)
        checked_weights = _checked_weights(weights, len(parts))
        rest = Polynomial({} if plus is None else plus, size=size, spin=spin)
        self._squares = tuple(zip(checked_weights, parts, strict=True))
        total = dict(rest.terms)
        for weight, part in self._squares:
            add_square(total, weight, part.terms, spin)
        super().__init__(total, size=max(part.size for part in (rest, *parts)), spin=spin)

    @property
    def squares(self) -> tuple[tuple[Number, Polynomial], ...]:
        """Each weight, with the polynomial that is squared."""
        return self._squares
