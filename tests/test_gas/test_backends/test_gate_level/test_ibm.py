"""IBM's runtime, in its local mode and with a mock for its service."""

import re
from unittest.mock import Mock

import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_optimization import QuadraticProgram

import gas
from gas._backends.gate_level import ibm
from gas.qiskit import GroverOptimizer
from problems.labs import labs

runtime = pytest.importorskip("qiskit_ibm_runtime")
fakes = pytest.importorskip("qiskit_ibm_runtime.fake_provider")
SMALL = gas.Polynomial({(0,): -1, (1,): 1})


def hardware(fake):
    """A real IBMBackend with a fake's description. Its service and client are mocks."""
    service = Mock(spec=runtime.QiskitRuntimeService, is_local=False)
    backend = runtime.IBMBackend(fake.configuration(), service, Mock())
    backend.properties = fake.properties
    return backend


@pytest.fixture
def sent(monkeypatch):
    """The circuits that reach the runtime's sampler, which reads zeros for each."""
    circuits = []

    def run(self, pubs, *, shots):
        circuits.extend(pubs)
        pub = Mock()
        pub.data.bits.get_bitstrings.return_value = ["0" * pubs[0].num_clbits] * shots
        return Mock(result=lambda: [pub])

    monkeypatch.setattr(runtime.SamplerV2, "run", run)
    return circuits


def test_hardware_gets_native_circuits_through_the_runtimes_sampler(sent):
    backend = hardware(fakes.FakeManilaV2())
    result = gas.solve(SMALL, backend=backend, start=[0, 1], seed=0)
    assert (result.bits, result.failure_probability) == ((0, 0), None)
    assert len(sent) == result.measurements - 1
    longest = max(sent, key=len)
    assert longest.count_ops()["cx"]
    for gate in longest.data:
        qubits = tuple(longest.find_bit(qubit).index for qubit in gate.qubits)
        assert backend.target.instruction_supported(gate.name, qubits)


def test_the_runtime_hands_our_job_to_its_service_and_ctrl_c_cancels_it():
    backend = hardware(fakes.FakeManilaV2())
    job = backend.service._run.return_value
    job.result.side_effect = KeyboardInterrupt
    with pytest.raises(gas.SearchInterrupted):
        gas.solve(SMALL, backend=backend, seed=0)
    assert (backend.service._run.call_count, job.cancel.call_count) == (1, 1)


def test_a_job_that_ran_out_of_time_is_not_paid_for_again():
    backend = hardware(fakes.FakeManilaV2())
    failure = runtime.exceptions.RuntimeJobMaxTimeoutError("too long")
    backend.service._run.return_value.result.side_effect = failure
    with pytest.raises(gas.BackendError, match="too long"):
        gas.solve(SMALL, backend=backend, seed=0)
    assert backend.service._run.call_count == 1


@pytest.mark.parametrize(
    "mode", [AerSimulator, pytest.param(fakes.FakeManilaV2, marks=pytest.mark.slow)]
)
def test_a_fixed_simulator_seed_does_not_repeat_one_shot(mode):
    def unrotated(candidates):
        while True:
            yield 0

    sampler = runtime.SamplerV2(mode(), options={"simulator": {"seed_simulator": 5}})
    options = {"schedule": unrotated, "start": [1, 0], "max_jobs": 6, "seed": 1}
    first, second = (gas.solve(SMALL, backend=sampler, **options) for _ in range(2))
    assert len({sample.bits for sample in first.samples[1:]}) > 2
    assert first == second
    assert sampler.options.simulator.seed_simulator == 5


@pytest.mark.parametrize("wrap", [hardware, runtime.SamplerV2, lambda fake: fake])
def test_a_search_past_the_gate_limit_is_refused_before_any_job(wrap, sent):
    with pytest.raises(gas.LimitError, match="two-qubit gates, beyond IBM's limit of 5,000,000"):
        gas.solve(labs(18), backend=wrap(fakes.FakeBrooklynV2()), seed=0)
    assert not sent


@pytest.mark.parametrize(("limit", "gate"), [("two-qubit gates", "cx"), ("rz gates", "rz")])
def test_the_limit_counts_routed_gates_and_the_budget_that_it_names_fits(
    limit, gate, sent, monkeypatch
):
    def longest(candidates):
        while True:
            yield 16

    monkeypatch.setitem(ibm.LIMITS, limit, 3500)  # Lowered, so that a small circuit passes it.
    problem = gas.Polynomial({(i,): 1 for i in range(8)})
    options = {"backend": hardware(fakes.FakeGuadalupeV2()), "schedule": longest, "seed": 0}
    with pytest.raises(gas.LimitError, match=limit) as caught:
        gas.solve(problem, **options)
    assert not sent
    fitting = int(re.search(r"max_queries=(\d+)", caught.value.advice)[1])
    gas.solve(problem, max_queries=fitting, **options)
    (count,) = (circuit.count_ops()[gate] for circuit in sent)
    assert count <= 3500 < count * (fitting + 1) / fitting


def test_instructions_are_counted_for_each_qubit():
    """By IBM's "Job limits", qubit 0 takes 2 + 1 + 5 instructions here, and qubit 1 only 5 + 2."""
    circuit = QuantumCircuit(2)
    circuit.sx(0)
    circuit.rz(1, 0)
    circuit.cz(0, 1)
    circuit.x(1)
    circuit.barrier()
    loads = ibm.Loads(start=ibm.load_of(circuit), iterate=ibm.load_of(circuit))
    ibm.check_limits(loads, 26_800_000 // 8 - 1)
    with pytest.raises(gas.LimitError, match="26,800,008 control instructions on one qubit"):
        ibm.check_limits(loads, 26_800_000 // 8)


def test_what_a_users_pass_manager_makes_is_held_to_the_limit_too(sent, monkeypatch):
    monkeypatch.setitem(ibm.LIMITS, "sx gates", 1)  # Lowered, so that any circuit passes it.
    backend = hardware(fakes.FakeManilaV2())
    program = QuadraticProgram()
    program.binary_var_list(2)
    program.minimize(linear=[-1, 1])
    optimizer = GroverOptimizer(
        sampler=backend, pass_manager=generate_preset_pass_manager(1, target=backend.target)
    )
    with pytest.raises(gas.LimitError, match="sx gates"):
        optimizer.solve(program)
    assert not sent
