"""A backend that is a function from a measured circuit to its key bits."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from _gas_base.errors import LimitError
from gas._backends.gate_level import ibm
from gas._backends.gate_level.aer import check_statevector
from gas._backends.gate_level.transpiling import TranspiledParts, transpile_parts
from gas._backends.interface import Backend, Task
from gas._circuits.gates import check_gate_count
from gas._circuits.grover import Compiler
from gas._encoding.costs import Level
from gas._errors import SearchBlocked
from gas._model.polynomials.candidates import Bits

_MAY_BE_NOISY = (
    "The backend is not known to be noiseless. The value is the true one of its bits, but noise "
    "can hide a better candidate, so no failure probability is claimed."
)
SEED_LIMIT = 2**31
"""Seeds for Qiskit are drawn below this. Derived: they then fit a signed 32-bit integer."""


@dataclass(frozen=True, kw_only=True)
class Machine:
    """What is known of whatever runs the circuits; by default, nothing."""

    target: Target | None = None
    """What to transpile for."""
    qubits: int | None = None
    noiseless: bool = False
    statevector: bool = False
    """Whether it holds a statevector in this process, with no check on memory of its own."""
    ibm: bool = False
    """Whether IBM's gate limits apply."""


class FunctionBackend(Backend):
    """Transpiles once for each level, and chains the result for each rotation count."""

    def __init__(
        self, task: Task, run: Callable[[QuantumCircuit], Sequence[int]], machine: Machine
    ) -> None:
        self._task = task
        self._run = run
        self._machine = machine
        self.ideal = machine.noiseless
        self.notes = () if machine.noiseless else (_MAY_BE_NOISY,)
        self._size = task.encoding.space.size
        self._check_width(self._size)  # Before a large problem is compiled.
        self._compiler = Compiler(task.encoding)
        self._level = task.level
        self._transpiled: TranspiledParts | None = None
        self._ibm_loads: ibm.Loads | None = None
        if task.encoding.space.candidates > 1:
            # A search that would outgrow the machine is refused before its first job.
            self._prepare(task.level, task.max_rotations)

    def measure(self, level: Level, rotations: int) -> Bits:
        try:
            parts = self._prepare(level, rotations)
            gates = len(parts.start) + rotations * len(parts.iterate)
            check_gate_count(gates, advice="lower max_queries")
            answer = self._run(parts.measured(rotations, self._size))
        except LimitError as error:
            raise SearchBlocked(error.reason, advice=error.advice) from error
        return _checked(answer, self._size)

    def _prepare(self, level: Level, rotations: int) -> TranspiledParts:
        """Return the circuits for a level, once they are known to fit with this many rotations."""
        if self._transpiled is None or self._level != level:
            self._transpiled = self._transpile(level, rotations)
            self._level = level
            if self._machine.ibm:
                self._ibm_loads = ibm.Loads(
                    ibm.load_of(self._transpiled.start), ibm.load_of(self._transpiled.iterate)
                )
        if self._ibm_loads is not None:
            ibm.check_limits(self._ibm_loads, rotations)
        return self._transpiled

    def _transpile(self, level: Level, rotations: int) -> TranspiledParts:
        parts = self._compiler.parts(level)
        self._check_width(sum(parts.registers.values()))
        start = parts.start
        iterate = parts.iterate()
        if self._machine.ibm:  # What is too long unrouted is not worth transpiling.
            loads = ibm.Loads(ibm.unrouted_load(start.price()), ibm.unrouted_load(iterate.price()))
            ibm.check_limits(loads, rotations)
        seed = int(self._task.rng.integers(SEED_LIMIT))
        target = self._machine.target
        return transpile_parts(parts.circuit(start), parts.circuit(iterate), target, seed)

    def _check_width(self, qubits: int) -> None:
        if self._machine.statevector:
            check_statevector(qubits)
        available = self._machine.qubits
        if available is not None and qubits > available:
            raise LimitError(
                f"the circuit has {qubits} qubits, and the device only {available}",
                advice="use fewer variables or constraints, or if the value register is what is "
                "too wide, a coarser precision",
            )


def _checked(answer: object, size: int) -> Bits:
    """Return a function's answer as an array of bits, or say what is wrong with it."""
    wanted = f"it must return the {size} key bits of one shot, each 0 or 1, bit 0 first"
    got = f"the function returned {reprlib.repr(answer)}"
    if isinstance(answer, str):
        raise TypeError(
            f"{got}; {wanted}. Qiskit's strings have bit 0 last: use [int(b) for b in text[::-1]]"
        )
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if not isinstance(answer, Sequence) or not all(np.isscalar(bit) for bit in answer):
        raise TypeError(f"{got}; {wanted}")
    if len(answer) != size:
        raise ValueError(f"{got}, of length {len(answer)}; {wanted}")
    if not all(bit in (0, 1) for bit in answer):
        raise ValueError(f"{got}; {wanted}")
    return np.array([bit == 1 for bit in answer], np.uint8)
