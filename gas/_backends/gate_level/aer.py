"""Gate-level simulation on Aer's statevector.

The state after L rotations is kept while the level stands, so L + 1 costs one more rotation. Each
measurement is still a fresh sample, and is charged its full L.

An arithmetic oracle has too many ancillas for a statevector. Its gates are run on every key
instead, and Aer is given the signs that come out as one diagonal gate.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import psutil
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from _gas_base.errors import LimitError
from gas._backends.gate_level.fusion import append_fused, append_signs
from gas._backends.interface import Backend, Task
from gas._circuits.grover import Compiler
from gas._circuits.parts import Parts
from gas._circuits.start.state import scratch_needed
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._errors import BackendError
from gas._model.polynomials.candidates import Bits

MAX_QUBITS = 28
"""Arbitrary: one such statevector takes 4 GiB."""
MAX_ARITHMETIC_BITS = 16
"""The most key bits for an arithmetic oracle, whose gates are run on every key. Arbitrary."""
# The memory needed for each amplitude. Arbitrary: room for four copies of its 16 bytes.
_BYTES_PER_AMPLITUDE = 64
# The entries of all the arithmetic oracle's diagonals in one run of Aer, which holds a copy for
# each rotation. Arbitrary: 32 MiB.
_DIAGONAL_ENTRIES_IN_RUN = 1 << 21


def check_statevector(qubits: int) -> None:
    """Refuse a statevector that is past the limit, or that this machine's memory cannot hold."""
    amplitudes_that_fit = psutil.virtual_memory().total // _BYTES_PER_AMPLITUDE
    limit = min(MAX_QUBITS, amplitudes_that_fit.bit_length() - 1)
    if qubits > limit:
        raise LimitError(
            f"the circuit has at least {qubits} qubits, and the limit for a statevector here is "
            f"{limit}",
            advice='use backend "exact", which needs no statevector',
        )


class Aer(Backend):
    """Runs the start and the Grover iterate, and reads the key register's distribution."""

    def __init__(self, task: Task) -> None:
        _check_size(task.encoding)
        self._encoding = task.encoding
        self._rng = task.rng
        self._compiler = Compiler(task.encoding)
        self._simulator = AerSimulator(method="statevector", fusion_enable=False)
        self._evolutions: dict[Level, _Evolution] = {}
        """Only the latest level's."""

    def distribution(self, level: Level, rotations: int) -> np.ndarray:
        """Return the probability of each key, read as a number."""
        if level not in self._evolutions:
            parts = self._compiler.parts(level)
            self._evolutions = {level: _Evolution(self._encoding, parts, self._simulator)}
        return self._evolutions[level].distribution(rotations)

    def measure(self, level: Level, rotations: int) -> Bits:
        chances = self.distribution(level, rotations)
        key = self._rng.choice(len(chances), p=chances / chances.sum())
        places = np.arange(self._encoding.space.size)
        return ((key >> places) & 1).astype(np.uint8)


def _check_size(encoding: Encoding) -> None:
    size = encoding.space.size
    if encoding.options.construction != "arithmetic":
        check_statevector(size + 1)  # Before the registers of a large problem are worked out.
        check_statevector(size + sum(check.width for check in encoding.checks(None)))
    elif size > MAX_ARITHMETIC_BITS:
        raise LimitError(
            f"the problem has {size} bits, and the limit for the arithmetic oracle on Aer is "
            f"{MAX_ARITHMETIC_BITS}",
            advice='use backend "exact"',
        )


class _Evolution:
    """The state under one level's rotations, and the key's distribution after each so far."""

    def __init__(self, encoding: Encoding, parts: Parts, simulator: AerSimulator) -> None:
        self._parts = parts
        self._simulator = simulator
        self._space = encoding.space
        self._is_arithmetic = encoding.options.construction == "arithmetic"
        self._state: Any = None
        self._distributions: list[np.ndarray] = []

    def distribution(self, rotations: int) -> np.ndarray:
        while len(self._distributions) <= rotations:
            steps = range(len(self._distributions), rotations + 1)
            if self._is_arithmetic:
                steps = steps[: _DIAGONAL_ENTRIES_IN_RUN >> self._space.size]
            self._run(steps)
        return self._distributions[rotations]

    def _run(self, steps: range) -> None:
        """Go on from the kept state. Step 0 is the start, and each later step one rotation."""
        circuit = self._empty_circuit()
        check_statevector(circuit.num_qubits)
        if self._state is not None:
            circuit.set_statevector(self._state)
        for step in steps:
            if step == 0:
                append_fused(self._parts.start, circuit)
            else:
                circuit.compose(self._rotation, inplace=True, copy=False)
            circuit.save_probabilities(range(self._space.size), label=f"key{step}")
        circuit.save_statevector()

        outcome = self._simulator.run(circuit, shots=1).result()
        if not outcome.success:
            raise BackendError(f"Aer failed: {outcome.status}")
        data = outcome.data()
        self._state = data["statevector"]
        self._distributions += [data[f"key{step}"] for step in steps]

    def _empty_circuit(self) -> QuantumCircuit:
        if self._is_arithmetic:
            return QuantumCircuit(max(1, self._space.size + scratch_needed(self._space)))
        return self._parts.blank()

    @cached_property
    def _rotation(self) -> QuantumCircuit:
        parts = self._parts
        circuit = self._empty_circuit()
        if not self._is_arithmetic:
            append_fused(parts.iterate(), circuit)
            return circuit
        qubits = sum(parts.registers.values())
        append_signs(parts.phase_oracle(), qubits, self._space.size, circuit)
        append_fused(parts.start.inverse(), circuit)
        append_signs(parts.zero_reflection, qubits, self._space.size, circuit)
        append_fused(parts.start, circuit)
        return circuit
