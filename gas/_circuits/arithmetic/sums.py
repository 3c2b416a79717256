"""A sum as a list of addends, and the gates that compute it within the ancillas at hand.

Each kind of addend has ``ancillas``, the most that it adds to a heap's, and ``compute``, which
writes its gates and returns the weighted bits that go on the heap.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from gas._circuits.arithmetic.bit_heap import BitHeap, signed_digits
from gas._circuits.arithmetic.workspace import ParityBit, Workspace
from gas._circuits.gates import Gates
from gas._model.polynomials.algebra import Monomial

WeightedBits = list[tuple[ParityBit, int]]

# Arbitrary: an inner sum leaves at most one in so many of the free ancillas for what reads it.
_READER_SHARE_DIVISOR = 3


class Parity(NamedTuple):
    """A parity of key bits, which takes no AND."""

    bit: ParityBit
    weight: int

    @property
    def ancillas(self) -> int:
        return len(signed_digits(self.weight))

    def compute(self, workspace: Workspace, heap: BitHeap) -> WeightedBits:
        return [(self.bit, self.weight)]


class Majority(NamedTuple):
    """The majority of three parities, which takes one AND."""

    bits: tuple[ParityBit, ParityBit, ParityBit]
    weight: int

    @property
    def ancillas(self) -> int:
        return 1 + len(signed_digits(self.weight))

    def compute(self, workspace: Workspace, heap: BitHeap) -> WeightedBits:
        return [(workspace.majority(*self.bits), self.weight)]


class Product(NamedTuple):
    """A product of d key bits, which takes up to d − 1 ANDs."""

    monomial: Monomial
    weight: int

    @property
    def ancillas(self) -> int:
        return len(self.monomial) - 1 + len(signed_digits(self.weight))

    def compute(self, workspace: Workspace, heap: BitHeap) -> WeightedBits:
        return [(heap.product(self.monomial), self.weight)]


class Nested(NamedTuple):
    """A function of an inner sum, such as its square.

    Attributes:
        inner: The sum.
        read: Turns the bits of that sum into the weighted bits of the function.
        reader_ancillas: The most ancillas that those take, with their adders.
    """

    inner: Sum
    read: Callable[[Workspace, list[ParityBit]], WeightedBits]
    reader_ancillas: int

    @property
    def ancillas(self) -> int:
        return self.inner.ancillas + self.reader_ancillas

    def compute(self, workspace: Workspace, heap: BitHeap) -> WeightedBits:
        for_outer_heap = workspace.room - heap.room
        for_reader = min(self.reader_ancillas, max(0, heap.room) // _READER_SHARE_DIVISOR)
        workspace.budget -= for_outer_heap + for_reader
        inner_bits = self.inner.compute(workspace)
        workspace.budget += for_outer_heap + for_reader
        return self.read(workspace, inner_bits)


Addend = Parity | Majority | Product | Nested


@dataclass(frozen=True)
class Sum:
    """The addends and the constant make ``scale`` times a value, modulo 2^width.

    ``cost`` estimates the ANDs, to choose between ways of writing one value.
    """

    addends: Sequence[Addend]
    constant: int
    width: int
    scale: int = 1
    cost: float = 0

    @cached_property
    def ancillas(self) -> int:
        """The most ancillas that it takes if none is reused."""
        if not self.addends:
            return 0
        return sum(addend.ancillas for addend in self.addends) + 2 * self.width

    def plus(self, constant: int) -> Sum:
        """Return the sum whose value is larger by this much."""
        return replace(self, constant=self.constant + self.scale * constant)

    def compute(self, workspace: Workspace, *, free_carries: bool = False) -> list[ParityBit]:
        """Return the bits, lowest first, without those that the scale keeps at 0.

        The last carries are kept by default, so that they are paid for only once.
        """
        if free_carries or self.ancillas > max(0, workspace.room):
            bits = self._compute_in_register(workspace, free_carries)
        else:
            heap = BitHeap(workspace, self.width, self.constant)
            for addend in self.addends:
                _add_all(heap, addend.compute(workspace, heap))
            bits = heap.finish(None)
        trailing_zeros = (self.scale & -self.scale).bit_length() - 1
        return bits[trailing_zeros:]

    def _compute_in_register(self, workspace: Workspace, free_carries: bool) -> list[ParityBit]:
        """Spill the heap into a register whenever the next addend would not fit."""
        register = [workspace.take_ancilla() for _ in range(self.width)]
        first_gate = len(workspace.gates)
        heap = BitHeap(workspace, self.width, self.constant)
        for addend in self.addends:
            if addend.ancillas <= heap.room:
                _add_all(heap, addend.compute(workspace, heap))
            else:
                heap.spill(register)
                heap = self._add_to_empty_heap(addend, workspace, heap, register)
        if free_carries:
            heap.spill(register)
        bits = heap.finish(register)

        # The constant is known only at the end. As the register's first value, it takes no adder.
        constant = Gates()
        constant.x(qubit for place, qubit in enumerate(register) if (heap.constant >> place) & 1)
        workspace.gates.insert(first_gate, constant)
        return bits

    def _add_to_empty_heap(
        self, addend: Addend, workspace: Workspace, heap: BitHeap, register: list[int]
    ) -> BitHeap:
        """Add an addend that may be too large even so, and return the heap to go on with."""
        before = workspace.checkpoint()
        weighted_bits = addend.compute(workspace, heap)
        digit_count = sum(len(signed_digits(weight)) for _, weight in weighted_bits)
        if len(weighted_bits) == 1 or digit_count <= heap.room:
            _add_all(heap, weighted_bits)
            return heap

        # Its ancillas must outlast several spills, so they go below a new heap.
        computed = workspace.checkpoint()
        heap = BitHeap(workspace, self.width, heap.constant)
        for bit, weight in weighted_bits:
            if len(signed_digits(weight)) > heap.room:
                heap.spill(register)
            heap.add(bit, weight)
        heap.spill(register)
        workspace.undo(before, computed)
        return BitHeap(workspace, self.width, heap.constant)


def _add_all(heap: BitHeap, weighted_bits: WeightedBits) -> None:
    for bit, weight in weighted_bits:
        heap.add(bit, weight)
