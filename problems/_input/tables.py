"""Checked numbers, and the limit on the term tables that are built from them."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

import gas

if TYPE_CHECKING:
    import sympy

Registers = Literal["one-hot", "binary"]
Terms = dict[tuple[int, ...], int | float]

Listed = tuple[np.ndarray, float | None]
"""What a lister returns: rows of bits, and the value up to which none is missing."""
Found = tuple[np.ndarray | None, int | None, bool]
"""What a classical method returns: its best bits, its steps, and whether they are proven best."""

MAX_TERMS = 130_000
# Derived: this holds the largest matrix that any formulation takes, of 1,400 points.
_MAX_ENTRIES = 2_000_000


def check_terms(count: int, what: str) -> None:
    """Refuse a table from its size alone, before it is built."""
    if count > MAX_TERMS:
        raise gas.LimitError(
            f"{what} would take {count:,} terms, beyond the limit of {MAX_TERMS:,}"
        )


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


def check_registers(registers: str) -> None:
    if registers not in ("one-hot", "binary"):
        raise gas.InputError(f"unknown registers {registers!r}; choose from one-hot, binary")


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


def none_of(terms: Terms, symbols: Sequence[sympy.Symbol]) -> list[sympy.Rel]:
    """Return the constraint, if any, that no term with a coefficient has all its variables set."""
    import sympy

    products = [
        sympy.Mul(*(symbols[index] for index in term), evaluate=False)
        for term, coefficient in terms.items()
        if coefficient
    ]
    return [sympy.Eq(sympy.Add(*products, evaluate=False), 0, evaluate=False)] if products else []


def register_bits(held: np.ndarray, values: int, registers: Registers) -> np.ndarray:
    """Return the bits of registers that hold numbers below ``values``, along the last axis."""
    numbers = np.arange(values)[:, None]
    binary = (numbers >> np.arange((values - 1).bit_length())) & 1
    codes = (numbers == numbers.T if registers == "one-hot" else binary).astype(np.uint8)
    return codes[held].reshape(*held.shape[:-1], held.shape[-1] * codes.shape[1])


def subset_bits(members: Sequence[int], size: int) -> np.ndarray:
    return np.isin(np.arange(size), members).astype(np.uint8)
