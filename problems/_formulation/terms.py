"""Term tables, and the limit on their size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import gas

if TYPE_CHECKING:
    import sympy

Terms = dict[tuple[int, ...], int | float]
"""Each product of variables, by their indices, with its coefficient."""

# The largest table that a formulation builds. Arbitrary: it admits a tour of 52 cities, whose
# estimate takes about 7 s and 0.6 GB.
MAX_TERMS = 130_000


def check_terms(count: int, what: str) -> None:
    """Refuse a table from its size alone, before it is built."""
    if count > MAX_TERMS:
        raise gas.LimitError(
            f"{what} would take {count:,} terms, beyond the limit of {MAX_TERMS:,}"
        )


def pair_table(values: np.ndarray) -> dict[tuple[int, ...], Any]:
    """Return (i, j) -> values[i, j] for i < j."""
    rows, columns = np.triu_indices(len(values), 1)
    keys = zip(rows.tolist(), columns.tolist(), strict=True)
    return dict(zip(keys, values[rows, columns].tolist(), strict=True))


def none_of(terms: Terms, symbols: Sequence[sympy.Symbol]) -> list[sympy.Rel]:
    """Return the constraint, if any, that no term with a coefficient has all its variables set."""
    import sympy

    products = []
    for term, coefficient in terms.items():
        if coefficient:
            factors = [symbols[index] for index in term]
            products.append(sympy.Mul(*factors, evaluate=False))
    if not products:
        return []
    violations = sympy.Add(*products, evaluate=False)
    return [sympy.Eq(violations, 0, evaluate=False)]
