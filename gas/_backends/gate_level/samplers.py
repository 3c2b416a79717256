"""Any Qiskit SamplerV2 or BackendV2, as a function: one job of one shot for each measurement."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.passmanager import BasePassManager
from qiskit.primitives import BackendSamplerV2, BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2

from gas._backends.gate_level import ibm, simulators
from gas._backends.gate_level.function import FunctionBackend, Machine
from gas._backends.gate_level.jobs import Jobs
from gas._backends.interface import Task
from gas._encoding.costs import Level
from gas._model.polynomials.objectives import Bits


@dataclass(frozen=True)
class WithPassManager:
    """A device whose owner transpiles each circuit with a pass manager of their own."""

    device: BaseSamplerV2 | BackendV2
    pass_manager: BasePassManager


def is_device(backend: object) -> bool:
    return isinstance(backend, BaseSamplerV2 | BackendV2 | WithPassManager)


class QiskitSamplerBackend(FunctionBackend):
    """Knows the machine behind a sampler, and leaves the sampler as it found it."""

    def __init__(self, task: Task, device: BaseSamplerV2 | BackendV2 | WithPassManager) -> None:
        self._pass_manager = None
        if isinstance(device, WithPassManager):
            device, self._pass_manager = device.device, device.pass_manager
        if isinstance(device, BackendV2):
            backend, remote = device, ibm.is_hardware(device)
            self._sampler = ibm.sampler_for(device) if remote else BackendSamplerV2(backend=device)
        else:
            backend, self._sampler = simulators.backend_behind(device), device
        self._simulated = simulators.is_simulator(self._sampler)
        self._jobs = Jobs(task.max_jobs, self._simulated)
        target = None if backend is None else backend.target
        machine = Machine(
            target=target if self._pass_manager is None else None,
            qubits=None if target is None else target.num_qubits,
            noiseless=simulators.is_noiseless(self._sampler),
            statevector=isinstance(self._sampler, StatevectorSampler),
            ibm=ibm.is_from_runtime(self._sampler) or ibm.is_from_runtime(backend),
        )
        super().__init__(task, self._shot, machine)
        self._standing_notes = self.notes

    def _shot(self, circuit: QuantumCircuit) -> list[int]:
        if self._pass_manager is not None:
            circuit = self._pass_manager.run(circuit)
            if self._machine.ibm:
                ibm.check(ibm.load_of(circuit), Counter(), 0)
        sampler, seed = self._sampler, int(self._task.rng.integers(1, 2**31))
        if self._simulated:
            sampler = simulators.seeded(sampler, seed)
        result = self._jobs.result(lambda: sampler.run([circuit], shots=1))
        return [int(bit) for bit in reversed(result[0].data.bits.get_bitstrings()[0])]

    def measure(self, level: Level, rotations: int) -> Bits:
        try:
            return super().measure(level, rotations)
        finally:
            self.notes = (*self._standing_notes, *self._jobs.notes)
