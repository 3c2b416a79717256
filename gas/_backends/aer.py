"""Gate-level simulation on Aer's statevector.

The state after L rotations is kept while the threshold stands, so L + 1 costs one more rotation.
Each measurement is still a fresh sample, and is charged its full L.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import psutil
from qiskit_aer import AerSimulator

from gas._backends.fusion import append_fused
from gas._backends.interface import Backend, Task
from gas._circuits.grover import Compiler
from gas._encoding.costs import Level
from gas._errors import BackendError, LimitError
from gas._model.objectives import Bits

MAX_QUBITS = 28
_BYTES_PER_AMPLITUDE = 64


def check_statevector(qubits: int) -> None:
    limit = min(
        MAX_QUBITS, (psutil.virtual_memory().total // _BYTES_PER_AMPLITUDE).bit_length() - 1
    )
    if qubits > limit:
        raise LimitError(
            f"the circuit has at least {qubits} qubits, and the limit for a statevector here is "
            f'{limit}; use backend "exact", or fewer value qubits through a coarser precision'
        )


class Aer(Backend):
    """Runs the start and the Grover iterate, and reads the key register's distribution."""

    def __init__(self, task: Task) -> None:
        self._size = task.encoding.space.size
        check_statevector(self._size + 1)
        check_statevector(self._size + sum(check.width for check in task.encoding.checks(None)))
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
        if rotations >= len(self._distributions):
            self._advance(rotations + 1)
        return self._distributions[rotations]

    def _advance(self, wanted: int) -> None:
        parts = self._parts
        circuit = parts.blank()
        check_statevector(circuit.num_qubits)
        if self._state is not None:
            circuit.set_statevector(self._state)
        steps = range(len(self._distributions), wanted)
        for step in steps:
            if step == 0:
                append_fused(parts.start, circuit)
            else:
                if self._iterate is None:
                    self._iterate = append_fused(parts.iterate(), parts.blank())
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
