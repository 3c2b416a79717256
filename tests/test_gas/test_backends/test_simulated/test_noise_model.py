"""The depolarising model, against Aer's density matrix. ``pytest -s`` prints the agreement."""

import numpy as np
import pytest
from brute_force import key_of
from encoded import encoding_of
from qiskit import transpile
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

import gas
from gas._backends.choice import open_backend
from gas._backends.interface import Task

CUBIC = gas.Problem(gas.Polynomial({(0,): -1, (1,): 1, (0, 1, 2): -2}))
CHAIN = gas.Problem(gas.Polynomial({(0,): 1, (0, 1): -1, (1, 2): -1, (2, 3): -1, (3,): -1}))
PAIRS = gas.Problem(gas.Polynomial({(0, 3): -1, (1,): 1}), space=gas.FixedWeight(4, 2))
DRAWS = 10_000


def circuit_for(problem, threshold, rotations):
    """The circuit that a function backend is handed, in CX and one-qubit gates."""
    circuits = []

    def fixed(candidates):
        yield rotations

    def keep(circuit):
        circuits.append(circuit.remove_final_measurements(inplace=False))
        return worst

    strings = [bits for bits in np.ndindex((2,) * problem.size) if problem.is_feasible(bits)]
    worst = max(strings, key=problem.evaluate)
    gas.solve(problem, backend=keep, schedule=fixed, threshold=threshold, start=worst, max_jobs=1)
    return transpile(circuits[0], basis_gates=["u", "cx"], optimization_level=0)


def simulated(circuit, size, rate):
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(rate, 2), ["cx"])
    circuit = circuit.copy()
    circuit.save_probabilities(range(size))
    simulator = AerSimulator(method="density_matrix", noise_model=noise, max_parallel_threads=1)
    return simulator.run(circuit, shots=1).result().data()["probabilities"]


def modelled(problem, threshold, rotations, rate):
    encoding = encoding_of(problem)
    level = encoding.level(threshold)
    task = Task(encoding, np.random.default_rng(0), level=level)
    model = open_backend(gas.Depolarising(rate), task)
    keys = [key_of(model.measure(level, rotations).tolist()) for _ in range(DRAWS)]
    return np.bincount(keys, minlength=2**problem.size) / DRAWS, model.survival(level, rotations)


@pytest.mark.parametrize("errors", [0.1, 1, 3])
@pytest.mark.parametrize(
    ("problem", "threshold", "rotations"),
    [(CUBIC, -1, 2), (CHAIN, -2, 2), (PAIRS, 0, 1)],
    ids=["cubic", "chain", "pairs"],
)
@pytest.mark.slow
def test_the_model_follows_aers_noisy_simulation(problem, threshold, rotations, errors):
    circuit = circuit_for(problem, threshold, rotations)
    gates = circuit.count_ops()["cx"]
    rate = errors / gates
    model, survival = modelled(problem, threshold, rotations, rate)
    aer, ideal = (simulated(circuit, problem.size, p) for p in (rate, 0))
    marked = ideal > ideal.max() / 2
    distance = abs(model - aer).sum() / 2
    chances = [float(round(chance[marked].sum(), 3)) for chance in (ideal, aer, model)]
    print(f"\n{gates} CX, p·G = {errors}: ideal, Aer, model {chances}; distance {distance:.3f}")
    assert survival == pytest.approx((1 - 15 / 16 * rate) ** gates)
    # docs/devices.md states at most 0.09, and a pessimistic model. The rest is for sampling error.
    assert distance < 0.11
    assert -0.015 < aer[marked].sum() - model[marked].sum() < 0.1


@pytest.mark.parametrize("rate", [0, 1e-3, 1])
def test_the_result_is_labelled_as_a_model_and_claims_nothing(rate):
    result = gas.solve(PAIRS, backend=gas.Depolarising(rate), seed=0)
    assert (result.value, result.failure_probability) == (PAIRS.evaluate(result.bits), None)
    assert "Noise model" in str(result)
    outside = any(sum(sample.bits) != 2 for sample in result.samples)
    assert outside == (rate > 0)


@pytest.mark.parametrize("size", [12, pytest.param(22, marks=pytest.mark.slow)])
def test_noise_takes_away_the_optimum(size):
    problem = gas.Problem(gas.Polynomial({(i,): 1 for i in range(size)}))
    quiet, loud = (gas.solve(problem, backend=gas.Depolarising(p), seed=1) for p in (1e-9, 0.01))
    assert quiet.value == 0 < loud.value == sum(loud.bits)


@pytest.mark.parametrize("rate", [-0.1, 1.5, float("nan"), "0.1", None])
def test_a_wrong_rate_is_refused(rate):
    with pytest.raises(gas.InputError, match="error_rate"):
        gas.Depolarising(rate)


def test_the_command_takes_an_error_rate(run):
    words = "gas run labs --size 5 --seed 1 --error-rate".split()
    found = run(*words, "1e-4", "--json").json
    assert (found["value"], found["failure_probability"]) == (2, None)
    assert "rate 0.0001" in found["notes"][0]
    run(*words, "2").assert_refused("from 0 to 1")
    run(*words, "0", "--backend", "aer").assert_refused("leave out --backend")
    run(*words, "0", "--exhaustive").assert_refused("no meaning")
