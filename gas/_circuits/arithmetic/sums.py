"""A sum as a list of addends, and the gates that compute it within the ancillas at hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from gas._circuits.arithmetic.heap import Heap, digits
from gas._circuits.arithmetic.tape import Tape, Wire
from gas._circuits.gates import Gates
from gas._model.polynomials.algebra import Monomial

Weighted = list[tuple[Wire, int]]


class Parity(NamedTuple):
    """A parity of key bits, which takes no AND."""

    bit: Wire
    weight: int

    @property
    def need(self) -> int:
        """The most ancillas that this adds to a heap's."""
        return len(digits(self.weight))

    def bits(self, tape: Tape, heap: Heap) -> Weighted:
        return [(self.bit, self.weight)]


class Majority(NamedTuple):
    of: tuple[Wire, Wire, Wire]
    weight: int

    @property
    def need(self) -> int:
        return 1 + len(digits(self.weight))

    def bits(self, tape: Tape, heap: Heap) -> Weighted:
        return [(tape.majority(*self.of), self.weight)]


class Product(NamedTuple):
    monomial: Monomial
    weight: int

    @property
    def need(self) -> int:
        return len(self.monomial) - 1 + len(digits(self.weight))

    def bits(self, tape: Tape, heap: Heap) -> Weighted:
        return [(heap.product(self.monomial), self.weight)]


class Nested(NamedTuple):
    """Weighted bits that ``read`` makes of an inner sum's, for ``outer`` more ancillas."""

    inner: Sum
    read: Callable[[Tape, list[Wire]], Weighted]
    outer: int

    @property
    def need(self) -> int:
        return self.inner.need + self.outer

    def bits(self, tape: Tape, heap: Heap) -> Weighted:
        spared = tape.room - heap.room + min(self.outer, max(0, heap.room) // 3)
        tape.limit -= spared
        inner = self.inner.compute(tape)
        tape.limit += spared
        return self.read(tape, inner)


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

    def compute(self, tape: Tape, *, settle: bool = False) -> list[Wire]:
        """Return the bits, lowest first, without those that the scale keeps at 0.

        The last carries are kept, so that undoing them is free; ``settle`` frees them instead.
        """
        spills = settle or self.need > max(0, tape.room)
        register = [tape.take() for _ in range(self.width)] if spills else None
        beginning, heap = len(tape.gates), Heap(tape, self.width, self.constant)
        for addend in self.addends:
            if register is None or addend.need <= heap.room:
                for bit, weight in addend.bits(tape, heap):
                    heap.add(bit, weight)
            else:
                heap = self._after_spilling(addend, tape, heap, register)
        if register is not None and settle:
            heap.spill(register)
        bits = heap.finish(register)
        if register is not None:
            constant = Gates()
            constant.x(q for place, q in enumerate(register) if heap.constant >> place & 1)
            tape.gates.insert(beginning, constant)
        return bits[(self.scale & -self.scale).bit_length() - 1 :]

    def _after_spilling(self, addend: Addend, tape: Tape, heap: Heap, register: list[int]) -> Heap:
        heap.spill(register)
        start = tape.mark()
        bits = addend.bits(tape, heap)
        if len(bits) == 1 or sum(len(digits(weight)) for _, weight in bits) <= heap.room:
            for bit, weight in bits:
                heap.add(bit, weight)
            return heap
        # Even alone it is too much for one heap, so its ancillas must outlast several.
        stop, heap = tape.mark(), Heap(tape, self.width, heap.constant)
        for bit, weight in bits:
            if len(digits(weight)) > heap.room:
                heap.spill(register)
            heap.add(bit, weight)
        heap.spill(register)
        tape.undo(start, stop)
        return Heap(tape, self.width, heap.constant)
