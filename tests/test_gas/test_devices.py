"""Samplers and backends from Qiskit."""

import numpy as np
import pytest
from brute_force import Instance, key_distribution, key_of
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2

import gas
from gas._api.encoding import encoding_of
from gas._backends import device, transpiling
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
    parts = Compiler(encoding, "auto").parts(encoding.level(0))
    target = line(9, noise_info=False).target
    chain = transpiling.chain(parts.circuit(parts.start), parts.circuit(parts.iterate()), target, 0)
    circuit = chain.measured(2, 4).remove_final_measurements(inplace=False)
    for gate in circuit.data:
        assert target.instruction_supported(
            gate.name, tuple(circuit.find_bit(q).index for q in gate.qubits)
        )
    chances = np.zeros(16)
    for state, chance in enumerate(key_distribution(circuit, 9)):
        chances[key_of(state >> qubit & 1 for qubit in chain.layout[:4])] += chance
    expected = key_distribution(gas.circuit(problem, threshold=0, rotations=2), 4)
    np.testing.assert_allclose(chances, expected, atol=1e-9)


def test_transpilation_happens_once_for_each_threshold(monkeypatch):
    calls = []
    monkeypatch.setattr(device, "chain", lambda *a: calls.append(a) or transpiling.chain(*a))
    result = gas.solve(INSTANCE.problem(), backend=AerSimulator(), start=[0, 1, 0], seed=0)
    assert len(calls) == len({step.value for step in result.trace}) < result.measurements / 3


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError, gas.BackendError), (KeyboardInterrupt, gas.SearchInterrupted)]
)
def test_the_best_candidate_survives_a_failed_job_or_ctrl_c(failure, raised):
    class Flaky(StatevectorSampler):
        jobs = 0

        def run(self, pubs, *, shots=None):
            self.jobs += 1
            if self.jobs == 6:
                raise failure("lost")
            return super().run(pubs, shots=shots)

    with pytest.raises(raised, match="best value so far") as caught:
        gas.solve(INSTANCE.problem(), backend=Flaky(), start=[0, 1, 0], seed=0)
    partial = caught.value.result
    assert (partial.status, partial.measurements) == ("interrupted", 6)
    assert partial.value == INSTANCE.value(partial.bits) < 1


def test_a_device_with_too_few_qubits_is_refused():
    with pytest.raises(gas.LimitError, match="device only 4"):
        gas.solve(INSTANCE.problem(), backend=line(4))
