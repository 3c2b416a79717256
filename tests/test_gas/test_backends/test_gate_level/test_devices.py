"""Samplers and backends from Qiskit, and functions."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from brute_force import Instance, key_distribution, key_of
from encoded import encoding_of
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, StagedPassManager
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2

import gas
from gas._backends.gate_level import transpiling
from gas._circuits.grover import Compiler

INSTANCE = Instance(3, {(0,): -1, (1,): 1, (0, 1, 2): -2})


def noise():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.02, 2), ["cx"])
    return model


def line(qubits, **options):
    return GenericBackendV2(qubits, coupling_map=CouplingMap.from_line(qubits), seed=1, **options)


@pytest.mark.parametrize(
    "make", [lambda: StatevectorSampler(seed=7), lambda: SamplerV2(seed=7), AerSimulator]
)
def test_ideal_simulators_find_the_optimum_and_one_seed_fixes_them(make):
    results = [gas.solve(INSTANCE.problem(), backend=make(), seed=seed) for seed in (0, 1, 2, 0)]
    assert {(r.value, r.failure_probability) for r in results} == {(-2, 1e-3)}
    assert results[0] == results[3]


@pytest.mark.parametrize(
    "make",
    [
        lambda: AerSimulator(noise_model=noise()),
        lambda: SamplerV2(options={"backend_options": {"noise_model": noise()}}),
        lambda: line(7),
    ],
)
def test_under_noise_the_value_is_true_and_no_confidence_is_claimed(make):
    result = gas.solve(INSTANCE.problem(), backend=make(), seed=0, failure_probability=0.1)
    assert result.value == INSTANCE.value(result.bits)
    assert result.failure_probability is None


@pytest.mark.parametrize("weight", [None, 2])
def test_chained_rotations_survive_routing(weight):
    problem = Instance(4, {(0, 3): -1, (1,): 1, (0, 1, 2): -1}, weight=weight).problem()
    encoding = encoding_of(problem)
    parts = Compiler(encoding).parts(encoding.level(0))
    target = line(9, noise_info=False).target
    start = parts.circuit(parts.start)
    iterate = parts.circuit(parts.iterate())
    transpiled = transpiling.transpile_parts(start, iterate, target, seed=0)
    circuit = transpiled.measured(2, 4).remove_final_measurements(inplace=False)
    for gate in circuit.data:
        assert target.instruction_supported(
            gate.name, tuple(circuit.find_bit(q).index for q in gate.qubits)
        )
    chances = np.zeros(16)
    for state, chance in enumerate(key_distribution(circuit, 9)):
        chances[key_of(state >> qubit & 1 for qubit in transpiled.layout[:4])] += chance
    expected = key_distribution(gas.circuit(problem, threshold=0, rotations=2), 4)
    np.testing.assert_allclose(chances, expected, atol=1e-9)


def test_transpilation_happens_once_for_each_threshold(monkeypatch):
    """Qiskit's transpiler is run for a start and for an iterate, whatever the rotation counts."""
    transpiled = []
    run = StagedPassManager.run

    def counted(manager, circuit):
        transpiled.append(circuit)
        return run(manager, circuit)

    monkeypatch.setattr(StagedPassManager, "run", counted)
    result = gas.solve(INSTANCE.problem(), backend=AerSimulator(), start=[0, 1, 0], seed=0)
    thresholds = len({step.value for step in result.trace})
    assert len(transpiled) == 2 * thresholds
    assert thresholds < result.measurements / 3


def test_a_device_with_too_few_qubits_is_refused():
    with pytest.raises(gas.LimitError, match="device only 4"):
        gas.solve(INSTANCE.problem(), backend=line(4))


