"""The parts of a Grover search at one threshold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from gas._circuits.counts import GateCounts, Inverse, counts_of
from gas._circuits.gates import Gates, append_gates

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


@dataclass(frozen=True)
class Parts:
    """The gates for one threshold. The key register comes first, so qubit i is bit i."""

    registers: dict[str, int]
    start: Gates
    encode: Gates
    """Writes each register's polynomial."""
    mark: Gates
    mirror: Gates
    """Negates the key 0, while the registers are not encoded."""

    def reflection(self) -> Gates:
        """Reflect about the start state."""
        return Gates(self.start.inverse(), self.mirror, self.start)

    def preparation(self) -> Gates:
        return Gates(self.start, self.encode)

    def grover_operator(self) -> Gates:
        """One rotation of the prepared state, up to a global phase."""
        return Gates(self.mark, self.encode.inverse(), self.reflection(), self.encode)

    def preparation_counts(self) -> GateCounts:
        return counts_of(self.start, self.encode)

    def rotation_counts(self) -> GateCounts:
        """Count `grover_operator` in a fraction of the memory that building it takes."""
        reflection = Inverse(self.start), self.mirror, self.start
        return counts_of(self.mark, Inverse(self.encode), *reflection, self.encode)

    def phase_oracle(self) -> Gates:
        """Negate the marked keys, with every other qubit at 0 before and after."""
        return Gates(self.encode, self.mark, self.encode.inverse())

    def iterate(self) -> Gates:
        """One rotation of the start state. It saves the last encoding, which no key bit needs."""
        return Gates(self.phase_oracle(), self.reflection())

    def blank(self) -> QuantumCircuit:
        from qiskit import QuantumCircuit, QuantumRegister

        return QuantumCircuit(
            *(QuantumRegister(n, name) for name, n in self.registers.items() if n)
        )

    def circuit(self, gates: Gates, *, unand: bool = False) -> QuantumCircuit:
        return append_gates(gates, self.blank(), unand=unand)
