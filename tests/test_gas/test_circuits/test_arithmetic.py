"""The arithmetic oracle, run gate by gate."""

import io
import itertools

import numpy as np
import pytest
import sympy
from brute_force import (
    all_strings,
    key_distribution,
    key_of,
    random_instance,
    random_squares,
    random_terms,
)
from distributions import exact_distribution
from encoded import encoding_of
from qiskit import qasm2, qasm3, qpy
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

import gas
from gas._backends.gate_level.aer import Aer
from gas._backends.interface import Task
from gas._circuits.arithmetic import oracle
from gas._circuits.basis_states import signs
from gas._circuits.counts import counts_of
from gas._circuits.grover import Compiler
from problems.detection import random_frame
from problems.labs import labs

ARITHMETIC = {"construction": "arithmetic"}
PRICED = {**ARITHMETIC, "schedule": "durr-hoyer"}  # Its prediction is quicker than the default's.


def documented_qubits(key_bits):
    """The most qubits that docs/arithmetic.md promises."""
    return 4 * key_bits + 100


def negated(circuit, keys):
    """Say which keys the circuit negates. Each ccx must be a true AND, and each unand undo one."""
    # Each qubit is one integer, whose bit i is its value for key i.
    initial = [key_of(column) for column in np.transpose(keys)]
    initial += [0] * (circuit.num_qubits - len(initial))
    state = dict(zip(circuit.qubits, initial, strict=True))
    sign = 0
    for gate in circuit.data:
        *controls, target = gate.qubits
        if gate.name == "z":
            sign ^= state[target]
            continue
        flip = (1 << len(keys)) - 1
        for control in controls:
            flip &= state[control]
        if gate.name == "ccx":
            assert state[target] == 0
        elif gate.name == "unand":
            assert state[target] == flip
        else:
            assert gate.name in ("x", "cx")
        state[target] ^= flip
    assert list(state.values()) == initial
    return [bool((sign >> place) & 1) for place in range(len(keys))]


def marks(problem, threshold, keys, **options):
    built = gas.circuit(problem, threshold=threshold, part="phase-oracle", **ARITHMETIC, **options)
    return negated(built, keys)


def assert_marks_the_better(problem, keys, thresholds=3):
    sign = -1 if problem.maximize else 1
    values = np.array([problem.evaluate(key) for key in keys])
    feasible = np.array([problem.is_feasible(key) for key in keys])
    distinct = np.unique(values[feasible & np.isfinite(values)])
    spread = np.linspace(0, len(distinct) - 1, thresholds).astype(int)
    for threshold in distinct[spread].tolist():
        expected = feasible & (sign * values < sign * threshold)
        assert marks(problem, threshold, keys, space="all") == expected.tolist()
    assert marks(problem, None, keys, space="all") == feasible.tolist()


@pytest.fixture(params=[None, 30])
def ancillas(request, monkeypatch):
    """Lower the budget to so many ancillas, so that small problems take the paths of large ones."""
    if request.param is not None:
        monkeypatch.setattr(oracle, "SIMULABLE_QUBITS", 0)
        monkeypatch.setattr(oracle, "qubit_budget", lambda size: size + request.param)


