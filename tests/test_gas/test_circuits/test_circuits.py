"""The parts of a circuit in every construction, and what they cost."""

import warnings

import numpy as np
import pytest
from brute_force import dense, key_distribution, key_of, needle, random_instance
from qiskit import transpile
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector

import gas

CONSTRUCTIONS = ["auto", "parity", "phase", "arithmetic"]


@pytest.mark.slow
@pytest.mark.skipif(
    not hasattr(library, "QuadraticForm"), reason="Qiskit has removed QuadraticForm"
)
def test_state_preparation_takes_far_fewer_cx_and_less_depth_than_quadratic_form():
    objective = dense(16, 2, 0)
    ours = gas.circuit(objective, threshold=0, rotations=0)
    matrix = np.zeros((16, 16))
    for key, c in objective.terms.items():
        matrix[key[0], key[-1]] = c
    with warnings.catch_warnings(action="ignore"):
        theirs = library.QuadraticForm(ours.qregs[1].size, np.triu(matrix, 1), matrix.diagonal())
    options = {
        "basis_gates": ["cx", "rz", "sx", "x"],
        "optimization_level": 3,
        "seed_transpiler": 0,
    }
    ours = transpile(ours, **options)
    theirs = transpile(theirs, **options)
    # docs/circuits.md has ratios of 5 and over 10. These leave room for other Qiskit releases.
    assert theirs.count_ops()["cx"] >= 4.7 * ours.count_ops()["cx"]
    assert theirs.depth() >= 4 * ours.depth()


def test_a_sparse_high_order_monomial_stays_a_product():
    objective = gas.Polynomial({tuple(range(10)): -3, (0,): 1})

    def price(construction):
        gates = gas.estimate(objective, construction=construction, schedule="paper").preparation
        return gates.cx + 6 * gates.toffoli

    # As a product it is 2·(4·10 − 8) Toffolis, or 384 CX. As 1,023 parities on 4 value qubits it is
    # about 4,000.
    assert price("auto") < 450 < 3000 < price("parity")


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("seed", range(0, 36, 5))
def test_estimated_gate_counts_are_those_of_the_built_circuits(seed, construction):
    problem = random_instance(seed, constraints=seed % 2).problem()
    options = {"threshold": 1, "construction": construction}
    found = gas.estimate(problem, schedule="paper", **options)
    for counts, part in [(found.preparation, "preparation"), (found.rotation, "grover")]:
        circuit = gas.circuit(problem, part=part, **options)
        built = circuit.count_ops()
        assert (counts.cx, counts.toffoli) == (built.get("cx", 0), built.get("ccx", 0))
        assert counts.rotation_gates == built.get("rz", 0) + built.get("ry", 0)
        assert counts.undone_ands == built.get("unand", 0)
        assert counts.depth == circuit.depth()
        assert found.registers == {register.name: register.size for register in circuit.qregs}


def test_the_parts_compose_into_the_complete_circuit():
    problem = gas.Problem(dense(3, 3, 1))
    parts = {
        p: gas.circuit(problem, threshold=0, part=p) for p in ("preparation", "oracle", "grover")
    }
    composed = parts["preparation"].compose(parts["grover"]).compose(parts["grover"])
    assert composed == gas.circuit(problem, threshold=0, rotations=2)
    boxed = gas.circuit(problem, threshold=0, rotations=2, boxed=True)
    assert len(boxed) == 2 + 2 * 4  # Start, encode, and twice mark, decode, reflect, encode.
    assert Statevector(boxed).equiv(Statevector(composed))
    key, value = composed.qregs[:2]
    sign_qubit = key.size + value.size - 1
    is_negative = (np.arange(2**composed.num_qubits) >> sign_qubit) & 1
    assert Operator(parts["oracle"]).equiv(np.diag(1.0 - 2 * is_negative))


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_the_phase_oracle_negates_the_marked_keys_and_no_others(construction):
    instance = random_instance(2, size=4, constraints=1)
    options = {"threshold": 1, "construction": construction}
    oracle = gas.circuit(instance.problem("all"), part="phase-oracle", **options)
    before, after = np.zeros((2, 2**oracle.num_qubits))
    for bits in instance.space():
        key = key_of(bits)
        before[key] = 1 + key
        after[key] = -before[key] if instance.marked(bits, 1) else before[key]
    assert after.min() < 0 < after.max()
    np.testing.assert_allclose(Statevector(before).evolve(oracle).data, after, atol=1e-9)


def test_qubit_i_is_bit_i():
    circuit = gas.circuit(gas.Polynomial({(0,): 1, (1,): -2}), threshold=-1, rotations=1)
    assert key_distribution(circuit, 2)[0b10] == pytest.approx(1)


def test_an_enormous_circuit_is_refused():
    with pytest.raises(gas.LimitError, match="gates, beyond the limit"):
        gas.circuit(needle(4), rotations=10**9)
    with pytest.raises(gas.LimitError, match="limit"):
        gas.circuit(needle(40), construction="parity")
