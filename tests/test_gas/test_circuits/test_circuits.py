"""Circuit costs, register widths, parts and estimates."""

import itertools
import warnings

import numpy as np
import pytest
from brute_force import key_distribution, key_of, needle, random_instance
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector

import gas
from gas._api.encoding import encoding_of
from gas._circuits.counts import counts_of
from gas._circuits.depth_kernel import add_layers
from gas._circuits.gates import Gates, append_gates
from gas._circuits.grover import Compiler


def dense(size, degree, seed):
    rng = np.random.default_rng(seed)
    keys = (k for d in range(1, degree + 1) for k in itertools.combinations(range(size), d))
    return gas.Polynomial({key: int(rng.integers(-4, 5)) for key in keys}, size=size)


def true_span(objective):
    low, high = (gas.exhaustive(gas.Problem(objective, maximize=m)).value for m in (False, True))
    return high - low


@pytest.mark.parametrize("controls", range(9))
@pytest.mark.parametrize("clean", [False, True])
def test_multi_controlled_x_flips_the_target_and_nothing_else(controls, clean):
    gates = Gates()
    gates.mcx(range(controls), controls, controls + 1, clean)
    circuit = append_gates(gates, QuantumCircuit(controls + 2))
    states = np.arange(2 ** (controls + 2))
    labels = (states + 1.0) * (states < 2 ** (controls + 1) if clean else 1)
    all_set = states % 2**controls == 2**controls - 1
    expected = labels[states ^ all_set << controls]
    np.testing.assert_allclose(Statevector(labels).evolve(circuit).data, expected)
    if controls > 2:
        assert circuit.count_ops()["ccx"] == (2 * controls - 3 if clean else 4 * controls - 8)


@pytest.mark.parametrize("seed", [*range(12), *range(24, 36)])
def test_bounds_enclose_every_value(seed):
    instance = random_instance(seed, size=9)
    encoding = encoding_of(instance.problem())
    costs = [encoding.cost(np.array(bits, np.uint8)) for bits in instance.space()]
    assert encoding.cost.range[0] <= min(costs) <= max(costs) <= encoding.cost.range[1]


@pytest.mark.parametrize(
    ("size", "degree", "slack"),
    [(8, 2, 1), (16, 2, 1.15), (8, 4, 1.3), pytest.param(22, 2, 1.15, marks=pytest.mark.slow)],
)
def test_bounds_are_tight_on_dense_problems(size, degree, slack):
    for seed in range(4):
        objective = dense(size, degree, seed)
        low, high = encoding_of(gas.Problem(objective)).cost.range
        assert true_span(objective) <= high - low <= slack * true_span(objective)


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
    ours, theirs = (transpile(circuit, **options) for circuit in (ours, theirs))
    assert theirs.count_ops()["cx"] >= 4.7 * ours.count_ops()["cx"]
    assert theirs.depth() >= 4 * ours.depth()


def test_a_sparse_high_order_monomial_stays_a_product():
    objective = gas.Polynomial({tuple(range(10)): -3, (0,): 1})

    def price(construction):
        gates = gas.estimate(objective, construction=construction).preparation
        return gates.cx + 6 * gates.toffoli

    assert price("auto") < 450 < 3000 < price("parity")


@pytest.mark.parametrize("construction", ["auto", "parity", "phase", "arithmetic"])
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


def test_the_parts_compose_into_the_whole_circuit():
    problem = gas.Problem(dense(3, 3, 1))
    parts = {
        p: gas.circuit(problem, threshold=0, part=p) for p in ("preparation", "oracle", "grover")
    }
    whole = parts["preparation"].compose(parts["grover"]).compose(parts["grover"])
    assert whole == gas.circuit(problem, threshold=0, rotations=2)
    boxed = gas.circuit(problem, threshold=0, rotations=2, boxed=True)
    assert len(boxed) == 10
    assert Statevector(boxed).equiv(Statevector(whole))
    sign = np.arange(2**whole.num_qubits) >> 2 + whole.qregs[1].size & 1
    assert Operator(parts["oracle"]).equiv(np.diag(1.0 - 2 * sign))


@pytest.mark.parametrize("construction", ["auto", "parity", "phase", "arithmetic"])
def test_the_phase_oracle_negates_the_marked_keys_and_no_others(construction):
    instance = random_instance(2, size=4, constraints=1)
    options = {"threshold": 1, "construction": construction}
    oracle = gas.circuit(instance.problem("all"), part="phase-oracle", **options)
    before, after = np.zeros((2, 2**oracle.num_qubits))
    for bits in instance.space():
        before[key_of(bits)] = 1 + key_of(bits)
        after[key_of(bits)] = before[key_of(bits)] * (-1 if instance.marked(bits, 1) else 1)
    assert after.min() < 0 < after.max()
    np.testing.assert_allclose(Statevector(before).evolve(oracle).data, after, atol=1e-9)


@pytest.mark.slow
def test_the_compiled_depth_is_that_of_the_plain_count():
    gates = Compiler(encoding_of(dense(6, 3, 0))).parts(0).iterate()
    layers = np.zeros(max(gates.qubits()) + 1, np.int64)
    add_layers(gates.table(), layers)
    assert layers.max() == counts_of(gates).depth


def test_qubit_i_is_bit_i():
    circuit = gas.circuit(gas.Polynomial({(0,): 1, (1,): -2}), threshold=-1, rotations=1)
    assert key_distribution(circuit, 2)[0b10] == pytest.approx(1)


def test_an_enormous_circuit_is_refused():
    with pytest.raises(gas.LimitError, match="gates, beyond the limit"):
        gas.circuit(needle(4), rotations=10**9)
    with pytest.raises(gas.LimitError, match="limit"):
        gas.circuit(needle(40), construction="parity")
