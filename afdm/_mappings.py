"""How a group's index bits choose its permutation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from afdm._arguments import Bits, Ints
from afdm._constellation import to_bits, to_labels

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
        from afdm._ranking_kernel import permutations_of_ranks

        return permutations_of_ranks(np.array(bits, np.uint8, order="C"), self.size)

    def bits_of(self, permutations: Ints) -> Bits:
        from afdm._ranking_kernel import bits_of_ranks

        return bits_of_ranks(permutations, self.bits)

    def listed(self, purpose: str) -> Ints:
        """Return every label's permutation, for a ``purpose`` that cannot do without."""
        if self.size > _MAX_LISTED_SIZE:
            raise ValueError(
                f"a group of {self.size} has 2^{self.bits} permutations, and the limit for "
                f"{purpose} is a group of {_MAX_LISTED_SIZE}"
            )
        return self.permutations(to_bits(np.arange(1 << self.bits), self.bits))


def arrangements(size: int, distinct: int) -> int:
    """Count the orders of ``size`` phases that take ``distinct`` values, each as often."""
    return math.factorial(size) // math.factorial(size // distinct) ** distinct


@cache
def gray(size: int, distinct: int) -> Table:
    """Choose and label arrangements so that swapping two neighbouring phases costs few bits.

    Phase g has the value g mod ``distinct``, and the values lie on a circle. A swap costs the
    label bits that it changes and one symbol bit, or nothing if it leaves the table.
    """
    from afdm._labelling_kernel import close_labels

    orders = [tuple(slot % distinct for slot in range(size))]
    numbers, neighbours = {orders[0]: 0}, []
    for order in orders:
        row = []
        for i, j in combinations(range(size), 2):
            if (order[i] - order[j]) % distinct in (1, distinct - 1):
                swapped = (*order[:i], order[j], *order[i + 1 : j], order[i], *order[j + 1 :])
                if numbers.setdefault(swapped, len(orders)) == len(orders):
                    orders.append(swapped)
                row.append(numbers[swapped])
        neighbours.append(row)
    labels, kept = np.arange(len(orders)), 1 << len(orders).bit_length() - 1
    costs = (np.bitwise_count(labels[:, None] ^ labels).astype(np.int64) + 1) * (
        np.maximum.outer(labels, labels) < kept
    )
    found = close_labels(np.array(neighbours, np.int64), costs, 2 * len(neighbours[0]))
    values = np.array(orders)[np.argsort(found)[:kept]]
    slots = np.argsort(np.arange(size) % distinct, kind="stable")
    rows = slots[np.argsort(np.argsort(values, kind="stable"))]
    # Moving all subcarriers alike changes no distance, and makes label 0 the identity.
    return Table(np.ascontiguousarray(rows[:, np.argsort(rows[0])]))