@pytest.mark.parametrize(
    ("make", "seed_of"),
    [
        (lambda: StatevectorSampler(seed=7), lambda sampler: sampler.seed),
        (lambda: SamplerV2(seed=7), lambda sampler: sampler.seed),
        (
            lambda: BackendSamplerV2(backend=AerSimulator(), options={"seed_simulator": 7}),
            lambda sampler: sampler.options.seed_simulator,
        ),
    ],
)
def test_a_sampler_shared_between_threads_never_shows_another_seed(make, seed_of, monkeypatch):
    sampler, seen = make(), set()
    run = type(sampler).run

    def watched(self, *pubs, **options):
        seen.add(seed_of(sampler))
        return run(self, *pubs, **options)

    def search(seed):
        return gas.solve(INSTANCE.problem(), backend=sampler, seed=seed, max_jobs=6)

    monkeypatch.setattr(type(sampler), "run", watched)
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(search, range(3)))
    assert together == [search(seed) for seed in range(3)]
    assert seen == {seed_of(sampler)} == {7}


def statevector_function(seed):
    rng = np.random.default_rng(seed)

    def run(circuit):
        measured = [
            (circuit.find_bit(gate.qubits[0]).index, circuit.find_bit(gate.clbits[0]).index)
            for gate in circuit.data
            if gate.name == "measure"
        ]
        assert measured == [(bit, bit) for bit in range(circuit.num_clbits)]
        circuit.remove_final_measurements()
        chances = Statevector(circuit).probabilities(range(len(measured)))
        key = rng.choice(len(chances), p=chances / chances.sum())
        return [key >> bit & 1 for bit in range(len(measured))]

    return run


def test_a_function_is_a_backend_that_claims_no_failure_probability():
    # One of four is better than the start, so one rotation finds it for certain.
    def once(candidates):
        while True:
            yield 1

    result = gas.solve(
        gas.Polynomial({(0,): -1, (1,): 1}),
        backend=statevector_function(0),
        start=[0, 0],
        schedule=once,
        max_jobs=1,
    )
    assert result.bits == (1, 0)
    result = gas.solve(INSTANCE.problem(), backend=statevector_function(0), seed=0)
    assert (result.value, result.status, result.failure_probability) == (-2, "converged", None)
    assert "not known to be noiseless" in result.notes[0]


@pytest.mark.parametrize(
    "bits", [(1, 1, 1), [True] * 3, np.ones(3), np.ones(3, bool), list(np.ones(3, bool))]
)
def test_a_functions_bits_may_be_of_any_numeric_kind(bits):
    result = gas.solve(INSTANCE.problem(), backend=lambda _: bits, start=[0, 1, 0], max_jobs=1)
    assert result.bits == (1, 1, 1)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "returned None"),
        (5, "returned 5"),
        ("011", "bit 0 last"),
        ({"011": 1}, "one shot"),
        ([0, 1], "of length 2"),
        ([0] * 7, "of length 7"),
        ([-1, 1, 1], "each 0 or 1"),
        ([0, 0.9, 1], "each 0 or 1"),
        ([0, np.nan, 1], "each 0 or 1"),
        (["0", "1", "1"], "each 0 or 1"),
        (np.ones((3, 3)), "one shot"),
    ],
)
def test_a_functions_wrong_answer_is_named_and_loses_nothing(answer, cause):
    with pytest.raises(gas.BackendError, match=cause) as caught:
        gas.solve(INSTANCE.problem(), backend=lambda _: answer, start=[1, 0, 0])
    assert caught.value.result.value == -1


@pytest.mark.parametrize(
    ("backend", "cause"), [(AerSimulator, "pass an instance"), (3, "a function from a measured")]
)
def test_what_is_no_backend_is_refused(backend, cause):
    with pytest.raises(gas.InputError, match=cause):
        gas.solve(INSTANCE.problem(), backend=backend)


def test_a_circuit_too_long_to_build_ends_the_search_with_its_best():
    def endless(candidates):
        yield 10**12

    with pytest.raises(gas.LimitError, match="gates") as caught:
        gas.solve(INSTANCE.problem(), backend=pytest.fail, schedule=endless, start=[1, 0, 0])
    assert caught.value.result.value == -1


def test_the_arithmetic_oracle_runs_on_a_device():
    problem = gas.Polynomial({(0,): -1, (1,): 1, (0, 1): -2})
    result = gas.solve(problem, backend=SamplerV2(), construction="arithmetic", seed=0)
    assert (result.value, result.failure_probability) == (-2, 1e-3)
