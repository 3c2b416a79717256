"""Gate fusion for the simulator, which pays one sweep over the state for every gate.

A run of CX and RZ gates equals a diagonal followed by the run's CX gates alone, most of which then
cancel. This rewrites the gate list and knows nothing of the objective behind it.

A parity of some qubits is written as an integer, with a bit set for each of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike, NDArray
from qiskit import QuantumCircuit
from qiskit.circuit.library import DiagonalGate
from qiskit.synthesis import synth_cnot_count_full_pmh

from gas._circuits.basis_states import signs
from gas._circuits.gates import CX, RZ, Gate, Gates, append_gates

# Parities share a diagonal gate of up to this many qubits. Arbitrary: its table has 256 entries.
_WIDEST_DIAGONAL = 8
# A run of fewer gates is left as it is, since fusing has a cost too. Arbitrary.
_SHORTEST_RUN = 48


def append_fused(gates: Gates, circuit: QuantumCircuit) -> None:
    """Append gates to a circuit, with each long run of CX and RZ fused."""
    for can_fuse, group in groupby(gates, key=_is_cx_or_rz):
        run = list(group)
        if can_fuse and len(run) >= _SHORTEST_RUN:
            _append_run(run, circuit)
        else:
            append_gates(run, circuit)


def append_signs(gates: Gates, qubits: int, size: int, circuit: QuantumCircuit) -> None:
    """Append gates that only negate some keys of ``size`` bits as a diagonal on those alone."""
    keys = _bits_of(np.arange(1 << size), size).astype(np.uint8)
    diagonal = signs(gates, qubits, keys).astype(complex)
    circuit.append(DiagonalGate(diagonal.tolist()), range(size))


def _is_cx_or_rz(gate: Gate) -> bool:
    return gate[0] in (CX, RZ)


def _bits_of(numbers: ArrayLike, width: int) -> NDArray[np.int64]:
    """Return a row of bits for each number, the lowest first."""
    return (np.asarray(numbers)[:, np.newaxis] >> np.arange(width)) & 1


def _append_run(run: list[Gate], circuit: QuantumCircuit) -> None:
    # A CX changes which parity of the inputs a qubit holds, and an RZ gives that parity a phase.
    parity_on_qubit = [1 << qubit for qubit in range(circuit.num_qubits)]
    angle_of_parity: dict[int, float] = {}
    for kind, first, second, _, angle in run:
        if kind == CX:
            parity_on_qubit[second] ^= parity_on_qubit[first]
        else:
            parity = parity_on_qubit[first]
            angle_of_parity[parity] = angle_of_parity.get(parity, 0.0) + angle

    for support, parities in _grouped(sorted(angle_of_parity)):
        angles = [angle_of_parity[parity] for parity in parities]
        _append_diagonal(support, parities, angles, circuit)
    matrix = _bits_of(parity_on_qubit, circuit.num_qubits).astype(bool)
    circuit.compose(synth_cnot_count_full_pmh(matrix), inplace=True)


def _append_diagonal(
    support: int, parities: list[int], angles: list[float], circuit: QuantumCircuit
) -> None:
    """Append one gate on the ``support`` that adds each angle wherever its parity is odd."""
    qubits = np.flatnonzero((support >> np.arange(circuit.num_qubits)) & 1)
    states = _bits_of(np.arange(1 << len(qubits)), len(qubits)) @ (1 << qubits)
    is_odd = np.bitwise_count(states[:, np.newaxis] & np.array(parities)) & 1
    phases = is_odd @ np.array(angles)
    circuit.append(DiagonalGate(np.exp(1j * phases).tolist()), qubits.tolist())


def _grouped(parities: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Yield groups of parities that touch few qubits, each after the set of those qubits."""
    while parities:
        support = parities[0]
        taken = []
        left = []
        for parity in parities:
            wider = support | parity
            if wider == support or wider.bit_count() <= _WIDEST_DIAGONAL:
                support = wider
                taken.append(parity)
            else:
                left.append(parity)
        yield support, taken
        parities = left
