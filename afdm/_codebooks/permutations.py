"""Permutations of 0..N − 1, and their ranks in lexicographic order."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from afdm._arguments import MAX_SUBCARRIERS, Ints, numeric

# An error shows a longer permutation by its ends only. Arbitrary.
_MAX_SHOWN = 32


def permutations(values: Any, what: str, length: int | None = None) -> Ints:
    """Check one permutation, or a row of them."""
    array = numeric(values, what, int, length)
    size = array.shape[-1]
    rows = np.atleast_2d(array)
    is_wrong = (np.sort(rows, axis=-1) != np.arange(size)).any(axis=-1)
    if is_wrong.any():
        shown = np.array2string(rows[is_wrong.argmax()], threshold=_MAX_SHOWN)
        raise InputError(f"{what}: {shown} is not a permutation of 0..{size - 1}")
    return array


def distinct_permutations(values: Any, length: int | None = None) -> Ints:
    """Check a codebook: one or more permutations, none repeated."""
    if isinstance(values, Sequence | np.ndarray) and not len(values):
        raise InputError("the codebook is empty")
    if isinstance(values, str | os.PathLike):
        raise InputError(
            "the codebook is a path", advice=f"pass afdm.Codebook.load({str(values)!r})"
        )
    array = permutations(values, "the codebook")
    if array.ndim == 2 and length not in (None, array.shape[1]):
        raise InputError(
            f"the codebook is for {array.shape[1]} subcarriers, and the link has {length}"
        )
    if array.ndim != 2 or not array.size:
        raise InputError("the codebook must be a list of permutations, such as [[0, 1], [1, 0]]")
    first_seen: dict[bytes, int] = {}
    for index, row in enumerate(array):
        earlier = first_seen.setdefault(row.tobytes(), index)
        if earlier != index:
            raise InputError(f"codewords {earlier} and {index} are the same permutation, repeated")
    return array


def rank(permutation: Sequence[int]) -> int:
    """Return a permutation's lexicographic rank, 0 for the identity, exactly for any N.

    >>> rank([2, 0, 1])
    4
    """
    order = permutations(permutation, "the permutation")
    if order.ndim != 1:
        raise InputError(f"rank takes one permutation, got shape {order.shape}")
    total = 0
    for position, value in enumerate(order):
        smaller_after = int((order[position:] < value).sum())
        total = total * (len(order) - position) + smaller_after
    return total


def unrank(index: int, size: int) -> tuple[int, ...]:
    """Return the permutation of 0..size − 1 that has this lexicographic rank.

    >>> unrank(4, 3)
    (2, 0, 1)
    """
    size = checked_integer(size, "size", 1, MAX_SUBCARRIERS)
    index = checked_integer(index, "the rank")
    if index >= math.factorial(size):
        raise InputError(f"the rank must be below {size}!, the number of permutations")
    digits = []
    for radix in range(1, size + 1):
        index, digit = divmod(index, radix)
        digits.append(digit)
    unused = list(range(size))
    return tuple(unused.pop(digit) for digit in reversed(digits))
