"""Transpiles a start and an iterate once, so that any number of rotations can be chained."""

from __future__ import annotations

from dataclasses import dataclass

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import CouplingMap, Target, generate_preset_pass_manager
from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper


@dataclass(frozen=True)
class TranspiledParts:
    """Device circuits that both begin and end with qubit i at ``layout[i]``."""

    start: QuantumCircuit
    iterate: QuantumCircuit
    layout: list[int]

    def measured(self, rotations: int, key_qubits: int) -> QuantumCircuit:
        circuit = self.start.copy()
        for _ in range(rotations):
            circuit.compose(self.iterate, inplace=True)
        register = ClassicalRegister(key_qubits, "bits")
        circuit.add_register(register)
        circuit.measure(self.layout[:key_qubits], register)
        return circuit


def chain(
    start: QuantumCircuit, iterate: QuantumCircuit, target: Target | None, seed: int
) -> TranspiledParts:
    """Transpile for a Qiskit Target, or leave the elementary gates as they are if it is None."""
    if target is None:
        return TranspiledParts(start, iterate, list(range(start.num_qubits)))
    repeated, layout = _in_place(iterate, target, None, seed)
    return TranspiledParts(_in_place(start, target, layout, seed)[0], repeated, layout)


def _in_place(
    circuit: QuantumCircuit, target: Target, layout: list[int] | None, seed: int
) -> tuple[QuantumCircuit, list[int]]:
    """Transpile, then swap back the qubits that routing moved."""
    options = {"target": target, "seed_transpiler": seed, "qubits_initially_zero": False}
    coupling = target.build_coupling_map()
    if coupling is None and target.num_qubits is None:
        layout = None
    routed = generate_preset_pass_manager(2, initial_layout=layout, **options).run(circuit)
    before = after = list(range(circuit.num_qubits))
    if routed.layout is not None:
        before = routed.layout.initial_index_layout(filter_ancillas=True)
        after = routed.layout.final_index_layout()
    result = QuantumCircuit(routed.num_qubits).compose(routed)
    if before != after:
        swaps = QuantumCircuit(routed.num_qubits)
        for first, second in _swaps(dict(zip(after, before, strict=True)), coupling, seed):
            swaps.swap(first, second)
        manager = generate_preset_pass_manager(0, layout_method="trivial", **options)
        result.compose(manager.run(swaps), inplace=True)
    return result, before


def _swaps(moves: dict[int, int], coupling: CouplingMap | None, seed: int) -> list[tuple[int, int]]:
    """Return swaps that take each qubit from its key in ``moves`` to its value."""
    if coupling is None:
        coupling = CouplingMap.from_full(max(*moves, *moves.values()) + 1)
    return list(ApproximateTokenSwapper(coupling.graph.to_undirected(), seed).map(moves))
