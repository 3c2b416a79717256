"""Checks on the arrays of numbers that a formulation is given."""

from __future__ import annotations

import numbers

import numpy as np
from numpy.typing import ArrayLike

import gas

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
        steps_rounded_up = -((given.start - given.stop) // given.step)
        return max(0, steps_rounded_up)
    if isinstance(given, np.ndarray):
        return given.size
    if isinstance(given, list | tuple):
        return len(given)
    return 1


def real_array(given: ArrayLike | None, name: str) -> np.ndarray:
    """Return an array of real numbers, which may be infinite."""
    check_entries(given, name)
    try:
        array = np.asarray(given)
    except ValueError:
        raise gas.InputError(f"the rows of {name} differ in length") from None
    has_real_type = array.dtype.kind in "biuf"
    if not has_real_type and not all(isinstance(entry, numbers.Real) for entry in array.flat):
        raise gas.InputError(f"{name} must hold real numbers only")
    if (array != array).any():  # np.isnan does not take an array of Python's own numbers.
        raise gas.InputError(f"{name} must not hold nan")
    return array


def square_matrix(given: ArrayLike | None, name: str) -> np.ndarray:
    """Return a square matrix of real numbers, with at least one row."""
    matrix = real_array(given, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise gas.InputError(f"{name} must be a square matrix, got shape {matrix.shape}")
    return matrix


def exact(array: np.ndarray, name: str) -> np.ndarray:
    """Return finite numbers as Python's own. Integers become ints, which cannot wrap around."""
    entries = array.ravel().tolist()
    if any(abs(entry) == np.inf for entry in entries):
        raise gas.InputError(f"{name} must be finite")
    converted = [int(entry) if entry % 1 == 0 else entry for entry in entries]
    return np.array(converted, object).reshape(array.shape)
