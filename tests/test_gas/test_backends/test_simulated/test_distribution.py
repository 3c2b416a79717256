"""The exact backend against gate-level statevectors."""

import numpy as np
import pytest
import sympy
from brute_force import Instance, key_of, random_instance
from distributions import assert_agrees, exact_distribution
from encoded import encoding_of
from qiskit.quantum_info import Statevector

import gas
from gas._backends.gate_level.aer import Aer
from gas._backends.interface import Task
from gas._backends.simulated.fejer import negative_weight


@pytest.mark.parametrize("seed", range(36))
def test_exact_backend_equals_the_statevector(seed):
    problem = random_instance(seed).problem()
    construction = ("auto", "parity", "phase")[(seed + seed // 6) % 3]
    for threshold, rotations in [(-1, 1), (0.5, 2), (99, 0) if seed % 2 else (-99, 1)]:
        assert_agrees(problem, threshold, rotations, construction)


@pytest.mark.parametrize("seed", [*range(0, 48, 5), *range(1, 48, 5)])
def test_constraints_in_the_oracle_agree_with_the_exact_backend(seed):
    problem = random_instance(seed, size=5, constraints=1 + seed % 2).problem()
    if gas.circuit(problem, rotations=0).num_qubits > 19:
        problem = random_instance(seed, size=4, constraints=2).problem()
    for threshold, rotations in [(None, 1), (0, 2)]:
        assert_agrees(problem, threshold, rotations, ("auto", "parity", "phase")[seed % 3])


@pytest.mark.parametrize("encoding", ["integer", "fejer"])
@pytest.mark.parametrize("seed", [*range(0, 12, 2), *range(25, 36, 2)])
def test_real_coefficients_agree_in_both_encodings(seed, encoding):
    draw = np.random.default_rng(seed).normal
    problem = random_instance(seed, size=4, constraints=seed % 2, draw=draw).problem()
    for threshold, rotations in [(0.3, 1), (-0.4, 3), (None, 1)]:
        construction = ("auto", "parity", "phase")[seed % 3]
        assert_agrees(
            problem, threshold, rotations, construction, encoding=encoding, value_qubits=5
        )


@pytest.mark.parametrize("seed", range(36))
def test_the_marked_set_is_the_brute_force_one(seed):
    instance = random_instance(seed, constraints=seed % 2)
    problem = instance.problem()
    space = [
        bits for bits in instance.space() if encoding_of(problem).space.contains(np.array(bits))
    ]
    marked = [instance.marked(bits, 1) for bits in space]
    assert sum(marked) == sum(instance.marked(bits, 1) for bits in instance.space())
    amplitudes = np.full(len(space), len(space) ** -0.5)
    for _ in range(2):
        amplitudes[marked] *= -1
        amplitudes = 2 * amplitudes.mean() - amplitudes
    chances = exact_distribution(problem, 1, 2)[[key_of(bits) for bits in space]]
    np.testing.assert_allclose(chances, amplitudes**2, atol=1e-12)


def test_dicke_groups_beside_free_bits_agree():
    x = gas.binaries("x", 8)
    groups = [sympy.Eq(x[0] + x[2] + x[5], 2), sympy.Eq(x[1] + x[6] + x[7], 1)]
    problem = gas.Problem(x[0] * x[1] * x[3] - 2 * x[4] * x[7] + x[2], constraints=groups)
    assert problem.candidates == 3 * 3 * 4
    assert_agrees(problem, 0, 2, "auto")


def test_long_decimals_in_a_constraint_get_a_narrow_register_with_the_same_feasible_set():
    weights = np.random.default_rng(1).random(7).tolist()
    row = {(i,): weight for i, weight in enumerate(weights)}
    instance = Instance(7, {(0,): -1, (3, 4): -1}, constraints=((row, "<=", 1.7),))
    assert gas.circuit(instance.problem()).num_qubits < 20
    assert_agrees(instance.problem(), None, 1, "auto")


@pytest.mark.parametrize("construction", ["auto", "phase"])
def test_the_value_register_holds_the_objective_minus_the_threshold(construction):
    instance = Instance(3, {(0,): -4, (1,): 2, (2,): 1, (0, 1, 2): 3})
    circuit = gas.circuit(
        instance.problem(), threshold=3, part="preparation", construction=construction
    )
    width = circuit.qregs[1].size
    chances = Statevector(circuit).probabilities()
    for bits in instance.space():
        register = int(instance.value(bits) - 3) % 2**width
        assert chances[key_of(bits) + (register << 3)] == pytest.approx(1 / 8)


def test_the_aer_backend_reuses_states_without_changing_the_distribution():
    problem = random_instance(2).problem()
    encoding = encoding_of(problem)
    backend = Aer(Task(encoding, np.random.default_rng(0)))
    for threshold, rotations in [(0, 2), (0, 0), (0, 5), (-2, 0), (-2, 1), (0, 3)]:
        chances = backend.distribution(encoding.level(threshold), rotations)
        np.testing.assert_allclose(
            chances, exact_distribution(problem, threshold, rotations), atol=1e-9
        )


def test_fejer_weights_are_the_sum_over_negative_readings():
    values, readings = np.linspace(-7.9, 6.9, 23) + 0.013, np.arange(-8, 0)
    offsets = np.pi * (values[:, None] - readings)
    expected = (np.sin(offsets) ** 2 / (16 * np.sin(offsets / 16)) ** 2).sum(axis=1)
    np.testing.assert_allclose(negative_weight(values, 4), expected, atol=1e-12)
