"""The parts of a Grover search at one level."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from gas._circuits.counts import GateCounts, Inverse, counts_of
from gas._circuits.gates import Gates, append_gates
from gas._encoding.checks import Check

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

Plan = TypeVar("Plan")


@dataclass(frozen=True)
class Parts:
    """The gates for one level. The key register comes first, so qubit i is bit i.

    Attributes:
        registers: Each register's name and number of qubits, in order.
        start: Prepares the start state on the key.
        encode: Writes each register's polynomial.
        mark: Negates the states whose encoded registers pass all their checks.
        zero_reflection: Negates the key 0, while the registers are not encoded.
    """

    registers: dict[str, int]
    start: Gates
    encode: Gates
    mark: Gates
    zero_reflection: Gates

    def reflection(self) -> Gates:
        """Reflect about the start state."""
        return Gates(self.start.inverse(), self.zero_reflection, self.start)

    def preparation(self) -> Gates:
        return Gates(self.start, self.encode)

    def grover_operator(self) -> Gates:
        """One rotation of the prepared state, up to a global phase."""
        return Gates(self.mark, self.encode.inverse(), self.reflection(), self.encode)

    def preparation_counts(self) -> GateCounts:
        return counts_of(self.start, self.encode)

    def rotation_counts(self) -> GateCounts:
        """Count `grover_operator` in a fraction of the memory that building it takes."""
        return counts_of(
            self.mark,
            Inverse(self.encode),
            Inverse(self.start),
            self.zero_reflection,
            self.start,
            self.encode,
        )

    def phase_oracle(self) -> Gates:
        """Negate the marked keys, with every other qubit at 0 before and after."""
        return Gates(self.encode, self.mark, self.encode.inverse())

    def iterate(self) -> Gates:
        """One rotation of the start state. It saves the last encoding, which no key bit needs."""
        return Gates(self.phase_oracle(), self.reflection())

    def blank(self) -> QuantumCircuit:
        """Return a Qiskit circuit with these registers and no gates."""
        from qiskit import QuantumCircuit, QuantumRegister

        registers = [QuantumRegister(size, name) for name, size in self.registers.items() if size]
        return QuantumCircuit(*registers)

    def circuit(self, gates: Gates, *, unand: bool = False) -> QuantumCircuit:
        return append_gates(gates, self.blank(), unand=unand)


class PlanCache(Generic[Plan]):
    """Keeps an oracle's plan for each check's terms, from the parts of one level to the next.

    A new level usually changes only a check's constant, and then its terms are the same object.
    """

    def __init__(self) -> None:
        self._terms: dict[str, object] = {}
        self._plans: dict[str, Plan] = {}

    def get(self, check: Check, make_plan: Callable[[], Plan]) -> Plan:
        if self._terms.get(check.name) is not check.form.terms:
            self._plans[check.name] = make_plan()
            self._terms[check.name] = check.form.terms
        return self._plans[check.name]
