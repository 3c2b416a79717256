"""A polynomial that remembers the squared sums it was expanded from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from gas._errors import InputError, LimitError
from gas._model.algebra import Monomial, check_term_count
from gas._model.numbers import Number, finite
from gas._model.objectives import Polynomial

_MAX_PRODUCTS = 20_000_000


def add_square(
    total: dict[Monomial, Number], weight: Number, terms: Mapping[Monomial, Number], spin: bool
) -> None:
    """Add ``weight`` times a polynomial's square to ``total``. Zeros stay in it."""
    factors = [(frozenset(monomial), c) for monomial, c in terms.items()]
    for monomial, c in terms.items():
        key = () if spin else monomial
        total[key] = total.get(key, 0) + weight * c * c
    for (first, a), (second, b) in combinations(factors, 2):
        key = tuple(sorted(first ^ second if spin else first | second))
        total[key] = total.get(key, 0) + 2 * weight * a * b
    check_term_count(len(total))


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
        parts = [Polynomial(table, size=size, spin=spin) for table in squared]
        if weights is not None and not isinstance(weights, Iterable):
            raise InputError(f"weights must be a list with one for each square, got {weights!r}")
        factors = [1] * len(parts) if weights is None else [finite(w, "a weight") for w in weights]
        if len(factors) != len(parts):
            raise InputError(f"{len(parts)} squares were given {len(factors)} weights")
        if sum(len(part.terms) ** 2 for part in parts) > 2 * _MAX_PRODUCTS:
            raise LimitError(f"the squares take more than the limit of {_MAX_PRODUCTS:,} products")
        rest = Polynomial({} if plus is None else plus, size=size, spin=spin)
        self._squares = tuple(zip(factors, parts, strict=True))
        total = dict(rest.terms)
        for weight, part in self._squares:
            add_square(total, weight, part.terms, spin)
        super().__init__(total, size=max(part.size for part in (rest, *parts)), spin=spin)

    @property
    def squares(self) -> tuple[tuple[Number, Polynomial], ...]:
        """Each weight, with the polynomial that is squared."""
        return self._squares
