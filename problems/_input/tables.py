"""Checked numbers, and the limit on the term tables that are built from them."""

from __future__ import annotations

import numbers

import numpy as np
from numpy.typing import ArrayLike

import gas

Listed = tuple[np.ndarray, float | None]
"""What a lister returns: rows of bits, and the value up to which none is missing."""
Found = tuple[np.ndarray | None, int | None, bool]
"""What a classical method returns: its best bits, its steps, and whether they are proven best."""

# Derived: this holds the largest matrix that any formulation takes, of 1,400 points.
_MAX_ENTRIES = 2_000_000


def check_entries(given: object, name: str, limit: int = _MAX_ENTRIES) -> None:
    """Refuse an array, or a list of rows, by its shape alone, before NumPy copies it."""
    count = _length(given)
    if isinstance(given, list | tuple) and given:
        count *= _length(given[0])
    if count > limit:
        raise gas.LimitError(f"{name} has {count:,} entries, beyond the limit of {limit:,}")


def _length(given: object) -> int:
    if isinstance(given, range):  # len() fails on a very long one.
        return max(0, -((given.start - given.stop) // given.step))
    if isinstance(given, np.ndarray):
        return given.size
    return len(given) if isinstance(given, list | tuple) else 1


def real_array(given: ArrayLike | None, name: str) -> np.ndarray:
    """Return an array of real numbers, which may be infinite."""
    check_entries(given, name)
    try:
        array = np.asarray(given)
    except ValueError:
        raise gas.InputError(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biuf" and not all(isinstance(x, numbers.Real) for x in array.flat):
        raise gas.InputError(f"{name} must hold real numbers only")
    if (array != array).any():
        raise gas.InputError(f"{name} must not hold nan")
    return array


def square_matrix(given: ArrayLike | None, name: str) -> np.ndarray:
    matrix = real_array(given, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise gas.InputError(f"{name} must be a square matrix, got shape {matrix.shape}")
    return matrix


def exact(array: np.ndarray, name: str) -> np.ndarray:
    """Return finite numbers as Python's own, whole ones as integers, which cannot wrap around."""
    items = array.ravel().tolist()
    if any(abs(item) == np.inf for item in items):
        raise gas.InputError(f"{name} must be finite")
    return np.array([item if item % 1 else int(item) for item in items], object).reshape(
        array.shape
    )
