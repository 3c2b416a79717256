"""Transpiles a start and an iterate once, so that any number of rotations can be chained."""

from __future__ import annotations

from dataclasses import dataclass

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import CouplingMap, Target, generate_preset_pass_manager
from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

# Of Qiskit's levels 0 to 3, this is its own default.
_OPTIMIZATION_LEVEL = 2


@dataclass(frozen=True)
class TranspiledParts:
    """Device circuits that both begin and end with qubit i at ``layout[i]``."""

    start: QuantumCircuit
    iterate: QuantumCircuit
    layout: list[int]

    def measured(self, rotations: int, key_qubits: int) -> QuantumCircuit:
        """Return the start and this many iterates, with the key register measured."""
        circuit = self.start.copy()
        for _ in range(rotations):
            circuit.compose(self.iterate, inplace=True)
        register = ClassicalRegister(key_qubits, "bits")
        circuit.add_register(register)
        circuit.measure(self.layout[:key_qubits], register)
        return circuit


def transpile_parts(
    start: QuantumCircuit, iterate: QuantumCircuit, target: Target | None, seed: int
) -> TranspiledParts:
    """Transpile for a Qiskit Target, or leave the elementary gates as they are if it is None."""
    if target is None:
        return TranspiledParts(start, iterate, list(range(start.num_qubits)))
    # The iterate is repeated, so it chooses the layout, and the start is made to follow.
    device_iterate, layout = _transpile_in_place(iterate, target, None, seed)
    device_start, _ = _transpile_in_place(start, target, layout, seed)
    return TranspiledParts(device_start, device_iterate, layout)


def _transpile_in_place(
    circuit: QuantumCircuit, target: Target, layout: list[int] | None, seed: int
) -> tuple[QuantumCircuit, list[int]]:
    """Return a device circuit that leaves each qubit where it began, and where that is."""
    options = {"target": target, "seed_transpiler": seed, "qubits_initially_zero": False}
    coupling = target.build_coupling_map()
    if coupling is None and target.num_qubits is None:
        layout = None  # Such a target has no particular qubits to choose from.
    manager = generate_preset_pass_manager(_OPTIMIZATION_LEVEL, initial_layout=layout, **options)
    routed = manager.run(circuit)
    result = QuantumCircuit(routed.num_qubits).compose(routed)
    if routed.layout is None:
        return result, list(range(circuit.num_qubits))

    before = routed.layout.initial_index_layout(filter_ancillas=True)
    after = routed.layout.final_index_layout()
    if before != after:
        moves_back = dict(zip(after, before, strict=True))
        swaps = QuantumCircuit(routed.num_qubits)
        for first, second in _swaps(moves_back, coupling, seed):
            swaps.swap(first, second)
        # Level 0 only translates the swaps into the device's gates.
        translator = generate_preset_pass_manager(0, layout_method="trivial", **options)
        result.compose(translator.run(swaps), inplace=True)
    return result, before


def _swaps(moves: dict[int, int], coupling: CouplingMap | None, seed: int) -> list[tuple[int, int]]:
    """Return swaps that take each qubit from its key in ``moves`` to its value."""
    if coupling is None:
        coupling = CouplingMap.from_full(max(*moves, *moves.values()) + 1)
    return list(ApproximateTokenSwapper(coupling.graph.to_undirected(), seed).map(moves))
