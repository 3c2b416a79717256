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
from gas._backends.gate_level.transpiling import TranspiledParts, chain
from gas._backends.interface import Backend, Task
from gas._circuits.gates import check_gate_count
from gas._circuits.grover import Compiler
from gas._encoding.costs import Level
from gas._errors import SearchBlocked
from gas._model.polynomials.objectives import Bits

_UNVOUCHED = (
    "The backend is not known to be noiseless. The value is the true one of its bits, but noise "
    "can hide a better candidate, so no failure probability is claimed."
)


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
    """Transpiles once for each threshold, and chains the result for each rotation count."""

    def __init__(
        self, task: Task, run: Callable[[QuantumCircuit], Sequence[int]], machine: Machine
    ) -> None:
        self._run, self._machine, self._task = run, machine, task
        self.ideal = machine.noiseless
        self.notes = () if machine.noiseless else (_UNVOUCHED,)
        encoding = task.encoding
        self._size = encoding.space.size
        self._check_width(self._size)  # Before a large problem is compiled.
        self._compiler = Compiler(encoding)
        self._level = task.level
        self._chain: TranspiledParts | None = None
        self._loads: list[ibm.Load] = []
        if encoding.space.candidates > 1:
            self._prepare(task.level, task.reach)

    def _check_width(self, qubits: int) -> None:
        if self._machine.statevector:
            check_statevector(qubits)
        available = self._machine.qubits
        if available is not None and qubits > available:
            raise LimitError(
                f"the circuit has {qubits} qubits, and the device only {available}; "
                "use fewer variables or constraints, or if the value register is what is too wide, "
                "a coarser precision"
            )

    def _prepare(self, level: Level, rotations: int) -> TranspiledParts:
        """Return the chain for a threshold, once it is known to fit with this many rotations."""
        if self._chain is None or self._level != level:
            parts = self._compiler.parts(level)
            self._check_width(sum(parts.registers.values()))
            pieces = parts.start, parts.iterate()
            if self._machine.ibm:  # What is too long unrouted is not worth transpiling.
                first, each = (ibm.unrouted_load(piece.price()) for piece in pieces)
                ibm.check(first, each, rotations)
            seed = int(self._task.rng.integers(2**31))
            start, iterate = map(parts.circuit, pieces)
            self._level, self._chain = level, chain(start, iterate, self._machine.target, seed)
            if self._machine.ibm:
                self._loads = [ibm.load_of(self._chain.start), ibm.load_of(self._chain.iterate)]
        if self._loads:
            ibm.check(self._loads[0], self._loads[1], rotations)
        return self._chain

    def measure(self, level: Level, rotations: int) -> Bits:
        try:
            ready = self._prepare(level, rotations)
            gates = len(ready.start) + rotations * len(ready.iterate)
            check_gate_count(gates, advice="lower max_queries")
            answer = self._run(ready.measured(rotations, self._size))
        except LimitError as error:
            raise SearchBlocked(error.reason, advice=error.advice) from error
        return _checked(answer, self._size)


def _checked(answer: object, size: int) -> Bits:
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
