"""A candidate as an array of bits, and which monomials are active on one."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._model.polynomials.algebra import Monomial

Bits = NDArray[np.uint8]

# The most variables or bits in a problem. Arbitrary: far more than any backend can search.
MAX_BITS = 100_000


def check_bit_count(count: int) -> None:
    """Refuse more than MAX_BITS variables."""
    if count > MAX_BITS:
        raise LimitError(f"{count:,} variables or bits is beyond the limit of {MAX_BITS:,}")


class Activity:
    """Says which of many monomials are 1 on a candidate, or which have odd parity.

    The monomials' indices lie end to end in one array. A running sum of the candidate's bits over
    that array then counts the ones in every monomial at once.
    """

    def __init__(self, monomials: Iterable[Monomial], *, parity: bool = False) -> None:
        listed = list(monomials)
        self._parity = parity
        self._lengths = np.fromiter(map(len, listed), np.intp, len(listed))
        self._ends = np.cumsum(self._lengths)
        self._starts = self._ends - self._lengths
        self._indices = np.array([i for monomial in listed for i in monomial], np.intp)

    def __call__(self, bits: Bits) -> NDArray[np.bool_]:
        running = np.zeros(len(self._indices) + 1, np.intp)
        np.add.accumulate(bits[self._indices], dtype=np.intp, out=running[1:])
        ones = running[self._ends] - running[self._starts]
        if self._parity:
            return (ones & 1) == 1
        return ones == self._lengths
