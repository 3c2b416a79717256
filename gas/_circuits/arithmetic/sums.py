"""A sum as a list of addends, and the gates that compute it within the ancillas at hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from gas._circuits.arithmetic.bit_heap import BitHeap, digits
from gas._circuits.arithmetic.workspace import ParityBit, Workspace
from gas._circuits.gates import Gates
from gas._model.polynomials.algebra import Monomial

Weighted = list[tuple[ParityBit, int]]


class Parity(NamedTuple):
    """A parity of key bits, which takes no AND."""

    bit: ParityBit
    weight: int

    @property
    def need(self) -> int:
        """The most ancillas that this adds to a heap's."""
        return len(digits(self.weight))

    def bits(self, workspace: Workspace, heap: BitHeap) -> Weighted:
        return [(self.bit, self.weight)]


class Majority(NamedTuple):
    of: tuple[ParityBit, ParityBit, ParityBit]
    weight: int

    @property
    def need(self) -> int:
        return 1 + len(digits(self.weight))

    def bits(self, workspace: Workspace, heap: BitHeap) -> Weighted:
        return [(workspace.majority(*self.of), self.weight)]


class Product(NamedTuple):
    monomial: Monomial
    weight: int

    @property
    def need(self) -> int:
        return len(self.monomial) - 1 + len(digits(self.weight))

    def bits(self, workspace: Workspace, heap: BitHeap) -> Weighted:
        return [(heap.product(self.monomial), self.weight)]


class Nested(NamedTuple):
    """Weighted bits that ``read`` makes of an inner sum's, for ``outer`` more ancillas."""

    inner: Sum
    read: Callable[[Workspace, list[ParityBit]], Weighted]
    outer: int

    @property
    def need(self) -> int:
        return self.inner.need + self.outer

    def bits(self, workspace: Workspace, heap: BitHeap) -> Weighted:
        spared = workspace.room - heap.room + min(self.outer, max(0, heap.room) // 3)
        workspace.limit -= spared
        inner = self.inner.compute(workspace)
        workspace.limit += spared
        return self.read(workspace, inner)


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
    def need(self) -> int:
        """The most ancillas that it takes if none is reused."""
        return sum(addend.need for addend in self.addends) + 2 * self.width * bool(self.addends)

    def plus(self, constant: int) -> Sum:
        return replace(self, constant=self.constant + self.scale * constant)

    def compute(self, workspace: Workspace, *, settle: bool = False) -> list[ParityBit]:
        """Return the bits, lowest first, without those that the scale keeps at 0.

        The last carries are kept, so that undoing them is free; ``settle`` frees them instead.
        """
        spills = settle or self.need > max(0, workspace.room)
        register = [workspace.take() for _ in range(self.width)] if spills else None
        beginning, heap = len(workspace.gates), BitHeap(workspace, self.width, self.constant)
        for addend in self.addends:
            if register is None or addend.need <= heap.room:
                for bit, weight in addend.bits(workspace, heap):
                    heap.add(bit, weight)
            else:
                heap = self._after_spilling(addend, workspace, heap, register)
        if register is not None and settle:
            heap.spill(register)
        bits = heap.finish(register)
        if register is not None:
            constant = Gates()
            constant.x(q for place, q in enumerate(register) if heap.constant >> place & 1)
            workspace.gates.insert(beginning, constant)
        return bits[(self.scale & -self.scale).bit_length() - 1 :]

    def _after_spilling(
        self, addend: Addend, workspace: Workspace, heap: BitHeap, register: list[int]
    ) -> BitHeap:
        heap.spill(register)
        start = workspace.mark()
        bits = addend.bits(workspace, heap)
        if len(bits) == 1 or sum(len(digits(weight)) for _, weight in bits) <= heap.room:
            for bit, weight in bits:
                heap.add(bit, weight)
            return heap
        # Even alone it is too much for one heap, so its ancillas must outlast several.
        stop, heap = workspace.mark(), BitHeap(workspace, self.width, heap.constant)
        for bit, weight in bits:
            if len(digits(weight)) > heap.room:
                heap.spill(register)
            heap.add(bit, weight)
        heap.spill(register)
        workspace.undo(start, stop)
        return BitHeap(workspace, self.width, heap.constant)
