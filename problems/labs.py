"""Low-autocorrelation binary sequences."""

from __future__ import annotations

from collections import Counter
from itertools import combinations

import gas

__all__ = ["labs"]

_MAX_SIZE = 160


def _signs(assignment: dict[str, int]) -> str:
    return "".join("+-"[bit] for bit in assignment.values())


def labs(size: int) -> gas.Problem:
    """Find a ±1 sequence of least sidelobe energy, Σ_k (Σ_i s_i s_{i+k})²: a quartic.

    Args:
        size: The sequence's length.

    >>> gas.solve(labs(13), seed=1).value
    6
    """
    if not 1 <= size <= _MAX_SIZE:
        raise gas.InputError(f"size must be from 1 to the limit of {_MAX_SIZE}, got {size}")
    terms: Counter[tuple[int, ...]] = Counter()
    for lag in range(1, size):
        terms[()] += size - lag
        for i, j in combinations(range(size - lag), 2):
            terms[tuple(sorted({i, i + lag} ^ {j, j + lag}))] += 2
    return gas.Problem(gas.Polynomial(terms, size=size, spin=True), decoder=_signs)
