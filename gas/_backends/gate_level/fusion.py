"""Gate fusion for the simulator, which pays one sweep over the state for every gate.

A run of CX and RZ gates equals a diagonal followed by the run's CX gates alone, most of which then
cancel. This rewrites the gate list and knows nothing of the objective behind it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import DiagonalGate
from qiskit.synthesis import synth_cnot_count_full_pmh

from gas._circuits.basis_states import signs
from gas._circuits.gates import CX, RZ, Gate, Gates, append_gates

_WIDEST_DIAGONAL = 8
_SHORTEST_RUN = 48


def append_fused(gates: Gates, circuit: QuantumCircuit) -> QuantumCircuit:
    for linear, group in groupby(gates, key=lambda gate: gate[0] in (CX, RZ)):
        run = list(group)
        if linear and len(run) >= _SHORTEST_RUN:
            _append_run(run, circuit)
        else:
            append_gates(run, circuit)
    return circuit


def append_signs(gates: Gates, qubits: int, size: int, circuit: QuantumCircuit) -> None:
    """Append gates that only negate some keys of ``size`` bits as a diagonal on those alone."""
    keys = (np.arange(1 << size)[:, None] >> np.arange(size) & 1).astype(np.uint8)
    circuit.append(DiagonalGate(signs(gates, qubits, keys).astype(complex).tolist()), range(size))


def _append_run(run: list[Gate], circuit: QuantumCircuit) -> None:
    qubits = np.arange(circuit.num_qubits)
    held = [1 << qubit for qubit in range(circuit.num_qubits)]  # The parity on each qubit.
    angles: dict[int, float] = {}
    for kind, first, second, _, angle in run:
        if kind == CX:
            held[second] ^= held[first]
        else:
            angles[held[first]] = angles.get(held[first], 0.0) + angle
    for support, parities in _packed(sorted(angles)):
        places = np.flatnonzero(support >> qubits & 1)
        states = (np.arange(1 << len(places))[:, None] >> qubits[: len(places)] & 1) @ (1 << places)
        odd = np.bitwise_count(states[:, None] & np.array(parities)) & 1
        phases = odd @ np.array([angles[parity] for parity in parities])
        circuit.append(DiagonalGate(np.exp(1j * phases).tolist()), places.tolist())
    matrix = (np.array(held)[:, None] >> qubits & 1).astype(bool)
    circuit.compose(synth_cnot_count_full_pmh(matrix), inplace=True)


def _packed(parities: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Gather parities into groups that touch few qubits."""
    while parities:
        support, taken, left = parities[0], [], []
        for parity in parities:
            if parity | support == support or (parity | support).bit_count() <= _WIDEST_DIAGONAL:
                support |= parity
                taken.append(parity)
            else:
                left.append(parity)
        yield support, taken
        parities = left
