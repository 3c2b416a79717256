"""Gates on bits that are parities of qubits, with ancillas taken and returned in stack order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from gas._circuits.gates import Gates


class ParityBit(NamedTuple):
    """The parity of some qubits, perhaps negated. It needs no qubit of its own.

    So ``a ^ b`` and ``~a`` cost no gate. An ``owned`` bit is a single ancilla that nothing else
    reads, so an adder may overwrite it.
    """

    qubits: frozenset[int]
    negated: bool = False
    owned: bool = False

    def __invert__(self) -> ParityBit:
        return ParityBit(self.qubits, not self.negated, self.owned)

    def __xor__(self, other: ParityBit) -> ParityBit:
        return ParityBit(self.qubits ^ other.qubits, self.negated != other.negated)


ZERO = ParityBit(frozenset())
ONE = ~ZERO


def bit_on(qubit: int, *, owned: bool = False) -> ParityBit:
    """Return the bit that one qubit holds."""
    return ParityBit(frozenset((qubit,)), False, owned)


class Checkpoint(NamedTuple):
    """A moment in the building of a circuit, back to which it can be undone."""

    gate_count: int
    first_free: int


class Workspace:
    """A circuit that is being built, and its stack of ancillas.

    Attributes:
        gates: The gates so far.
        first_free: This qubit and all higher ones are 0.
        peak: The most qubits that have been in use.
        budget: How many qubits should be in use. Callers keep to it where they can.
    """

    def __init__(self, first_free: int, budget: int) -> None:
        self.gates = Gates()
        self.first_free = first_free
        self.peak = first_free
        self.budget = budget

    @property
    def room(self) -> int:
        """The ancillas that the budget still allows. It may be negative."""
        return self.budget - self.first_free

    def take_ancilla(self) -> int:
        ancilla = self.first_free
        self.first_free += 1
        self.peak = max(self.peak, self.first_free)
        return ancilla

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(len(self.gates), self.first_free)

    def undo(self, since: Checkpoint, until: Checkpoint) -> None:
        """Undo the gates between two checkpoints, and free every ancilla taken since the first."""
        self.gates.extend(self.gates.inverse(since.gate_count, until.gate_count))
        self.first_free = since.first_free

    def xor_into(self, bit: ParityBit, target: int) -> None:
        """Flip the target where the bit is 1."""
        for qubit in sorted(bit.qubits):
            self.gates.cx(qubit, target)
        if bit.negated:
            self.gates.x([target])

    def conjunction(self, first: ParityBit, second: ParityBit) -> int:
        """Return a new ancilla that holds the AND of two bits."""
        target = self.take_ancilla()
        if not first.qubits:  # It is a constant, which is 1 if it is negated.
            if first.negated:
                self.xor_into(second, target)
        elif not second.qubits:
            if second.negated:
                self.xor_into(first, target)
        elif first.qubits == second.qubits:  # They are equal, or else never both 1.
            if first.negated == second.negated:
                self.xor_into(first, target)
        else:
            self._write_and(first, second, target)
        return target

    def _write_and(self, first: ParityBit, second: ParityBit, target: int) -> None:
        """Gather each parity on one of its own qubits, take their AND, and restore both."""
        first_holder = max(first.qubits)
        first_rest = first ^ bit_on(first_holder)
        if first_holder in second.qubits:
            second ^= first_rest  # The holder is about to change by this much.
        second_holder = max(second.qubits - {first_holder})
        second_rest = second ^ bit_on(second_holder)

        self.xor_into(first_rest, first_holder)
        self.xor_into(second_rest, second_holder)
        self.gates.logical_and(first_holder, second_holder, target)
        self.xor_into(second_rest, second_holder)
        self.xor_into(first_rest, first_holder)

    def majority(self, first: ParityBit, second: ParityBit, third: ParityBit) -> ParityBit:
        """Return the majority, by one AND: it is the first bit, unless both others differ."""
        target = self.conjunction(first ^ second, first ^ third)
        self.xor_into(first, target)
        return bit_on(target, owned=True)

    def full_adder(self, total: int, first: ParityBit, second: ParityBit = ZERO) -> ParityBit:
        """Add one bit or two to the qubit ``total``, and return the carry. It takes one AND."""
        self.xor_into(second, total)
        carry = self.conjunction(bit_on(total), first ^ second)
        self.xor_into(second, carry)
        self.xor_into(first, total)
        return bit_on(carry, owned=True)

    def writable(self, bit: ParityBit) -> int:
        """Return a qubit that holds the bit, and may be overwritten."""
        if not bit.owned:
            copy = self.take_ancilla()
            self.xor_into(bit, copy)
            return copy
        (qubit,) = bit.qubits
        if bit.negated:
            self.gates.x([qubit])
        return qubit

    def all_of(self, bits: Iterable[ParityBit]) -> ParityBit:
        """Return the AND of any number of bits, by a balanced tree."""
        queue = deque(bit for bit in bits if bit != ONE)
        if ZERO in queue:
            return ZERO
        if not queue:
            return ONE
        while len(queue) > 1:
            first = queue.popleft()
            second = queue.popleft()
            queue.append(bit_on(self.conjunction(first, second)))
        return queue[0]

    def negate_where(self, bits: Iterable[ParityBit]) -> Gates:
        """Return separate gates that negate the states where all bits are 1, and clean up."""
        separate = Workspace(self.first_free, self.budget)
        before = separate.checkpoint()
        condition = separate.all_of(bits)
        if condition == ZERO:
            return Gates()
        # Any single qubit may be changed in place here, since the change is undone at once.
        is_one_qubit = len(condition.qubits) == 1
        qubit = separate.writable(condition._replace(owned=is_one_qubit))
        computed = separate.checkpoint()
        separate.gates.z(qubit)
        separate.undo(before, computed)
        self.peak = max(self.peak, separate.peak)
        return separate.gates
