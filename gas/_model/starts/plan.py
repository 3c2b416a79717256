"""A start while it is being chosen: the blocks so far, and the constraints that are left."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gas._model.bits.constraints import Constraint
from gas._model.numbers import Number
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.interface import Block
from gas._model.starts.ranged_rows import ranged_rows

# The width assumed for a register whose coefficients are yet to be rounded. Arbitrary.
_TYPICAL_WIDTH = 12
# The CX gates that a register adds whatever its terms. Arbitrary: those of two Toffolis.
_PRICE_PER_REGISTER = 12
# Derived: a rotation's reflection undoes the start and prepares it again.
_STARTS_PER_ROTATION = 2


class Proposal(NamedTuple):
    """A block that a recogniser offers for the start."""

    block: Block
    constraints: Sequence[Constraint]
    """Those that the oracle then need not check.

    The block's strings must be exactly those that meet these, and lie in the blocks it replaces.
    """
    replaces: Sequence[Block] = ()
    """The plan's blocks that it covers and takes over. It is ignored if it overlaps any other."""
    only_if_cheaper: bool = False
    """Whether it may cost more gates than it saves, so that by default it is weighed first."""


class Contradiction(Exception):
    """No string meets the constraints."""


class Plan:
    """Blocks on disjoint bits, and the predicted price of a rotation with them.

    Recognisers read it, and only `choose_start` changes it. A price is a rough count of CX gates.

    Attributes:
        size: The problem's number of bits.
        blocks: The blocks so far, as the keys.
        absorbed: The constraints that those blocks stand for, as the keys.
        zero_row: The bits that constraints force to be zero.
        rows: The other linear constraints that touch no declared block, without those bits.
        duplicate_rows: Rows that no candidate has to meet, but that leave out second encodings
            of integers.
    """

    def __init__(
        self,
        size: int,
        objectives: Sequence[Mapping[Monomial, Number]],
        constraints: Sequence[Constraint],
        duplicates: Sequence[Constraint],
        declared: Sequence[Proposal],
    ) -> None:
        self.size = size
        self.blocks: dict[Block, None] = {}
        self.absorbed: dict[Constraint, None] = {}
        self._oracle_prices = {c: _oracle_price(c.terms) for c in constraints}
        self._block_of_bit: dict[int, Block] = {}
        self._price = sum(map(_oracle_price, objectives)) + sum(self._oracle_prices.values())
        for proposal in declared:
            self.take(proposal)

        on_free_bits = [c for c in self.remaining if all(map(self.is_free, c.terms))]
        self.zero_row, self.rows = ranged_rows(on_free_bits)
        _, self.duplicate_rows = ranged_rows(duplicates)

    @property
    def remaining(self) -> tuple[Constraint, ...]:
        """The constraints that are left to the oracle so far, linear or not.

        This is a copy, so a recogniser can loop over it while its proposals are being taken.
        """
        return tuple(self._oracle_prices)

    def is_free(self, bits: Iterable[int]) -> bool:
        """Return whether no block has any of these bits."""
        return self._block_of_bit.keys().isdisjoint(bits)

    def blocks_on(self, bits: Iterable[int]) -> list[Block]:
        """Return the blocks that have any of these bits, in the order of the bits."""
        owners = (self._block_of_bit[bit] for bit in bits if bit in self._block_of_bit)
        return list(dict.fromkeys(owners))

    def fits(self, proposal: Proposal) -> bool:
        """Return whether a proposal covers the blocks that it replaces, and overlaps no other."""
        members = set(proposal.block.members)
        if not all(members.issuperset(old.members) for old in proposal.replaces):
            return False
        return set(self.blocks_on(members)) == set(proposal.replaces)

    def is_cheaper_with(self, proposal: Proposal) -> bool:
        """Predict whether a search would take fewer gates with this block.

        A search of S candidates takes about √S rotations. So the block pays if S shrinks by more
        than the square of the factor by which the price of a rotation grows.
        """
        block, replaced = proposal.block, proposal.replaces
        free_bits = len(block.members) - sum(len(old.members) for old in replaced)
        log_count_before = free_bits + sum(math.log2(old.count) for old in replaced)
        log_shrinkage = log_count_before - math.log2(block.count)
        growth = self._price_with(proposal) / self._price
        return 2 * math.log2(growth) < log_shrinkage

    def take(self, proposal: Proposal) -> None:
        """Add a block that fits."""
        self._price = self._price_with(proposal)
        for replaced in proposal.replaces:
            del self.blocks[replaced]
        self.blocks[proposal.block] = None
        self._block_of_bit |= dict.fromkeys(proposal.block.members, proposal.block)
        for constraint in proposal.constraints:
            self._oracle_prices.pop(constraint, None)
            self.absorbed[constraint] = None

    def _price_with(self, proposal: Proposal) -> int:
        added_to_start = proposal.block.price - sum(old.price for old in proposal.replaces)
        saved_in_oracle = sum(self._oracle_prices.get(c, 0) for c in set(proposal.constraints))
        return self._price + _STARTS_PER_ROTATION * added_to_start - saved_in_oracle


def _oracle_price(terms: Mapping[Monomial, Number]) -> int:
    """Return about the CX gates that write a polynomial into its register and erase it."""
    if all(c % 1 == 0 for c in terms.values()):
        magnitude = sum(max(c, -c) for monomial, c in terms.items() if monomial)
        width = int(magnitude).bit_length() + 1
    else:
        width = _TYPICAL_WIDTH
    term_gates = 2 * width * len(terms)
    fourier_gates = width**2
    return term_gates + fourier_gates + _PRICE_PER_REGISTER
