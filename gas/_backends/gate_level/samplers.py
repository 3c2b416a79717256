"""Any Qiskit SamplerV2 or BackendV2, as a function: one job of one shot for each measurement."""

from __future__ import annotations

from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.passmanager import BasePassManager
from qiskit.primitives import BackendSamplerV2, BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2

from gas._backends.gate_level import ibm, simulators
from gas._backends.gate_level.function import SEED_LIMIT, FunctionBackend, Machine
from gas._backends.gate_level.jobs import Jobs
from gas._backends.interface import Task
from gas._encoding.costs import Level
from gas._model.polynomials.candidates import Bits


@dataclass(frozen=True)
class WithPassManager:
    """A device whose owner transpiles each circuit with a pass manager of their own."""

    device: BaseSamplerV2 | BackendV2
    pass_manager: BasePassManager


def is_device(backend: object) -> bool:
    return isinstance(backend, BaseSamplerV2 | BackendV2 | WithPassManager)


class QiskitSamplerBackend(FunctionBackend):
    """Runs each measurement as a job on a sampler, and leaves the sampler as it found it."""

    def __init__(self, task: Task, device: BaseSamplerV2 | BackendV2 | WithPassManager) -> None:
        self._pass_manager = None
        if isinstance(device, WithPassManager):
            self._pass_manager = device.pass_manager
            device = device.device
        self._sampler, backend = _sampler_and_backend(device)
        self._is_simulator = simulators.is_simulator(self._sampler)
        self._jobs = Jobs(task.max_jobs, local=self._is_simulator)
        target = None if backend is None else backend.target
        machine = Machine(
            target=target if self._pass_manager is None else None,
            qubits=None if target is None else target.num_qubits,
            noiseless=simulators.is_noiseless(self._sampler),
            statevector=isinstance(self._sampler, StatevectorSampler),
            ibm=ibm.is_from_runtime(self._sampler) or ibm.is_from_runtime(backend),
        )
        super().__init__(task, self._run_one_shot, machine)
        self._notes_on_machine = self.notes

    def measure(self, level: Level, rotations: int) -> Bits:
        try:
            return super().measure(level, rotations)
        finally:
            self.notes = (*self._notes_on_machine, *self._jobs.notes)

    def _run_one_shot(self, circuit: QuantumCircuit) -> list[int]:
        if self._pass_manager is not None:
            circuit = self._pass_manager.run(circuit)
            if self._machine.ibm:
                ibm.check_circuit(circuit)
        seed = int(self._task.rng.integers(1, SEED_LIMIT))
        sampler = self._sampler
        if self._is_simulator:
            sampler = simulators.seeded(sampler, seed)
        result = self._jobs.result(lambda: sampler.run([circuit], shots=1))
        text = result[0].data.bits.get_bitstrings()[0]
        return [int(bit) for bit in reversed(text)]  # Qiskit writes bit 0 last.


def _sampler_and_backend(
    device: BaseSamplerV2 | BackendV2,
) -> tuple[BaseSamplerV2, BackendV2 | None]:
    """Return the sampler that takes the jobs, and the backend behind it if that is known."""
    if not isinstance(device, BackendV2):
        return device, simulators.backend_behind(device)
    if ibm.is_hardware(device):
        return ibm.sampler_for(device), device
    return BackendSamplerV2(backend=device), device