@pytest.mark.parametrize("seed", [*range(0, 36, 5), 13, 16, 27])
def test_every_kind_of_objective_and_constraint_is_marked_exactly(seed, ancillas):
    instance = random_instance(seed, constraints=seed % 4)
    for threshold in (None, -100, 0, 2):
        expected = [instance.marked(bits, threshold) for bits in instance.space()]
        assert marks(instance.problem("all"), threshold, instance.space()) == expected


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6])
def test_dense_polynomials_with_long_coefficients_are_marked_exactly(seed, ancillas):
    rng = np.random.default_rng(seed)
    largest = (1, 6, 1000, 10**12)[seed // 2]
    terms = random_terms(rng, 8, 2 + seed % 3, 60, lambda: int(rng.integers(-largest, largest + 1)))
    assert_marks_the_better(
        gas.Problem(gas.Polynomial(terms, size=8, spin=seed % 2)), all_strings(8), 2
    )


@pytest.mark.parametrize("seed", [0, 1, pytest.param(3, marks=pytest.mark.slow)])
def test_sums_of_squares_are_marked_exactly_alone_and_as_the_worst_of_several(seed, ancillas):
    rng = np.random.default_rng(seed)
    parts = [random_squares(rng, seed % 2) for _ in range(1 + seed // 2)]
    objective = gas.WorstOf(parts) if len(parts) > 1 else parts[0]
    assert_marks_the_better(gas.Problem(objective, maximize=seed in (1, 2)), all_strings(9), 2)


@pytest.mark.parametrize(
    ("variables", "maximize"),
    [(gas.binaries, False), pytest.param(gas.spins, True, marks=pytest.mark.slow)],
)
def test_a_penalty_in_a_sympy_objective_stays_a_square(variables, maximize, ancillas):
    x = variables("x", 28)
    rng = np.random.default_rng(0)
    penalty = (sum((1 + i % 3) * v for i, v in enumerate(x)) - 17) ** 2
    problem = gas.Problem(sympy.Rational(7, 3) * penalty - x[0] * x[5] + x[2], maximize=maximize)
    assert_marks_the_better(problem, rng.integers(2, size=(100, 28)), 2)
    expanded = gas.Problem(problem.objective, maximize=maximize)
    kept, lost = (gas.estimate(p, **PRICED).rotation.toffoli for p in (problem, expanded))
    assert kept < 0.7 * lost  # Any clear saving shows it. Expanded, the two would be equal.


@pytest.mark.parametrize("rows", [3, pytest.param(12, marks=pytest.mark.slow)])
def test_many_and_long_constraints_share_the_ancillas(rows):
    x = gas.binaries("x", 30)
    rng = np.random.default_rng(rows)
    weights = rng.integers(1, 10 ** rng.integers(1, 5, (rows, 1)), (rows, 30))
    constraints = [sum(row * np.array(x)) <= int(0.6 * row.sum()) for row in weights]
    constraints += [sympy.Eq(sum(x[:6]), sum(x[6:12])), x[0] + x[1] >= 1]
    problem = gas.Problem(-sum(x), constraints=constraints, space="all")
    assert_marks_the_better(problem, rng.integers(2, size=(300, 30)), 2)
    assert gas.estimate(problem, **PRICED).qubits <= documented_qubits(30)


def table_row(family, size):
    """Return a problem from docs/arithmetic.md, and a function that evaluates keys without it."""
    rng = np.random.default_rng(size)
    if family == "labs":

        def energies(keys):
            s = 1 - 2 * keys
            return sum(np.einsum("ij,ij->i", s[:, :-k], s[:, k:]) ** 2 for k in range(1, size))

        return labs(size), energies
    if family == "qubo":
        matrix = np.triu(rng.integers(-100, 101, (size, size))).astype(float)
        return gas.Problem(matrix), lambda keys: (keys @ matrix * keys).sum(axis=1)
    matrix = np.triu(rng.choice([-1.0, 1.0], (size, size)), 1)
    terms = {pair: int(matrix[pair]) for pair in itertools.combinations(range(size), 2)}
    problem = gas.Problem(gas.Polynomial(terms, spin=True))
    return problem, lambda keys: ((1 - 2 * keys) @ matrix * (1 - 2 * keys)).sum(axis=1)


@pytest.mark.parametrize(
    ("family", "size", "step", "toffolis"),
    [
        ("labs", 40, 4, 2400),
        pytest.param("labs", 64, 4, 5600, marks=pytest.mark.slow),
        ("couplings", 64, 2, 2400),
        pytest.param("qubo", 64, 1, 6200, marks=pytest.mark.slow),
        pytest.param("labs", 128, 4, 21_000, marks=pytest.mark.slow),
        pytest.param("couplings", 128, 2, 8900, marks=pytest.mark.slow),
        pytest.param("couplings", 256, 2, 35_000, marks=pytest.mark.slow),
        pytest.param("qubo", 128, 1, 20_000, marks=pytest.mark.slow),
    ],
)
def test_large_oracles_are_cheap_narrow_and_right_around_the_threshold(
    family, size, step, toffolis
):
    """The Toffolis are those of docs/arithmetic.md, rounded up. Values are ``step`` apart."""
    problem, evaluate = table_row(family, size)
    drawn = np.random.default_rng(0).integers(2, size=(30_000, size))
    drawn[0] = 0
    drawn[1] = 1
    values = evaluate(drawn)
    threshold = int(np.sort(values)[len(values) // 2])
    nearest = np.abs(values - threshold).argsort()[:500]
    chosen = [*range(600), *nearest, values.argmin(), values.argmax()]
    assert {threshold - step, threshold, threshold + step} <= set(values[chosen])
    encoding = encoding_of(problem, **ARITHMETIC)
    parts = Compiler(encoding).parts(encoding.level(threshold))
    qubits = sum(parts.registers.values())
    counts = counts_of(parts.grover_operator())
    found = signs(parts.phase_oracle(), qubits, drawn[chosen].astype(np.uint8))
    assert found.tolist() == np.where(values[chosen] < threshold, -1, 1).tolist()
    assert counts.toffoli <= toffolis
    assert qubits <= documented_qubits(size)
    assert counts.t == 4 * counts.toffoli == 4 * counts.undone_ands


@pytest.mark.slow
def test_detection_takes_under_a_twentieth_of_the_t_gates_and_marks_by_the_rounded_metric():
    problem = random_frame(32, "qpsk")
    options = {"precision": 2.0**-12}
    adders = gas.estimate(problem, **options, **ARITHMETIC)
    phases = gas.estimate(problem, **options)
    assert 20 * adders.rotation.t < phases.rotation.t
    assert adders.qubits <= documented_qubits(problem.size)
    keys = np.random.default_rng(0).integers(2, size=(1000, problem.size), dtype=np.uint8)
    encoding = encoding_of(problem, **options)
    costs = np.array([encoding.cost(key) for key in keys])
    middle = int(np.sort(costs)[500])
    for level in (middle, middle + 1):
        threshold = encoding.threshold(level - encoding.cost.overstated - 0.5)
        assert encoding.level(threshold) == level
        marked = np.array(marks(problem, threshold, keys, **options))
        assert marked.tolist() == (costs < level).tolist()
    values = np.array([problem.evaluate(key) for key in keys])
    assert marked[values < threshold].all()
    assert (values[marked] < threshold + adders.rounding_gap + 2.0**-12).all()


def small_searches():
    for seed in range(0, 36, 5):
        yield random_instance(seed, size=4, constraints=seed % 2).problem(), 1, {}
    x = gas.binaries("x", 4)
    load = x[0] + 2 * x[1] + 2 * x[2] + 3 * x[3]
    yield gas.Problem(x[1] - load, constraints=[load <= 4], space="feasible"), -2, {}
    yield gas.Problem(sympy.Max(load, 8 - load)), 6, {}
    yield gas.Problem(x[0] * x[1] - load), -5, {"bias": [0.2, 0.5, 0.7, 0.9]}
    yield gas.Problem(0.31 * x[0] * x[3] - np.pi / 9 * load), -1, {"precision": 0.125}
    for encoding in ("one-hot", "binary"):
        p = gas.Permutation("p", 3, encoding=encoding)
        table = gas.Polynomial({(0,): 2, (4,): 1, (5,): -1}, size=9)
        yield gas.Problem(table, variables=[p], space="feasible"), 1, {}


@pytest.mark.parametrize(("problem", "threshold", "options"), list(small_searches()))
def test_the_complete_search_equals_the_exact_backend(problem, threshold, options):
    encoding = encoding_of(problem, **ARITHMETIC, **options)
    aer = Aer(Task(encoding, np.random.default_rng(0)))
    for rotations in range(4):
        expected = exact_distribution(problem, threshold, rotations, **options)
        found = aer.distribution(encoding.level(threshold), rotations)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)
    built = gas.circuit(problem, threshold=threshold, rotations=2, **ARITHMETIC, **options)
    found = key_distribution(built.decompose("unand"), problem.size)
    expected = exact_distribution(problem, threshold, 2, **options)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)


def through_qpy(circuit):
    buffer = io.BytesIO()
    qpy.dump(circuit, buffer)
    return qpy.load(io.BytesIO(buffer.getvalue()))[0]


@pytest.mark.parametrize(
    "copied",
    [through_qpy, lambda c: qasm2.loads(qasm2.dumps(c)), lambda c: qasm3.loads(qasm3.dumps(c))],
)
def test_an_export_tells_an_and_from_its_undoing_and_still_simulates(copied):
    built = gas.circuit(labs(4), threshold=6, **ARITHMETIC)
    again = copied(built)
    assert again.count_ops() == built.count_ops()
    assert built.count_ops()["unand"] > 0
    found = Statevector(again).probabilities(range(4))
    np.testing.assert_allclose(found, exact_distribution(labs(4), 6, 1), atol=1e-9)


def test_searches_on_aer_and_on_devices_find_the_optimum():
    optimum = gas.exhaustive(labs(8)).value
    assert gas.solve(labs(8), backend="aer", seed=1, **ARITHMETIC).value == optimum
    x = gas.binaries("x", 3)
    for backend in (StatevectorSampler(), AerSimulator()):
        result = gas.solve(x[0] - x[1] * x[2], backend=backend, seed=1, **ARITHMETIC)
        assert result.bits == (0, 1, 1)


def test_a_constant_objective_needs_no_adders():
    for threshold, expected in ((3, False), (4, True)):
        problem = gas.Problem(gas.Polynomial({(): 3}, size=2))
        assert marks(problem, threshold, all_strings(2)) == [expected] * 4


def test_what_adders_cannot_do_is_refused():
    with pytest.raises(gas.InputError, match="whole numbers"):
        gas.circuit(labs(4), encoding="fejer", **ARITHMETIC)
    with pytest.raises(gas.LimitError, match="limit for the arithmetic oracle on Aer"):
        gas.solve(labs(17), backend="aer", **ARITHMETIC)
