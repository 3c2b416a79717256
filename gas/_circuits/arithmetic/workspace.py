"""Gates on bits that are parities of qubits, with ancillas taken and returned in stack order."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gas._circuits.gates import Gates


class ParityBit(NamedTuple):
    """The parity of some qubits, perhaps negated. It needs no qubit of its own.

    An ``owned`` one is a single ancilla that nothing else reads, so an adder may overwrite it.
    """

    qubits: frozenset[int]
    flipped: bool = False
    owned: bool = False

    def __invert__(self) -> ParityBit:
        return ParityBit(self.qubits, not self.flipped, self.owned)

    def __xor__(self, other: ParityBit) -> ParityBit:
        return ParityBit(self.qubits ^ other.qubits, self.flipped != other.flipped)


ZERO = ParityBit(frozenset())
ONE = ~ZERO


def parity_of(*qubits: int, owned: bool = False) -> ParityBit:
    return ParityBit(frozenset(qubits), False, owned)


class Checkpoint(NamedTuple):
    gates: int
    top: int


class Workspace:
    """Qubits from ``top`` up are 0. The ``limit`` is a wish, which callers heed where they can."""

    def __init__(self, top: int, limit: int) -> None:
        self.gates = Gates()
        self.top = self.peak = top
        self.limit = limit

    @property
    def room(self) -> int:
        return self.limit - self.top

    def take(self) -> int:
        self.top += 1
        self.peak = max(self.peak, self.top)
        return self.top - 1

    def mark(self) -> Checkpoint:
        return Checkpoint(len(self.gates), self.top)

    def undo(self, start: Checkpoint, stop: Checkpoint | None = None) -> None:
        """Undo the gates between two marks, and return every ancilla taken since the first."""
        self.gates.extend(self.gates.inverse(start.gates, stop and stop.gates))
        self.top = start.top

    def load(self, bit: ParityBit, target: int) -> None:
        """Flip the target where the bit is 1."""
        for qubit in sorted(bit.qubits):
            self.gates.cx(qubit, target)
        if bit.flipped:
            self.gates.x([target])

    def conjunction(self, first: ParityBit, second: ParityBit) -> int:
        """Return a new ancilla that holds the AND of two bits."""
        target = self.take()
        if not first.qubits:
            self.load(second if first.flipped else ZERO, target)
        elif not second.qubits:
            self.load(first if second.flipped else ZERO, target)
        elif first.qubits == second.qubits:
            self.load(first if first.flipped == second.flipped else ZERO, target)
        else:
            # Each parity is gathered on one of its own qubits for the moment.
            left = max(first.qubits)
            rest = first ^ parity_of(left)
            second = second ^ rest if left in second.qubits else second
            right = max(second.qubits - {left})
            gatherings = [(rest, left), (second ^ parity_of(right), right)]
            for gathering in gatherings:
                self.load(*gathering)
            self.gates.conjoin(left, right, target)
            for gathering in reversed(gatherings):
                self.load(*gathering)
        return target

    def majority(self, first: ParityBit, second: ParityBit, third: ParityBit) -> ParityBit:
        target = self.conjunction(first ^ second, first ^ third)
        self.load(first, target)
        return parity_of(target, owned=True)

    def add(self, total: int, first: ParityBit, second: ParityBit = ZERO) -> ParityBit:
        """Add one bit or two to a qubit, and return the carry: a full adder of one AND."""
        self.load(second, total)
        carry = self.conjunction(parity_of(total), first ^ second)
        self.load(second, carry)
        self.load(first, total)
        return parity_of(carry, owned=True)

    def writable(self, bit: ParityBit) -> int:
        """Return a qubit that holds the bit, and may be overwritten."""
        if not bit.owned:
            self.load(bit, qubit := self.take())
            return qubit
        (qubit,) = bit.qubits
        self.gates.x([qubit] if bit.flipped else [])
        return qubit

    def all_of(self, bits: Iterable[ParityBit]) -> ParityBit:
        """Return the AND of any number of bits, by a balanced tree."""
        queue = [bit for bit in bits if bit != ONE]
        if ZERO in queue:
            return ZERO
        for place in range(0, 2 * len(queue) - 2, 2):
            queue.append(parity_of(self.conjunction(queue[place], queue[place + 1])))
        return queue[-1] if queue else ONE

    def negate_where(self, bits: Iterable[ParityBit]) -> Gates:
        """Return gates that negate the states in which all the bits are 1, and clean up."""
        own = Workspace(self.top, self.limit)
        start = own.mark()
        bit = own.all_of(bits)
        if bit == ZERO:
            return Gates()
        qubit = own.writable(bit._replace(owned=len(bit.qubits) == 1))
        stop = own.mark()
        own.gates.z(qubit)
        own.undo(start, stop)
        self.peak = max(self.peak, own.peak)
        return own.gates
