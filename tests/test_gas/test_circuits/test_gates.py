"""Lists of gates: what they do, and how they are counted."""

import numpy as np
import pytest
from brute_force import all_strings, dense
from encoded import encoding_of
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

import gas
from gas._circuits.basis_states import signs
from gas._circuits.counts import counts_of
from gas._circuits.depth_kernel import add_layers
from gas._circuits.gates import Gates, append_gates
from gas._circuits.grover import Compiler


@pytest.mark.parametrize("controls", range(9))
@pytest.mark.parametrize("clean", [False, True])
def test_multi_controlled_x_flips_the_target_and_nothing_else(controls, clean):
    target = controls
    spare = controls + 1
    gates = Gates()
    gates.mcx(range(controls), target, spare, clean)
    circuit = append_gates(gates, QuantumCircuit(controls + 2))

    # Each basis state has an amplitude of its own, so one run shows where each goes.
    states = np.arange(2**circuit.num_qubits)
    amplitudes = states + 1.0
    if clean:
        amplitudes[states >= 2**spare] = 0
    all_set = states % 2**controls == 2**controls - 1
    expected = amplitudes[np.where(all_set, states ^ 2**target, states)]
    np.testing.assert_allclose(Statevector(amplitudes).evolve(circuit).data, expected)
    if controls > 2:  # The counts of Khattar and Gidney, arXiv:2407.17966.
        assert circuit.count_ops()["ccx"] == (2 * controls - 3 if clean else 4 * controls - 8)


@pytest.mark.slow
def test_the_compiled_depth_and_the_plain_one_are_qiskits():
    parts = Compiler(encoding_of(dense(6, 3, 0))).parts(0)
    gates = parts.iterate()
    layers = np.zeros(max(gates.qubits()) + 1, np.int64)
    add_layers(gates.table(), layers)
    assert layers.max() == counts_of(gates).depth == parts.circuit(gates).depth()


def test_running_on_basis_states_refuses_gates_that_leave_an_ancilla_set():
    gates = Gates()
    gates.logical_and(0, 1, 2)
    with pytest.raises(gas.BackendError, match="restore"):
        signs(gates, 3, all_strings(2))
    with pytest.raises(gas.BackendError, match="at 0"):
        signs(Gates(gates, gates), 3, all_strings(2))
