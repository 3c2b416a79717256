"""OpenQASM 2 from ``gas circuit``."""

import numpy as np
import pytest
from brute_force import key_distribution
from qiskit import qasm2

import gas
from problems.labs import labs

WORDS = "gas circuit labs --size 5 --threshold 6 --rotations 2".split()


def listed(circuit):
    names = [(gate.name, [circuit.find_bit(q).index for q in gate.qubits]) for gate in circuit.data]
    return names, [float(angle) for gate in circuit.data for angle in gate.params]


@pytest.mark.parametrize("flags", ["--out c.qasm2", "--qasm 2 --out c.qasm"])
@pytest.mark.parametrize("width", [5, 45])
def test_strict_openqasm_2_reads_back_gate_for_gate(run, tmp_path, flags, width):
    for _ in range(2):
        assert run(*WORDS, "--value-qubits", width, *flags.split()).status == 0
    names, angles = listed(qasm2.load(tmp_path / flags.split()[-1], strict=True))
    built = listed(gas.circuit(labs(5), threshold=6, rotations=2, value_qubits=width))
    assert names == built[0]
    np.testing.assert_allclose(angles, built[1], rtol=0, atol=1e-11)


def test_pytket_simulates_the_export_to_the_same_distribution(run, tmp_path):
    qasm = pytest.importorskip("pytket.qasm")
    assert run(*WORDS, "--out", "c.qasm2").status == 0
    state = qasm.circuit_from_qasm_str((tmp_path / "c.qasm2").read_text()).get_statevector()
    chances = (abs(state) ** 2).reshape((2,) * 5 + (-1,)).sum(-1).T.ravel()
    expected = key_distribution(gas.circuit(labs(5), threshold=6, rotations=2), 5)
    np.testing.assert_allclose(chances, expected, atol=1e-9)


def test_the_version_must_fit_the_ending(run, tmp_path):
    assert run(*WORDS, "--out", "c.qasm").status == 0
    assert (tmp_path / "c.qasm").read_text().startswith("OPENQASM 3")
    for flags in ("--qasm 2", "--qasm 2 --out c.qpy", "--qasm 3 --out c.qasm2"):
        run(*WORDS, *flags.split()).assert_refused("ends in .qasm")
