"""Gate-level simulation on Aer's statevector.

The state after L rotations is kept while the threshold stands, so L + 1 costs one more rotation.
Each measurement is still a fresh sample, and is charged its full L.

An arithmetic oracle has too many ancillas for a statevector. Its gates are run on every key
instead, and Aer is given the signs that come out as one diagonal gate.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import psutil
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from _gas_base.errors import LimitError
from gas._backends.gate_level.fusion import append_fused, append_signs
from gas._backends.interface import Backend, Task
from gas._circuits.grover import Compiler
from gas._circuits.start import scratch_needed
from gas._encoding.costs import Level
from gas._errors import BackendError
from gas._model.polynomials.objectives import Bits

MAX_QUBITS = 28
MAX_ARITHMETIC_BITS = 16
_BYTES_PER_AMPLITUDE = 64
_DIAGONAL_ENTRIES_A_RUN = 1 << 21


def check_statevector(qubits: int) -> None:
    limit = min(
        MAX_QUBITS, (psutil.virtual_memory().total // _BYTES_PER_AMPLITUDE).bit_length() - 1
    )
    if qubits > limit:
        raise LimitError(
            f"the circuit has at least {qubits} qubits, and the limit for a statevector here is "
            f'{limit}; use backend "exact", which needs no statevector'
        )


class Aer(Backend):
    """Runs the start and the Grover iterate, and reads the key register's distribution."""

    def __init__(self, task: Task) -> None:
        self._size = task.encoding.space.size
        self._arithmetic = task.encoding.options.construction == "arithmetic"
        self._scratch = scratch_needed(task.encoding.space)
        if not self._arithmetic:
            check_statevector(self._size + 1)
            check_statevector(self._size + sum(check.width for check in task.encoding.checks(None)))
        elif self._size > MAX_ARITHMETIC_BITS:
            raise LimitError(
                f"the problem has {self._size} bits, and the limit for the arithmetic oracle on "
                f'Aer is {MAX_ARITHMETIC_BITS}; use backend "exact"'
            )
        self._compiler = Compiler(task.encoding)
        self._rng = task.rng
        self._simulator = AerSimulator(method="statevector", fusion_enable=False)
        self._level: Any = object()

    def distribution(self, level: Level, rotations: int) -> np.ndarray:
        """Return the probability of each key, read as a number."""
        if level != self._level:
            self._level, self._parts = level, self._compiler.parts(level)
            self._iterate = self._state = None
            self._distributions: list[np.ndarray] = []
        stride = _DIAGONAL_ENTRIES_A_RUN >> self._size if self._arithmetic else rotations + 1
        while rotations >= len(self._distributions):
            self._advance(min(rotations + 1, len(self._distributions) + stride))
        return self._distributions[rotations]

    def _blank(self) -> QuantumCircuit:
        if self._arithmetic:
            return QuantumCircuit(max(1, self._size + self._scratch))
        return self._parts.blank()

    def _rotation(self) -> QuantumCircuit:
        parts, circuit = self._parts, self._blank()
        if not self._arithmetic:
            return append_fused(parts.iterate(), circuit)
        qubits = sum(parts.registers.values())
        append_signs(parts.phase_oracle(), qubits, self._size, circuit)
        append_fused(parts.start.inverse(), circuit)
        append_signs(parts.mirror, qubits, self._size, circuit)
        return append_fused(parts.start, circuit)

    def _advance(self, wanted: int) -> None:
        parts, circuit = self._parts, self._blank()
        check_statevector(circuit.num_qubits)
        if self._state is not None:
            circuit.set_statevector(self._state)
        steps = range(len(self._distributions), wanted)
        for step in steps:
            if step == 0:
                append_fused(parts.start, circuit)
            else:
                if self._iterate is None:
                    self._iterate = self._rotation()
                circuit.compose(self._iterate, inplace=True, copy=False)
            circuit.save_probabilities(range(self._size), label=f"key{step}")
        circuit.save_statevector()
        outcome = self._simulator.run(circuit, shots=1).result()
        if not outcome.success:
            raise BackendError(f"Aer failed: {outcome.status}")
        data = outcome.data()
        self._state = data["statevector"]
        self._distributions += [data[f"key{step}"] for step in steps]

    def measure(self, level: Level, rotations: int) -> Bits:
        chances = self.distribution(level, rotations)
        key = self._rng.choice(len(chances), p=chances / chances.sum())
        return (key >> np.arange(self._size) & 1).astype(np.uint8)
