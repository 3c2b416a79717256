"""A block of fixed weight, whose start is a Dicke state."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from _gas_base.errors import LimitError
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.candidates import Bits
from gas._model.starts.interface import Block
from gas._model.starts.plan import Plan, Proposal
from gas._model.starts.ranged_rows import RangedRow
from gas._model.starts.zdd import DEAD, Zdd

# Derived: a shift with two controls, in the circuit of `gas._circuits.start.group`, has 6 CX.
_PRICE_PER_SHIFT = 6
# The most for size × weight, which bounds enumeration's nodes and its table of gains.
# Arbitrary: the table then takes 128 MiB.
_MAX_ENTRIES = 1 << 24
# The most steps that a pass may take. Arbitrary: at 1 ns each, they take some 20 minutes.
_MAX_STEPS = 1 << 40


@dataclass(frozen=True)
class Group(Block):
    """Bits of which exactly ``weight`` are set."""

    # A problem's fingerprint hashes the repr, and so the names of this class and of its fields.
    members: tuple[int, ...]
    weight: int

    @cached_property
    def count(self) -> int:
        return math.comb(len(self.members), self.weight)

    @property
    def price(self) -> int:
        size = len(self.members)
        return _PRICE_PER_SHIFT * size * min(self.weight, size - self.weight)

    def contains(self, bits: Bits) -> bool:
        return bool(bits[list(self.members)].sum() == self.weight)

    def sample(self, rng: np.random.Generator) -> list[int]:
        if self.weight == 0:
            return []
        return rng.choice(self.members, self.weight, replace=False).tolist()

    def __str__(self) -> str:
        return f"exactly {self.weight} of {len(self.members)} bits"

    @property
    def max_weight(self) -> int:
        return self.weight

    @property
    def rows(self) -> list[RangedRow]:
        return [RangedRow(dict.fromkeys(self.members, 1), self.weight, self.weight)]

    def as_constraints(self) -> tuple[Constraint, ...]:
        """Return the equality that states it, or nothing if it has no bits."""
        if not self.members:
            return ()
        terms: dict[Monomial, int] = {(bit,): 1 for bit in self.members}
        terms[()] = -self.weight
        return (Constraint(terms, equality=True),)

    def check_enumerable(self, candidates: int) -> None:
        size = len(self.members)
        zeros = size - self.weight
        # With nearly all of many bits set, each candidate costs the square of their number.
        steps = candidates * (self.weight / (zeros + 1)) ** 2
        if size * self.weight > _MAX_ENTRIES or steps > _MAX_STEPS:
            raise LimitError(
                f"choosing {self.weight:,} of {size:,} bits is beyond the limit for enumeration",
                advice=f"let the variables stand for the {zeros:,} that are left out",
            )

    def add_paths(self, zdd: Zdd, first: int, after: int) -> int:
        """Add a node for each number of ones and of zeros that can come before a member."""
        most_zeros = len(self.members) - self.weight
        # [zeros]: the node that follows a 1, which at first is the last 1 of the string.
        after_one = [after] * (most_zeros + 1)
        for ones in reversed(range(self.weight)):
            node = DEAD
            for zeros in reversed(range(most_zeros + 1)):
                node = zdd.add(first + ones + zeros, high=after_one[zeros], low=node)
                after_one[zeros] = node
        return after_one[0]


def recognise_zeros(plan: Plan) -> Iterator[Proposal]:
    """Propose one group of weight 0, for all the bits that constraints force to be zero."""
    row = plan.zero_row
    if row.weights:
        yield Proposal(Group(tuple(row.weights), 0), row.sources)


def recognise(plan: Plan) -> Iterator[Proposal]:
    """Propose a group for each row that says "exactly K of these bits", the longest first."""
    rows = [row for row in plan.rows if row.is_cardinality and row.is_equality]
    rows.sort(key=lambda row: -len(row.weights))
    for row in rows:
        if plan.is_free(row.weights):
            yield Proposal(Group(tuple(row.weights), row.low), row.sources)
