"""How a group's index bits choose its permutation.

A label is a group's index bits, read as a number. Both mappings have the group's ``size``, its
number of ``bits``, the ``permutations`` for rows of bits, and all of them ``listed`` by label.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from _gas_base.errors import InputError
from afdm._arguments import Bits, Ints
from afdm._waveform.constellation import to_bits, to_labels

# The largest group whose permutations are ever listed. Arbitrary: it has 32,768 labels.
_MAX_LISTED_SIZE = 8


@dataclass(frozen=True)
class Table:
    """Label k chooses row k."""

    rows: Ints

    @property
    def size(self) -> int:
        return self.rows.shape[1]

    @property
    def bits(self) -> int:
        return len(self.rows).bit_length() - 1

    def permutations(self, bits: np.ndarray) -> Ints:
        return self.rows[to_labels(bits)]

    def listed(self, purpose: str) -> Ints:
        return self.rows


@dataclass(frozen=True)
class Lexicographic:
    """Label k chooses the permutation of rank k, up to the largest power of two."""

    size: int

    @cached_property
    def bits(self) -> int:
        return math.factorial(self.size).bit_length() - 1

    @cached_property
    def last(self) -> Ints:
        """The permutation of the highest label."""
        return self.permutations(np.ones((1, self.bits), np.uint8))[0]

    def permutations(self, bits: np.ndarray) -> Ints:
        from afdm._codebooks.ranking_kernel import permutations_of_ranks

        return permutations_of_ranks(np.array(bits, np.uint8, order="C"), self.size)

    def bits_of(self, permutations: Ints) -> Bits:
        """Invert `permutations`."""
        from afdm._codebooks.ranking_kernel import bits_of_ranks

        return bits_of_ranks(permutations, self.bits)

    def listed(self, purpose: str) -> Ints:
        """Return every label's permutation, for a ``purpose`` that cannot do without."""
        if self.size > _MAX_LISTED_SIZE:
            raise InputError(
                f"a group of {self.size} has 2^{self.bits} permutations, and the limit for "
                f"{purpose} is a group of {_MAX_LISTED_SIZE}"
            )
        return self.permutations(to_bits(np.arange(1 << self.bits), self.bits))
