"""Term tables, and the limit on their size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import gas

if TYPE_CHECKING:
    import sympy

Terms = dict[tuple[int, ...], int | float]

MAX_TERMS = 130_000


def check_terms(count: int, what: str) -> None:
    """Refuse a table from its size alone, before it is built."""
    if count > MAX_TERMS:
        raise gas.LimitError(
            f"{what} would take {count:,} terms, beyond the limit of {MAX_TERMS:,}"
        )


def none_of(terms: Terms, symbols: Sequence[sympy.Symbol]) -> list[sympy.Rel]:
    """Return the constraint, if any, that no term with a coefficient has all its variables set."""
    import sympy

    products = [
        sympy.Mul(*(symbols[index] for index in term), evaluate=False)
        for term, coefficient in terms.items()
        if coefficient
    ]
    return [sympy.Eq(sympy.Add(*products, evaluate=False), 0, evaluate=False)] if products else []


def pair_table(values: np.ndarray) -> dict[tuple[int, ...], Any]:
    """Return (i, j) -> values[i, j] for i < j."""
    rows, columns = np.triu_indices(len(values), 1)
    keys = zip(rows.tolist(), columns.tolist(), strict=True)
    return dict(zip(keys, values[rows, columns].tolist(), strict=True))
