"""Low-autocorrelation binary sequences."""

from __future__ import annotations

import gas

__all__ = ["labs"]

# The longest sequence. Arbitrary: its quartic has some 340,000 terms.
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
    autocorrelations = []
    for lag in range(1, size):
        autocorrelations.append({(i, i + lag): 1 for i in range(size - lag)})
    energy = gas.SumOfSquares(autocorrelations, size=size, spin=True)
    return gas.Problem(energy, decoder=_signs)
